"""Lazy results: the same bits for any chunks, from small graphs that read only what they need."""

import pickle

import dask
import dask.array
import demshep
import numpy as np
import pytest
import rasterio
import rioxarray  # noqa: F401
import xarray as xr
from demshep._grid import Window
from demshep.xarray import _job

UTM = (440000, 30, 0, 4120000, 0, -30), "EPSG:25830"
ROTATED = (440000, 24, 18, 4120000, 18, -24), "EPSG:25830"
GLOBAL = (0, 360 / 130, 0, 90, 0, -2), "EPSG:4326"
DATE_LINE = (179.35, 0.01, 0, 10, 0, -0.01), "EPSG:4326"
POLAR = (-650000, 10000, 0, 450000, 0, -10000), "EPSG:3413"

CASES = [
    (UTM, {"factor": 3}),
    (UTM, {"resolution": 23}),
    (UTM, {"factor": 2, "cells": "mean"}),
    (UTM, {"factor": 2, "no_overshoot": True, "type": "int16"}),
    (UTM, {"factor": 0.23}),
    (UTM, {"resolution": 40, "bbox": (436000, 4118000, 442000, 4123000)}),
    (UTM, {"dst_crs": 4326}),
    (UTM, {"dst_crs": 3035, "resolution": 100}),
    (UTM, {"product": "aspect", "factor": 1.5}),
    (ROTATED, {"factor": 2}),
    (ROTATED, {"north_up": True, "product": "hillshade"}),
    (GLOBAL, {"factor": 2}),
    (GLOBAL, {"resolution": 2, "bbox": (-180, -90, 180, 90), "product": "slope"}),
    (GLOBAL, {"dst_crs": 3413, "resolution": 80000, "bbox": (-4e6, -4e6, 4e6, 4e6)}),
    (GLOBAL, {"dst_crs": "+proj=ortho +lat_0=30 +lon_0=20", "resolution": 1.4e5, "bbox": (-7e6, -7e6, 7e6, 7e6)}),
    (DATE_LINE, {"dst_crs": 32601}),
    (POLAR, {"dst_crs": 4326, "resolution": (3, 0.1), "bbox": (-180, 82, 180, 90)}),
]


def placed(z, transform, crs):
    array = xr.DataArray(z, dims=("y", "x")).rio.write_crs(crs)
    return array.rio.write_transform(rasterio.Affine.from_gdal(*transform))


def run(dem, **options):
    return dem.demshep.derive(**options) if "product" in options else dem.demshep.resample(**options)


def ragged(rng, size):
    """Cut an axis into chunks of which one is empty and some are thinner than any halo."""
    start = rng.integers(1, size - 4)
    cuts = sorted([0, size, start, start, start + 1, start + 3, *rng.integers(1, size, 5)])
    return tuple(np.diff(cuts).tolist())


def huge(side, chunk, cell=5):
    return placed(dask.array.empty((side, side), chunks=chunk, dtype="f4"), (2e5, cell, 0, 48e5, 0, -cell), UTM[1])


