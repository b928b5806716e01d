import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

SMOOTH, CLASSIC, B_SPLINE, CUBIC, LANCZOS, BILINEAR = range(6)


@pytest.mark.parametrize(
    ("parameters", "flags"),
    [
        ({"TARGET_RESOLUTION": 7.5}, "--resolution 7.5"),
        (
            {"TARGET_RESOLUTION": 23, "TARGET_RESOLUTION_Y": 11, "METHOD": CLASSIC},
            "--resolution 23,11 --method classic",
        ),
        ({"TARGET_RESOLUTION": 90, "COARSEN": 2}, "--resolution 90 --coarsen max"),
        ({"FACTOR": 3, "CELLS": 1, "THREADS": 1}, "--factor 3 --cells mean"),
        ({"SIZE": "101,0", "NO_OVERSHOOT": True}, "--size 101,0 --no-overshoot"),
        ({"FACTOR": 2, "DEGREE": "2,4", "POWER": 3.5}, "--factor 2 --degree 2,4 --power 3.5"),
        ({"FACTOR": 2, "TYPE": 5, "DST_NODATA": "-1"}, "--factor 2 --type Int16 --dst-nodata -1"),
        ({"FACTOR": 2, "SRC_NODATA": "none"}, "--factor 2 --src-nodata none"),
        ({"TARGET_RESOLUTION": 17, "TARGET_ALIGNED_PIXELS": True}, "--resolution 17 --target-aligned-pixels"),
        ({"FACTOR": 2, "BBOX": "440300,440900,4119100,4119700"}, "--factor 2 --bbox 440300,4119100,440900,4119700"),
        ({"TARGET_RESOLUTION": 0.0001, "DST_CRS": "EPSG:4326"}, "--resolution 0.0001 --dst-crs EPSG:4326"),
    ],
)
def test_pixels_equal_the_commands(qgis, command, dem, tmp_path, assert_same_raster, parameters, flags):
    result = qgis.run("resample", INPUT=dem, OUTPUT=tmp_path / "qgis.tif", **parameters)
    command("resample", dem, tmp_path / "command.tif", *flags.split())
    assert result["error"] is None
    assert_same_raster(result["OUTPUT"], tmp_path / "command.tif")


@pytest.mark.parametrize("kind", ["Float32", "Int32"])
def test_an_ascii_grid_gives_the_commands_pixels(qgis, command, dem, tmp_path, assert_same_raster, kind):
    gdal.Translate(str(tmp_path / "dem.asc"), str(dem), options=f"-ot {kind} -co DECIMAL_PRECISION=2")
    result = qgis.run("resample", INPUT=tmp_path / "dem.asc", FACTOR=3, OUTPUT=tmp_path / "qgis.tif")
    command("resample", tmp_path / "dem.asc", tmp_path / "command.tif", "--factor", 3)
    assert_same_raster(result["OUTPUT"], tmp_path / "command.tif")


@pytest.mark.parametrize(
    ("method", "word"), [(B_SPLINE, "cubicspline"), (CUBIC, "cubic"), (LANCZOS, "lanczos"), (BILINEAR, "bilinear")]
)
def test_built_in_methods_give_gdalwarps_pixels(qgis, dem, tmp_path, assert_same_raster, method, word):
    result = qgis.run("resample", INPUT=dem, TARGET_RESOLUTION=7.5, METHOD=method, OUTPUT=tmp_path / "qgis.tif")
    gdal.Warp(str(tmp_path / "gdal.tif"), str(dem), options=f"-r {word} -tr 7.5 7.5")
    assert_same_raster(result["OUTPUT"], tmp_path / "gdal.tif")
    assert gdal.Info(result["OUTPUT"], format="json")["metadata"][""]["DEMSHEP_METHOD"] == word


@pytest.mark.parametrize(
    ("placing", "parameters"),
    [
        ({}, {"TARGET_RESOLUTION": 23}),
        ({}, {"TARGET_RESOLUTION": 20, "DST_CRS": "EPSG:32629", "TARGET_ALIGNED_PIXELS": True}),
        ({}, {"FACTOR": 3, "BBOX": "440100,440500,4119500,4119900", "TYPE": 2}),
        ({"transform": (440000, 24, 18, 4120000, 18, -24)}, {"FACTOR": 3}),
        ({"transform": (440000, 24, 18, 4120000, 18, -24)}, {"FACTOR": 3, "NORTH_UP": True}),
        ({"transform": (440000, 30, 0, 4120000, 0, 30)}, {"FACTOR": 3}),
        ({"transform": (179.9, 0.01, 0, 10, 0, -0.01), "epsg": 4326}, {"DST_CRS": "EPSG:32660", "FACTOR": 3}),
        ({"epsg": None}, {"FACTOR": 3}),
        ({"epsg": None, "transform": None}, {"FACTOR": 3}),
    ],
)
def test_built_in_methods_share_the_grid_and_agree_on_a_plane(
    qgis, write_dem, plane, tmp_path, read, placing, parameters
):
    dem = write_dem(plane, **placing)
    (ours, frame), (theirs, their_frame) = (
        read(qgis.run("resample", INPUT=dem, METHOD=method, OUTPUT=tmp_path / f"{method}.tif", **parameters)["OUTPUT"])
        for method in (SMOOTH, BILINEAR)
    )
    assert (their_frame, theirs.shape) == (frame, ours.shape)
    # GDAL is not exact in the outer half cell.
    assert np.nanmedian(abs(ours - theirs)) < 0.02
    assert np.mean(np.isnan(ours) != np.isnan(theirs)) < 0.01


