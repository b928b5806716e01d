"""Filling voids from file to file, as a job and within the others."""

import json
import time

import demshep
import numpy as np
import pytest
from osgeo import gdal, ogr, osr
from scipy import ndimage

NODATA = -9999


def box(left, top, right, bottom):
    """Return the WKT of the columns and rows from left and top up to right and bottom."""
    west, east, north, south = 500000 + 30 * left, 500000 + 30 * right, 4100000 - 30 * top, 4100000 - 30 * bottom
    return f"POLYGON (({west} {north}, {east} {north}, {east} {south}, {west} {south}, {west} {north}))"


def in_degrees(wkt):
    utm, degrees = osr.SpatialReference(), osr.SpatialReference()
    utm.ImportFromEPSG(32630)
    degrees.SetFromUserInput("OGC:CRS84")
    degrees.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    polygon = ogr.CreateGeometryFromWkt(wkt, utm)
    polygon.TransformTo(degrees)
    return json.loads(polygon.ExportToJson())


def fill(desk, *arguments):
    desk.said = desk.run("fill", "--overwrite", *arguments, "out.tif").stderr
    return desk.read("out.tif")


@pytest.fixture
def holed(desk):
    """Rough ground with a void of 200 cells, one of 1 cell, and one of 12 at the border."""
    z = desk.rough(60, 80).astype("f4")
    z[20:30, 30:50] = z[45, 10] = z[:3, 70:74] = np.nan
    desk.write("dem.tif", np.nan_to_num(z, nan=NODATA), nodata=NODATA)
    return z


def test_a_plane_is_filled_exactly_and_a_void_corner_stays(desk):
    row, column = np.indices((500, 500))
    corner = row + column < 40
    z = np.where((np.hypot(row - 230, column - 250) < 150) | corner, NODATA, 1000 + 0.25 * column - 0.5 * row)
    out = fill(desk, desk.write("p.tif", z, nodata=NODATA))
    np.testing.assert_allclose(out.z, np.where(corner, np.nan, 1000 + 0.25 * column - 0.5 * row), rtol=0, atol=1e-4)


@pytest.mark.parametrize("dtype", ["i2", "f4", "f8"])
@pytest.mark.parametrize("flags", [(), ("--no-overshoot",)])
def test_every_valid_cell_keeps_its_bits(desk, holed, dtype, flags):
    z = np.nan_to_num((holed.astype("f8") - 500) * np.pi, nan=NODATA).astype(dtype)
    z[5, 5:9] = 3000, 1e-7, -300, 0
    out = fill(desk, desk.write("z.tif", z, dtype=dtype, nodata=NODATA), *flags)
    np.testing.assert_array_equal(out.z[z != NODATA], z[z != NODATA])
    assert out.transform == desk.read("z.tif").transform


def test_the_report_and_the_mask_tell_what_was_filled_and_left(desk, holed):
    out = fill(desk, "dem.tif", "--filled-mask", "mask.tif", "--max-void-width", 19)
    assert "filled 1 void of 1 cell, and left 2 voids of 212 cells" in desk.said
    assert "1 void of 12 cells; --fill-border" in desk.said
    assert "wider than 19 cells: 1 void of 200 cells" in desk.said
    np.testing.assert_array_equal(desk.read("mask.tif").z, np.where(np.isnan(out.z), np.nan, np.isnan(holed)))
    assert demshep.fill_file("dem.tif", "a.tif", max_void_width=20) == (2, 201, 1, 12)
    assert demshep.fill_file("dem.tif", "b.tif", fill_border=True) == (3, 213, 0, 0)


def test_polygons_restrict_the_fill(desk, holed):
    out = fill(desk, "dem.tif", "--fill-within", box(25, 15, 40, 35))
    left = np.isnan(holed)
    left[:, 25:40] = False
    np.testing.assert_array_equal(np.isnan(out.z), left)


def test_polygons_that_miss_the_dem_get_a_warning(desk, holed):
    fill(desk, "dem.tif", "--cut-out", "POLYGON ((1 1, 2 1, 2 2, 1 1))")
    assert desk.said.count("--cut-out hold the centre of no cell") == 1


