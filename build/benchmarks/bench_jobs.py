"""The jobs that people run most, each beside the GDAL command that they would otherwise use."""

from __future__ import annotations

import json
import time
from pathlib import Path

import numpy as np
from osgeo import gdal

from . import terrain
from .bench_files import gdalwarp, ours
from .harness import DEMSHEP, THREADS, Bench, Command

ANY_RATIO, REPROJECTED = ("-ts", 5003, 4999), ("-t_srs", "EPSG:25829", "-tr", 2.4, 2.4)
ROUNDS = 3


def beside(bench: Bench, peer: Command, jobs: dict[str, tuple[Command, float | None]]) -> None:
    cost = bench.race({**{name: command for name, (command, _) in jobs.items()}, "GDAL": peer}, ROUNDS)
    for name, (_, goal) in jobs.items():
        bench.report(f"{name} / {peer[0]}", cost[name].seconds / cost["GDAL"].seconds, goal)


def derive(bench: Bench, source: Path, product: str, *flags: object) -> Command:
    return [DEMSHEP, "derive", "-q", "--threads", THREADS, "--product", product, source, bench.output, *flags]


def finer(bench: Bench) -> None:
    small = terrain.write(bench.folder / "small.tif", terrain.fractal(1500, 1500))
    jobs: dict[str, tuple[Command, float | None]] = {
        "any ratio": (ours(bench, small, *ANY_RATIO), 0.3),
        "any ratio, adaptive": (ours(bench, small, *ANY_RATIO, "--method", "adaptive"), None),
        "any ratio, plain Go": (["env", "DEMSHEP_KERNEL=go", *ours(bench, small, *ANY_RATIO)], 2),
    }
    beside(bench, gdalwarp(bench, small, *ANY_RATIO), jobs)
    jobs = {
        "reprojected": (ours(bench, small, *REPROJECTED), 0.45),
        "reprojected, adaptive": (ours(bench, small, *REPROJECTED, "--method", "adaptive"), None),
        "reprojected, classic": (ours(bench, small, *REPROJECTED, "--method", "classic"), 1),
        "reprojected, degree 2": (ours(bench, small, *REPROJECTED, "--degree", 2), 1),
        "reprojected, degree 5": (ours(bench, small, *REPROJECTED, "--degree", 5), 1),
        "reprojected curvature": (derive(bench, small, "profile-curvature", *REPROJECTED), 1.5),
    }
    beside(bench, gdalwarp(bench, small, *REPROJECTED), jobs)
    source, cog = (
        terrain.write(bench.folder / "dem.tif", terrain.fractal(2000, 2000)),
        ("-ts", 4000, 4000, "-of", "COG"),
    )
    peer = ["gdalwarp", "-q", "-r", "cubic", "-multi", "-wo", f"NUM_THREADS={THREADS}", "-co", f"NUM_THREADS={THREADS}"]
    beside(bench, [*peer, *cog, source, bench.output], {"COG": (ours(bench, source, *cog), 0.9)})


def large(bench: Bench) -> None:
    source = terrain.write(bench.folder / "large.tif", np.tile(terrain.fractal(2000, 2000), (4, 4)))
    average = ["gdal_translate", "-q", "-r", "average", "-outsize", 800, 800, source, bench.output]
    beside(bench, average, {"coarsened tenfold": (ours(bench, source, "--factor", 0.1), 0.8)})
    shade = ["gdaldem", "hillshade", "-q", source, bench.output]
    beside(bench, shade, {"hillshade": (derive(bench, source, "hillshade"), 0.5)})


def mosaic(bench: Bench) -> None:
    whole, tiles = terrain.write(bench.folder / "whole.tif", terrain.fractal(4000, 4000)), []
    for k in range(100):
        tiles.append(bench.folder / f"tile{k}.tif")
        window = f"-srcwin {k % 10 * 400} {k // 10 * 400} 400 400 -co COMPRESS=DEFLATE -co PREDICTOR=3 -co TILED=YES"
        gdal.Translate(str(tiles[-1]), str(whole), options=window)
    angle = np.linspace(0, 2 * np.pi, 2000)
    reach = 12000 + 2500 * np.sin(7 * angle)
    ring = np.column_stack([456000 + reach * np.cos(angle), 4104000 + reach * np.sin(angle)]).round(2).tolist()
    basin = bench.folder / "basin.gpkg"
    gdal.VectorTranslate(
        str(basin), json.dumps({"type": "Polygon", "coordinates": [ring]}), options="-a_srs EPSG:25830"
    )
    line = ["-t_srs", "EPSG:25829", "-tr", 8, 8, "-tap", "-cutline", basin, "-crop_to_cutline", *tiles[:-1]]
    job = [DEMSHEP, "resample", "-q", "--threads", THREADS, *line, tiles[-1], bench.output]
    beside(bench, gdalwarp(bench, tiles[-1], *line), {"100 tiles, reprojected and clipped": (job, 0.6)})


def text_grids(bench: Bench) -> None:
    source = terrain.write(bench.folder / "dem.tif", terrain.fractal(1200, 1200))
    for ending in ("asc", "xyz"):
        text = bench.folder / f"dem.{ending}"
        gdal.Translate(str(text), str(source), creationOptions=["DECIMAL_PRECISION=3"])
        job = ours(bench, text, "--factor", 1, "--degree", 1)
        beside(bench, ["gdal_translate", "-q", text, bench.output], {f"reading .{ending}": (job, 1)})


def serial_share(bench: Bench) -> None:
    """Decoding one file and handing blocks to the output's file each run on one thread. Compressing does not."""
    plain, packed = terrain.write(bench.folder / "dem.tif", terrain.fractal(2000, 2000)), bench.folder / "packed.tif"
    gdal.Translate(str(packed), str(plain), options="-co COMPRESS=DEFLATE -co TILED=YES")
    job = [*ours(bench, packed, "--factor", 2, "--co", "COMPRESS=DEFLATE"), "--threads", 1]
    whole = bench.race({"compressed in and out, one thread": job}, ROUNDS).popitem()[1].seconds
    result = gdal.Open(str(bench.output)).ReadAsArray()
    start = time.perf_counter()
    gdal.Open(str(packed)).ReadAsArray()
    terrain.write(bench.folder / "written.tif", result)
    share = (time.perf_counter() - start) / whole
    bench.report("share on one thread", share)
    bench.report("speed-up that it allows on 16 cores (an estimate)", 1 / (share + (1 - share) / 16))


def run(bench: Bench) -> None:
    for part in (finer, large, mosaic, text_grids, serial_share):
        part(bench)
