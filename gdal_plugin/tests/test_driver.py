"""The GDAL driver, through stock GDAL programs, Python and QGIS. Each runs in a process of its own."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr

gdal.UseExceptions()
ROOT = Path(__file__).resolve().parents[2]
COMMAND = os.environ.get("DEMSHEP_COMMAND", str(ROOT / "out" / "bin" / "demshep"))
LIB = Path(os.environ.get("DEMSHEP_LIBRARY", ROOT / "out" / "lib" / "libdemshep.so")).resolve().parent
LEFT, TOP, CELL = 440000, 4120000, 30
PLANE = 'DEMSHEP:"plane.tif":factor=5'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Work in a folder with a tilted plane and a rough DEM with voids, and leave the driver to find its library."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GDAL_DRIVER_PATH", str(LIB / "gdalplugins"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"), prepend=os.pathsep)
    monkeypatch.delenv("DEMSHEP_LIBRARY", raising=False)
    write_dem("plane.tif", plane(24, 24))
    z = 500 + 40 * np.random.default_rng(7).standard_normal((90, 110))
    z[20:26, 30:41] = -9999
    write_dem("rough.tif", z)


def plane(width, height, extent=(24, 24)):
    """Return 1000 + 10·column + 5·row of a source of this extent, at the centres of width x height cells over it."""
    row, column = np.mgrid[:height, :width] + 0.5
    return 1000 + 10 * (column * extent[0] / width - 0.5) + 5 * (row * extent[1] / height - 0.5)


def write_dem(name, z, left=LEFT, top=TOP):
    raster = gdal.GetDriverByName("GTiff").Create(name, z.shape[1], z.shape[0], 1, gdal.GDT_Float32, ["TILED=YES"])
    raster.SetGeoTransform((left, CELL, 0, top, 0, -CELL))
    raster.SetProjection("EPSG:25830")
    raster.GetRasterBand(1).SetNoDataValue(-9999)
    raster.GetRasterBand(1).SetUnitType("m")
    raster.GetRasterBand(1).WriteArray(z)


def run(*command, fails=False, **variables):
    done = subprocess.run(command, capture_output=True, text=True, env={**os.environ, **variables}, timeout=100)
    assert done.returncode == fails, done.stderr
    return done


def python(script, **variables):
    start = "import numpy as np; from osgeo import gdal; gdal.UseExceptions()\n"
    return run(sys.executable, "-c", start + textwrap.dedent(script), **variables).stdout.strip()


def translated(name, *flags):
    assert run("gdal_translate", "-q", *flags, name, "driver.tif").stderr == ""
    return gdal.Open("driver.tif")


def described(raster):
    band = raster.GetRasterBand(1)
    # The record of how a raster was made goes only into the files that demshep writes.
    metadata = {key: value for key, value in raster.GetMetadata().items() if not key.startswith("DEMSHEP_")}
    facts = raster.GetGeoTransform(), raster.GetProjection(), metadata
    return *facts, band.DataType, str(band.GetNoDataValue()), band.GetUnitType(), band.GetDescription()


def assert_same_as_command(raster, source, settings):
    verb = "derive" if any(setting.startswith("product") for setting in settings) else "resample"
    run(COMMAND, verb, source, "command.tif", "--overwrite", *(f"--{setting}" for setting in settings))
    expected = gdal.Open("command.tif")
    assert described(raster) == described(expected)
    assert raster.ReadRaster() == expected.ReadRaster()


@pytest.mark.parametrize(
    "settings",
    [
        "factor=4",
        "resolution=7,11 method=classic degree=3,2 power=3",
        "size=333,301 cells=mean type=Float64",
        "factor=3 no-overshoot type=Int16 dst-nodata=-1",
        "resolution=100",
        "like=plane.tif",
        "dst-crs=EPSG:4326 resolution=0.0001 target-aligned-pixels",
        "bbox=439900,4118000,442000,4120100 resolution=6",
        "product=hillshade factor=3 azimuth=90",
        "product=slope slope-unit=percent",
    ],
)
def test_pixels_equal_the_commands(settings):
    raster = translated(":".join(['DEMSHEP:"rough.tif"', *settings.split()]))
    assert_same_as_command(raster, "rough.tif", settings.split())


@pytest.mark.parametrize(
    "flags",
    [
        "-ot Int16 -a_scale 0.1 -a_offset 100",
        "-a_nodata none -mask mask,1",
        "-a_srs EPSG:32630+5773 -mo AREA_OR_POINT=Point -mo a/b=é",
        "-co PROFILE=BASELINE -co TFW=YES",
        "-ot Byte -scale -a_nodata none -co PIXELTYPE=SIGNEDBYTE",
    ],
)
def test_what_a_source_says_of_itself_reaches_the_library(flags):
    gdal.Translate("dem.tif", "rough.tif", options=flags.split())
    assert_same_as_command(translated("DEMSHEP:dem.tif:factor=2"), "dem.tif", ["factor=2"])


def test_real_formats_equal_the_commands():
    if "DEMSHEP_TEST_DATA" not in os.environ:
        pytest.skip("DEMSHEP_TEST_DATA does not name the folder of real rasters")
    for name in ["nc_scale_offset_bathy.nc", "tif_rotated.tif", "tif_compound_crs_rome.tif", "dted0_n43.dt0"]:
        source = f"{os.environ['DEMSHEP_TEST_DATA']}/formats/{name}"
        assert_same_as_command(translated(f'DEMSHEP:"{source}":factor=2'), source, ["factor=2"])


def test_every_way_of_reading_gives_the_same_cells():
    python("""
        raster = gdal.Open('DEMSHEP:"rough.tif":factor=6')
        whole = raster.ReadAsArray()
        assert np.array_equal(np.vstack([raster.ReadAsArray(0, y, 660, 1) for y in range(540)]), whole)
        assert np.array_equal(raster.ReadAsArray(buf_type=gdal.GDT_Float64), whole)
        strided = np.zeros((600, 800), np.float32)[::-2, ::2]
        raster.GetRasterBand(1).ReadAsArray(259, 201, 400, 300, buf_obj=strided)
        assert np.array_equal(strided, whole[201:501, 259:659])
    """)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("DEMSHEP:plane.tif:factor=5", []),
        ('demshep:"plane.tif":FACTOR="5":No_Overshoot=no:', []),
        ("DEMSHEP:plane.tif", ["-oo", "FACTOR=5", "-oo", "SRC_NODATA=0", "-oo", "no-overshoot=NO"]),
        ("DEMSHEP:plane.tif:factor=2", ["-oo", "FACTOR=5"]),
        ('DEMSHEP:"año 1:a=b.tif":factor=5', []),
        ('DEMSHEP:"GTIFF_DIR:1:plane.tif":factor=5', []),
        ('DEMSHEP:"NETCDF:"plane.nc":Band1":resolution=6', []),
        ("DEMSHEP:NETCDF:plane.nc:Band1:dst-crs=EPSG:25830:resolution=6", []),
        ('DEMSHEP:"DEMSHEP:"plane.tif":factor=2":factor=2.5', []),
    ],
)
def test_spellings_of_one_raster(name, flags):
    shutil.copy("plane.tif", "año 1:a=b.tif")
    gdal.Translate("plane.nc", "plane.tif")
    np.testing.assert_allclose(translated(name, *flags).ReadAsArray(), plane(120, 120), atol=1e-3)


def test_gdalinfo_describes_it_and_writes_nothing():
    info = json.loads(run("gdalinfo", "-json", "-stats", PLANE).stdout)
    assert (info["driverShortName"], info["size"]) == ("DEMSHEP", [120, 120])
    assert info["geoTransform"] == [LEFT, 6, 0, TOP, 0, -6]
    assert [info["bands"][0][key] for key in ("minimum", "maximum", "unit")] == [994, 1351, "m"]
    assert sorted(os.listdir()) == ["plane.tif", "rough.tif"]


def test_open_options_are_listed_with_their_defaults():
    listing = run("gdalinfo", "--format", "DEMSHEP").stdout
    assert '<Option name="METHOD" type="string-select" default="smooth"' in listing
    assert '<Option name="DST_CRS"' in listing
    assert "OVERWRITE" not in listing


def test_gdalwarp_reads_it():
    run("gdalwarp", "-multi", "-te", *map(str, [LEFT, TOP - 360, LEFT + 360, TOP]), PLANE, "warped.tif")
    np.testing.assert_allclose(gdal.Open("warped.tif").ReadAsArray(), plane(120, 120)[:60, :60], atol=1e-3)


def test_gdal_contour_finds_the_planes_straight_line():
    run("gdal_contour", "-fl", "1150.5", PLANE, "contours.gpkg")
    file = ogr.Open("contours.gpkg")
    (contour,) = file.GetLayer(0)
    x, y = np.array(contour.GetGeometryRef().GetPoints())[1:-1, :2].T  # the ends are drawn out to the frame
    assert len(x) > 100
    np.testing.assert_allclose(1000 + 10 * ((x - LEFT) / CELL - 0.5) + 5 * ((TOP - y) / CELL - 0.5), 1150.5, atol=1e-3)


def test_a_vrt_stands_for_it_with_its_open_options():
    run("gdal_translate", "-of", "VRT", "-oo", "FACTOR=5", "DEMSHEP:plane.tif", "fine.vrt")
    np.testing.assert_allclose(translated("fine.vrt").ReadAsArray(), plane(120, 120), atol=1e-3)


def test_qgis_draws_it_as_a_layer():
    script = """
        from qgis.core import *
        from qgis.PyQt.QtCore import QSize
        application = QgsApplication([], False)
        application.initQgis()
        layer = QgsRasterLayer('DEMSHEP:"plane.tif":factor=50', "surface", "gdal")
        settings = QgsMapSettings()
        settings.setLayers([layer])
        settings.setExtent(layer.extent())
        settings.setOutputSize(QSize(200, 200))
        job = QgsMapRendererParallelJob(settings)
        job.start()
        job.waitForFinished()
        greys = [job.renderedImage().pixelColor(i, i).red() for i in (2, 100, 197)]
        height, _ = layer.dataProvider().sample(QgsPointXY(440015.3, 4119984.7), 1)
        print([layer.width(), layer.crs().postgisSrid(), height, greys], flush=True)
        import os; os._exit(0)  # PyQGIS may crash as Python frees its objects in any order
    """
    width, crs, height, greys = json.loads(python(script, QT_QPA_PLATFORM="offscreen", HOME=os.getcwd()))
    assert (width, crs, height) == (1200, 25830, pytest.approx(1000.15))
    assert greys == pytest.approx([3, 128, 252], abs=6)


def test_overviews_hold_the_same_surface():
    write_dem("wide.tif", plane(2100, 1100, (2100, 1100)))
    sizes = [(2100, 1100), (1050, 550), (525, 275), (263, 138), (132, 69)]
    name = "DEMSHEP:wide.tif:factor=2"
    listed = json.loads(run("gdalinfo", "-json", name).stdout)["bands"][0]["overviews"]
    assert [tuple(overview["size"]) for overview in listed] == sizes
    for level, size in enumerate(sizes):
        cells = translated(name, "-oo", f"OVERVIEW_LEVEL={level}").ReadAsArray()
        # A thinned source is out of place by up to half a cell in each direction, which is 7.5 m here. At the last
        # level its columns are interpolated, and the cubic overshoots a little where that displacement jumps.
        np.testing.assert_allclose(cells, plane(*size, (2100, 1100)), atol=0.01 if level < 2 else 8.5)


@pytest.mark.parametrize("settings", [[], ["product=slope"]])
def test_fine_overviews_equal_the_commands_coarser_rasters(settings):
    raster = translated(":".join(["DEMSHEP:rough.tif:factor=8", *settings]), "-oo", "OVERVIEW_LEVEL=1")
    run(
        COMMAND, "derive" if settings else "resample", "rough.tif", "c.tif", "--factor=2", *(f"--{s}" for s in settings)
    )
    assert raster.ReadRaster() == gdal.Open("c.tif").ReadRaster()


@pytest.mark.parametrize("settings", ["factor=4", "dst-crs=EPSG:3857"])
def test_zooming_out_reads_the_sources_overviews_not_its_cells(settings):
    write_dem("big.tif", np.full((2048, 2048), 700))
    gdal.Open("big.tif").BuildOverviews("AVERAGE", [2, 4, 8])
    gdal.Open("big.tif", gdal.GA_Update).WriteArray(np.full((2048, 2048), 100.0))
    name = f"DEMSHEP:big.tif:{settings}"
    assert translated(name, "-outsize", "200", "200").ReadAsArray()[100, 100] == pytest.approx(700)
    assert translated(name, "-srcwin", "900", "900", "1", "1").ReadAsArray()[0, 0] == pytest.approx(100)


@pytest.mark.parametrize("members", [["big.tif"], ["big.vrt", "beside.vrt"]])
def test_zooming_out_on_a_vrt_reads_its_members_overviews(members):
    write_dem("big.tif", np.full((2048, 2048), 700))
    gdal.Open("big.tif").BuildOverviews("AVERAGE", [2, 4, 8])
    gdal.Open("big.tif", gdal.GA_Update).WriteArray(np.full((2048, 2048), 100.0))
    gdal.Translate("big.vrt", "big.tif").FlushCache()
    gdal.Translate("beside.vrt", "big.tif", srcWin=[2048, 0, 2048, 2048]).FlushCache()
    gdal.BuildVRT("mosaic.vrt", members).FlushCache()
    cells = translated("DEMSHEP:mosaic.vrt:factor=4", "-outsize", "200", "100").ReadAsArray()
    assert cells[50, 50] == pytest.approx(700)


def test_a_window_of_a_vrt_of_vrts_opens_only_the_members_under_it_and_finds_their_gaps():
    for name, column in (("near", 0), ("gapped", 24), ("far", 4000)):
        write_dem(f"{name}.tif", plane(24, 24) + 10 * column, LEFT + column * CELL)
        # The second member is wider than its tile, and has no nodata value to say so.
        window = [0, 0, 30 if name == "gapped" else 24, 24]
        gdal.Translate(f"{name}.vrt", f"{name}.tif", srcWin=window, noData="none").FlushCache()
    gdal.BuildVRT("mosaic.vrt", ["near.vrt", "gapped.vrt", "far.vrt"]).FlushCache()
    os.remove("far.vrt")
    os.mkfifo("far.vrt")  # Whoever opens it waits for ever.
    window = translated("DEMSHEP:mosaic.vrt:factor=2", "-srcwin", "0", "0", "120", "48").ReadAsArray()
    np.testing.assert_allclose(window[:, :96], plane(96, 48, (48, 24)), atol=1e-3)
    assert np.isnan(window[:, 96:]).all()


def test_overviews_keep_the_vertical_crs_and_the_cutline_of_the_full_raster():
    gdal.Translate("geoid.tif", "plane.tif", outputSRS="EPSG:25830+5782").FlushCache()
    corners = [[LEFT + CELL * x, TOP - CELL * y] for x, y in ((2, 2), (22, 2), (2, 22), (2, 2))]
    gdal.VectorTranslate(
        "cut.gpkg", json.dumps({"type": "Polygon", "coordinates": [corners]}), options="-a_srs EPSG:25830"
    ).FlushCache()
    name = "DEMSHEP:geoid.tif:factor=20:cutline=cut.gpkg:crop-to-cutline"
    overview = translated(name, "-oo", "OVERVIEW_LEVEL=0")
    cells = overview.ReadAsArray()
    assert cells.shape == (200, 200) and cells[-1, -1] == -9999 and overview.GetSpatialRef().IsCompound()
    assert cells[0, 0] == pytest.approx(1000 + 15 * 1.55)


def test_a_small_window_of_a_huge_mosaic_reads_only_its_tile():
    write_dem("far.tif", plane(24, 24), LEFT + 3e7, TOP - 3e7)
    gdal.BuildVRT("mosaic.vrt", ["plane.tif", "far.tif"]).FlushCache()
    os.remove("far.tif")
    name = "DEMSHEP:mosaic.vrt:factor=4"
    assert "Size is 4000096, 4000096" in run("gdalinfo", name).stdout
    window = translated(name, "-srcwin", "0", "0", "96", "96").ReadAsArray()
    np.testing.assert_allclose(window, plane(96, 96), atol=1e-3)
    far = run("gdal_translate", "-srcwin", "4000000", "4000000", "9", "9", name, "x.tif", fails=True)
    assert "mosaic.vrt cannot be read" in far.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["DEMSHEP:"], "names no raster"),
        (['DEMSHEP:"plane.tif:factor=2'], "quote that is not closed"),
        (['DEMSHEP:"plane.tif"'], "no target grid is given; add `factor`"),
        (['DEMSHEP:"plane.tif":4'], 'there is no option "4"'),
        (['DEMSHEP:"plane.tif":factr=4'], 'there is no option "factr"; the options are factor, '),
        (['DEMSHEP:"plane.tif":factor=4:co=A=B'], 'there is no option "co"'),
        (['DEMSHEP:"plane.tif":factor=-1'], "`factor`"),
        (['DEMSHEP:"plane.tif":factor'], "`factor`"),
        (['DEMSHEP:"plane.tif":factor=2:resolution=3'], "both set the cell size"),
        (['DEMSHEP:"plane.tif":factor=1e9'], "the limit is"),
        (['DEMSHEP:"plane.tif":dst-crs=EPSG:0'], "is not a CRS that GDAL knows"),
        (['DEMSHEP:"missing.tif":factor=2'], "missing.tif does not exist"),
        ([PLANE, "-oo", "METHOD=best"], "smooth"),
        ([PLANE, "-oo", "METHD=classic"], 'there is no option "METHD"'),
    ],
)
def test_a_bad_name_or_option_is_a_gdal_error(arguments, message):
    errors = [line for line in run("gdalinfo", *arguments, fails=True).stderr.splitlines() if line.startswith("ERROR")]
    assert len(errors) == 1
    assert errors[0].startswith("ERROR 4: DEMSHEP: ")
    assert message in errors[0]


def test_it_cannot_be_changed_or_deleted():
    opened = f"gdal.DontUseExceptions(); print(gdal.Open('{PLANE}', gdal.GA_Update), gdal.GetLastErrorMsg())"
    assert python(opened).startswith("None DEMSHEP: the raster is computed, so it is read-only")
    subprocess.run(["gdalmanage", "delete", PLANE], capture_output=True)
    assert sorted(os.listdir()) == ["plane.tif", "rough.tif"]


def test_a_truncated_source_is_an_error_not_zeros():
    gdal.Translate("cut.tif", "rough.tif", format="COG", creationOptions=["COMPRESS=NONE"])
    os.truncate("cut.tif", 20000)
    assert "cut.tif cannot be read" in run("gdal_translate", "DEMSHEP:cut.tif:factor=2", "x.tif", fails=True).stderr


def test_a_vrt_that_refers_to_itself_is_an_error():
    gdal.Translate("loop.vrt", "plane.tif").FlushCache()
    text = Path("loop.vrt").read_text().replace('"1">plane.tif', '"0">DEMSHEP:loop.vrt:factor=1')
    Path("loop.vrt").write_text(text)
    assert "loop.vrt" in run("gdal_translate", "loop.vrt", "x.tif", fails=True).stderr


def test_gdal_can_shut_down_with_it_open():
    gdal.BuildVRT("mosaic.vrt", ["rough.tif"]).FlushCache()
    python("""
        raster = gdal.Open("DEMSHEP:mosaic.vrt:factor=8")
        assert raster.ReadRaster() and raster.ReadRaster(buf_xsize=50, buf_ysize=50)
        raster.thisown = False
        gdal.DontUseExceptions()  # with them, the bindings of GDAL 3.10 crash here on any raster
        gdal.GDALDestroyDriverManager()
    """)


def test_doubtful_data_is_one_gdal_warning():
    gdal.Translate("undeclared.tif", "rough.tif", noData="none")
    said = run("gdal_translate", "DEMSHEP:undeclared.tif:factor=8", "x.tif").stderr
    assert said.count("Warning 1: DEMSHEP: undeclared.tif holds the value -9999") == 1


def test_a_progress_callback_can_stop_a_read_and_threads_can_read_at_once():
    python("""
        from concurrent.futures import ThreadPoolExecutor
        name = "DEMSHEP:rough.tif:dst-crs=EPSG:3857:factor=5"
        raster = gdal.Open(name)
        gdal.DontUseExceptions()
        assert raster.ReadRaster(callback=lambda *_: 0) is None
        assert gdal.GetLastErrorNo() == gdal.CPLE_UserInterrupt
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda _: gdal.Open(name).ReadRaster(), range(8))) == [raster.ReadRaster()] * 8
    """)


COPIES = """
def copies():
    return sorted({line.split()[-1] for line in open("/proc/self/maps") if "libdemshep" in line})
