"""An output is complete or absent, in any format, and nothing else is harmed."""

import os
import resource
import signal
import sqlite3
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr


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
    south_up = desk.write("south.tif", desk.P, transform=(500000, 30, 0, 4100000, 0, 30))
    for output in ("o.sdat", "o.rst"):
        assert "--north-up" in desk.refusal(south_up, output=output, status=2)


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


def with_void(desk):
    z = desk.P.copy()
    z[:, :4] = -9999
    return desk.write("p.tif", z, nodata=-9999)


@pytest.mark.parametrize("flags", [(), ("--co", "COMPRESS=LZW", "--co", "SPARSE_OK=YES"), ("--format", "COG")])
def test_room_that_runs_out_in_the_last_bytes_leaves_the_old_file(desk, flags):
    line = ("resample", desk.write("p.tif", desk.rough(64, 64)), "o.tif", "--factor", 5, "--overwrite", *flags)
    desk.run(*line)
    room = os.path.getsize("o.tif") - 100
    before = desk.contents()
    desk.run(*line, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert desk.contents() == before


def test_the_sidecars_of_other_files_are_kept(desk):
    source = desk.write("p.tif", desk.P)
    corners = "500100 4099900,500600 4099900,500100 4099400,500100 4099900"
    Path("basin.csv").write_text(f'WKT,id\n"POLYGON(({corners}))",1\n')
    gdal.VectorTranslate("basin.shp", "basin.csv", dstSRS="EPSG:32630", reproject=False).FlushCache()
    desk.write("other.flt", desk.P, driver="EHdr")
    Path("grid.prj").write_text(osr.GetUserInputAsWKT("EPSG:32630"))
    elsewhere = ("--dst-crs", "EPSG:32631", "--overwrite")
    for output, flags, reason in [
        ("basin.asc", ("--cutline", "basin.shp", *elsewhere), "belongs to basin.shp"),
        ("basin.sdat", elsewhere, "belongs to basin.shp"),
        ("other.bil", ("--factor", 2, "--overwrite"), "belongs to other.flt"),
        ("grid.asc", ("--src-crs", "grid.prj", *elsewhere), "part of the input"),
    ]:
        assert reason in desk.refusal(source, *flags, output=output, status=2)
    # One CRS serves both files, however it is spelled.
    Path("basin.prj").write_text(spelled := Path("grid.prj").read_text())
    desk.assert_on_plane(desk.resample(source, output="basin.asc"))
    assert Path("basin.prj").read_text() == spelled


def test_a_geopackage_that_is_open_is_added_to_but_not_replaced(desk):
    source = desk.write("p.tif", desk.P)
    desk.run("resample", source, "o.gpkg", "--factor", 2)
    program = sqlite3.connect("o.gpkg")
    program.execute("pragma journal_mode=wal")
    program.execute("create table styles(style)")
    program.commit()
    assert (
        "is open in a program" in desk.run("resample", source, "o.gpkg", "--factor", 9, "--overwrite", status=1).stderr
    )
    desk.run("resample", source, "o.gpkg", "--factor", 3, "--co", "APPEND_SUBDATASET=YES", "--co", "RASTER_TABLE=new")
    assert program.execute("pragma integrity_check").fetchall() == [("ok",)]
    assert sorted(program.execute("select table_name from gpkg_contents")) == [("new",), ("o",)]
    program.close()
    desk.assert_on_plane(desk.resample(source, output="o.gpkg"))


@pytest.mark.parametrize(
    "flags",
    [
        ("--co", "NBITS=16"),
        ("--co", "NBITS=16", "--dst-nodata", 1100),
        ("--co", "NBITS=11", "--type", "UInt16"),
    ],
)
def test_fewer_bits_keep_the_voids_and_make_no_new_ones(desk, flags):
    out = desk.resample(with_void(desk), "--factor", 1, *flags)
    assert np.isnan(out.z[:, :4]).all()
    np.testing.assert_allclose(out.z[:, 4:], desk.P[:, 4:], atol=1)


def test_creation_options_that_would_spoil_the_cells_are_named(desk):
    source = with_void(desk)
    for flags, status, reason in [
        (("--co", "NBITS=16", "--dst-nodata", -9999), 2, "cannot be stored with NBITS=16"),
        (("--co", "NBITS=10", "--type", "UInt16"), 1, "does not fit NBITS=10"),
        (("--format", "COG", "--co", "TILING_SCHEME=GoogleMapsCompatible"), 2, "creation option TILING_SCHEME"),
    ]:
        assert reason in desk.refusal(source, "--factor", 1, *flags, status=status)


def test_the_overviews_of_a_cog_do_not_average_aspect_across_north(desk):
    row, column = np.indices((200, 200))
    cone = desk.write("cone.tif", 3000 - 9 * np.hypot(row - 100, column - 100.5))
    desk.run("derive", cone, "o.tif", "--product", "aspect", "--format", "COG", "--co", "BLOCKSIZE=128")
    out = desk.read("o.tif")
    north = out.band.GetOverview(0).ReadAsArray()[:25, 49:52]
    assert (np.minimum(north, 360 - north) < 5).all() and north.min() >= 0 and north.max() <= 360


@pytest.mark.parametrize(
    ("name", "flags", "opaque"),
    [
        ("o.tif", (), 255),
        ("o.tif", ("--type", "UInt16", "--dst-nodata", "none", "--co", "COMPRESS=LZW"), 65535),
        ("o.tif", ("--format", "COG"), 255),
        ("o.png", ("--type", "UInt16"), 65535),
    ],
)
def test_an_alpha_band_hides_the_voids(desk, name, flags, opaque):
    out = desk.resample(with_void(desk), "--factor", 1, "--dst-alpha", *flags, output=name)
    alpha = out.dataset.GetRasterBand(2)
    assert alpha.GetColorInterpretation() == gdal.GCI_AlphaBand
    assert np.array_equal(alpha.ReadAsArray(), np.where(np.isnan(out.z), 0, opaque))
    assert out.dataset.GetSpatialRef().GetUTMZone() == 30
    desk.assert_on_plane(out, voids=96)
    desk.assert_on_plane(desk.resample(name, "--factor", 2, output="again.tif"), voids=4 * 96)


def test_a_format_without_an_alpha_band_is_refused(desk):
    assert "--dst-alpha" in desk.refusal(with_void(desk), "--factor", 1, "--dst-alpha", output="o.asc", status=2)


def record(desk, name):
    metadata = desk.read(name).dataset.GetMetadata()
    return {key.split("DEMSHEP_")[1]: value for key, value in metadata.items() if "DEMSHEP_" in key}


@pytest.mark.parametrize("name", ["o.tif", "o.nc", "o.img", "o.gpkg"])
def test_an_output_records_how_it_was_made_but_no_path(desk, name):
    source = desk.write("secret.tif", desk.P)
    flags = ("--like", source, "--method", "classic", "--no-overshoot", "--threads", 1, "--src-crs", "EPSG:32630")
    desk.run("derive", source, name, "--product", "slope", *flags)
    version = record(desk, name)["VERSION"]
    assert version in desk.run("--version").stdout
    options = "--method classic --no-overshoot --src-crs EPSG:32630 --product slope"
    assert record(desk, name) == {"VERSION": version, "PRODUCT": "slope", "METHOD": "classic", "OPTIONS": options}
    assert b"secret" not in Path(name).read_bytes()


def test_a_resampled_slope_is_still_a_slope_and_plain_formats_get_no_record(desk):
    desk.run("derive", desk.write("p.tif", desk.P), "slope.tif", "--product", "slope", "--method", "classic")
    desk.run("resample", "slope.tif", "fine.tif", "--factor", 2)
    assert [record(desk, "fine.tif")[key] for key in ("PRODUCT", "METHOD", "OPTIONS")] == [
        "slope",
        "smooth",
        "--factor 2",
    ]
    desk.run("resample", "fine.tif", "fine.asc", "--factor", 1)
    assert record(desk, "fine.asc") == {}


def test_an_ascii_grid_has_the_digits_of_its_type(desk):
    z = desk.rough(24, 24).astype("f4")
    z[3, 3] = lowest = np.finfo("f4").min
    desk.run("resample", desk.write("p.tif", z, nodata=float(lowest)), "o.asc", "--factor", 1)
    words = Path("o.asc").read_text().split()[-z.size :]
    assert np.array_equal(np.array(words, "f8").astype("f4"), z.ravel())
    assert max(len(word.split("e")[0].strip("-").replace(".", "")) for word in words) == 9
    assert np.isnan(desk.read("o.asc").z).sum() == 1


def write_tiles(desk, *names, driver="GTiff"):
    for k, name in enumerate(names):
        Path(name).parent.mkdir(exist_ok=True)
        desk.write(name, desk.P + 240 * k, transform=(500000 + 720 * k, 30, 0, 4100000, 0, -30), driver=driver)


@pytest.mark.parametrize(
    "tiles",
    [
        ("east.tif", "west.tif"),
        ("a.asc", "b.asc", "c.asc"),
        ("N1E9.tif", "N1E10.tif", "S2W1.tif"),
        ("one/dem.tif", "two/dem.tif"),
    ],
)
def test_a_forgotten_output_does_not_cost_the_last_tile(desk, tiles):
    write_tiles(desk, *tiles, driver="AAIGrid" if tiles[0].endswith("asc") else "GTiff")
    before = desk.contents()
    for line in (
        ["resample", "--factor", 2, "--overwrite"],
        ["resample"],
        ["derive", "--product", "slope", "--overwrite"],
    ):
        assert "looks like one more tile" in desk.run(*line, *tiles, status=2).stderr
    assert desk.contents() == before


def test_a_deliberate_overwrite_beside_the_tiles_works(desk):
    write_tiles(desk, "t1.tif", "t2.tif")
    gdal.Warp("merged.tif", ["t1.tif", "t2.tif"]).FlushCache()
    for line in (
        ["t1.tif", "t2.tif", "merged.tif"],  # over another program's result
        ["t1.tif", "t3.tif"],
        ["t2.tif", "t3.tif"],  # over demshep's own, of other ground and with a tile's name
        ["t1.tif", "t2.tif", "merged.asc"],
        ["t1.tif", "t2.tif", "merged.asc"],
    ):
        desk.run("resample", *line, "--factor", 1, "--overwrite")
        desk.assert_on_plane(desk.read(line[-1]))
