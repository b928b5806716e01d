"""The faults that users report of other resamplers, from file to file."""

import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

METHODS = pytest.mark.parametrize("method", ["smooth", "classic", "adaptive"])


@METHODS
@pytest.mark.parametrize("grid", [("--resolution", 23), ("--factor", 5), ("--size", "173,131")])
def test_a_plane_has_no_stripes_and_is_right_to_the_corners(desk, method, grid):
    desk.assert_on_plane(desk.resample(desk.write("p.tif", desk.P), *grid, "--method", method))


@pytest.mark.parametrize("tag", ["Point", "Area"])
def test_pixel_is_point_shifts_nothing_and_is_kept(desk, tag):
    gdal.Translate("tagged.tif", desk.write("p.tif", desk.P), metadataOptions=[f"AREA_OR_POINT={tag}"])
    out = desk.resample("tagged.tif")
    desk.assert_on_plane(out)
    assert out.dataset.GetMetadataItem("AREA_OR_POINT") == tag


@pytest.mark.parametrize("origin", ["xllcorner 500000\nyllcorner 4099280", "xllcenter 500015\nyllcenter 4099295"])
def test_an_ascii_grid_may_give_its_corner_or_its_centre(desk, origin):
    np.savetxt("p.asc", desk.P, "%g", header=f"ncols 24\nnrows 24\n{origin}\ncellsize 30", comments="")
    desk.assert_on_plane(desk.resample("p.asc"))


@METHODS
def test_south_up_gives_the_same_surface(desk, method):
    z, flags = desk.rough(24, 24), ("--factor", 5, "--method", method)
    north = desk.resample(desk.write("north.tif", z), *flags)
    south = desk.resample(desk.write("south.tif", z[::-1], transform=(500000, 30, 0, 4099280, 0, 30)), *flags)
    np.testing.assert_allclose(south.z[::-1], north.z, atol=2e-4, equal_nan=False)


@METHODS
@pytest.mark.parametrize("marker", [-9999, -32768, -3.4e38, np.nan, "mask", "alpha", "float alpha"])
def test_nodata_is_never_blended_in(desk, method, marker):
    hole = np.zeros((24, 24), bool)
    hole[8:12, 5:11] = True
    if marker == "mask":
        dataset = gdal.Open(desk.write("p.tif", np.where(hole, 0, desk.P)), gdal.GA_Update)
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray(255 * ~hole)
        del dataset
    elif isinstance(marker, str):
        bands = [np.where(hole, 0, desk.P), 255 * ~hole]
        desk.write("p.tif", bands, dtype="u2" if marker == "alpha" else "f4", co=["ALPHA=YES"])
    else:
        desk.write("p.tif", np.where(hole, marker, desk.P), nodata=marker)
    desk.assert_on_plane(desk.resample("p.tif", "--factor", 5, "--method", method), voids=24 * 25)
    assert "warning" not in desk.said


@pytest.mark.parametrize("stray", [np.nan, np.inf, -np.inf])
def test_one_stray_cell_makes_exactly_25_voids(desk, stray):
    z = desk.P.copy()
    z[7, 9] = stray
    desk.assert_on_plane(desk.resample(desk.write("p.tif", z)), voids=25)


def test_undeclared_nodata_is_voided_with_one_warning(desk, data):
    source = data / "formats" / "asc_undeclared_nodata.asc"
    z, out = desk.read(source).z, desk.resample(source)
    assert desk.said.count("warning") == 1 and "--src-nodata -9999" in desk.said
    assert np.isnan(out.z).sum() == 25 * (z == -9999).sum()
    assert np.nanmin(out.z) > z[z > 0].min() - 5
    np.testing.assert_array_equal(desk.resample(source, "--factor", 5, "--src-nodata", -9999).z, out.z)
    assert "warning" not in desk.said


