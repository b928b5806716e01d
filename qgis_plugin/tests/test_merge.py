"""Merge DEMs gives the command's pixels."""

import numpy as np
import pytest

LAST = 0


@pytest.fixture
def surveys(write_dem, hills):
    """A fine survey in UTM, and around it a coarse one in degrees."""
    lidar = write_dem(hills / 20 + 770, "lidar.tif", transform=(440500, 5, 0, 4119500, 0, -5))
    srtm = write_dem(hills / 20 + 760, "srtm.tif", transform=(-3.68, 0.0003, 0, 37.226, 0, -0.0003), epsg=4326)
    return [lidar, srtm]


def test_the_dialog_blends_and_loads_both_rasters(qgis, command, surveys, tmp_path, assert_same_raster):
    seen = qgis.dialog("merge", INPUT=surveys, BLEND=150, METHOD=0, SOURCE_MAP=tmp_path / "sources.tif")
    flags = "--on-top", "finest", "--blend", "150m", "--source-map", tmp_path / "expected sources.tif"
    command("resample", *surveys, tmp_path / "expected.tif", *flags)
    assert_same_raster(seen["results"]["OUTPUT"], tmp_path / "expected.tif")
    assert_same_raster(seen["results"]["SOURCE_MAP"], tmp_path / "expected sources.tif")
    assert len(seen["layers"]) == 2


def test_an_extent_is_taken_in_its_own_crs_and_a_step_names_the_field(qgis, surveys, tmp_path, read):
    extent = "440400,440900,4119200,4119600 [EPSG:32630]"
    results = qgis.run("merge", INPUT=surveys[::-1], BBOX=extent, OUTPUT=tmp_path / "out.tif")
    cells, (transform, *_) = read(results["OUTPUT"])
    assert cells.shape == (80, 100) and transform == (440400, 5, 0, 4119600, 0, -5)
    assert "“Blend distance” (BLEND)" in results["warnings"][0]


def test_each_layer_keeps_the_nodata_that_qgis_gives_it(qgis, write_dem, plane, tmp_path, read):
    holed = plane + 4
    holed[8:12, 8:12] = -1
    layers = [write_dem(plane, "other.tif"), qgis.add_layer(write_dem(holed, "holed.tif"), nodata=-1)]
    results = qgis.run("merge", INPUT=layers, ON_TOP=LAST, BLEND=300, OUTPUT=tmp_path / "out.tif")
    np.testing.assert_allclose(read(results["OUTPUT"])[0], plane + 4, atol=1e-3)
