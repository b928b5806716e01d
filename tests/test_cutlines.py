"""Clipping, held to GDAL's rasteriser."""

import json

import demshep
import numpy as np
import pytest
from osgeo import gdal


def ring(x, y, radius, vertices=40, turn=1):
    angle = turn * np.linspace(0, 2 * np.pi, vertices + 1)
    reach = radius * (1 + 0.3 * np.sin(5 * angle))
    return np.column_stack([500000 + x + reach * np.cos(angle), 4100000 - y + reach * np.sin(angle)]).tolist()


# One with a hole, and one that runs the other way round and overlaps it.
BASINS = [
    {"type": "Polygon", "coordinates": [ring(700, 600, 400), ring(700, 600, 130)]},
    {"type": "MultiPolygon", "coordinates": [[ring(1100, 700, 250, turn=-1)], [ring(1500, 300, 90)]]},
]


@pytest.fixture
def dem(desk):
    features = [{"type": "Feature", "properties": {"n": n}, "geometry": g} for n, g in enumerate(BASINS)]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    gdal.VectorTranslate("basins.gpkg", text, options="-a_srs EPSG:32630 -nln basins")
    gdal.VectorTranslate("degrees.shp", "basins.gpkg", options="-t_srs EPSG:4326")
    return desk.write("dem.tif", desk.rough(40, 60))


def burnt(raster, where=None):
    mask = gdal.Translate("", raster.dataset, format="MEM", outputType=gdal.GDT_Byte, noData="none")
    mask.GetRasterBand(1).Fill(0)
    gdal.Rasterize(mask, "basins.gpkg", burnValues=[1], where=where)
    return mask.ReadAsArray() > 0


@pytest.mark.parametrize("cutline", ["basins.gpkg", "degrees.shp"])
@pytest.mark.parametrize("flags", ["--factor 4 --method adaptive", "-t_srs EPSG:25829 -tr 7 7", "--resolution 70"])
def test_inside_are_the_unclipped_bits_and_outside_voids(desk, dem, cutline, flags):
    whole = desk.resample(dem, *flags.split(), output="whole.tif")
    out = desk.resample(dem, *flags.split(), "-cutline", cutline)
    inside = np.isfinite(out.z)
    np.testing.assert_array_equal(out.z[inside], whole.z[inside])
    assert (inside != burnt(whole)).sum() <= 2


@pytest.mark.parametrize("flags", ["", "-tr 7 7", "-tr 10 10 -tap", "-t_srs EPSG:25829 -tr 9 9 -tap", "-ts 50 0"])
def test_cropping_gives_gdalwarps_grid(desk, dem, flags):
    line = f"-cutline basins.gpkg -cl basins -cwhere n=0 -crop_to_cutline {flags}"
    out, peer = desk.resample(dem, *line.split()), gdal.Warp("", dem, options=f"-of MEM {line}")
    assert out.z.shape == (peer.RasterYSize, peer.RasterXSize)
    np.testing.assert_allclose(out.transform, peer.GetGeoTransform(), atol=1e-3)
    assert (np.isfinite(out.z) != burnt(out, "n=0")).sum() <= 2


def test_python_takes_geometries_and_files(desk, dem):
    expected = desk.resample(dem, "--factor", 2, "--cutline", "basins.gpkg", "--crop-to-cutline")
    for cutline in (BASINS, desk.folder / "basins.gpkg"):
        demshep.resample_file(dem, "python.tif", factor=2, cutline=cutline, crop_to_cutline=True, overwrite=True)
        np.testing.assert_array_equal(desk.read("python.tif").z, expected.z)


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        ("-cutline basins.gpkg -cl rivers", "from: basins"),
        ("-cutline basins.gpkg -cwhere n=7", "no polygon"),
        ("-cutline basins.gpkg -cwhere size>>", "cannot be read"),
        ("-cutline absent.shp", "cannot be read"),
        ("-cutline basins.gpkg -cutline_srs EPSG:32631", "lies outside"),
        ('--cutline {"type":"Point","coordinates":[1,2]}', "points or lines"),
    ],
)
def test_a_cutline_that_cannot_be_meant_is_refused(desk, dem, flags, phrase):
    assert phrase in desk.refusal(dem, *flags.split())
