"""Blending beside gdalwarp's plain mosaic, which leaves the step, and the memory that a long rim takes."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from . import terrain
from .harness import GDALWARP, Bench
from .rows import Row, beside, resample

STEP = 5  # metres
COARSER = 10  # times


def write_surveys(fine: Path, coarse: Path, side: int, across: int) -> None:
    """Write a survey of 2 m cells that covers half of the ground, in ragged patches, and a coarser one of all of it."""
    ground = np.tile(terrain.fractal(side, side), (1, across))
    terrain.write(coarse, ground.reshape(side // COARSER, COARSER, -1, COARSER).mean((1, 3)), cell=2 * COARSER)
    terrain.write(fine, np.where(ground > np.median(ground), ground + STEP, np.nan).astype(np.float32), cell=2)


def write_holed(holed: Path, other: Path) -> None:
    """Write a tile of SRTM's size with 2% of voids, and another DEM on the same grid."""
    ground = terrain.fractal(3600, 3600)
    noise = terrain.fractal(3600, 3600, seed=2, roughness=1.2)
    terrain.write(other, ground, cell=30)
    terrain.write(holed, np.where(noise < np.quantile(noise, 0.98), ground + STEP, np.nan).astype(np.float32), cell=30)


def run(bench: Bench) -> None:
    upper, lower = bench.folder / "upper.tif", bench.folder / "lower.tif"

    def rows(name: str, distance: str) -> list[Row]:
        return [
            Row(f"{name}, not blended", resample(bench, lower, "--add-input", upper)),
            Row(f"{name}, blended", resample(bench, lower, "--add-input", upper, "--blend", distance), memory=True),
        ]

    def gdalwarp(cell: int) -> list[object]:
        return [*GDALWARP, "-r", "cubic", "-tr", cell, cell, lower, upper, bench.output]

    beside(bench, gdalwarp(2), rows("Patches of 2 m in 20 m", "200m"), lambda: write_surveys(upper, lower, 2000, 4))
    beside(bench, gdalwarp(30), rows("Voids from another DEM", "300m"), lambda: write_holed(upper, lower))