@pytest.mark.filterwarnings("ignore::demshep.DemshepWarning")
@pytest.mark.parametrize("method", ["smooth", "classic"])
@pytest.mark.parametrize("case", range(len(CASES)))
def test_any_chunks_give_the_bits_of_the_whole_array(rough, case, method):
    rng, (place, options) = np.random.default_rng([case, len(method)]), CASES[case]
    rough[rng.random(rough.shape) < 0.01] = np.nan
    rough[30:62, 50:75], rough[70:72, :3] = np.nan, -32768  # a wide void, and one that is not declared
    dem = placed(rough, *place)
    whole = run(dem, method=method, **options)
    source = dem.chunk(y=ragged(rng, 90), x=ragged(rng, 130))
    lazy = run(source, method=method, chunks=[side // rng.integers(3, 6) for side in whole.shape], **options)
    assert lazy.data.npartitions >= 9 and lazy.dtype == whole.dtype and np.unique(whole).size > 50
    xr.testing.assert_identical(lazy.compute(), whole)


@pytest.mark.parametrize("case", range(len(CASES)))
def test_the_needs_of_a_large_window_hold_those_of_its_cells(case):
    (transform, crs), options = CASES[case]
    # Eight times the cells each way, so that the halo does not hide a miss.
    fine = [value if i % 3 == 0 else value / 8 for i, value in enumerate(transform)]
    job = _job.Job(demshep.Grid(1040, 720, fine, rasterio.CRS.from_string(crs).to_wkt()), "float32", 1, 0, "", options)
    rng = np.random.default_rng(case)
    with job.plan() as plan:
        for _ in range(40):
            x, y = rng.integers(plan.grid.width), rng.integers(plan.grid.height)
            width, height = (min(rest, rng.integers(1, 300)) for rest in (plan.grid.width - x, plan.grid.height - y))
            cell = Window(x + rng.choice([0, width // 2, width - 1]), y + rng.choice([0, height - 1]), 1, 1)
            missing = np.zeros((720, 1040), bool)
            for value, window in ((True, cell), (False, Window(x, y, width, height))):
                for w in plan.needs(window):
                    missing[w.y : w.y + w.height, w.x : w.x + w.width] = value
            assert not missing.any()


@pytest.mark.parametrize("options", [{"factor": 2}, {"dst_crs": 4326}])
def test_nothing_is_read_until_asked_and_then_only_the_chunks_around(options):
    read = []

    def block(block_id=None):
        read.append(block_id)
        return np.full((200, 200), 5, "f4")

    z = dask.array.map_blocks(block, chunks=((200,) * 9,) * 2, meta=np.empty((0, 0), "f4"))
    result = placed(z, *UTM).demshep.resample(chunks=50, **options)
    assert read == []
    assert result[result.shape[0] // 2, result.shape[1] // 2].compute() == 5
    assert read == [(4, 4)]


def test_chunked_layers_and_transposed_axes_match_the_whole(rough):
    axes = {"x": np.arange(130), "time": [1, 2, 3], "y": np.arange(90)}
    stack = xr.DataArray(np.stack([rough.T * k for k in (1, 2, 3)], axis=1), coords=axes)
    lazy = stack.chunk(x=50, time=2, y=40).demshep.resample(factor=2, chunks={"x": 100, "y": 64})
    assert lazy.chunks == ((100, 100, 60), (1, 1, 1), (64, 64, 52))
    xr.testing.assert_identical(lazy.compute(), stack.demshep.resample(factor=2))


@pytest.mark.parametrize(
    ("chunk", "factor", "side"),
    [(512, 4, 2048), (4096, 5, 4096), (64, 2, 1024), ((32, 8192), 1, 1024), (2048, 0.25, 512), (8192, 1 / 64, 64)],
)
def test_chunks_follow_the_sources_within_dasks_chunk_size(chunk, factor, side):
    assert huge(8192, chunk).demshep.resample(factor=factor).data.chunksize == (side, side)


def test_chunks_shrink_with_dasks_setting():
    with dask.config.set({"array.chunk-size": "1MiB"}):
        assert huge(2000, 1000).demshep.resample(factor=5).data.chunksize == (512, 512)


@pytest.mark.parametrize("options", [{}, {"dst_crs": 3035}])
def test_ten_billion_cells_take_one_small_task_for_each_chunk(options):
    dem = huge(20480, 2048)
    result = dem.demshep.resample(resolution=1, **options).data
    layer = result.dask.layers[result.name]
    assert result.size > 1e10 and len(result.dask) == len(dem.data.dask) + result.npartitions < 1000
    assert max(len(task) - 1 for task in layer.values()) == 4
    assert len(pickle.dumps(dict(layer))) < 300 * result.npartitions


@pytest.mark.filterwarnings("ignore:the scale")
def test_the_same_job_has_the_same_name_and_another_has_not(rough):
    dem = placed(rough, *UTM).chunk(40)
    jobs = [(dem, {}), (dem, {}), (dem, {"cells": "mean"}), (dem + 1, {}), (dem.assign_attrs(scale_factor=2), {})]
    names = [source.demshep.resample(factor=2, **options).data.name for source, options in jobs]
    assert names[0] == names[1] and len(set(names)) == 4


@pytest.mark.parametrize(("options", "threads"), [({}, "1"), ({"threads": 3}, "3")])
def test_a_task_takes_one_thread_unless_told(rough, monkeypatch, options, threads):
    lazy, asked, real = placed(rough, *UTM).chunk(40).demshep.resample(factor=2, **options), [], _job.Plan
    monkeypatch.setattr(_job, "Plan", lambda *a, **k: asked.append(str(a[2]["threads"])) or real(*a, **k))
    lazy.compute()
    assert asked == [threads]


def test_a_tasks_warnings_and_errors_reach_the_caller(rough):
    rough[3, 3] = -9999
    with pytest.warns(demshep.DemshepWarning, match="-9999"):
        placed(rough, *UTM).chunk(40).demshep.resample(factor=2).compute()
    with pytest.raises(demshep.InputError, match="does not fit the type Byte"):
        placed(rough[5:], *UTM).chunk(40).demshep.resample(factor=2, type="uint8").compute()