@pytest.mark.parametrize("method", [SMOOTH, BILINEAR])
def test_packed_integers_in_a_chosen_band_become_floats_without_terraces(qgis, write_dem, tmp_path, read, method):
    ramp = np.tile(np.arange(24, dtype=np.int16), (24, 1))
    ramp[12, 12] = 77
    dem = write_dem(np.stack([0 * ramp, ramp]))
    dataset = gdal.Open(str(dem), gdal.GA_Update)
    dataset.GetRasterBand(2).SetScale(0.5)
    dataset.GetRasterBand(2).SetOffset(100)
    dataset.GetRasterBand(2).SetUnitType("ft")
    del dataset
    output = qgis.run(
        "resample", INPUT=dem, BAND=2, SRC_NODATA="77", FACTOR=5, METHOD=method, OUTPUT=tmp_path / "o.tif"
    )["OUTPUT"]
    cells, (*_, nodata) = read(output)
    np.testing.assert_allclose(cells[10, 2:-2], 100 + 0.1 * np.arange(116), atol=1e-4)
    voids = np.isnan(cells) | (cells == float(nodata))
    assert voids.sum() == 25
    assert cells[~voids].max() < 112
    assert gdal.Info(output, format="json")["bands"][0]["unit"] == "ft"


@pytest.mark.parametrize("marking", ["nan", "undeclared", "mask", "alpha"])
def test_built_in_methods_do_not_blend_voids_in(qgis, write_dem, plane, tmp_path, read, marking):
    valid = np.full(plane.shape, 255)
    valid[12, 12] = 0
    if marking == "alpha":
        dem = write_dem(np.stack([np.where(valid, plane, 0), valid * 257]).astype(np.uint16))
    else:
        dem = write_dem(
            np.where(valid, plane, {"nan": np.nan, "undeclared": -9999, "mask": 0}[marking]).astype(np.float32)
        )
    dataset = gdal.Open(str(dem), gdal.GA_Update)
    if marking == "alpha":
        dataset.GetRasterBand(2).SetColorInterpretation(gdal.GCI_AlphaBand)
    elif marking == "mask":
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray(valid)
    del dataset
    cells, _ = read(qgis.run("resample", INPUT=dem, FACTOR=5, METHOD=CUBIC, OUTPUT=tmp_path / "o.tif")["OUTPUT"])
    assert np.isnan(cells).sum() == 25
    assert np.nanmin(cells) >= 1000


@pytest.mark.parametrize("cell", [2, 100])
def test_a_built_in_method_reads_just_enough_of_a_huge_mosaic(qgis, write_dem, hills, tmp_path, read, cell):
    dem, mosaic = str(write_dem(np.tile(hills, (2, 2)))), str(tmp_path / "mosaic.vrt")
    gdal.BuildVRT(mosaic, [dem], outputBounds=(440000, 4120000 - 3e6, 440000 + 3e6, 4120000))
    layer = qgis.add_layer(mosaic, styled=False)
    box = "441200,442200,4118000,4119000"
    result = qgis.run(
        "resample", INPUT=layer, TARGET_RESOLUTION=cell, BBOX=box, METHOD=LANCZOS, OUTPUT=tmp_path / "o.tif"
    )
    gdal.Warp(
        str(tmp_path / "gdal.tif"), dem, options=f"-r lanczos -tr {cell} {cell} -te 441200 4118000 442200 4119000"
    )
    np.testing.assert_allclose(read(result["OUTPUT"])[0], read(tmp_path / "gdal.tif")[0], atol=1e-3)


@pytest.mark.parametrize(("side", "voids"), [(600, 1), (2, 4), (24, 0)])
def test_built_in_methods_keep_voids_however_few_or_many(qgis, write_dem, tmp_path, read, side, voids):
    z = np.ones((side, side), np.float32)
    z.flat[:voids] = np.nan
    box = f"439970,{440000 + 30 * side},{4120000 - 30 * side},4120000"  # one column wider than the DEM
    result = qgis.run("resample", INPUT=write_dem(z), FACTOR=2, BBOX=box, METHOD=CUBIC, OUTPUT=tmp_path / "o.tif")
    assert np.isnan(read(result["OUTPUT"])[0]).sum() == 4 * (voids + side)


