import logging
import tracemalloc

import demshep
import numpy as np
import pytest
from affine import Affine
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal, osr

PLACE = (440000, 30, 0, 4120000, 0, -30)


@pytest.mark.parametrize("code", [*np.typecodes["AllInteger"], *np.typecodes["Float"]])
@pytest.mark.parametrize("order", "<>")
def test_every_real_type_and_byte_order_gives_the_plane(code, order):
    z = (np.arange(6) * 10 + np.arange(5)[:, None] * 5).astype(np.dtype(code).newbyteorder(order))
    x, y = (np.arange(12) - 0.5) / 2, (np.arange(10) - 0.5) / 2
    fine = demshep.resample(z, factor=2)
    assert fine.dtype == (np.float64 if code in "dg" else np.float32)
    assert_allclose(fine, 10 * x + 5 * y[:, None], atol=1e-4)


def unaligned(z):
    records = np.zeros(z.shape, [("flag", "u1"), ("z", z.dtype)])
    records["z"] = z
    return records["z"]


@pytest.mark.parametrize(
    "view",
    [
        np.transpose,
        np.asfortranarray,
        unaligned,
        lambda z: z[::-1, ::-1],
        lambda z: z[3::2, 1::3],
        lambda z: z[4][None],
        lambda z: z[:, 4:5],
        lambda z: np.broadcast_to(z[0], (9, z.shape[1])),
        lambda z: np.broadcast_to(z[:, :1], (z.shape[0], 9)),
    ],
)
def test_strides_do_not_change_the_bits(rough, view):
    z = view(rough)
    assert_array_equal(demshep.resample(z, factor=2.5), demshep.resample(z.copy(order="C"), factor=2.5))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_float_input_is_not_copied(dtype):
    z = np.ones((1000, 1000), dtype)
    demshep.library_version()
    tracemalloc.start()
    try:
        demshep.resample(z, size=(10, 10))
        demshep.Surface(z)(5, 5)
        assert tracemalloc.get_traced_memory()[1] < z.nbytes / 10
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("marking", ["nan", "mask", "nodata", "float32 nodata"])
def test_one_void_becomes_25_and_the_rest_stays_on_the_plane(plane, marking):
    z, options = plane().astype(np.float32), {}
    z[7, 9] = {"nan": np.nan, "float32 nodata": 1234.1}.get(marking, 5)
    if marking == "mask":
        z = np.ma.masked_equal(z, 5)
    elif marking != "nan":
        options["src_nodata"] = z[7, 9]
    expected = plane(5)
    expected[35:40, 45:50] = np.nan
    fine = demshep.resample(z, factor=5, **options)
    assert_allclose(np.asarray(fine), expected, atol=1e-3)
    assert np.ma.count_masked(fine) == (25 if marking == "mask" else 0)


def test_an_integer_result_is_masked_by_its_nodata(plane):
    fine = demshep.resample(np.ma.masked_equal(plane(), 1000), factor=3, type=np.int16)
    assert (fine.dtype, fine.fill_value, np.ma.count_masked(fine), fine[4, 4]) == (np.int16, -32768, 9, 1015)


@pytest.mark.parametrize(
    "form", [tuple, lambda g: Affine.from_gdal(*g), lambda g: (*g[1:3], g[0], *g[4:], g[3], 0, 0, 1)]
)
def test_the_transform_comes_back_in_the_form_given(plane, form):
    bbox = (440030, 4119700, 440300, 4119940)
    fine, transform = demshep.resample(plane(), transform=form(PLACE), resolution=10, bbox=bbox)
    assert transform == form((440030, 10, 0, 4119940, 0, -10))
    assert_allclose(fine, plane(3)[6:30, 3:30])


def test_like_takes_a_grid_a_path_or_a_rasterio_dataset(plane, write_dem):
    import rasterio

    model = write_dem(np.zeros((5, 7), np.float32), transform=(440060, 10, 0, 4119970, 0, -10))
    with rasterio.open(model) as dataset:
        for like in (demshep.Grid(7, 5, dataset.transform.to_gdal()), model, dataset):
            fine, _ = demshep.resample(plane(), transform=PLACE, crs=dataset.crs, like=like)
            assert_allclose(fine, plane(3)[3:8, 6:13])


def test_reprojection_puts_the_plane_where_proj_says(plane):
    fine, g = demshep.resample(plane(), transform=PLACE, crs="EPSG:25830", dst_crs=25829, resolution=20)
    columns, rows = np.meshgrid(np.arange(fine.shape[1]) + 0.5, np.arange(fine.shape[0]) + 0.5)
    systems = [osr.SpatialReference(), osr.SpatialReference()]
    systems[0].ImportFromEPSG(25829)
    systems[1].ImportFromEPSG(25830)
    points = np.column_stack([g[0] + g[1] * columns.ravel(), g[3] + g[5] * rows.ravel()])
    x, y, _ = np.transpose(osr.CoordinateTransformation(*systems).TransformPoints(points.tolist()))
    column, row = (x - PLACE[0]) / 30, (PLACE[3] - y) / 30
    inside = (column > 0) & (column < 24) & (row > 0) & (row < 24)
    assert_allclose(fine.ravel(), np.where(inside, 1000 + 10 * (column - 0.5) + 5 * (row - 0.5), np.nan), atol=0.015)


