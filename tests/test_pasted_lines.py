"""Lines of gdaldem and gdal_translate, held to those programs."""

import subprocess

import numpy as np
import pytest
from osgeo import gdal

DEGREES = (10, 1 / 3600, 0, 60, 0, -1 / 3600)


@pytest.mark.parametrize(
    ("line", "tolerance"),
    [
        ("hillshade -az 270 -alt 60 -z 2", 1),
        ("hillshade -z 1.0 -s 1.0 -az 315.0 -alt 45.0 -compute_edges -of GTiff -b 1 -q", 1),
        ("hillshade -z 3 -s 2 -alg ZevenbergenThorne -co COMPRESS=LZW", 1),
        ("hillshade -multidirectional", 1),
        ("hillshade -combined -az 100", 1),
        ("hillshade -igor", 1),
        ("slope -p", 1e-3),
        ("slope -s 3.28", 1e-3),
        ("aspect -trigonometric", 1e-2),
        ("aspect -zero_for_flat", 1e-2),
    ],
)
def test_gdaldems_lines_give_gdaldems_values(desk, line, tolerance):
    mode, *flags = line.split()
    source = desk.write("p.tif", desk.P * ("zero" not in line))
    desk.run("derive", mode, source, "ours.tif", *flags)
    subprocess.run(["gdaldem", mode, source, "theirs.tif", *flags], check=True, capture_output=True)
    expected = desk.read("theirs.tif").z[9, 9]
    assert np.isfinite(expected)
    np.testing.assert_allclose(desk.read("ours.tif").z, np.full((24, 24), expected), atol=tolerance)


def test_gdaldems_scale_for_degrees_gives_true_slopes(desk):
    source = desk.write("p.tif", desk.P, transform=DEGREES, crs="EPSG:4326")
    desk.run("derive", source, "own.tif", "--product", "hillshade", "--exaggeration", 2)
    said = desk.run("derive", "hillshade", "-s", 111120, "-z", 2, source, "pasted.tif").stderr
    np.testing.assert_array_equal(desk.read("pasted.tif").z, desk.read("own.tif").z)
    assert "-s 111120 is not needed" in said


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("derive color-relief p.tif colours.txt o.tif", "gdaldem's color-relief"),
        ("derive TRI p.tif o.tif", "--product slope"),
        ("derive hillshade p.tif o.tif -z 0.00001", "--exaggeration"),
        ("derive slope p.tif o.tif -s 370400", "--z-factor 0.3048"),
        ("derive slope p.tif o.tif -s none", "gdaldem's -s takes a number"),
        ("resample p.tif o.tif -scale 0 100", "gdal_translate's -scale"),
        ("resample p.tif o.tif -srcwin 0 0 5 5 -projwin 1 4 3 2", "only one"),
    ],
)
def test_other_lines_are_refused_with_the_way_out(desk, line, phrase):
    desk.write("p.tif", desk.P)
    assert phrase in desk.run(*line.split(), status=2).stderr


def test_a_raster_may_have_the_name_of_a_product_or_a_job(desk):
    desk.write("slope", desk.P), desk.write("derive", desk.P)
    desk.run("derive", "slope", "o.tif", "--product", "aspect")
    desk.run("compare", "derive", "slope")
    assert desk.read("o.tif").z[5, 5] == pytest.approx(296.565, abs=1e-2)


@pytest.mark.parametrize(
    "flags",
    [
        "-outsize 50% 50%",
        "-outsize 100 0 -r cubic",
        "-srcwin 3 4 10 12",
        "-srcwin 3 4 10 12 -outsize 200% 300% -b 1",
        "-projwin 500090 4099940 500390 4099700",
        "-projwin 500090 4099940 500390 4099700 -tr 10 10 -r bilinear",
        "-a_srs EPSG:25830 -of GTiff",
        "-a_nodata -9999",
        "-of COG -co COMPRESS=DEFLATE",
    ],
)
def test_gdal_translates_lines_give_its_grid(desk, flags):
    source = desk.write("p.tif", desk.P)
    theirs, ours = gdal.Translate("theirs.tif", source, options=flags), desk.resample(source, *flags.split())
    assert ours.z.shape == (theirs.RasterYSize, theirs.RasterXSize)
    np.testing.assert_allclose(ours.transform, theirs.GetGeoTransform(), rtol=1e-12)
    assert ours.dataset.GetSpatialRef().IsSame(theirs.GetSpatialRef())
    desk.assert_on_plane(ours)


def test_an_assigned_nodata_value_voids_its_cells_and_keeps_the_old_voids(desk):
    z = desk.P.copy()
    z[3, 3], z[9, 9] = 0, -32768
    out = desk.resample(desk.write("p.tif", z, nodata=-32768), "-a_nodata", 0)
    desk.assert_on_plane(out, voids=2)
    assert out.band.GetNoDataValue() == 0
