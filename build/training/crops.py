"""Training examples: crops of fine terrain, and the coarse cells that a survey might have made of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import NDArray

from . import synthetic

Heights = NDArray[np.float32]

SIDE = 40  # coarse cells along a crop
FACTORS = (3, 4, 5, 5, 6, 7)
# The share of crops that are spot heights. The others are means.
SPOT_SHARE = {"point": 1.0, "mean": 0.0, "auto": 0.58, "noise": 0.3}
ROUNDED_SHARE = {"point": 0.1, "mean": 0.2, "auto": 0.25, "noise": 0.25}
# Wide terraces hide the most, so these crops come on top of the rounded ones.
TERRACED_SHARE = {"point": 0.0, "mean": 0.2, "auto": 0.2, "noise": 0.0}
CLIFF_SHARE = {"point": 0.04, "mean": 0.07, "auto": 0.04, "noise": 0.15}
NOISY_SHARE = 0.88  # of the denoiser's crops. The others teach it to leave clean ground and cliffs alone.


@dataclass(frozen=True)
class Dem:
    """A raster's heights, with NaN at voids."""

    name: str
    z: Heights

    @property
    def weight(self) -> float:
        """How often it is drawn. Size counts for little, and a DEM in whole metres is a poor truth."""
        valid = self.z[np.isfinite(self.z)]
        whole = bool(np.all(valid == np.round(valid)))
        return float(valid.size**0.3 * (0.25 if whole else 1))


@dataclass(frozen=True)
class Example:
    """Coarse cells, and the fine heights that they should give back."""

    coarse: Heights
    fine: Heights
    spot: bool  # each coarse cell is the fine cell at index factor // 2, and not the mean
    bounded: bool = False  # the surface should stay within the range of the fine heights
    terraced: bool = False  # most neighbours were rounded to the same height
    noise: float = 0  # what the network is told


def read_folder(folder: Path) -> list[Dem]:
    """Read the first band of every raster that is large enough to crop."""
    dems = []
    for path in sorted(folder.iterdir()):
        try:
            with rasterio.open(path) as raster:
                z = raster.read(1, masked=True).astype(np.float32).filled(np.nan)
        except rasterio.RasterioIOError:
            continue  # notes and sidecars lie among the rasters
        if min(z.shape) >= SIDE * min(FACTORS):
            dems.append(Dem(path.stem, z))
    return dems


