"""What the vector kernels are worth, and the paths that have none, beside gdalwarp cubic."""

from __future__ import annotations

from . import terrain
from .bench_files import gdalwarp, ours
from .harness import DEMSHEP, THREADS, Bench


def run(bench: Bench) -> None:
    for name, side, size in (("fourfold", 2000, (8000, 8000)), ("awkward ratio", 1500, (5003, 4999))):
        print(f"  {name}")
        source = terrain.write(bench.folder / "dem.tif", terrain.fractal(side, side))
        forced = {
            level: ["env", f"DEMSHEP_KERNEL={level}", *ours(bench, source, "-ts", *size)] for level in ("avx2", "go")
        }
        cost = bench.race({**forced, "gdalwarp": gdalwarp(bench, source, "-ts", *size)}, rounds=2)
        for level in forced:
            bench.report(f"{name}, {level} / gdalwarp", cost[level].seconds / cost["gdalwarp"].seconds)

    print("  curvature at an awkward ratio, beside resampling alone")
    flags = ["-ts", 2003, 1999]
    derive = [DEMSHEP, "derive", "-q", "--threads", THREADS, "--product", "plan-curvature", source, bench.output]
    cost = bench.race({"curvature": [*derive, *flags], "gdalwarp": gdalwarp(bench, source, *flags)}, rounds=1)
    bench.report("curvature / gdalwarp", cost["curvature"].seconds / cost["gdalwarp"].seconds)