def test_a_bridge_is_cut_out_by_polygons_in_any_crs(desk):
    z = desk.P.copy()
    z[8:11, 4:20] += 25
    desk.write("bridge.tif", z)
    (desk.folder / "bridge.geojson").write_text(json.dumps(in_degrees(box(4, 8, 20, 11))))
    desk.assert_on_plane(fill(desk, "bridge.tif", "--cut-out", "bridge.geojson"))
    assert "filled 1 void of 48 cells" in desk.said

    class Frame:
        """It has what is read of a GeoDataFrame."""

        crs = "OGC:CRS84"
        __geo_interface__ = in_degrees(box(4, 8, 20, 11))

    for polygons in ("bridge.geojson", Frame()):
        filled = demshep.fill(z, transform=(500000, 30, 0, 4100000, 0, -30), crs=32630, cut_out=polygons)
        np.testing.assert_allclose(filled, desk.P, atol=1e-6)


def test_a_failure_leaves_no_output_and_names_the_way_out(desk, holed):
    before = desk.contents()
    for flags, phrase in [
        (("--cut-out", "absent.gpkg"), "--cut-out: the area absent.gpkg cannot be read"),
        (("--fill-within", "POINT (1 2)"), "give polygons"),
        (("--filled-mask", "absent/mask.tif"), "absent"),
    ]:
        assert phrase in desk.run("fill", "dem.tif", "out.tif", *flags, status=1).stderr
    over_the_input = desk.run("fill", "dem.tif", "out.tif", "--filled-mask", "dem.tif", "--overwrite", status=2)
    assert "never overwritten" in over_the_input.stderr
    assert "add --fill-voids" in desk.refusal("dem.tif", "--factor", 2, "--fill-border", status=2)
    assert desk.contents() == before


@pytest.mark.parametrize(
    "options",
    [{"factor": 3}, {"factor": 2, "method": "adaptive"}, {"resolution": 100}, {"dst_crs": "EPSG:4326"}],
    ids=lambda options: "-".join(options),
)
def test_filling_within_a_job_is_filling_first(desk, holed, options):
    fill(desk, "dem.tif")
    for product in ("height", "slope"):
        in_one_step = demshep.read("dem.tif", product, fill_voids=True, **options)[0]
        np.testing.assert_allclose(in_one_step, demshep.read("out.tif", product, **options)[0], atol=1e-3)


def test_points_arrays_and_chunks_have_the_commands_fill(desk, holed):
    xarray = pytest.importorskip("xarray")
    out = fill(desk, "dem.tif")
    x, y = out.centres()
    np.testing.assert_array_equal(demshep.fill(holed), out.z)
    np.testing.assert_allclose(demshep.Surface(holed, x[0], y[:, 0], fill_voids=True)(x, y), out.z, atol=1e-4)
    (desk.folder / "points.csv").write_text(f"x,y\n{x[25, 40]},{y[25, 40]}\n")
    desk.run("sample", "dem.tif", "points.csv", "heights.csv", "--fill-voids")
    assert np.loadtxt("heights.csv", delimiter=",", skiprows=1)[2] == pytest.approx(out.z[25, 40], abs=1e-3)

    array = xarray.DataArray(holed, coords={"y": y[:, 0], "x": x[0]})
    np.testing.assert_array_equal(array.demshep.fill(), out.z)
    np.testing.assert_array_equal(array.chunk(16).demshep.fill(chunks=25), out.z)


def test_a_dask_task_reads_only_the_chunks_within_the_widest_void(desk):
    xarray = pytest.importorskip("xarray")
    z = desk.rough(60, 1500).astype("f4")
    z[10:50, 240:280] = z[20:30, 760:770] = np.nan
    array = xarray.DataArray(z, coords={"y": np.arange(60, 0, -1), "x": np.arange(1500)}).chunk(250)
    lazy = array.demshep.fill(max_void_width=40, chunks=250)
    np.testing.assert_array_equal(lazy, demshep.fill(z))
    first = lazy.data.__dask_keys__()[0][0]
    assert len(lazy.data.__dask_graph__().get_all_dependencies()[first]) == 2


def test_a_void_across_the_seam_of_two_tiles_is_one_void(desk, holed):
    whole = fill(desk, "dem.tif").z
    gdal.Translate("west.tif", "dem.tif", srcWin=[0, 0, 40, 60])
    gdal.Translate("east.tif", "dem.tif", srcWin=[40, 0, 40, 60])
    np.testing.assert_array_equal(fill(desk, "west.tif", "east.tif").z, whole)
    assert "filled 2 voids" in desk.said


