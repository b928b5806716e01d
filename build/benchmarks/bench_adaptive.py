"""The adaptive method's accuracy on the real DEMs in $DEMSHEP_TEST_DATA/dems, beside gdalwarp's cubic."""

from __future__ import annotations

import json
import statistics
import subprocess
from pathlib import Path

import numpy as np
from osgeo import gdal
from scipy import ndimage

from .bench_accuracy import Heights, read, real_dems
from .harness import DEMSHEP, Bench

MARGIN = 5  # coarse cells beside borders and voids that are not scored
MEASURES = ("mean", "RMSE", "slope", "contours")
# What the coarse cells are, the flags, and the goal at factor 5.
TRIPS: tuple[tuple[str, str, float | None], ...] = (
    ("spot heights", "--method adaptive --cells point", 0.91),
    ("means", "--method adaptive --cells mean", 0.74),
    ("spot heights", "--method adaptive", 0.95),
    ("means", "--method adaptive", 0.79),
    ("rounded means", "--method adaptive", 0.62),
    ("rounded means", "--method adaptive --cells mean", 0.80),
)
# These run on every kind of cell, at factor 5 alone.
OTHERS = ("--method adaptive --no-overshoot", "--method smooth", "--method smooth --cells mean", "--method classic")
PEERS = ("-r lanczos", "-r cubicspline")
Factor = tuple[int, int]  # down, across


def terrace_step(coarse: Heights) -> float:
    """Return the step at which rounding makes 60% of neighbours equal."""
    low, high = 1e-6, float(np.nanmax(coarse) - np.nanmin(coarse))
    for _ in range(30):
        step = (low * high) ** 0.5
        rounded = np.round(coarse / step)
        rises = np.concatenate([np.diff(rounded, axis=axis).ravel() for axis in (0, 1)])
        low, high = (step, high) if np.mean(rises[np.isfinite(rises)] == 0) < 0.6 else (low, step)
    return high


def write(path: Path, z: Heights, factor: Factor = (1, 1), shift: tuple[float, float] = (0, 0)) -> Path:
    raster = gdal.GetDriverByName("GTiff").Create(str(path), z.shape[1], z.shape[0], 1, gdal.GDT_Float32)
    raster.SetGeoTransform((1000 + shift[1], factor[1], 0, 1000 - shift[0], 0, -factor[0]))
    raster.GetRasterBand(1).SetNoDataValue(np.nan)
    raster.GetRasterBand(1).WriteArray(z)
    return path


def errors(bench: Bench, dem: Heights, cells: str, factor: Factor, commands: list[list[str]]) -> list[list[float]]:
    """Return each of MEASURES for each command, on a round trip."""
    rows, columns = dem.shape[0] // factor[0], dem.shape[1] // factor[1]
    truth = dem[: rows * factor[0], : columns * factor[1]]
    means = truth.reshape(rows, factor[0], columns, factor[1]).mean(axis=(1, 3))
    coarse, shift = means, (0.0, 0.0)
    if cells == "spot heights":
        coarse = truth[factor[0] // 2 :: factor[0], factor[1] // 2 :: factor[1]]
        shift = (1 - factor[0] % 2) / 2, (1 - factor[1] % 2) / 2
    elif cells == "rounded means":
        step = terrace_step(means)
        coarse, truth = np.round(means / step), np.divide(truth, step)
    near = ndimage.binary_dilation(np.isnan(means), np.ones((3, 3)), MARGIN, border_value=True)
    truth = np.where(near.repeat(factor[0], 0).repeat(factor[1], 1), np.nan, truth)
    source, reference = (
        write(bench.folder / "coarse.tif", coarse, factor, shift),
        write(bench.folder / "fine.tif", truth),
    )
    grid = ["-q", "-overwrite", "-te", 1000, 1000 - truth.shape[0], 1000 + truth.shape[1], 1000, "-tr", 1, 1]
    found = []
    for command in commands:
        subprocess.run([*command, *map(str, [*grid, source, bench.output])], check=True)
        off = read(bench.output) - truth
        contours = json.loads(
            subprocess.check_output([DEMSHEP, "compare", reference, bench.output, "-q", "--json", "-"])
        )
        slope = np.nanmean(np.hypot(*np.gradient(off)))
        measures = np.nanmean(abs(off)), np.nanmean(off**2) ** 0.5, slope, contours["horizontal"]["mean"]
        found.append([float(measure) for measure in measures])
    return found


def command_for(flags: str) -> list[str]:
    program = ["gdalwarp"] if flags.startswith("-r") else [str(DEMSHEP), "resample"]
    return [*program, *flags.split()]


def run(bench: Bench) -> None:
    dems = [read(path) for path in real_dems()]
    for factor in ((5, 5), (2, 2), (4, 4), (8, 8), (3, 9)) if dems else ():
        print(f"  coarsened {factor[0]} x {factor[1]} times; error / gdalwarp cubic's, in geometric mean")
        for cells in dict.fromkeys(cells for cells, *_ in TRIPS):
            trips = [(flags, goal) for kind, flags, goal in TRIPS if kind == cells]
            if factor == (5, 5):
                trips += [(flags, None) for flags in (*OTHERS, *PEERS)]
            commands = [command_for("-r cubic"), *(command_for(flags) for flags, _ in trips)]
            each = np.array([errors(bench, dem, cells, factor, commands) for dem in dems])
            for k, (flags, goal) in enumerate(trips, 1):
                ratios = dict(zip(MEASURES, (each[:, k] / each[:, 0]).T))
                goal = goal if factor == (5, 5) else None
                bench.report(f"{cells}, {flags}", statistics.geometric_mean(ratios["mean"]), goal)
                if goal:
                    bench.report("    its worst DEM", max(ratios["mean"]), 1.02)
                print("     ", *(f"{name} {statistics.geometric_mean(ratios[name]):.3f};" for name in MEASURES), end="")
                print(" each DEM:", *(f"{ratio:.3f}" for ratio in ratios["mean"]), flush=True)
