"""How far the adaptive method overshoots a cliff of 100 m, and how far any 3 x 3 nodes must if they keep its means."""

from __future__ import annotations

import subprocess

import numpy as np
from scipy import optimize, sparse

from .bench_accuracy import Heights, read
from .bench_adaptive import write
from .harness import DEMSHEP, Bench

HEIGHT = 100
SCALE = 3  # nodes along a cell
# The linear programme has so many cells along a side. Those in the margin are bound by nothing, so no border matters.
SIDE, MARGIN = 9, 2
ANGLES = (0, 15, 30, 45)


def cliff(side: int, degrees: float) -> Heights:
    """Return cells that are each wholly above or below a straight cliff, so that it runs in steps."""
    row, column = np.mgrid[:side, :side] - side / 2 + 0.3
    angle = np.radians(degrees)
    return np.where(column * np.cos(angle) + row * np.sin(angle) > 0, float(HEIGHT), 0.0)


def resampled(bench: Bench, z: Heights, *flags: object) -> Heights:
    source = write(bench.folder / "cliff.tif", z)
    subprocess.run(list(map(str, [DEMSHEP, "resample", source, bench.output, "--overwrite", "-q", *flags])), check=True)
    return read(bench.output)


def responses(bench: Bench, factor: int) -> Heights:
    """Return the smooth surface inside the margin, factor times finer than the nodes, when each node in turn is 1."""
    nodes = SCALE * SIDE
    impulse = np.zeros((2 * nodes, 2 * nodes))
    impulse[nodes, nodes] = 1
    surface = resampled(bench, impulse, "--factor", factor, "--type", "Float64")
    surface[np.abs(surface) < 1e-6] = 0
    inner = factor * SCALE * (SIDE - 2 * MARGIN)
    starts = [factor * (nodes - node + SCALE * MARGIN) for node in range(nodes)]
    return np.array([surface[y : y + inner, x : x + inner] for y in starts for x in starts])


def least_overshoot(surface: Heights, means: Heights, z: Heights, level: bool) -> float:
    """Solve for the nodes that keep the means of z and overshoot least.

    surface and means have a column for each node. With level, those three nodes or more from the cliff stay level.
    """
    at_nodes = z.repeat(SCALE, 0).repeat(SCALE, 1)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(at_nodes, 2, mode="edge"), (5, 5))
    held = level & (np.ptp(around, axis=(2, 3)) == 0)
    bounds = [(height, height) if fixed else (None, None) for height, fixed in zip(at_nodes.flat, held.flat)]
    inner = np.s_[MARGIN:-MARGIN, MARGIN:-MARGIN]
    movable = ~held.reshape(SIDE, SCALE, SIDE, SCALE).all(axis=(1, 3))[inner].ravel()
    # The last unknown is the overshoot.
    ones = np.ones(len(surface))
    solution = optimize.linprog(
        c=np.r_[np.zeros(at_nodes.size), 1],
        A_ub=sparse.csr_array(np.r_[np.c_[surface, -ones], np.c_[-surface, -ones]]),
        b_ub=np.r_[HEIGHT * ones, 0 * ones],
        A_eq=np.c_[means, np.zeros(len(means))][movable],
        b_eq=z[inner].ravel()[movable],
        bounds=[*bounds, (0, None)],
        method="highs-ipm",
    )
    return float(solution.fun)


def run(bench: Bench) -> None:
    for cells, goal in (("auto", 10), ("point", 10), ("mean", 17)):
        flags = "--factor", 6, "--method", "adaptive", "--cells", cells
        surfaces = [resampled(bench, cliff(30, degrees), *flags) for degrees in range(0, 360, 15)]
        bench.report(
            f"overshoot with --cells {cells}", np.abs(np.array(surfaces) - HEIGHT / 2).max() - HEIGHT / 2, goal
        )

    surface = responses(bench, 2)
    surface = surface.reshape(len(surface), -1).T
    fine, inner = responses(bench, 8), SIDE - 2 * MARGIN
    means = fine.reshape(len(fine), inner, -1, inner, fine.shape[1] // inner).mean(axis=(2, 4)).reshape(len(fine), -1).T
    for name, level in (("any nodes that keep the means", False), ("… and the ground beside the cliff level", True)):
        least = max(least_overshoot(surface, means, cliff(SIDE, degrees), level) for degrees in ANGLES)
        bench.report(f"least overshoot of {name}", least)