"""


def test_other_gdal_work_starts_no_go_runtime():
    script = """
assert gdal.GetDriverByName("DEMSHEP").GetMetadataItem("DMD_OPENOPTIONLIST")
gdal.Warp("", "plane.tif", format="MEM", dstSRS="EPSG:4326")
assert gdal.IdentifyDriver("DEMSHEP:plane.tif").ShortName == "DEMSHEP"
print(len(copies()))
gdal.Open("DEMSHEP:plane.tif:factor=2")
print(len(copies()))
"""
    assert python(COPIES + script).split() == ["0", "1"]


@pytest.mark.parametrize("first", ["driver", "package"])
def test_the_python_package_and_the_driver_share_one_library(first):
    shutil.copytree(ROOT / "python" / "demshep", "demshep")
    Path("demshep/lib").mkdir(exist_ok=True)
    shutil.copy(LIB / "libdemshep.so.1", "demshep/lib")  # as in a wheel
    script = f"""
import demshep
z = gdal.Open("plane.tif").ReadAsArray()
ways = dict(driver=lambda: gdal.Open('{PLANE}').ReadAsArray(), package=lambda: demshep.resample(z, factor=5))
cells = ways.pop("{first}")()
assert np.array_equal(ways.popitem()[1](), cells)
print(*copies())
"""
    expected = LIB if first == "driver" else Path("demshep/lib").resolve()
    assert python(COPIES + script) == str(expected / "libdemshep.so.1")


def test_a_driver_without_its_library_says_how_to_find_it():
    shutil.copytree(LIB / "gdalplugins", "alone")
    lost = {"GDAL_DRIVER_PATH": "alone", "DEMSHEP_LIBRARY": "/nowhere/libdemshep.so"}
    assert "correct or unset DEMSHEP_LIBRARY" in run("gdalinfo", PLANE, fails=True, **lost).stderr
    assert "Size is 24, 24" in run("gdalinfo", "plane.tif", **lost).stdout
    found = run("gdalinfo", "--config", "DEMSHEP_LIBRARY", str(LIB / "libdemshep.so"), PLANE, GDAL_DRIVER_PATH="alone")
    assert "Size is 120, 120" in found.stdout


def test_the_installed_driver_finds_the_installed_library():
    run("cmake", "--install", str(LIB.parent / "gdal_plugin"), "--prefix", "prefix")
    (driver,) = Path("prefix").glob("**/gdalplugins/gdal_DEMSHEP.so")
    shutil.copy(LIB / "libdemshep.so.1", driver.parents[1])
    Path("links").mkdir()
    Path("links", driver.name).symlink_to(driver.resolve())
    assert "Size is 120, 120" in run("gdalinfo", PLANE, GDAL_DRIVER_PATH="links").stdout


def test_a_text_grid_with_an_esri_prj_gets_the_commands_grid_and_a_cutline():
    gdal.Translate("oblong.asc", "plane.tif", options="-a_srs EPSG:4326 -a_ullr 10 46 10.036 45.976")
    corners = [[10, 46], [10.036, 46], [10, 45.976], [10, 46]]
    gdal.VectorTranslate("half.gpkg", f'{{"type": "Polygon", "coordinates": [{corners}]}}')
    name = 'DEMSHEP:"oblong.asc":dst-crs=EPSG:4326:factor=2:cutline=half.gpkg'
    subprocess.run(["gdal_translate", "-q", name, "driver.tif"], check=True)
    subprocess.run(["gdal_translate", "-q", "-outsize", "6", "6", name, "small.tif"], check=True)
    flags = ["--dst-crs", "EPSG:4326", "--factor", "2", "--cutline", "half.gpkg"]
    subprocess.run([COMMAND, "resample", "oblong.asc", "command.tif", *flags], check=True)
    ours, expected = gdal.Open("driver.tif"), gdal.Open("command.tif")
    assert ours.GetGeoTransform() == expected.GetGeoTransform() and ours.RasterXSize == 48
    np.testing.assert_array_equal(ours.ReadAsArray(), expected.ReadAsArray())
