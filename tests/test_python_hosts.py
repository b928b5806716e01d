"""The GDALs of osgeo and of pip's wheels, held to what the built command does with its own."""

import ctypes
import json
import logging
import os
import shlex
import sqlite3
import sys
import threading
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import demshep
import numpy as np
import pytest
from demshep import _native
from demshep._hosts import lenders, new_host
from demshep._hosts.operations import height_operations
from demshep._hosts.projector import Projector, Transform
from osgeo import gdal, ogr, osr

# The wheels have another PROJ, whose positions differ in the last digits, and so do heights on a slope.
OTHER_PROJ = 1e-3
BATCH = 8192  # vector.BatchSize


@pytest.fixture(params=["osgeo", "rasterio"])
def host(request, monkeypatch):
    monkeypatch.setenv("DEMSHEP_HOST", request.param)


@pytest.fixture
def wheels(monkeypatch):
    monkeypatch.setenv("DEMSHEP_HOST", "rasterio")


def pips_command(*arguments):
    """Run it in this process, which spares the start of Python."""
    status = ctypes.c_int()
    _native.call("command", new_host(), _native.text_list(arguments), _native.Monitor(), status)
    return status.value


def frame(raster):
    crs = raster.dataset.GetSpatialRef()
    place = crs and (crs.ExportToProj4(), crs.GetCoordinateEpoch())
    return place, raster.z.shape, raster.band.DataType, repr(raster.band.GetNoDataValue()), raster.band.GetUnitType()


@pytest.fixture
def inputs(desk):
    z = desk.rough(20, 30)
    z[5:7, 8:10] = -9999
    desk.write("dem.tif", z, nodata=-9999)
    desk.write("wide.tif", z, nodata=-9999, dtype="f8")
    desk.write("lat_lon.tif", z, nodata=-9999, crs="EPSG:4326", transform=(-3, 0.001, 0, 37, 0, -0.001))
    desk.write("northing_first.tif", z, nodata=-9999, crs="EPSG:3035", transform=(3.2e6, 30, 0, 1.7e6, 0, -30))
    desk.write("polar.tif", z, nodata=-9999, crs="EPSG:32661", transform=(2.1e6, 30, 0, 1.7e6, 0, -30))
    in_australia = "-a_srs EPSG:9000 -a_coord_epoch 2005 -a_ullr 135 -25 135.03 -25.02"
    gdal.Translate("dated.tif", "dem.tif", options=in_australia).FlushCache()
    Path("target.prj").write_text(osr.GetUserInputAsWKT("EPSG:25829"))
    for name in ("a!b.tif", "zip:dem.tif", "s3:dem.tif", "ñ #1?.tif"):
        Path(name).write_bytes(Path("dem.tif").read_bytes())
    with zipfile.ZipFile("dems.zip", "w") as archive:
        archive.write("dem.tif")
    corners = [[500050, 4099950], [500700, 4099900], [500100, 4099500]]
    triangle = {"type": "Polygon", "coordinates": [[*corners, corners[0]]]}
    feature = json.dumps({"type": "Feature", "properties": {"name": "Añón"}, "geometry": triangle})
    gdal.VectorTranslate("a!b.shp", feature, options="-a_srs EPSG:32630 -lco ENCODING=ISO-8859-1").FlushCache()


@pytest.mark.parametrize(
    ("source", "output", "flags"),
    [
        ("dem.tif", "oblong.grd", "-tr 10 20"),
        ("dem.tif", "out.flt", "--factor 2"),
        ("dem.tif", "out.sdat", "--factor 2"),
        ("wide.tif", "out.gpkg", "--factor 2"),
        ("dem.tif", "out.tif", "--factor 2 -of COG -co COMPRESS=DEFLATE"),
        ("dem.tif", "out.tif", "--factor 2 -co MODE=r -co DRIVER=x -co COUNT=3 -oo MODE=w"),
        ("dem.tif", "out.tif", "-t_srs target.prj -tr 10 10 -tap"),
        ("lat_lon.tif", "out.tif", "-t_srs EPSG:3035 -tr 50 50 -tap"),
        ("northing_first.tif", "out.tif", "-t_srs EPSG:4258 -ts 40 0"),
        ("polar.tif", "out.tif", "-t_srs EPSG:3413 -tr 20 20 -tap"),
        ("dated.tif", "out.tif", "--factor 2"),
        ("dated.tif", "out.tif", "-t_srs EPSG:7853"),
        ("a!b.tif", "c!d.tif", "--factor 2 -cutline a!b.shp -cwhere \"name = 'Añón'\""),
        ("zip:dem.tif", "file:out.tif", "--factor 2"),
        ("s3:dem.tif", "out.tif", "--factor 2"),
        ("ñ #1?.tif", "ó #2?.asc", "--factor 2"),
        ("/vsizip/dems.zip/dem.tif", "out.tif", "--factor 2"),
    ],
)
def test_the_wheels_write_what_the_built_command_writes(desk, wheels, inputs, source, output, flags):
    desk.run("resample", source, f"built {output}", *shlex.split(flags))
    assert pips_command("resample", source, output, *shlex.split(flags)) == 0
    ours, built = desk.read(desk.folder / output), desk.read(f"built {output}")
    assert frame(ours) == frame(built)
    np.testing.assert_allclose(ours.transform, built.transform, rtol=1e-9)
    np.testing.assert_allclose(ours.z, built.z, rtol=0, atol=OTHER_PROJ if "-t_srs" in flags else 0)


