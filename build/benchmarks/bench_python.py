"""The Python package on arrays, beside OpenCV and SciPy."""

from __future__ import annotations

import cv2
import demshep
import numpy as np
from scipy.interpolate import RectBivariateSpline

from . import terrain
from .harness import THREADS, Bench

SIDE, FACTOR, POINTS = 2000, 4, 1_000_000


def run(bench: Bench) -> None:
    cv2.setNumThreads(THREADS)
    z = terrain.fractal(SIDE, SIDE)
    nodes = np.arange(SIDE, dtype=np.float64)
    centres = (np.arange(SIDE * FACTOR) + 0.5) / FACTOR - 0.5

    print(f"  {SIDE} x {SIDE} float32 to {FACTOR} times finer, each allocating its output")
    costs = bench.race(
        {
            "demshep.resample": lambda: demshep.resample(z, factor=FACTOR, threads=THREADS),
            "demshep.resample, classic": lambda: demshep.resample(z, factor=FACTOR, method="classic", threads=THREADS),
            "cv2.resize, cubic": lambda: cv2.resize(z, None, fx=FACTOR, fy=FACTOR, interpolation=cv2.INTER_CUBIC),
        },
        rounds=9,
    )
    spline = "RectBivariateSpline (one thread, float64)"
    costs |= bench.race({spline: lambda: RectBivariateSpline(nodes, nodes, z)(centres, centres)}, rounds=1)
    smooth, opencv = costs["demshep.resample"].seconds, costs["cv2.resize, cubic"].seconds
    bench.report("`resample` ÷ OpenCV", smooth / opencv, at_most=1.2)
    bench.report("`resample`, `classic` ÷ OpenCV", costs["demshep.resample, classic"].seconds / opencv)
    bench.report("`resample` ÷ SciPy", smooth / costs[spline].seconds)

    print(f"  {POINTS:,} scattered points on {SIDE} x {SIDE}, construction included")
    x, y = np.random.default_rng(1).uniform(0, SIDE - 1, (2, POINTS))
    costs = bench.race(
        {
            "demshep.Surface": lambda: demshep.Surface(z, nodes, nodes, threads=THREADS)(x, y),
            "demshep.Surface, one thread": lambda: demshep.Surface(z, nodes, nodes, threads=1)(x, y),
            spline: lambda: RectBivariateSpline(nodes, nodes, z).ev(y, x),
        },
        rounds=3,
    )
    bench.report("`Surface` ÷ SciPy", costs["demshep.Surface"].seconds / costs[spline].seconds, at_most=1)
    bench.report(
        "`Surface` on one thread ÷ SciPy", costs["demshep.Surface, one thread"].seconds / costs[spline].seconds
    )