@pytest.mark.parametrize("nodata", [0, -1])
@pytest.mark.parametrize("cells", ["Float32", "Float64", "Int16"])
def test_a_coast_that_crosses_nodata_stays_valid(desk, nodata, cells):
    coast = np.tile(5.0 * np.arange(24) - 57 + nodata, (24, 1))
    out = desk.resample(desk.write("coast.tif", coast, nodata=nodata), "--factor", 5, "--type", cells)
    assert out.band.GetNoDataValue() == nodata
    assert not np.isnan(out.z).any()


def test_an_integer_ramp_has_no_terraces(desk):
    ramp = desk.write("ramp.tif", np.tile(240 + np.arange(24), (24, 1)), dtype="i2")
    out = desk.resample(ramp)
    assert out.band.DataType == gdal.GDT_Float32
    np.testing.assert_allclose(np.diff(out.z), 0.2, atol=1e-4)
    np.testing.assert_array_equal(desk.resample(ramp, "--factor", 5, "--type", "Int16").z, np.round(out.z))
    assert "does not fit the type Byte" in desk.refusal(ramp, "--factor", 5, "--type", "Byte")


def test_packed_heights_are_unpacked_once(desk):
    stored = (desk.P - 100) * 10
    stored[3, 3] = -32768
    gdal.Translate(
        "packed.tif", desk.write("p.tif", stored, dtype="i2", nodata=-32768), options="-a_scale 0.1 -a_offset 100"
    )
    out = desk.resample("packed.tif")
    desk.assert_on_plane(out, voids=25)
    assert (out.band.GetScale() or 1, out.band.GetOffset() or 0) == (1, 0)


def test_the_vertical_reference_and_unit_are_kept(desk):
    source = desk.write("p.tif", desk.P, crs="EPSG:32630+5773")
    out = desk.resample(source)
    desk.assert_on_plane(out)
    assert out.dataset.GetSpatialRef().IsSame(gdal.Open(source).GetSpatialRef())
    moved = desk.resample(source, "--dst-crs", "EPSG:4326")
    assert moved.dataset.GetSpatialRef().GetAuthorityCode("VERT_CS") == "5773"
    assert abs(np.nanmean(moved.z) - desk.P.mean()) < 5  # the geoid lies 50 m up here

    feet = gdal.Open(desk.write("feet.tif", desk.P), gdal.GA_Update)
    feet.GetRasterBand(1).SetUnitType("ft")
    del feet
    out = desk.resample("feet.tif")
    desk.assert_on_plane(out)
    assert out.band.GetUnitType() == "ft"


@METHODS
@pytest.mark.parametrize(
    "grid", [("--resolution", 6), ("--resolution", 7.31), ("--resolution", 7, "--dst-crs", "EPSG:32629")]
)
def test_windows_threads_and_mosaics_leave_no_seam(desk, method, grid):
    z = desk.rough(70, 300)
    z[20:30, 140:160] = -9999
    flags = (*grid, "--method", method)
    whole = desk.resample(desk.write("whole.tif", z, nodata=-9999), *flags, "--threads", 1)
    assert np.isfinite(whole.z).mean() > 0.5
    halves = [gdal.Translate(f"{x}.tif", "whole.tif", srcWin=[x, 0, 150, 70]).GetDescription() for x in (0, 150)]
    gdal.BuildVRT("mosaic.vrt", halves)
    np.testing.assert_array_equal(desk.resample("mosaic.vrt", *flags, "--threads", 5).z, whole.z)
    x, size, _, y, _, _ = whole.transform
    box = ",".join(map(repr, (x + 501 * size, y - 233 * size, x + 810 * size, y - 57 * size)))
    np.testing.assert_array_equal(desk.resample("whole.tif", *flags, "--bbox", box).z, whole.z[57:233, 501:810])