def test_a_type_that_the_format_lacks_is_refused_and_options_keep_their_case(desk, wheels):
    desk.write("dem.tif", desk.P)
    with pytest.raises(demshep.UsageError, match="PNG cannot store Float32"):
        demshep.resample_file("dem.tif", "out.png", factor=1)
    demshep.resample_file("dem.tif", "out.gpkg", factor=1, co={"RASTER_TABLE": "Dem_fine"})
    assert list(sqlite3.connect("out.gpkg").execute("select table_name from gpkg_contents")) == [("Dem_fine",)]


def test_the_wheels_read_points_from_netcdf(desk, wheels):
    point = '{"type":"Feature","properties":{"id":1},"geometry":{"type":"Point","coordinates":[500015,4099985]}}'
    gdal.VectorTranslate("wells.nc", point, options="-f netCDF -a_srs EPSG:32630").FlushCache()
    assert pips_command("sample", desk.write("dem.tif", desk.P), "wells.nc", "out.gpkg") == 0
    written = gdal.OpenEx("out.gpkg")
    assert [feature["height"] for feature in written.GetLayer()] == [1000]


def test_rasterio_still_spells_its_own_addresses(desk, wheels, inputs):
    assert demshep.resample_file(f"zip://{desk.folder}/dems.zip!dem.tif", "out.tif", factor=2).width == 60


@pytest.mark.skipif(sys.platform != "linux", reason="other systems take only Unicode for the name of a file")
def test_names_that_are_not_utf_8(desk, host):
    source, output = os.fsdecode(b"a\xf1o.tif"), os.fsdecode(b"ni\xf1o.asc")
    os.rename(desk.write("dem.tif", desk.P), source)
    demshep.resample_file(source, output, factor=2)
    os.rename(output, "out.asc")
    desk.assert_on_plane(desk.read("out.asc"))
    with pytest.raises(demshep.Error, match="input"):
        demshep.resample_file(source, source, factor=2, overwrite=True)


def test_threads_hear_their_own_messages_and_leave_logging_and_warnings_alone(desk, host):
    desk.write("dem.tif", desk.P)
    demshep.resample_file("dem.tif", "first.tif", factor=1)
    loggers = [logging.getLogger(f"rasterio.{name}") for name in ("_env", "_err")]

    def settings():
        return list(warnings.filters), [(logger.level, list(logger.filters)) for logger in loggers]

    before, together = settings(), threading.Barrier(4)

    def work(n):
        heard = []
        together.wait()
        demshep.resample_file("dem.tif", f"{n}.tif", factor=9, co=[f"NO_{n}=1"], log=lambda _, text: heard.append(text))
        return [text.split()[-1] for text in heard if "NO_" in text]

    logging.disable()
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, range(4))) == [[f"NO_{n}"] for n in range(4)]
    finally:
        logging.disable(logging.NOTSET)
    assert settings() == before


FIELDS = {"count": ogr.OFTInteger64, "depth": ogr.OFTReal, "name": ogr.OFTString, "day": ogr.OFTDate}
WELLS = [
    ("POINT Z (500100 4099900 7)", [2**53 + 1, 0.1, "Añón", "2020/02/29"]),
    ("POINT Z (500200 4099800 0)", [0, 0.0, "0", None]),
    (None, [None, None, None, None]),
    ("POINT Z (0 0 1)", [-1, 1e300, "far", "1999/12/31"]),
]


