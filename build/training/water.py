"""Which nodes are still water, whose level the network may not change. core/internal/refine/water.go finds the same."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .features import LARGEST_LONE_STEP

Heights = NDArray[np.float32]
Mask = NDArray[np.bool_]

OPEN_REACH = 2
FEWEST_OPEN = 9
TERRACE_REACH = 14
COVE_REACH = 4
NEIGHBOURS = [(i, j) for j in (-1, 0, 1) for i in (-1, 0, 1)]


def _shifted(z: Heights, i: int, j: int) -> Heights:
    """Return for each cell the value i columns and j rows on, with NaN outside."""
    rows, columns = z.shape
    moved = np.full_like(z, np.nan)
    moved[max(-j, 0) : rows - max(j, 0), max(-i, 0) : columns - max(i, 0)] = z[
        max(j, 0) : rows - max(-j, 0), max(i, 0) : columns - max(-i, 0)
    ]
    return moved


def _spread(z: Heights, marked: Mask, reach: int) -> Mask:
    """Mark the cells that so many moves between neighbours of equal height lead to."""
    for _ in range(reach):
        levels = np.where(marked, z, np.float32(np.nan))
        marked = np.any([_shifted(levels, i, j) == z for i, j in NEIGHBOURS], axis=0)
    return marked


def find(z: Heights) -> Mask:
    """Return the cells of flats that are wide and are no terraces."""
    if not (z[1:] == z[:-1]).any():
        return np.zeros(z.shape, bool)
    span = range(-OPEN_REACH, OPEN_REACH + 1)
    around = np.stack([_shifted(z, i, j) for j in span for i in span])
    equal = (around == z).sum(axis=0)
    is_open = (equal >= FEWEST_OPEN) & (equal == np.isfinite(around).sum(axis=0))
    if not is_open.any():
        return np.asarray(is_open)
    brinks = np.zeros(z.shape, bool)
    for i, j in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        below = _shifted(z, i, j)
        brinks |= (below < z) & (z - below <= LARGEST_LONE_STEP) & (_shifted(z, 2 * i, 2 * j) == below)
    return _spread(z, is_open & ~_spread(z, brinks, TERRACE_REACH), COVE_REACH)


def held_nodes(z: Heights, water: Mask, shore: int) -> Mask:
    """Return the nodes of water that have no other height within shore nodes."""
    held = water.repeat(3, 0).repeat(3, 1)
    if water.any():
        nodes = z.repeat(3, 0).repeat(3, 1)
        for i, j in NEIGHBOURS:
            held &= ~(np.abs(_shifted(nodes, shore * i, shore * j) - nodes) > 0)
    return held