@pytest.mark.parametrize("seed", range(12))
def test_an_array_gets_the_bits_that_its_file_gets(rough, write_dem, tmp_path, seed):
    def pick(*choices):
        return choices[random.integers(len(choices))]

    random = np.random.default_rng(seed)
    rough[random.random(rough.shape) < pick(0, 0.05)] = np.nan
    options = {
        **pick({"factor": random.uniform(0.3, 3)}, {"size": (77, 201)}, {"dst_crs": "EPSG:4326", "factor": 1.5}),
        **pick({}, {"method": "classic"}, {"cells": "mean"}, {"no_overshoot": True}, {"degree": (2, 3)}),
    }
    product = pick("height", "height", "slope", "plan-curvature")
    grid = demshep.derive_file(write_dem(rough), tmp_path / "out.tif", product, dst_nodata=np.nan, **options)
    cells, transform = demshep.derive(rough, product, transform=PLACE, crs=25830, threads=1, **options)
    assert transform == grid.transform
    assert_array_equal(cells, gdal.Open(str(tmp_path / "out.tif")).ReadAsArray())


def test_no_overshoot_keeps_the_sea_flat():
    coast = np.repeat([[0.0] * 6 + [100.0] * 6], 8, axis=0)
    assert demshep.resample(coast, factor=4).min() < -1
    assert np.all(demshep.resample(coast, factor=4, no_overshoot=True)[:, :22] == 0)


def test_derive_knows_degrees_from_the_crs():
    z = np.repeat(np.arange(9.0)[None] * 30, 9, axis=0)
    slope, _ = demshep.derive(z, "slope", transform=(10, 1e-3, 0, 60.0045, 0, -1e-3), crs=4326, slope_unit="percent")
    assert slope[4, 4] == pytest.approx(100 * 30 / 55.8, rel=1e-3)  # a degree of longitude is 55.8 km at 60 N


def test_warnings_point_at_the_caller_and_notes_are_logged(plane, caplog):
    z = plane()
    z[3, 3] = -9999
    with caplog.at_level(logging.INFO, "demshep"), pytest.warns(demshep.DemshepWarning, match="`src_nodata`") as heard:
        demshep.resample(z, factor=0.25)
    assert [warning.filename for warning in heard] == [__file__]
    assert "averaged by area" in caplog.text
    logged = []
    demshep.resample(z, factor=0.25, log=lambda level, _: logged.append(level))
    assert logged == ["note", "warning"]


@pytest.mark.parametrize(
    ("z", "options", "error", "words"),
    [
        ([[1, 2]], {}, demshep.UsageError, "`factor`"),
        ([[1, 2]], {"factor": -1}, demshep.UsageError, "above 0"),
        ([[1, 2]], {"factor": 2, "size": (4, 4)}, demshep.UsageError, "only one"),
        ([[1, 2]], {"factr": 2}, demshep.UsageError, "no option `factr`.*factor"),
        ([[1, 2]], {"factor": 2, "format": "COG"}, demshep.UsageError, "no option `format`"),
        ([[1, 2]], {"factor": 2, "method": "smooth\0"}, demshep.UsageError, "null character"),
        ([[1, 2]], {"factor": 2, "type": complex}, demshep.UsageError, "`type` takes one of"),
        ([[1, 2]], {"factor": 2, "transform": (1, 2)}, demshep.UsageError, "six numbers"),
        ([[1, 2]], {"factor": 2, "crs": 4326}, demshep.UsageError, "without `transform`"),
        ([[1, 2]], {"factor": 2, "crs": "nowhere", "transform": PLACE}, demshep.UsageError, "nowhere"),
        ([[1, 2]], {"dst_crs": 4326, "transform": PLACE}, demshep.InputError, "no CRS"),
        ([[1, 2]], {"like": np.ones((3, 3))}, demshep.UsageError, "`like` takes"),
        ([[1, 2]], {"factor": 2, "progress": True}, demshep.UsageError, "takes a function"),
        ([[1, 2]], {"factor": 1e9}, demshep.LimitError, "limit"),
        ([[1, 2]], {"factor": 2e6}, demshep.LimitError, "does not fit in memory"),
        ([1, 2], {"factor": 2}, demshep.UsageError, "shape"),
        ([[1, 2], [3]], {"factor": 2}, demshep.UsageError, "equal length"),
        (np.ones((0, 3)), {"factor": 2}, demshep.UsageError, "at least one"),
        (np.ones((1, 3, 3)), {"factor": 2}, demshep.UsageError, r"z\[0\]"),
        ([[1j]], {"factor": 2}, demshep.UsageError, "complex"),
        ("dem.tif", {"factor": 2}, demshep.UsageError, "resample_file"),
    ],
)
def test_bad_input_is_refused_with_the_cause(z, options, error, words):
    with pytest.raises(error, match=words):
        demshep.resample(z, **options)
