"""The command's manners, and gdalwarp's flags held to gdalwarp itself."""

import os
import pty
import re
import subprocess

import numpy as np
import pytest
from osgeo import gdal, osr


def test_help_and_version(desk):
    assert re.fullmatch(r"demshep \d+\.\d+\.\d+\n", desk.run("--version").stdout)
    for command in ("resample", "derive", "sample", "compare", "assess"):
        assert f"Examples:\n  demshep {command} " in desk.run(command, "--help").stdout


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ("resample p.tif", "OUT is missing"),
        ("resample p.tif o.tif", "--factor"),
        ("resample p.tif o.tif --resolution 5 5", "commas"),
        ("resample p.tif o.tif --factor two", "--factor takes a number"),
        ("resample p.tif o.tif --facter 2", "unknown flag"),
        ("resample p.tif o.tif -tr 5", "takes 2 values"),
        ("resample p.tif o.tif -tr 5 5 -r mode", "-r mode"),
        ("resample p.tif o.tif --dst-crs EPSG:99999", "EPSG:99999"),
        ("resample p.tif o.tif --factor 2 --power 0.3", "the smallest that works is"),
        ("derive p.tif o.tif", "--product"),
        ("resampel p.tif o.tif", "resample"),
    ],
)
def test_wrong_usage_exits_with_2(desk, words, phrase):
    desk.write("p.tif", desk.P)
    assert phrase in desk.run(*words.split(), status=2).stderr
    assert os.listdir() == ["p.tif"]


def test_only_a_terminal_gets_a_progress_bar(desk):
    def on_terminal(*flags):
        ours, theirs = pty.openpty()
        subprocess.run([desk.command, *job, *flags], stderr=theirs, check=True)
        os.write(theirs, b"end")
        said = os.read(ours, 1 << 16)
        os.close(ours), os.close(theirs)
        return said

    job = ["resample", desk.write("p.tif", desk.P), "o.tif", "--factor", "20", "--overwrite"]
    assert b"%" in on_terminal()
    assert on_terminal("--quiet") == b"end"
    assert desk.run(*job).stderr == "demshep: wrote o.tif: 480 x 480 cells of 1.5 x 1.5, Float32\n"


@pytest.mark.parametrize(
    "transform", [(500003, 30, 0, 4100007, 0, -20), (500003, 30, 0, 4099500, 0, 20), (500003, 24, 9, 4100007, 9, -24)]
)
@pytest.mark.parametrize(
    "flags",
    [
        "-tr 7 11",
        "-tr 7 -7 -tap",
        "-ts 100 37",
        "-ts 100 0",
        "-ts 0 55",
        "-te 500100 4099600 500511 4099903",
        "-te 500100 4099600 500511 4099903 -tr 9 9",
        "-te 500100 4099600 500511 4099903 -tr 9 9 -tap",
        "-te 499900 4099600 500511 4099903 -ts 50 40",
        "-t_srs EPSG:4326",
        "-t_srs EPSG:4326 -ts 64 0",
        "-t_srs EPSG:32629 -tr 13 13",
        "-t_srs EPSG:3857 -tr 10 10 -tap",
        "-t_srs EPSG:4326 -te -2.999 37.042 -2.995 37.045",
    ],
)
def test_gdalwarps_flags_give_gdalwarps_grid(desk, transform, flags):
    source = desk.write("p.tif", desk.P, transform=transform)
    theirs, ours = gdal.Warp("theirs.tif", source, options=flags), desk.resample(source, *flags.split())
    assert ours.z.shape == (theirs.RasterYSize, theirs.RasterXSize)
    np.testing.assert_allclose(ours.transform, theirs.GetGeoTransform(), rtol=1e-12)
    assert ours.dataset.GetSpatialRef().IsSame(theirs.GetSpatialRef())


def test_gdalwarps_output_flags(desk):
    flags = "-q -overwrite -tr 10 10 -ot Int16 -of GTiff -co COMPRESS=LZW -srcnodata 1000 -dstnodata -5"
    assert desk.run("resample", *flags.split(), desk.write("p.tif", desk.P), "o.img").stderr == ""
    out = desk.read("o.img")
    assert (out.band.DataType, out.band.GetNoDataValue(), np.isnan(out.z).sum()) == (gdal.GDT_Int16, -5, 9)
    assert out.dataset.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE") == "LZW"


@pytest.mark.parametrize("crs", ["EPSG:32633", "EPSG:3413"])
@pytest.mark.parametrize("axis", [0, 1])
def test_reprojected_positions_match_proj_to_a_thousandth_of_a_cell(desk, crs, axis):
    index = np.indices((200, 200))[1 - axis]
    source = desk.write("index.tif", index, dtype="f8", transform=(0, 0.1, 0, 80, 0, -0.1), crs="EPSG:4326")
    out = desk.resample(source, "--dst-crs", crs, "--size", "300,300")
    there, here = out.dataset.GetSpatialRef(), gdal.Open(source).GetSpatialRef()
    points = np.array(osr.CoordinateTransformation(there, here).TransformPoints(np.reshape(out.centres(), (2, -1)).T))
    position = np.array([points[:, 0] / 0.1, (80 - points[:, 1]) / 0.1]).reshape(2, 300, 300)
    margin = np.minimum(position, 200 - position).min(0)
    np.testing.assert_allclose(out.z[margin > 1e-3], position[axis][margin > 1e-3] - 0.5, atol=1e-3)
    assert np.isnan(out.z[margin < -1e-3]).all()


@pytest.mark.parametrize(("product", "tolerance"), [("slope", 1e-3), ("aspect", 1e-2), ("hillshade", 1)])
@pytest.mark.parametrize("rise", [(10, 5), (-7, 20), (0, -3), (0, 0)])
def test_derive_follows_gdaldems_conventions(desk, product, tolerance, rise):
    source = desk.write("p.tif", 1000 + rise[0] * np.arange(24) + rise[1] * np.arange(24)[:, None])
    desk.run("derive", source, "ours.tif", "--product", product)
    gdal.DEMProcessing("theirs.tif", source, product)
    ours, theirs = desk.read("ours.tif"), desk.read("theirs.tif")
    np.testing.assert_allclose(ours.z, np.full((24, 24), theirs.z[9, 9]), atol=tolerance)
    assert (ours.band.DataType, ours.band.GetNoDataValue()) == (theirs.band.DataType, theirs.band.GetNoDataValue())
