"""demshep sample from end to end. The ways in which CSV is saved are tested in core/points."""

import csv
import io
import json
import math
import os
import resource
import signal
import subprocess
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
ogr.UseExceptions()
COMMAND = os.environ.get("DEMSHEP_COMMAND", str(Path(__file__).resolve().parents[1] / "out" / "bin" / "demshep"))
LEFT, TOP, CELL = 440000, 4120000, 30
WELLS = [("Peñón", 440100.5, 4119900.25), ("void", 440315, 4119685), ("far", 450000, 4119000), ("b", 440600, 4119400)]
HEIGHTS = [1042.625, None, None, 1292.5]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Work in a folder that holds a tilted plane with one void, and a table of points on it."""
    monkeypatch.chdir(tmp_path)
    row, column = np.mgrid[:24, :24]
    z = 1000.0 + 10 * column + 5 * row
    z[10, 10] = -9999
    write_dem("plane.tif", z)
    Path("wells.csv").write_text("name,x,y\n" + "".join(f"{n},{x},{y}\n" for n, x, y in WELLS), encoding="utf-8")


def write_dem(name, z, transform=(LEFT, CELL, 0, TOP, 0, -CELL), crs="EPSG:25830", kind=gdal.GDT_Float32):
    raster = gdal.GetDriverByName("GTiff").Create(name, z.shape[1], z.shape[0], 1, kind)
    raster.SetGeoTransform(transform)
    raster.SetProjection(crs)
    raster.GetRasterBand(1).SetNoDataValue(-9999)
    raster.GetRasterBand(1).WriteArray(z)


def write_wells(name, driver="GPKG", crs="EPSG:4326", layer="wells", **more):
    found = ["-oo", "X_POSSIBLE_NAMES=x", "-oo", "Y_POSSIBLE_NAMES=y", "-oo", "KEEP_GEOM_COLUMNS=NO"]
    placed = ["-s_srs", "EPSG:25830", "-t_srs", crs] if crs else []
    subprocess.run(
        ["ogr2ogr", "-f", driver, "-nln", layer, name, "wells.csv", *found, *placed, *more.get("flags", [])], check=True
    )


def sample(*arguments, status=0, text=None, **options):
    done = subprocess.run([COMMAND, "sample", *arguments], input=text, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == status, done.stderr
    return done


def column(done, name="height"):
    return [float(row[name]) if row[name] else None for row in csv.DictReader(io.StringIO(done.stdout))]


def table(x, y):
    return "x,y\n" + "".join(f"{float(a)!r},{float(b)!r}\n" for a, b in zip(np.ravel(x), np.ravel(y)))


def features(name):
    file = ogr.Open(name)
    return [json.loads(feature.ExportToJson()) for feature in file.GetLayer(0)]


def rough(shape=(20, 26)):
    z = (500 + 40 * np.random.default_rng(3).standard_normal(shape)).astype(np.float32)
    z[4:6, 7:10] = -9999
    return z


@pytest.mark.parametrize("surface", [[], ["--method", "classic"], ["--cells", "mean"], ["--no-overshoot"]])
def test_points_at_output_cell_centres_agree_with_the_raster(surface):
    write_dem("rough.tif", rough())
    row, col = np.mgrid[:100, :130] + 0.5
    done = sample("rough.tif", "-", *surface, text=table(LEFT + col * 6, TOP - row * 6))
    subprocess.run([COMMAND, "resample", "-q", "rough.tif", "fine.tif", "--factor", "5", *surface], check=True)
    raster = gdal.Open("fine.tif").ReadAsArray().ravel()
    np.testing.assert_allclose(np.array(column(done), float), np.where(raster == -9999, np.nan, raster), atol=5e-4)
    assert "150 of 13000 points left empty: 150 in voids" in done.stderr


def test_products_agree_with_derived_rasters():
    write_dem("rough.tif", rough(), kind=gdal.GDT_Float64)
    products = ["slope", "aspect", "profile-curvature", "plan-curvature", "dzdx", "dzdy"]
    row, col = np.mgrid[:40, :52] + 0.5
    points = table(LEFT + col * 15, TOP - row * 15)
    done = sample("rough.tif", "-", "--product", ",".join(products[:-1]), "--product", products[-1], text=points)
    for product in products:
        derive = [COMMAND, "derive", "-q", "rough.tif", f"{product}.tif", "--factor", "2", "--dst-nodata", "nan"]
        subprocess.run([*derive, "--product", product], check=True)
        got = np.array(column(done, product.replace("-", "_")), float)
        np.testing.assert_allclose(got, gdal.Open(f"{product}.tif").ReadAsArray().ravel(), rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize(("kind", "dtype"), [(gdal.GDT_Float32, np.float32), (gdal.GDT_Float64, np.float64)])
def test_nodes_give_back_the_source_values(kind, dtype):
    z = np.random.default_rng(1).uniform(100, 3000, (9, 11)).astype(dtype)
    write_dem("nodes.tif", z, kind=kind)
    row, col = np.mgrid[:9, :11] + 0.5
    done = sample("nodes.tif", "-", text=table(LEFT + col * CELL, TOP - row * CELL))
    assert np.array_equal(np.array(column(done), dtype), z.ravel())


def test_the_raster_ends_at_its_outer_edge():
    done = sample("plane.tif", "-", "-q", text=table([LEFT, LEFT - 0.01, LEFT + 720], [TOP, TOP, TOP - 720]))
    assert column(done) == [992.5, None, 1352.5]
    assert "1 of 3 points left empty: 1 outside plane.tif" in done.stderr


def test_slope_and_aspect_of_a_plane():
    done = sample("plane.tif", "wells.csv", "--product", "slope,aspect", "--slope-unit", "percent")
    assert column(done, "slope")[0] == pytest.approx(100 * math.hypot(10, 5) / 30)
    assert column(done, "aspect")[0] == pytest.approx(360 - math.degrees(math.atan2(10, 5)))


@pytest.mark.parametrize(("header", "flags"), [("y,x", ["--points-crs", "EPSG:4326"]), ("Latitude,LON", [])])
def test_degrees_are_placed_on_a_projected_dem(header, flags):
    utm, wgs84 = osr.SpatialReference(), osr.SpatialReference()
    utm.ImportFromEPSG(25830)
    wgs84.ImportFromEPSG(4326)
    degrees = osr.CoordinateTransformation(utm, wgs84).TransformPoints([well[1:] for well in WELLS])
    text = f"{header}\n" + "".join(f"{lat!r},{lon!r}\n" for lat, lon, _ in degrees) + "95,0\nNA,NA\n"
    done = sample("plane.tif", "-", *flags, text=text)
    assert column(done) == pytest.approx([*HEIGHTS, None, None])
    assert "2 outside plane.tif, 1 in voids, 1 without coordinates" in done.stderr
    assert ("WGS 84" in done.stderr) == (not flags)


def test_metres_under_the_names_of_degrees_stay_metres():
    assert column(sample("plane.tif", "-", text="lon,lat\n440600,4119400\n")) == [1292.5]


def test_both_longitude_conventions_agree():
    write_dem("pacific.tif", np.tile(np.arange(5.0), (5, 1)), (179.75, 0.1, 0, 10, 0, -0.1), "EPSG:4326")
    done = sample("pacific.tif", "-", text="lon,lat\n180.1,9.8\n-179.9,9.8\n179°54'W,9°48'N\n")
    assert column(done) == pytest.approx([3, 3, 3])


def test_degrees_under_x_and_y_get_a_hint():
    assert "--points-crs EPSG:4326" in sample("plane.tif", "-", text="x,y\n-3.67,37.22\n").stderr


@pytest.mark.parametrize(
    ("name", "driver", "crs"),
    [
        ("w.gpkg", "GPKG", "EPSG:4326"),
        ("w.gpkg", "GPKG", None),
        ("w.shp", "ESRI Shapefile", "EPSG:3857"),
        ("w.geojson", "GeoJSON", "EPSG:4326"),
        ("w.gml", "GML", "EPSG:4326"),
        ("w.gpx", "GPX", "EPSG:4326"),
    ],
)
def test_vector_files_bring_their_crs(name, driver, crs):
    write_wells(name, driver, crs)
    done = sample("plane.tif", name)
    assert column(done) == pytest.approx(HEIGHTS, abs=1e-3)
    assert [row["name"] for row in csv.DictReader(io.StringIO(done.stdout))] == [well[0] for well in WELLS]


@pytest.mark.parametrize("source", ["wells.csv", "w.gpkg"])
@pytest.mark.parametrize("ending", ["gpkg", "shp", "geojson", "fgb", "xlsx", "gdb"])
def test_vector_output_keeps_rows_order_and_place(source, ending):
    write_wells("w.gpkg", crs="EPSG:25830")
    sample("plane.tif", source, f"out.{ending}")
    written = features(f"out.{ending}")
    assert [f["properties"]["name"] for f in written] == [well[0] for well in WELLS]
    assert [f["properties"]["height"] for f in written] == pytest.approx(HEIGHTS)
    assert column(sample("plane.tif", f"out.{ending}"), "height_2") == pytest.approx(HEIGHTS, abs=1e-3)


def test_features_keep_ids_types_and_geometry():
    properties = {"code": "007", "count": 3, "depth": 0.1, "day": "2024-02-01", "height": 9.5}
    geometries = [
        {"type": "Point", "coordinates": [440600, 4119400, 7]},
        None,
        {"type": "MultiPoint", "coordinates": [[440600, 4119400]]},
    ]
    rows = [
        {"type": "Feature", "id": 5 * i + 5, "properties": properties, "geometry": g} for i, g in enumerate(geometries)
    ]
    Path("in.json").write_text(json.dumps({"type": "FeatureCollection", "features": rows}))
    gdal.VectorTranslate("in.gpkg", "in.json", options=["-preserve_fid", "-a_srs", "EPSG:25830"])
    for source, output in [("in.gpkg", "out.gpkg"), ("in.json", "out.json")]:
        sample("plane.tif", source, output, "--points-crs", "EPSG:25830")
        expected = features(source)
        for feature, height in zip(expected, [1292.5, None, 1292.5]):
            feature["properties"]["height_2"] = pytest.approx(height)
        assert features(output) == expected
    assert (
        sample("plane.tif", "in.gpkg").stdout.splitlines()[1].startswith("5,007,3,0.1,2024-02-01,9.5,440600,4119400,")
    )


def test_columns_named_as_a_database_names_its_own():
    sample("plane.tif", "-", "out.gpkg", text="fid,geom,x,y,,x2\na,b,440600,4119400,c,007\n")
    expected = {"fid": "a", "geom": "b", "x": 440600, "y": 4119400, "column_5": "c", "x2": "007", "height": 1292.5}
    assert features("out.gpkg")[0]["properties"] == pytest.approx(expected)


def test_a_sheet_with_a_title_is_read():
    Path("titled.csv").write_text("Wells of 2024,a,b\n" + Path("wells.csv").read_text("utf-8"), "utf-8")
    gdal.VectorTranslate("titled.xlsx", "titled.csv", format="XLSX")
    assert column(sample("plane.tif", "titled.xlsx")) == HEIGHTS


def test_several_layers_take_a_choice():
    write_wells("w.gpkg")
    write_wells("w.gpkg", layer="springs", flags=["-update", "-limit", "1"])
    assert "--layer from:\n  wells (points)\n  springs (points)" in sample("plane.tif", "w.gpkg", status=1).stderr
    assert column(sample("plane.tif", "w.gpkg", "--layer", "springs")) == pytest.approx(HEIGHTS[:1])


def test_a_spreadsheet_export_opens_in_that_spreadsheet_again():
    Path("excel.csv").write_bytes("Brunnen\r\nOrt;X;Y\r\nMühle;440100,5;4119900,25\r\n".encode("cp1252"))
    sample("plane.tif", "excel.csv", "out.csv")
    assert Path("out.csv").read_text("utf-8") == "\ufeffOrt;X;Y;height\nMühle;440100,5;4119900,25;1042,625\n"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing.csv"], 1, "missing.csv does not exist"),
        (["plane.tif"], 1, "plane.tif cannot be opened as points"),
        (["line.geojson"], 1, "feature 1, is not a single point; for profiles along lines give --step"),
        (["line.geojson", "--drape"], 2, "needs --step"),
        (["line.geojson", "--step", "0"], 2, "--step takes"),
        (["line.geojson", "--step", "0.001"], 1, "1.57e+08 points, and the limit is 20000000"),
        (["line.geojson", "--step", "9", "--drape", "--product", "slope"], 2, "only heights"),
        (["metres.geojson", "--step", "9"], 1, "no latitude; give its CRS with --points-crs"),
        (["cut.csv", "--step", "9"], 1, "cut.csv, line 2, holds no line that can be read"),
        (["cut.shp", "out.gpkg"], 1, "cut.shp cannot be read after feature"),
        (["bad.csv", "out.gpkg"], 1, 'line 6, has "here"'),
        (["bad.csv", "old.csv", "--overwrite"], 1, 'line 6, has "here"'),
        (["wells.csv", "old.csv"], 1, "--overwrite"),
        (["wells.csv", "wells.csv", "--overwrite"], 2, "part of the input"),
        (["wells.csv", "plane.tif", "--overwrite", "--format", "CSV"], 2, "part of the input"),
        (["wells.csv", "out.tif"], 2, "names no vector format"),
        (["wells.csv", "out.dxf"], 1, "out.dxf could not be written"),
        (["wells.csv", "--format", "GPKG"], 2, "only CSV"),
        (["wells.csv", "--points-crs", "EPSG:0"], 2, '--points-crs "EPSG:0"'),
        (["wells.csv", "--product", "rain"], 2, "profile-curvature"),
        (["wells.csv", "--columns", "a,b"], 1, 'line 1 is "name,x,y"'),
        (["wells.csv", "--encoding", "runes"], 2, '--encoding "runes"'),
    ],
)
def test_a_refusal_names_the_cause_and_changes_nothing(arguments, status, message):
    Path("line.geojson").write_text('{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}')
    Path("metres.geojson").write_text('{"type": "LineString", "coordinates": [[440100, 4119900], [440200, 4119900]]}')
    Path("cut.csv").write_text('WKT,id\n"LINESTRING (440100 4119900,440200",1\n')
    Path("bad.csv").write_bytes(Path("wells.csv").read_bytes() + b"c,here,1\n")
    Path("old.csv").write_text("precious")
    if "cut.shp" in arguments:
        write_wells("cut.shp", "ESRI Shapefile")
        os.truncate("cut.shp", 170)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = sample("plane.tif", *arguments, status=status)
    assert message in done.stderr
    assert done.stdout == ""
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("output", ["out.csv", "out.geojson", "out.shp", "out.gpkg"])
def test_a_full_disk_leaves_no_output(output):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    done = sample("plane.tif", "-", output, text="x,y\n" + "440600,4119400\n" * 10000, status=1, preexec_fn=limit)
    assert f"{output} could not be written" in done.stderr
    assert sorted(os.listdir()) == ["plane.tif", "wells.csv"]


def test_ctrl_c_ends_a_wait_for_input_and_leaves_nothing():
    with subprocess.Popen([COMMAND, "sample", "plane.tif", "-", "out.csv"], stdin=subprocess.PIPE) as process:
        process.stdin.write(b"x,y\n" + b"440600,4119400\n" * 1000)
        process.stdin.flush()
        while len(os.listdir()) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 1
    assert sorted(os.listdir()) == ["plane.tif", "wells.csv"]


def test_replacing_a_shapefile_drops_its_index():
    sample("plane.tif", "wells.csv", "out.shp")
    Path("out.qix").write_text("of the old rows")
    sample("plane.tif", "-", "out.shp", "--overwrite", text="440600 4119400\n")
    assert len(features("out.shp")) == 1
    assert not Path("out.qix").exists()


def test_only_the_tiles_under_the_points_are_read():
    write_dem("far.tif", np.zeros((24, 24)), (LEFT + 3e7, CELL, 0, TOP - 3e7, 0, -CELL))
    gdal.BuildVRT("mosaic.vrt", ["plane.tif", "far.tif"]).FlushCache()
    os.remove("far.tif")
    assert column(sample("mosaic.vrt", "wells.csv")) == HEIGHTS
    assert "cannot be read" in sample("mosaic.vrt", "-", text=table(LEFT + 3e7 + 99, TOP - 3e7 - 99), status=1).stderr


def plane(x, y):
    return 1000 + (x - LEFT - 15) / 3 + (TOP - 15 - y) / 6


def write_xyz(name, west):
    row, col = np.mgrid[:6, :6] + 0.5
    x, y = (west + CELL * col).ravel(), (TOP - CELL * row).ravel()
    np.savetxt(name, np.c_[x, y, plane(x, y)], "%.2f", header="X Y Z", comments="")


def test_what_the_files_hold_tells_a_tile_from_the_points():
    write_xyz("a.xyz", LEFT)
    write_xyz("b.xyz", LEFT + 180)
    gdal.Translate("b.grd", "b.xyz", format="GS7BG").FlushCache()
    Path("p.csv").write_text(points := table(LEFT + 200, TOP - 100))
    height = pytest.approx([plane(LEFT + 200, TOP - 100)])
    assert column(sample("a.xyz", "b.xyz", "p.csv")) == height
    assert column(sample("a.xyz", "b.grd", "p.csv", "--overwrite")) == height
    assert column(sample("a.xyz", "b.xyz", "-", text=points)) == height
    for first, flags in [("a.xyz", ["--overwrite"]), ("plane.tif", [])]:
        assert "could be one more tile" in sample(first, "b.xyz", "p.csv", *flags, status=2).stderr
    assert Path("p.csv").read_text() == points
    for _ in range(2):  # points on a grid, and then the same over their earlier result
        assert "36 points" in sample("plane.tif", "b.xyz", "out.csv", "--overwrite").stderr


def test_points_may_be_in_a_format_that_holds_rasters_too():
    write_wells("w.nc", "netCDF", "EPSG:25830")
    sample("plane.tif", "w.nc", "out.csv")
    assert Path("out.csv").read_text("utf-8").splitlines()[-1].endswith(",1292.5")


@pytest.mark.parametrize("source", ["t.csv", "t.gpkg"])
def test_text_stays_text_in_an_ods_sheet(source):
    Path("t.csv").write_text("x,y,name\n440600,4119400,of:=1<2\n")
    sample("plane.tif", "t.csv", "t.gpkg")
    sample("plane.tif", source, "out.ods")
    cells = zipfile.ZipFile("out.ods").read("content.xml")
    assert b"table:formula" not in cells and b"<text:p>of:=1&lt;2</text:p>" in cells


def test_other_layers_are_lost_only_on_request():
    write_wells("w.gpkg")
    assert (
        "lose its layers wells"
        in sample("plane.tif", "wells.csv", "w.gpkg", "--overwrite", "--keep-layers", status=1).stderr
    )
    assert "loses its layers wells" in sample("plane.tif", "wells.csv", "w.gpkg", "--overwrite").stderr


LINES = """name,width,WKT
road,2.5,"LINESTRING (440030 4119970,440060 4119930,440060 4119905)"
none,1,
river,4,"MULTILINESTRING ((440500 4119500,440530 4119500),(440600 4119400,440600 4119380))"
"""


def write_lines(name, crs="EPSG:25830"):
    Path("lines.csv").write_text(LINES)
    source = gdal.OpenEx("lines.csv", open_options=["KEEP_GEOM_COLUMNS=NO", "AUTODETECT_TYPE=YES"])
    if name != "lines.csv":
        gdal.VectorTranslate(name, source, srcSRS="EPSG:25830", dstSRS=crs).FlushCache()


@pytest.mark.parametrize("source", ["lines.csv", "lines.geojson"])
def test_a_profile_has_a_point_at_every_step_and_at_each_end(source):
    write_lines(source)
    done = sample("plane.tif", source, "--step", "20", "--product", "dzdx")
    assert done.stdout.splitlines()[:3] == [
        "line,part,name,width,distance,x,y,height,dzdx",
        "1,1,road,2.5,0,440030,4119970,1007.5,0.3333333333",
        "1,1,road,2.5,20,440042,4119954,1014.166667,0.3333333333",
    ]
    assert column(done, "distance") == [0, 20, 40, 60, 75, 0, 20, 30, 30, 40, 50]
    assert column(done, "line") == [1] * 5 + [3] * 6 and column(done, "part") == [1] * 8 + [2] * 3
    assert column(done) == pytest.approx(plane(np.array(column(done, "x")), np.array(column(done, "y"))))
    assert "1 of the 3 rows" in done.stderr


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "+proj=utm +zone=30 +ellps=GRS80 +units=ft"])
def test_distances_are_metres_on_the_ground_in_any_crs(crs):
    write_lines("lines.gpkg", crs)
    sample("plane.tif", "lines.gpkg", "out.gpkg", "--step", "0.02km")
    road = [f["properties"] for f in features("out.gpkg")][:5]
    scale_of_utm = 4e-4
    assert [p["distance"] for p in road] == pytest.approx([0, 20, 40, 60, 75], rel=scale_of_utm)
    assert [p["height"] for p in road[:2]] == pytest.approx([1007.5, 1014.1667], abs=0.01)
    assert (road[0]["line"], road[0]["width"], road[0]["name"]) == (1, 2.5, "road")


def test_points_under_step_are_the_vertices_of_one_line():
    done = sample("plane.tif", "-", "--step", "12.5", text="x;y\n440030,5;4119970\n440060,5;4119970\n")
    assert done.stdout.splitlines()[::2] == [
        "line;distance;x;y;height",
        "1;12,5;440043;4119970;1011,833333",
        "1;30;440060,5;4119970;1017,666667",
    ]
    assert "joined into one line" in done.stderr


@pytest.mark.parametrize("output", ["out.gpkg", "out.shp", "out.csv"])
def test_a_draped_line_keeps_its_vertices_and_breaks_at_a_void(output):
    line = "wkt\nLINESTRING (440245 4119700,440400 4119700,440400 4119690)\n"
    sample("plane.tif", "-", output, "--step", "40", "--drape", text=line)
    written = features(output)
    assert [float(f["properties"]["distance"]) for f in written] == [0, 120]
    assert {f["geometry"]["type"] for f in written} == {"LineString"}
    x, y, z = np.concatenate([f["geometry"]["coordinates"] for f in written]).T
    assert list(x) == [440245, 440285, 440365, 440400, 440400, 440400]
    assert z == pytest.approx(plane(x, y))