def write_wells(wells):
    file = ogr.GetDriverByName("GPKG").CreateDataSource("wells.gpkg")
    crs = osr.SpatialReference(osr.GetUserInputAsWKT("EPSG:32630"))
    layer = file.CreateLayer("wells", crs, ogr.wkbPoint25D, ["SPATIAL_INDEX=NO"])
    layer.CreateFields([ogr.FieldDefn(name, kind) for name, kind in FIELDS.items()])
    file.StartTransaction()
    for number, (wkt, values) in enumerate(wells):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetFID(10 + 3 * number)
        feature.SetGeometry(wkt and ogr.CreateGeometryFromWkt(wkt))
        for name, value in zip(FIELDS, values):
            feature.SetField(name, value)
        layer.CreateFeature(feature)
    file.CommitTransaction()


def features(path):
    file = ogr.Open(path)
    return [(f.GetFID(), f.geometry() and f.geometry().ExportToIsoWkt(), f.items()) for f in file.GetLayer()]


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "sqlite", "csv"])
def test_vector_points_keep_their_fields_nulls_and_heights(desk, host, ending):
    desk.write("dem.tif", desk.P)
    write_wells(WELLS)
    desk.run("sample", "dem.tif", "wells.gpkg", f"built.{ending}", "--product", "slope")
    assert pips_command("sample", "dem.tif", "wells.gpkg", f"out.{ending}", "--product", "slope") == 0
    found = features(f"out.{ending}")
    assert found == features(f"built.{ending}") and len(found) == len(WELLS)
    if ending == "gpkg":
        assert [(fid, wkt) for fid, wkt, _ in found] == [(10 + 3 * i, wkt) for i, (wkt, _) in enumerate(WELLS)]
        assert [[items[name] for name in FIELDS] for *_, items in found] == [values for _, values in WELLS]
        heights = [pytest.approx(desk.plane(500100, 4099900)), pytest.approx(desk.plane(500200, 4099800)), None, None]
        assert [items["height"] for *_, items in found] == heights


def test_text_becomes_points_and_copies_stay_in_step_across_batches(desk, wheels):
    desk.write("dem.tif", desk.P)
    x = 500100 + np.arange(2 * BATCH + 5) / 64
    Path("points.csv").write_text("x,y,label\n" + "".join(f"{value},4099900,p{i}\n" for i, value in enumerate(x)))
    demshep.sample_file("dem.tif", "points.csv", "first.fgb")
    demshep.sample_file("dem.tif", "first.fgb", "second.gpkg")
    rows = list(sqlite3.connect("second.gpkg").execute("select * from second"))
    assert [row[4] for row in rows] == [f"p{i}" for i in range(len(x))]
    np.testing.assert_allclose([row[5:] for row in rows], np.transpose([desk.plane(x, 4099900)] * 2))


def test_without_pyogrio_the_way_to_more_formats_is_told(desk, wheels, monkeypatch):
    desk.write("dem.tif", desk.P)
    write_wells(WELLS[:2])
    lenders._from_pyogrio.cache_clear()
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.warns(demshep.DemshepWarning, match=r"without pyogrio.*demshep\[files\]"):
        assert demshep.sample_file("dem.tif", "wells.gpkg", "out.csv")["points"] == 2


def test_heights_are_converted_and_a_missing_grid_is_named(host):
    projector = Projector()
    feet, metres, spain, ellipsoid = map(
        projector.parse_crs, ["EPSG:26913+6360", "EPSG:26913+5703", "EPSG:4258+5782", "EPSG:4258"]
    )
    point = np.array([[5e5], [44e5], [100]])
    with closing(Transform(projector.gdal, {"from": feet, "to": metres}, with_heights=True)) as transform:
        transform.apply(point)
    np.testing.assert_allclose(point.ravel(), [5e5, 44e5, 100 * 1200 / 3937])
    (conversion,) = height_operations(projector.gdal, feet, metres, -105, 39.7)
    assert "NAVD88" in conversion["name"] and conversion["usable"] and not conversion["missing"]

    best = height_operations(projector.gdal, spain, ellipsoid, -3.6, 37.2)[0]
    if best["usable"]:
        pytest.skip("Spain's geoid is installed")
    assert best["missing"] == ["es_ign_egm08-rednap.tif"]
    point = np.array([[-3.6], [37.2], [100]])
    with suppress(RuntimeError):  # Some versions of PROJ fail at once, and others at each point.
        with closing(Transform(projector.gdal, {"from": spain, "to": ellipsoid}, with_heights=True)) as transform:
            transform.apply(point)
        assert np.isnan(point).all()