def test_built_in_methods_say_which_options_they_ignore(qgis, dem, tmp_path):
    result = qgis.run("resample", INPUT=dem, FACTOR=2, METHOD=CUBIC, NO_OVERSHOOT=True, OUTPUT=tmp_path / "o.tif")
    (warning,) = result["warnings"]
    assert warning.endswith("(NO_OVERSHOOT) is ignored, since it applies only to the Shepard methods")


@pytest.mark.parametrize("method", [SMOOTH, CUBIC])
def test_like_takes_another_layers_grid(qgis, dem, write_dem, plane, tmp_path, read, method):
    like = write_dem(plane, "like.tif", transform=(440286.29553975418, 7, 0, 4119800.1, 0, -9))
    cells, frame = read(qgis.run("resample", INPUT=dem, LIKE=like, METHOD=method, OUTPUT=tmp_path / "o.tif")["OUTPUT"])
    assert (cells.shape, frame[0]) == ((24, 24), read(like)[1][0])


def test_an_extent_in_another_crs_is_converted(qgis, dem, tmp_path, read):
    # ETRS89 / UTM 30N with its false easting taken away.
    box = "-59700,-59100,4119100,4119700 [PROJ4:+proj=tmerc +lon_0=-3 +k=0.9996 +datum=WGS84]"
    cells, frame = read(
        qgis.run("resample", INPUT=dem, TARGET_RESOLUTION=10, BBOX=box, OUTPUT=tmp_path / "o.tif")["OUTPUT"]
    )
    assert cells.shape == (60, 60)
    assert frame[0] == pytest.approx((440300, 10, 0, 4119700, 0, -10), abs=1e-3)


@pytest.mark.parametrize("method", [SMOOTH, CUBIC])
def test_a_crs_assigned_in_qgis_counts(qgis, write_dem, plane, tmp_path, assert_same_raster, method):
    layer = qgis.add_layer(write_dem(plane, "bare.tif", epsg=None), crs="EPSG:32630")
    parameters = {"DST_CRS": "EPSG:32629", "TARGET_RESOLUTION": 20, "METHOD": method}
    assigned = qgis.run("resample", INPUT=layer, OUTPUT=tmp_path / "assigned.tif", **parameters)
    stored = qgis.run("resample", INPUT=write_dem(plane), OUTPUT=tmp_path / "stored.tif", **parameters)
    assert_same_raster(assigned["OUTPUT"], stored["OUTPUT"])
    assert not [name for name in qgis.virtual_files() if "demshep" in name]


@pytest.mark.parametrize("method", [SMOOTH, CUBIC])
def test_format_and_creation_options_reach_gdal(qgis, dem, tmp_path, method):
    common = {"INPUT": dem, "FACTOR": 2, "METHOD": method}
    cog = qgis.run("resample", FORMAT="COG", CO="COMPRESS=DEFLATE|BLOCKSIZE=128", OUTPUT=tmp_path / "o.tif", **common)
    info = gdal.Info(cog["OUTPUT"], format="json")
    assert info["metadata"]["IMAGE_STRUCTURE"].items() >= {("LAYOUT", "COG"), ("COMPRESSION", "DEFLATE")}
    assert info["bands"][0]["block"] == [128, 128]
    text = qgis.run("resample", OUTPUT=tmp_path / "o.asc", **common)
    assert gdal.Info(text["OUTPUT"], format="json")["driverShortName"] == "AAIGrid"


def test_real_files_give_the_commands_pixels_and_a_built_in_method_nearly_the_same(qgis, command, tmp_path, read):
    if not os.environ.get("DEMSHEP_TEST_DATA"):
        pytest.skip("DEMSHEP_TEST_DATA is not set")
    paths = sorted(Path(os.environ["DEMSHEP_TEST_DATA"], "formats").iterdir())
    assert paths
    for path in paths:
        dem = shutil.copy(path, tmp_path)  # QGIS writes statistics beside a raster
        command("resample", dem, tmp_path / "command.tif", "--factor", 3, "--band", 1, "--overwrite")
        expected, frame = read(tmp_path / "command.tif")
        for method in (SMOOTH, CUBIC):
            result = qgis.run("resample", INPUT=dem, FACTOR=3, BAND=1, METHOD=method, OUTPUT=tmp_path / f"{method}.tif")
            assert result["error"] is None, path
        (ours, our_frame), (theirs, their_frame) = read(tmp_path / f"{SMOOTH}.tif"), read(tmp_path / f"{CUBIC}.tif")
        assert our_frame == their_frame == frame, path
        np.testing.assert_array_equal(ours, expected, path.name)
        heights = np.isfinite(ours) & (ours != np.float32(frame[-1]))
        assert np.median(abs(ours[heights] - theirs[heights])) <= 0.05 * np.ptp(ours[heights]), path