def plane_on(desk, name, left, cell, columns, void, lift=0):
    """Write the desk's plane on 720 m of rows, with a void where a function of the metres east and south says so."""
    south, east = (np.indices((720 // cell, columns)) + 0.5) * cell
    z = desk.plane(500000 + left + east, 4100000 - south) + lift
    transform = (500000 + left, cell, 0, 4100000, 0, -cell)
    return desk.write(name, np.where(void(left + east, south), NODATA, z), nodata=NODATA, transform=transform)


def test_a_void_across_unlike_tiles_is_filled(desk):
    def hole(east, south):
        return np.hypot(east - 360, south - 360) < 150

    tiles = plane_on(desk, "coarse.tif", 0, 30, 12, hole), plane_on(desk, "fine.tif", 360, 10, 36, hole)
    out = fill(desk, *tiles)
    np.testing.assert_allclose(out.z, desk.plane(*out.centres()), atol=1e-2)
    assert "filled 1 void" in desk.said


def test_polygons_without_a_crs_are_in_the_mosaics_for_every_tile(desk):
    z = desk.P.copy()
    z[10:13, 10:13] += 25
    desk.run("resample", desk.write("bridge.tif", z), "next_zone.tif", "--dst-crs", "EPSG:32629", "--degree", 1)
    out = fill(desk, desk.write("p.tif", desk.P), "next_zone.tif", "--cut-out", box(6, 6, 17, 17))
    middle = np.s_[7:-7, 7:-7]
    np.testing.assert_allclose(out.z[middle], desk.plane(*out.centres())[middle], atol=0.05)


def test_a_measured_height_wins_over_a_fill(desk):
    below = plane_on(desk, "below.tif", 0, 30, 24, lambda east, _: east < 0, lift=7)
    above = plane_on(desk, "above.tif", 0, 10, 72, lambda east, south: np.hypot(east - 360, south - 360) < 150)
    out = fill(desk, below, above)
    assert (out.z - desk.plane(*out.centres()))[36, 36] == pytest.approx(7, abs=1e-3)


def test_a_void_across_the_seam_of_a_global_grid_is_enclosed(desk):
    z = desk.rough(45, 90)
    z[20:25, 40:50] = NODATA
    globe = {"transform": (-180, 4, 0, 90, 0, -4), "crs": "EPSG:4326", "nodata": NODATA}
    in_the_middle = fill(desk, desk.write("a.tif", z, **globe)).z
    on_the_seam = fill(desk, desk.write("b.tif", np.roll(z, 45, axis=1), **globe)).z
    np.testing.assert_array_equal(on_the_seam, np.roll(in_the_middle, 45, axis=1))
    assert "filled 1 void of 50 cells, and left no void" in desk.said


def test_the_fill_of_a_large_void_in_an_array_stops_when_it_is_cancelled(desk):
    z = desk.rough(1500, 1500)
    z[5:-5, 5:-5] = np.nan
    calls = []

    def progress(_):
        calls.append(time.process_time())
        return len(calls) < 2

    with pytest.raises(demshep.Cancelled):
        demshep.fill(z, progress=progress)
    # This is processor time, which a busy machine does not stretch. The whole fill takes several times as much.
    assert time.process_time() - calls[1] < 2


def test_real_voids_with_blunders_on_their_rims_get_no_deep_pits(desk, data):
    source = data / "voids" / "N42E001.hgt.zip"
    if not source.exists():
        pytest.skip("the test data has no voids/")
    z, filled = demshep.read(source)[0], fill(desk, source, "--fill-border").z
    voids, count = ndimage.label(np.isnan(z), np.ones((3, 3)))
    shores = np.where(np.isnan(z), 0, ndimage.maximum_filter(voids, 3))
    numbers = np.arange(1, count + 1)
    below = ndimage.minimum(z, shores, numbers) - ndimage.minimum(filled, voids, numbers)
    above = ndimage.maximum(filled, voids, numbers) - ndimage.maximum(z, shores, numbers)
    # Many of the voids are gorges and summits, which do lie beyond their shores, but not by a cell's side.
    assert max(below.max(), above.max()) < 90
