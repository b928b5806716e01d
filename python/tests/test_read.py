"""From files to arrays, and arrays of which only the cell size is known."""

from types import SimpleNamespace

import demshep
import numpy as np
import pytest
import rasterio

EXACT = 1e-3  # a plane, through Float32
PLACE = (440000, 30, 0, 4120000, 0, -30)
SLOPE = np.degrees(np.arctan(np.hypot(1 / 3, 1 / 6)))


def test_without_options_a_file_gives_its_own_cells_with_nan_at_voids(plane, write_dem):
    stored = plane().astype("i2")
    stored[3, 4] = -32768
    z, grid = demshep.read(write_dem(stored, nodata=-32768))
    np.testing.assert_array_equal(z, np.where(stored < 0, np.nan, stored))
    assert (z.dtype, grid[:3], rasterio.CRS.from_wkt(grid.crs)) == ("float32", (24, 24, PLACE), 25830)


@pytest.mark.parametrize(
    "options", [{}, {"resolution": 20, "dst_crs": 25829}, {"bbox": (440090, 4119100, 440900, 4119910)}]
)
def test_tiles_give_the_cells_that_would_be_written(rough, write_dem, tmp_path, options):
    tiles = [write_dem(rough[:20], "a.tif"), write_dem(rough[20:], "b.tif", transform=(440000, 30, 0, 4119400, 0, -30))]
    written = demshep.resample_file(tiles, tmp_path / "out.tiff", **options)
    for src in (tiles, tmp_path / "*.tif"):
        z, grid = demshep.read(src, **options)
        with rasterio.open(tmp_path / "out.tiff") as expected:
            np.testing.assert_array_equal(z, expected.read(1))
        assert grid == written


def test_a_product_of_integers_is_masked(plane, write_dem):
    z = plane()
    z[3, 4] = np.nan
    shade, _ = demshep.read(write_dem(z), "hillshade", factor=2)
    assert (shade.dtype, shade.mask.sum()) == ("uint8", 4)
    with pytest.raises(demshep.UsageError, match="no option `overwrite`"):
        demshep.read(write_dem(z), overwrite=True)


@pytest.mark.filterwarnings("error")
def test_cell_size_stands_in_for_a_north_up_transform(plane):
    np.testing.assert_allclose(demshep.derive(plane(), "slope", cell_size=30), SLOPE, atol=EXACT)
    oblong, _ = demshep.derive(plane(), "aspect", transform=(0, 30, 0, 0, 0, -10))
    np.testing.assert_array_equal(demshep.derive(plane(), "aspect", cell_size=(30, 10)), oblong)
    np.testing.assert_allclose(demshep.resample(plane(), cell_size=30, resolution=6), plane(5), atol=EXACT)


@pytest.mark.parametrize("cell_size", [0, -30, (30, -30), np.nan, "wide", (1, 2, 3)])
def test_a_wrong_cell_size_is_refused(plane, cell_size):
    with pytest.raises(demshep.UsageError, match="`cell_size` takes"):
        demshep.derive(plane(), "slope", cell_size=cell_size)


def test_a_product_without_a_cell_size_warns_at_the_callers_line(plane):
    for call in (lambda: demshep.derive(plane(), "slope"), lambda: demshep.Surface(plane())(1, 1, "slope")):
        with pytest.warns(demshep.DemshepWarning, match="no cell size") as caught:
            call()
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "affine", [(30, 0, 440000, 0, -30, 4120000), (1e-3, 0, 10, 0, -1e-3, 45), (24, 18, 9e5, 18, -24, 4e6)]
)
def test_six_numbers_in_an_affines_order_are_refused(plane, affine):
    with pytest.raises(demshep.UsageError, match="order of an Affine"):
        demshep.resample(plane(), transform=affine, factor=2)
    _, placed = demshep.resample(plane(), transform=np.array([*affine, 0, 0, 1]), factor=1)
    assert placed == (*affine, 0, 0, 1)


def test_rows_keep_their_masks(plane):
    rows = list(np.ma.masked_equal(plane(), 1000))
    assert demshep.resample(rows, factor=2).mask.sum() == 4


def test_arrays_take_the_option_that_messages_advise(plane):
    degrees = (10, 1e-3, 0, 45, 0, -1e-3)
    with pytest.raises(demshep.InputError, match="`src_crs`"):
        demshep.resample(plane(), transform=degrees, dst_crs=32632)
    advised, _ = demshep.derive(plane(), "slope", transform=degrees, src_crs=4326)
    np.testing.assert_array_equal(advised, demshep.derive(plane(), "slope", transform=degrees, crs=4326)[0])
    assert demshep.Surface(plane(), transform=degrees, src_crs=4326)(10.01, 44.99, "slope") < 15


def test_a_cutline_may_be_a_table_with_any_columns(plane):
    ring = ((440090, 4119610), (440390, 4119610), (440390, 4119910), (440090, 4119910), (440090, 4119610))
    properties = {"surveyed": np.datetime64("2020-01-01"), "depth": np.nan, "owner": object()}
    feature = {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": (ring,)}}
    # This is all that demshep sees of a GeoDataFrame.
    table = SimpleNamespace(crs="EPSG:25830", __geo_interface__={"type": "FeatureCollection", "features": [feature]})
    z, _ = demshep.resample(plane(), transform=PLACE, crs=25830, cutline=table)
    assert np.isfinite(z).sum() == 100
