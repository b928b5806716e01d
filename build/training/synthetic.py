"""Made-up terrain for what surveys show too seldom: sheer cliffs, still water and perfectly smooth ground."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Heights = NDArray[np.float32]


def _turned_axes(rng: np.random.Generator, side: int) -> tuple[Heights, Heights]:
    """Return coordinates about a random point, in sides of the crop. A quarter of them follow the grid."""
    angle = rng.integers(8) * np.pi / 4 if rng.random() < 0.25 else rng.uniform(0, 2 * np.pi)
    x = (np.arange(side) / side - rng.uniform(0.1, 0.9)).astype(np.float32)[None, :]
    y = (np.arange(side) / side - rng.uniform(0.1, 0.9)).astype(np.float32)[:, None]
    cos, sin = np.float32(np.cos(angle)), np.float32(np.sin(angle))
    return np.asarray(cos * x + sin * y), np.asarray(cos * y - sin * x)


def walls(rng: np.random.Generator, side: int) -> Heights:
    """Return 0 and 1, parted by the outlines of half planes, dikes, boxes and discs."""
    raised = np.zeros((side, side), bool)
    for _ in range(rng.integers(1, 4)):
        u, v = _turned_axes(rng, side)
        shape = rng.random()
        if shape < 0.45:
            raised ^= u > 0
        elif shape < 0.6:
            raised ^= np.abs(u) < rng.uniform(0.01, 0.04)
        elif shape < 0.85:
            raised ^= (np.abs(u) < rng.uniform(0.05, 0.3)) & (np.abs(v) < rng.uniform(0.05, 0.3))
        else:
            raised ^= u * u + v * v < rng.uniform(0.08, 0.4) ** 2
    return np.asarray(raised ^ (rng.random() < 0.3), np.float32)


def bare_cliffs(rng: np.random.Generator, side: int) -> Heights:
    """Return level ground with cliffs of 100."""
    return 100 * walls(rng, side)


def hills(rng: np.random.Generator, side: int, factor: int) -> Heights:
    """Return a sum of waves that the coarse cells resolve well."""
    shortest = np.exp(rng.uniform(np.log(5), np.log(30))) * factor / side
    z = np.zeros((side, side), np.float32)
    for _ in range(rng.integers(1, 6)):
        length = float(shortest * rng.uniform(1, 3))
        z += 100 * length * np.sin(_turned_axes(rng, side)[0] * (2 * np.pi / length))
    return z


def tilted(rng: np.random.Generator, z: Heights, rise: float) -> Heights:
    """Lay the ground on a plane that rises so much in each cell, in any direction."""
    along, _ = _turned_axes(rng, len(z))
    return np.asarray(z + np.float32(rise * len(z)) * along)


def flooded(rng: np.random.Generator, z: Heights) -> Heights:
    """Fill the low ground with still water."""
    wet: Heights = np.maximum(z, np.float32(np.quantile(z[::4, ::4], rng.uniform(0.1, 0.6))))
    return wet


def punched(rng: np.random.Generator, z: Heights) -> Heights:
    """Void a few lone cells, and a box or a disc."""
    u, v = _turned_axes(rng, len(z))
    extent = np.maximum(np.abs(u), np.abs(v) * rng.uniform(1, 3)) if rng.random() < 0.5 else np.hypot(u, v)
    void = (extent < rng.uniform(0.05, 0.3)) | (rng.random(z.shape) < 0.15 * rng.random() ** 3)
    return np.where(void, np.float32(np.nan), z)


def blurred(z: Heights, sigma: float) -> Heights:
    """Return a square under a Gaussian of sigma cells."""
    at = np.arange(len(z), dtype=np.float32)
    exponent = 0.5 * ((at[:, None] - at) / np.float32(sigma)) ** 2
    blur = np.where(exponent < 20, np.exp(-np.minimum(exponent, 20)), np.float32(0))  # tiny weights are slow
    blur /= blur.sum(axis=1, keepdims=True)
    return np.asarray(blur @ z @ blur.T)


def weathered(rng: np.random.Generator, z: Heights, factor: int) -> Heights:
    """Round the ground off, as soil creep does, and keep a little of its texture."""
    rounded = blurred(z, factor * rng.uniform(0.15, 0.7))
    return np.asarray(rounded + np.float32(rng.uniform(0, 0.35)) * (z - rounded))


def speckle(rng: np.random.Generator, side: int) -> Heights:
    """Return noise of deviation 1 as radar and stereo pairs make it: correlated over about a cell, and uneven."""
    margin = 3

    def field(sigma: float) -> Heights:
        white = rng.standard_normal((side + 2 * margin,) * 2, np.float32)
        smooth = blurred(white, sigma)[margin:-margin, margin:-margin]
        return np.asarray(smooth / smooth.std())

    correlation = rng.uniform(0.4, 1.0) if rng.random() < 0.85 else rng.uniform(0.1, 0.4)
    noise = field(correlation) * np.exp(np.float32(rng.uniform(0, 0.3)) * field(3))
    return np.asarray(noise / noise.std())
