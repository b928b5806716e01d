"""demshep resample beside gdalwarp and gdal_translate, from file to file."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from . import terrain
from .harness import DEMSHEP, GDALWARP, THREADS, Bench, Command

MEGABYTES = 250


def ours(bench: Bench, source: Path, *flags: object) -> Command:
    return [DEMSHEP, "resample", "-q", "--threads", THREADS, source, bench.output, *flags]


def gdalwarp(bench: Bench, source: Path, *flags: object) -> Command:
    return [*GDALWARP, "-r", "cubic", *flags, source, bench.output]


def fourfold(bench: Bench, source: Path) -> None:
    print("  2000 x 2000 to 8000 x 8000, Float32")
    translate = ["gdal_translate", "-q", "-r", "cubic", "-outsize", 8000, 8000, "-co", "TILED=YES"]
    large = terrain.write(bench.folder / "large.tif", terrain.fractal(6325, 6325))
    cost = bench.race(
        {
            "smooth": ours(bench, source, "--factor", 4),
            "adaptive": ours(bench, source, "--factor", 4, "--method", "adaptive"),
            "classic": ours(bench, source, "--factor", 4, "--method", "classic"),
            "--cells mean": ours(bench, source, "--factor", 4, "--cells", "mean"),
            "--no-overshoot": ours(bench, source, "--factor", 4, "--no-overshoot"),
            "gdalwarp": gdalwarp(bench, source, "-ts", 8000, 8000),
            "gdal_translate": [*translate, "--config", "GDAL_NUM_THREADS", THREADS, source, bench.output],
            "ten times the cells": ours(bench, large, "--factor", 4),
        }
    )
    for name, peer, goal in (
        ("smooth", "gdalwarp", 0.4),
        ("smooth", "gdal_translate", 0.8),
        ("adaptive", "gdalwarp", 1.25),
        ("classic", "gdalwarp", None),
        ("classic", "gdal_translate", None),
        ("--cells mean", "smooth", 1.5),
        ("--no-overshoot", "gdalwarp", 0.3),
        ("ten times the cells", "smooth", 11),
    ):
        bench.report(f"{name} / {peer}", cost[name].seconds / cost[peer].seconds, goal)
    for name in ("smooth", "adaptive", "ten times the cells"):
        bench.report(f"{name}, peak MB", cost[name].megabytes, MEGABYTES)


def against_gdalwarp(bench: Bench, name: str, source: Path, flags: str, goal: float | None) -> None:
    print(f"  {name}")
    cost = bench.race(
        {
            "demshep": ours(bench, source, *flags.split()),
            "gdalwarp": gdalwarp(bench, source, *flags.split()),
        },
        rounds=5 if goal else 1,
    )
    bench.report(f"{name} / gdalwarp", cost["demshep"].seconds / cost["gdalwarp"].seconds, goal)
    bench.report(f"{name}, peak MB", cost["demshep"].megabytes, MEGABYTES)


def run(bench: Bench) -> None:
    z = terrain.fractal(2000, 2000)
    source = terrain.write(bench.folder / "dem.tif", z)
    fourfold(bench, source)

    for name, field in (
        ("30% voids in patches", terrain.fractal(2000, 2000, seed=2, roughness=1.6)),
        ("30% voids scattered", np.random.default_rng(2).random(z.shape)),
    ):
        holed = terrain.write(bench.folder / "voids.tif", np.where(field < np.quantile(field, 0.3), np.nan, z))
        against_gdalwarp(bench, name, holed, "-ts 8000 8000", 0.5)
    against_gdalwarp(bench, "coarsening 2.7 times", source, "-ts 741 741", None)
