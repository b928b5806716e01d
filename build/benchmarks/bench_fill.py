"""demshep fill beside GDAL's FillNodata: errors in voids that are cut into real DEMs, and times on synthetic ones."""

from __future__ import annotations

import statistics
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal
from scipy import ndimage

from . import terrain
from .bench_accuracy import Heights, read, real_dems
from .harness import DEMSHEP, THREADS, Bench, Command, peer

Voids = NDArray[np.bool_]

VOID_SHARE = 0.12
ERROR_GOALS = {4: 0.35, 16: 0.42, 48: 0.49}  # by the voids' width in cells
CROP = 500  # Errors are measured in so many columns and rows of each DEM.
SEEDS = 3  # So many patterns of voids are cut into each, since one has only a few wide voids.
SIDE = 4000  # Times are measured on so many columns and rows.


def blobs(shape: tuple[int, ...], width: int, seed: int) -> Voids:
    """Return irregular voids about so many cells wide: the highest part of smoothed noise."""
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal(shape), width / 2.2, mode="wrap")
    highest: Voids = noise > np.quantile(noise, 1 - VOID_SHARE)
    return highest


def ours(bench: Bench, source: Path) -> Command:
    return [DEMSHEP, "fill", "-q", "--threads", THREADS, source, bench.output]


def theirs(bench: Bench, source: Path) -> Command:
    """GDAL has had its own program for this since 3.11, and before that only a Python script."""
    if Path(peer("gdal")).is_file():
        return [peer("gdal"), "raster", "fill-nodata", "-q", source, bench.output]
    return [peer("gdal_fillnodata.py"), "-q", source, bench.output]


def filled_by_gdal(source: Path) -> Heights:
    """Return the result of FillNodata with the defaults of its programs."""
    copy = gdal.GetDriverByName("MEM").CreateCopy("", gdal.Open(str(source)))
    gdal.FillNodata(copy.GetRasterBand(1), None, maxSearchDist=100, smoothingIterations=0)
    z: Heights = copy.ReadAsArray().astype(float)
    return np.where(z == terrain.NODATA, np.nan, z)


def error_ratio(bench: Bench, truth: Heights, width: int) -> float:
    """Return the mean absolute error over GDAL's, in the cells that both fill."""
    errors = np.zeros(2)
    for seed in range(SEEDS):
        voids = blobs(truth.shape, width, seed)
        source = terrain.write(bench.folder / "holed.tif", np.where(voids, np.nan, truth).astype(np.float32))
        bench.output.unlink(missing_ok=True)
        subprocess.run(list(map(str, ours(bench, source))), check=True)
        misses = np.abs(np.array([read(bench.output), filled_by_gdal(source)]) - truth)
        errors += misses[:, voids & np.isfinite(misses).all(axis=0)].sum(axis=1)
    return float(errors[0] / errors[1])


def report_errors(bench: Bench) -> None:
    rows = {width: f"Mean error in voids {width} cells wide" for width in ERROR_GOALS}
    rows = {width: name for width, name in rows.items() if bench.wants(name)}
    dems = [read(path)[:CROP, :CROP] for path in real_dems()] if rows else []
    for width, name in rows.items() if dems else ():
        ratios = [error_ratio(bench, truth, width) for truth in dems]
        bench.report(name, statistics.geometric_mean(ratios), ERROR_GOALS[width])
        bench.report("… on the worst DEM", max(ratios), 1)
        print("      each DEM:", *(f"{ratio:.3f}" for ratio in ratios))


def tiled_blobs(width: int) -> Voids:
    return np.tile(blobs((SIDE // 4, SIDE // 4), width, seed=1), (4, 4))


def single_cells() -> Voids:
    row, column = np.ogrid[:SIDE, :SIDE]
    voids: Voids = (row % 4 == 2) & (column % 4 == 2)
    return voids


def river() -> Voids:
    """Return one void of ten bends, which is about 9 cells wide and 16,000 long."""
    row, column = np.ogrid[:SIDE, :SIDE]
    voids: Voids = (abs(row - SIDE / 2 - 800 * np.sin(column / 60)) < 60) & (abs(column - SIDE / 2) < 950)
    return voids


TIMED: dict[str, Callable[[], Voids]] = {
    "Time with 12% voids, 4 cells wide": lambda: tiled_blobs(4),
    "Time with 12% voids, 16 cells wide": lambda: tiled_blobs(16),
    "Time with 12% voids, 48 cells wide": lambda: tiled_blobs(48),
    "Time with a million voids of one cell": single_cells,
    "Time with one winding river": river,
}


def report_times(bench: Bench) -> None:
    peaks = []
    for name in filter(bench.wants, TIMED):
        z = np.tile(terrain.fractal(SIDE // 2, SIDE // 2), (2, 2))
        z[TIMED[name]()] = np.nan
        source = terrain.write(bench.folder / "holed.tif", z)
        costs = bench.race({"demshep fill": ours(bench, source), "GDAL": theirs(bench, source)}, rounds=3)
        bench.report(name, costs["demshep fill"].seconds / costs["GDAL"].seconds, 3)
        peaks.append(costs["demshep fill"].megabytes)
    if peaks:
        bench.report("Peak MB in any of these", max(peaks))


def run(bench: Bench) -> None:
    report_errors(bench)
    report_times(bench)
