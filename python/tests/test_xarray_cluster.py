"""Lazy results on worker processes. Everything listens and connects on loopback only."""

import os
import signal
import time

import demshep  # noqa: F401
import numpy as np
import pytest
import rioxarray
import xarray as xr
from distributed import Client, LocalCluster


@pytest.fixture(scope="module")
def client():
    addresses = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **addresses) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def dem(rough, write_dem):
    rough[30:62, 50:75] = -9999
    return write_dem(rough, nodata=-9999)


@pytest.mark.parametrize("options", [{"factor": 4}, {"method": "classic", "dst_crs": 4326}])
def test_a_cluster_writes_the_whole_arrays_bits_to_zarr(client, dem, tmp_path, options):
    lazy = rioxarray.open_rasterio(dem, masked=True, chunks=32, lock=False).demshep.resample(chunks=64, **options)
    lazy.to_dataset(name="height").to_zarr(tmp_path / "fine.zarr", consolidated=False)
    saved = xr.open_zarr(tmp_path / "fine.zarr", decode_coords="all", consolidated=False, chunks=None).height
    whole = rioxarray.open_rasterio(dem, masked=True).demshep.resample(**options)
    xr.testing.assert_equal(saved, whole)
    assert (saved.rio.crs, saved.rio.transform()) == (whole.rio.crs, whole.rio.transform())
    assert any(client.run(lambda: "libdemshep" in open("/proc/self/maps").read()).values())  # noqa: SIM115


def test_a_worker_killed_midway_changes_no_bit(client, dem, tmp_path):
    def hold(block, block_id=None):
        """Stop the first worker that reaches the middle chunk, and tell who it is."""
        if block_id == (0, 2, 3) and not (tmp_path / "victim").exists():
            (tmp_path / "pid").write_text(str(os.getpid()))
            (tmp_path / "pid").rename(tmp_path / "victim")
            time.sleep(120)
        return block

    workers = client.run(os.getpid).values()
    lazy = rioxarray.open_rasterio(dem, chunks=32, lock=False).demshep.resample(factor=4, chunks=64).data
    future = client.compute(lazy.map_blocks(hold, meta=lazy._meta))
    deadline = time.monotonic() + 100
    while not (tmp_path / "victim").exists():
        assert time.monotonic() < deadline and not future.done()
        time.sleep(0.02)
    victim = int((tmp_path / "victim").read_text())
    assert victim in workers
    os.kill(victim, signal.SIGKILL)
    np.testing.assert_array_equal(future.result(timeout=100), rioxarray.open_rasterio(dem).demshep.resample(factor=4))
    client.wait_for_workers(2, timeout=100)
    assert victim not in client.run(os.getpid).values()


def test_workers_forked_after_the_graph_was_built_compute_it(run_python, dem):
    script = """
        import dask, rioxarray, demshep
        with rioxarray.open_rasterio("dem.tif") as file:
            dem = file.load()
        lazy = dem.chunk(50).demshep.resample(factor=2, chunks=64)
        with dask.config.set({"scheduler": "processes", "num_workers": 2, "multiprocessing.context": "fork"}):
            print(lazy.compute().identical(dem.demshep.resample(factor=2)))
            try:
                dem.chunk().demshep.resample(factor=2, type="uint8").compute()
            except demshep.InputError as error:
                print("does not fit" in str(error))
    """
    assert run_python(script) == "True\nTrue\n"
