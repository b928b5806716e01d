"""demshep assess on a raster of the paper's size, beside the resampling alone, and on ten times the cells."""

from __future__ import annotations

import subprocess

import numpy as np

from . import terrain
from .harness import DEMSHEP, GDALWARP, Bench

WIDTH, HEIGHT, CELL = 2710, 2443, 2


def run(bench: Bench) -> None:
    z = terrain.fractal(WIDTH, HEIGHT)
    reference = terrain.write(bench.folder / "reference.tif", z, CELL)
    report = ["--report", bench.folder / "report.html", "--json", bench.folder / "figures.json", "--overwrite"]
    assess = [DEMSHEP, "assess", "--quiet", "--threads", 2, "--factor", "4,8", *report]
    coarse = [bench.folder / f"coarse-{factor}.tif" for factor in (4, 8)]
    for factor, path in zip((4, 8), coarse):
        size = ["-ts", str(WIDTH // factor), str(HEIGHT // factor)]
        subprocess.run([*GDALWARP, "-r", "average", *size, reference, path], check=True)

    def twelve_warps() -> None:
        for path in coarse * 6:
            size = ["-ts", str(WIDTH), str(HEIGHT)]
            subprocess.run([*GDALWARP, "-overwrite", "-r", "cubicspline", *size, path, bench.output], check=True)

    ours, theirs = f"demshep assess, {WIDTH} x {HEIGHT}, with its report", "twelve runs of gdalwarp -r cubicspline"
    costs = bench.race({ours: [*assess, reference], theirs: twelve_warps}, rounds=3)
    bench.report("`assess` ÷ twelve runs of gdalwarp", costs[ours].seconds / costs[theirs].seconds, at_most=3)

    # The terrain wraps around, so its copies join without a step.
    large = terrain.write(bench.folder / "large.tif", np.tile(z, (2, 5)), CELL)
    cost = bench.once([*assess, large])  # It takes minutes, beside which warming up changes nothing.
    bench.report("Ten times the cells: peak MB", cost.megabytes, at_most=1000)
    bench.report("Ten times the cells ÷ the first", cost.seconds / costs[ours].seconds)
    large.unlink()