def test_like_takes_the_geotransform_bit_for_bit(desk):
    transform = (238286.29553975418, 7.000000001, 0, 4099990.123456789, 0, -6.9999)
    source = desk.write("p.tif", desk.P, transform=(238280, 30, 0, 4100000, 0, -30))
    out = desk.resample(
        source, "--like", desk.write("like.tif", np.zeros((3, 50, 60)), dtype="u1", transform=transform)
    )
    assert (out.transform, out.z.shape) == (transform, (50, 60))
    x, y = out.centres()
    np.testing.assert_allclose(out.z, desk.plane(x + 500000 - 238280, y), atol=3e-4)


def test_a_global_grid_reprojects_across_its_seam(desk):
    def globe(west):
        longitude = np.radians(west + 0.5 + np.arange(360))
        z = np.tile(100 * np.sin(9 * longitude + 1), (180, 1))
        return desk.write(f"from{west}.tif", z, transform=(west, 1, 0, 90, 0, -1), crs="EPSG:4326")

    for west in (0, -180):
        for meridian in (0, 180):
            crs = f"+proj=eqc +lon_0={meridian} +datum=WGS84"
            out = desk.resample(globe(west), "--dst-crs", crs, "--bbox", "-5e5,-1e5,5e5,1e5", "--resolution", 1e4)
            want = 100 * np.sin(9 * (out.centres()[0] / 6378137 + np.radians(meridian)) + 1)
            np.testing.assert_allclose(out.z, want, atol=0.01)


def test_coarsening_averages_and_says_so(desk):
    out = desk.resample(desk.write("p.tif", desk.P + 10 * np.sin(2 * np.pi * np.arange(24) / 2.5)), "--resolution", 81)
    assert "averaged by area" in desk.said
    assert abs(out.z - desk.plane(*out.centres()))[:, :-1].max() < 2.5
    desk.assert_on_plane(desk.resample(desk.write("p.tif", desk.P), "--resolution", 81))


def test_no_false_islands_rise_beside_a_cliff(desk):
    source = desk.write("cliff.tif", np.tile(100.0 * (np.arange(24) > 11), (24, 1)))
    assert (desk.resample(source, "--factor", 5, "--no-overshoot").z[:, :58] == 0).all()


def test_a_large_output_fits_under_a_memory_cap(desk):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))

    source = desk.write("small.tif", desk.rough(256, 256))
    desk.run("resample", source, "big.tif", "--size", "12000,12000", "--threads", 2, preexec_fn=cap)
    assert Path("big.tif").stat().st_size > 12000 * 12000 * 4  # more than the cap
    Path("big.tif").unlink()


@pytest.mark.parametrize("factor", [1.1, 0.3])
def test_a_wide_file_in_strips_is_read_once(desk, factor):
    source = desk.write("strips.tif", desk.rough(600, 20000), co=["BLOCKYSIZE=1", "COMPRESS=PACKBITS"])
    # Linux adds what a child read to its parent's count, once the child has ended.
    script = '"$@" && sed -n "s/^rchar: //p" /proc/$$/io'
    job = [desk.command, "resample", source, "out.tif", "--factor", str(factor)]
    assert int(subprocess.check_output(["sh", "-c", script, "sh", *job])) < 1.5 * Path(source).stat().st_size


def test_all_void_gives_all_void_and_a_warning(desk):
    assert np.isnan(desk.resample(desk.write("void.tif", np.full((4, 4), -9999), nodata=-9999)).z).all()
    assert "all void" in desk.said


def test_a_slip_of_units_is_refused_with_the_unit_and_the_size(desk):
    degrees = desk.write("degrees.tif", desk.P, transform=(10, 1 / 3600, 0, 46, 0, -1 / 3600), crs="EPSG:4326")
    message = desk.refusal(degrees, "--resolution", 2, status=2)
    assert "degree" in message and "0 x 0" in message
    metres = desk.write("metres.tif", desk.P)
    message = desk.refusal(metres, "--resolution", 0.0001)
    assert "metre" in message and "7200000 x 7200000" in message
    message = desk.refusal(metres, "--resolution", 0.0002)
    assert "metre" in message and "3600000 x 3600000" in message and "GB free" in message
