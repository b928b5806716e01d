"""A result far larger than the workers' memory, written to Zarr by one Dask worker and by two."""

from __future__ import annotations

import os
import shutil
import time
from pathlib import Path
from typing import Any

import demshep
import numpy as np
import rioxarray
import zarr
from distributed import Client, LocalCluster

from . import terrain
from .harness import Bench

SIDE, CELL, FINE_CELL = 6000, 5, 1
CELLS = (SIDE * CELL // FINE_CELL) ** 2
MEMORY_LIMIT = 500e6  # bytes for each worker
CHUNK = 2048
NATION_KM2 = 500_000  # about Spain's area


def run(bench: Bench) -> None:
    z = terrain.fractal(SIDE, SIDE)
    source, store = terrain.write(bench.folder / "national.tif", z, CELL), bench.folder / "national.zarr"
    corner = demshep.resample(z[:900, :900], factor=CELL / FINE_CELL)[:4000, :4000]
    print(
        f"  {SIDE} x {SIDE} float32 from {CELL} m to {FINE_CELL} m: {4 * CELLS / 1e9:.1f} GB to Zarr, compressed with "
        f"Blosc LZ4; workers of one thread and {MEMORY_LIMIT / 1e6:.0f} MB"
    )
    seconds, peak = {}, 0.0
    for workers in (1, 2):
        with _cluster(workers) as cluster, Client(cluster) as client:
            pids = set(client.run(os.getpid).values())
            _write(source, store, slice(2 * CHUNK))  # workers import and load what they need
            seconds[workers] = _write(source, store, slice(None))
            if set(client.run(os.getpid).values()) != pids:
                raise RuntimeError("a worker was restarted, so its peak memory is not known")
            megabytes = max(map(_peak, pids))
        peak = max(peak, megabytes)
        print(f"    {f'workers: {workers}':<58}{seconds[workers]:8.3f} s{megabytes:7.0f} MB", flush=True)
        written: Any = zarr.open_array(store / "height", mode="r")
        if not np.array_equal(written[0, :4000, :4000], corner):
            raise RuntimeError("the store does not hold the heights that demshep.resample gives")
    stored = sum(path.stat().st_size for path in store.rglob("*") if path.is_file())
    shutil.rmtree(store)
    source.unlink()

    bench.report("Seconds on one worker", seconds[1])
    bench.report("Seconds on two workers", seconds[2])
    bench.report("Peak MB of a worker", peak, at_most=MEMORY_LIMIT / 1e6)
    times = NATION_KM2 * 1e6 / FINE_CELL**2 / CELLS
    bench.report(f"Hours for {NATION_KM2:,} km² on two workers (an estimate)", seconds[2] * times / 3600)
    bench.report("TB stored for that (an estimate)", stored * times / 1e12)


def _cluster(workers: int) -> Any:
    # Without a dashboard the scheduler still serves HTTP, by default on a fixed port.
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        memory_limit=MEMORY_LIMIT,
        env={"GDAL_CACHEMAX": "16"},  # megabytes; the default is 5% of the machine's memory
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


def _write(source: Path, store: Path, part: slice) -> float:
    """Return the seconds from opening the source to the last chunk written."""
    shutil.rmtree(store, ignore_errors=True)
    start = time.perf_counter()
    dem: Any = rioxarray.open_rasterio(source, masked=True, chunks={"x": 1024, "y": 1024}, lock=False)
    fine = dem.demshep.resample(resolution=FINE_CELL, chunks=CHUNK).isel(x=part, y=part)
    fine.encoding["compressors"] = zarr.codecs.BloscCodec(cname="lz4", shuffle="shuffle")
    fine.to_dataset(name="height").to_zarr(store, consolidated=False)
    return time.perf_counter() - start


def _peak(pid: int) -> float:
    """Return the most memory that a process has held, in megabytes."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) * 1024 / 1e6
