"""An output is complete or absent, in any format, and nothing else is harmed."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal


def test_the_default_is_a_tiled_geotiff_over_the_same_extent(desk):
    for dtype, stored in (("i2", gdal.GDT_Float32), ("f4", gdal.GDT_Float32), ("f8", gdal.GDT_Float64)):
        out = desk.resample(desk.write("p.tif", desk.P, dtype=dtype), "--factor", 12.5)
        assert (out.band.DataType, out.band.GetBlockSize()) == (stored, [256, 256])
        assert (out.transform, out.z.shape) == ((500000, 2.4, 0, 4100000, 0, -2.4), (300, 300))
        assert out.dataset.GetSpatialRef().GetAuthorityCode(None) == "32630"
    assert sorted(os.listdir()) == ["out.tif", "p.tif"]


def test_void_blocks_are_stored_for_readers_that_need_them(desk):
    out = desk.resample(desk.write("p.tif", desk.P), "--bbox", "500000,4080000,520000,4100000")
    assert out.band.GetMetadataItem("BLOCK_OFFSET_1_1", "TIFF")


def test_a_file_past_four_gigabytes_is_bigtiff(desk):
    box = "500000,3380000,1220000,4100000"
    flags = ("--bbox", box, "--type", "Float64", "--co", "SPARSE_OK=YES")
    desk.run("resample", desk.write("p.tif", desk.P), "big.tif", *flags)
    assert Path("big.tif").read_bytes()[:3] == b"II+"


@pytest.mark.parametrize(
    ("name", "flags", "driver"),
    [
        ("o.tif", ("--format", "cog"), "GTiff"),
        ("o.tif", ("--co", "COMPRESS=DEFLATE", "--co", "PREDICTOR=3"), "GTiff"),
        ("o.tif", ("--co", "TILED=NO", "--co", "COMPRESS=LZW"), "GTiff"),
        ("o.tif", ("--co", "BLOCKXSIZE=512", "--co", "BLOCKYSIZE=512"), "GTiff"),
        ("o.tif", ("--co", "BLOCKXSIZE=48", "--co", "BLOCKYSIZE=128", "--co", "ENDIANNESS=BIG"), "GTiff"),
        ("o.ASC", (), "AAIGrid"),
        ("o.nc", (), "netCDF"),
        ("o.flt", (), "EHdr"),
        ("o.img", (), "HFA"),
        ("o.gpkg", (), "GPKG"),
        ("o.sdat", (), "SAGA"),
        ("o.grd", (), "GS7BG"),
        ("o.dat", ("--format", "ENVI"), "ENVI"),
    ],
)
def test_the_format_follows_the_extension_or_the_flag(desk, name, flags, driver):
    z = desk.P.copy()
    z[5, 5] = np.nan
    for _ in range(2):
        out = desk.resample(desk.write("p.tif", z), "--factor", 45, *flags, output=name)
    assert out.dataset.GetDriver().ShortName == driver
    desk.assert_on_plane(out, voids=45 * 45)
    assert out.dataset.GetSpatialRef().GetUTMZone() == 30
    assert ("cog" in flags) == (out.dataset.GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE") == "COG")
    assert not list(desk.folder.glob(".*"))
    assert not [header for header in desk.folder.glob("*.hdr") if ".demshep-" in header.read_text()]


def test_a_format_that_cannot_hold_the_result_is_refused(desk):
    source = desk.write("p.tif", desk.P)
    assert "--type from Byte, UInt16" in desk.refusal(source, output="o.png", status=2)
    assert "--format" in desk.refusal(source, output="o.unknown", status=2)
    assert "VRT" in desk.refusal(source, output="o.vrt", status=2)
    rotated = desk.write("rotated.tif", desk.P, transform=(0, 3, 4, 0, 4, -3))
    assert "--north-up" in desk.refusal(rotated, output="o.asc", status=2)


def test_an_existing_file_needs_overwrite_which_removes_stale_sidecars(desk):
    source, old = desk.write("p.tif", desk.P), gdal.Open(desk.write("out.tif", desk.P * 0, co=["TFW=YES"]))
    old.BuildOverviews("NEAREST", [2])
    old.GetRasterBand(1).ComputeStatistics(False)
    del old
    assert {"out.tif.ovr", "out.tif.aux.xml", "out.tfw"} < set(os.listdir())
    assert "--overwrite" in desk.refusal(source, output="out.tif")
    desk.assert_on_plane(desk.resample(source))
    assert sorted(os.listdir()) == ["out.tif", "p.tif"]


def test_no_part_of_the_input_is_overwritten(desk):
    source = desk.write("p.tif", desk.P)
    os.symlink(source, "soft.tif")
    os.link(source, "hard.tif")
    gdal.BuildVRT("inner.vrt", [source])
    gdal.BuildVRT("outer.vrt", ["inner.vrt"])
    desk.write("q.flt", desk.P, driver="EHdr")
    for name, output in [
        (source, "./p.tif"),
        (source, "soft.tif"),
        (source, "hard.tif"),
        ("inner.vrt", source),
        ("outer.vrt", source),
        ("q.flt", "q.bil"),  # both would have q.hdr
    ]:
        assert "part of the input" in desk.refusal(name, "--factor", 2, "--overwrite", output=output, status=2)
    assert "part of the input" in desk.refusal("q.flt", "--like", source, "--overwrite", output=source, status=2)


def test_a_place_that_cannot_be_written_is_named(desk):
    source = desk.write("p.tif", desk.P)
    assert "absent/o.tif cannot be written" in desk.refusal(source, output="absent/o.tif")
    Path("folder.tif").mkdir()
    assert "folder" in desk.refusal(source, "--factor", 2, "--overwrite", output="folder.tif", status=2)


@pytest.mark.parametrize(
    ("name", "flags"),
    [("o.tif", ()), ("o.tif", ("--co", "COMPRESS=LZW")), ("o.asc", ()), ("o.xyz", ()), ("o.grd", ())],
)
def test_a_full_disk_leaves_the_old_file(desk, name, flags):
    def limit():
        size = 200_000 if name == "o.tif" else 1_100_000  # the others get past their working GeoTIFF
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    source = desk.write("p.tif", desk.rough(128, 128))
    Path(name).write_text("old")
    before = desk.contents()
    said = desk.run("resample", source, name, "--factor", 4, "--overwrite", *flags, status=1, preexec_fn=limit).stderr
    assert f"{name} could not be written" in said and ".demshep-" not in said
    assert desk.contents() == before


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_the_old_file(desk, stop):
    source = desk.write("p.tif", desk.P)
    Path("o.tif").write_text("old")
    before = desk.contents()
    slow = ["--size", "20011,20021", "--degree", "5", "--overwrite"]
    with subprocess.Popen([desk.command, "resample", source, "o.tif", *slow], stderr=subprocess.PIPE) as job:
        while job.poll() is None and not list(desk.folder.glob(".demshep-*/new/o.tif")):
            time.sleep(0.01)
        job.send_signal(stop)
        assert b"interrupted" in job.communicate()[1]
    assert job.returncode == 1
    assert desk.contents() == before


def test_a_job_under_nohup_outlives_the_terminal(desk):
    command = ["nohup", desk.command, "resample", desk.write("p.tif", desk.P), "o.tif", "--size", "1009,1013"]
    with subprocess.Popen([*command, "--degree", "4"], stdout=subprocess.DEVNULL) as job:
        while job.poll() is None and not list(desk.folder.glob(".demshep-*")):
            time.sleep(0.01)
        job.send_signal(signal.SIGHUP)
    desk.assert_on_plane(desk.read("o.tif"))