def coarsen(fine: Heights, factor: int, spot: bool) -> Heights:
    """Take the middle cell of each block, or its mean."""
    if spot:
        return fine[factor // 2 :: factor, factor // 2 :: factor]
    rows = fine.reshape(-1, factor, fine.shape[1]).sum(axis=1)
    return np.asarray(sum(rows[:, k::factor] for k in range(factor)) / np.float32(factor * factor))


def typical_rise(z: Heights) -> float:
    """Return the mean difference between neighbours."""
    return float(np.abs(np.diff(z, axis=0)).mean() + np.abs(np.diff(z, axis=1)).mean()) / 2


class Sampler:
    """Draws examples for one kind of cells."""

    def __init__(self, dems: Sequence[Dem], cells: str, rng: np.random.Generator) -> None:
        self.dems, self.cells, self.rng = dems, cells, rng
        weights = np.array([dem.weight for dem in dems])
        self.thresholds = np.cumsum(weights / weights.sum())[:-1]

    def batch(self, size: int) -> list[Example]:
        """Return examples that share a factor."""
        factor = FACTORS[self.rng.integers(len(FACTORS))]
        examples = [self.example(factor) for _ in range(size)]
        if factor == 3 and self.rng.random() < 0.6:
            # At this factor the fine cells are the nodes, so voids need no ghosts to be scored.
            return [replace(e, coarse=synthetic.punched(self.rng, e.coarse)) for e in examples]
        return examples

    def example(self, factor: int) -> Example:
        """Return real terrain, mostly; now and then with lakes or walls, or made-up ground."""
        rng = self.rng
        if self.cells == "noise" and rng.random() < NOISY_SHARE:
            return self.noisy(factor)
        spot, kind = rng.random() < SPOT_SHARE[self.cells], rng.random()
        if rng.random() < CLIFF_SHARE[self.cells]:
            fine = synthetic.bare_cliffs(rng, SIDE * factor)
            if not spot and rng.random() < 0.6:
                # Users also bring cliffs that follow the cells' edges.
                fine = coarsen(fine, factor, spot=True).repeat(factor, axis=0).repeat(factor, axis=1)
            return Example(coarsen(fine, factor, spot), fine, spot, bounded=True)
        if rng.random() < TERRACED_SHARE[self.cells]:
            return self.terraced(factor, spot and rng.random() < 0.3)
        fine = synthetic.hills(rng, SIDE * factor, factor) if kind < 0.04 else self.crop(factor)
        if kind > 0.95:
            fine = synthetic.flooded(rng, fine)
        elif kind > 0.9:
            fine = self.walled(fine, factor)
        elif kind > 0.82:
            fine = synthetic.weathered(rng, fine, factor)
        coarse = coarsen(fine, factor, spot)
        if rng.random() < ROUNDED_SHARE[self.cells]:
            step = np.float32(typical_rise(coarse) * np.exp(rng.uniform(np.log(0.3), np.log(7))) + 1e-6)
            datum = np.float32(rng.random())
            coarse, fine = np.asarray(np.round(coarse / step + datum)), fine / step + datum
        return Example(coarse, fine, spot)

    def terraced(self, factor: int, spot: bool) -> Example:
        """Return ground whose rises are less than the step to which it is rounded, often smooth or on a long slope."""
        rng = self.rng
        fine = self.crop(factor)
        if rng.random() < 0.5:
            fine = synthetic.weathered(rng, fine, factor)
        if rng.random() < 0.5:
            fine = synthetic.tilted(rng, fine, typical_rise(fine) * rng.uniform(0, 3))
        coarse = coarsen(fine, factor, spot)
        step = np.float32(typical_rise(coarse) * np.exp(rng.uniform(np.log(1.2), np.log(5))) + 1e-6)
        datum = np.float32(rng.random())
        rounded = np.round(coarse / step + datum).astype(np.float32)
        return Example(rounded, fine / step + datum, spot, terraced=True)

    def noisy(self, factor: int) -> Example:
        """Return terrain as a satellite sees it: blurred, noisy and mostly rounded, with a rough idea of the noise."""
        rng = self.rng
        fine = synthetic.hills(rng, SIDE * factor, factor) if rng.random() < 0.04 else self.crop(factor)
        if rng.random() < 0.5:
            fine = synthetic.weathered(rng, fine, factor)
        if rng.random() < 0.08:
            fine = self.walled(fine, factor)
        has_lake = rng.random() < 0.08
        if has_lake:
            fine = synthetic.flooded(rng, fine)
        means = coarsen(fine, factor, spot=False)
        bend = sum(float(np.abs(np.diff(means, 2, axis)).mean()) for axis in (0, 1)) / 2
        deviation = bend * np.exp(rng.uniform(np.log(0.08), np.log(8))) + 1e-6
        # A survey that is clean beside its relief is sharp too, which leads into the examples without noise.
        blur = rng.uniform(0.1, 1.1) * min(1, (3 * deviation / (bend + 1e-6)) ** 0.5)
        seen = synthetic.blurred(means, blur)
        # An error in position is an error in height on a slope, so the noise there is up to twice that of level ground.
        slip = rng.uniform(0, 0.4) * np.hypot(*np.gradient(seen))
        local = np.minimum(np.hypot(deviation, slip), 2 * deviation).astype(np.float32)
        coarse = seen + local * synthetic.speckle(rng, SIDE)
        if has_lake:
            # Publishers flatten water by hand.
            coarse = np.where(coarsen(fine, factor, spot=True) == fine.min(), fine.min(), coarse.clip(fine.min()))
        stated = deviation * np.exp(rng.normal(0, 0.3))  # people state one figure for a whole product
        if rng.random() < 0.7:
            step = np.float32(deviation * rng.uniform(0.15, 1))
            coarse, fine, stated = np.round(coarse / step), fine / step, stated / step
        return Example(coarse, fine, spot=False, noise=float(stated))

    def walled(self, fine: Heights, factor: int) -> Heights:
        """Add scarps and dikes that are well above the ground's own rises."""
        height = typical_rise(fine) * factor * self.rng.uniform(1, 12)
        return np.asarray(fine + synthetic.walls(self.rng, len(fine)) * height, np.float32)

    def crop(self, factor: int) -> Heights:
        """Return a square without voids that is not flat, in any of its eight orientations."""
        rng, side = self.rng, SIDE * factor
        for _ in range(10_000):
            z = self.dems[int(np.searchsorted(self.thresholds, rng.random()))].z
            if min(z.shape) < side:
                continue
            row, column = rng.integers(z.shape[0] - side + 1), rng.integers(z.shape[1] - side + 1)
            crop = z[row : row + side, column : column + side]
            if np.ptp(crop) > 0:
                crop = np.rot90(crop.T if rng.random() < 0.5 else crop, int(rng.integers(4)))
                return np.ascontiguousarray(crop - crop[0, 0])
        raise SystemExit(f"the DEMs have hardly any squares of {side} cells without voids; add larger ones")
