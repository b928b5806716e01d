"""The jobs that people run most, each beside the GDAL command that they would otherwise use."""

from __future__ import annotations

import json
import statistics
import subprocess
from functools import partial

import numpy as np
from osgeo import gdal

from . import terrain
from .harness import DEMSHEP, OUT, THREADS, Bench, peer
from .rows import Row, beside, derive, gdalwarp, resample

FOURFOLD = ("-ts", 6000, 6000)
ANY_RATIO = ("-ts", 5003, 4999)
REPROJECTED = ("-t_srs", "EPSG:25829", "-tr", 2.4, 2.4)
ADAPTIVE = ("--method", "adaptive")


def finer(bench: Bench) -> None:
    source = bench.folder / "small.tif"
    prepare = partial(terrain.write_tiled, source, 1500)
    fourfold = resample(bench, source, *FOURFOLD)
    rows = [
        Row("1500² fourfold", fourfold),
        Row("1500² fourfold, `adaptive`", [*fourfold, *ADAPTIVE], 1, memory=True),
        Row("1500² fourfold, `adaptive` with `--noise 4`", [*fourfold, *ADAPTIVE, "--noise", 4], 1),
    ]
    beside(bench, gdalwarp(bench, source, *FOURFOLD), rows, prepare)

    any_ratio = resample(bench, source, *ANY_RATIO)
    rows = [
        Row("1500² to 5003 by 4999", any_ratio, 0.3),
        Row("1500² to 5003 by 4999, `adaptive`", [*any_ratio, *ADAPTIVE]),
        Row("1500² to 5003 by 4999, without AVX2 or NEON", ["env", "DEMSHEP_KERNEL=go", *any_ratio], 2),
    ]
    beside(bench, gdalwarp(bench, source, *ANY_RATIO), rows, prepare)

    reprojected = resample(bench, source, *REPROJECTED)
    rows = [
        Row("1500² reprojected, 3.3 times finer", reprojected, 0.6),
        Row("Reprojected, `adaptive`", [*reprojected, *ADAPTIVE], 1.3),
        Row("Reprojected, `classic`", [*reprojected, "--method", "classic"], 1),
        Row("Reprojected, `--degree 2`", [*reprojected, "--degree", 2], 1),
        Row("Reprojected, `--degree 5`", [*reprojected, "--degree", 5], 1),
        Row("Reprojected profile curvature ÷ the warp", derive(bench, source, "profile-curvature", *REPROJECTED), 1.5),
    ]
    beside(bench, gdalwarp(bench, source, *REPROJECTED), rows, prepare)


def cloud_optimised(bench: Bench) -> None:
    source = bench.folder / "dem.tif"
    cog = ("-ts", 4000, 4000, "-of", "COG")
    threads = f"NUM_THREADS={THREADS}"
    warp = [peer("gdalwarp"), "-q", "-r", "cubic", "-multi", "-wo", threads, "-co", threads, *cog, source, bench.output]
    rows = [Row("2000² to 4000² as a COG", resample(bench, source, *cog), 0.9)]
    beside(bench, warp, rows, partial(terrain.write_tiled, source, 2000))


def large(bench: Bench) -> None:
    source = bench.folder / "large.tif"
    prepare = partial(terrain.write_tiled, source, 2000, across=3, down=3)
    for name, flags, goal in (
        ("6000² coarsened to 2222²", ("-ts", 2222, 2222), 0.9),
        ("6000² reprojected, with cells of the same size", ("-t_srs", "EPSG:25829", "-tr", 8, 8), None),
    ):
        rows = [Row(name, resample(bench, source, *flags), goal, memory=True)]
        beside(bench, gdalwarp(bench, source, *flags), rows, prepare)
    rows = [Row("Hillshade of 6000² on its own grid ÷ `gdaldem`", derive(bench, source, "hillshade"), 0.8)]
    beside(bench, [peer("gdaldem"), "hillshade", "-q", source, bench.output], rows, prepare)

    average = [peer("gdal_translate"), "-q", "-r", "average", "-outsize", 800, 800, source, bench.output]
    rows = [Row("8000² coarsened tenfold ÷ `gdal_translate -r average`", resample(bench, source, "--factor", 0.1), 0.8)]
    beside(bench, average, rows, partial(terrain.write_tiled, source, 2000, across=4, down=4))


def mosaic(bench: Bench) -> None:
    tiles = [bench.folder / f"tile{k}.tif" for k in range(100)]
    basin = bench.folder / "basin.gpkg"

    def prepare() -> None:
        whole = terrain.write_tiled(bench.folder / "whole.tif", 2000, across=2, down=2)
        for k, tile in enumerate(tiles):
            window = f"-srcwin {k % 10 * 400} {k // 10 * 400} 400 400"
            gdal.Translate(
                str(tile), str(whole), options=f"{window} -co COMPRESS=DEFLATE -co PREDICTOR=3 -co TILED=YES"
            )
        angle = np.linspace(0, 2 * np.pi, 2000)
        reach = 12000 + 2500 * np.sin(7 * angle)
        ring = np.column_stack([456000 + reach * np.cos(angle), 4104000 + reach * np.sin(angle)]).round(2).tolist()
        polygon = json.dumps({"type": "Polygon", "coordinates": [ring]})
        gdal.VectorTranslate(str(basin), polygon, options="-a_srs EPSG:25830")

    line = ["-t_srs", "EPSG:25829", "-tr", 8, 8, "-tap", "-cutline", basin, "-crop_to_cutline", *tiles[:-1]]
    job = [DEMSHEP, "resample", "-q", "--threads", THREADS, *line, tiles[-1], bench.output]
    rows = [Row("100 compressed tiles, reprojected and clipped", job, 0.6)]
    beside(bench, gdalwarp(bench, tiles[-1], *line), rows, prepare)


def geoid(bench: Bench) -> None:
    """Both sides get the same made-up geoid, since not every GDAL comes with a real one."""
    source, grid = bench.folder / "dem.tif", bench.folder / "geoid.gtx"

    def prepare() -> None:
        terrain.write_tiled(source, 2000)
        raster = gdal.GetDriverByName("GTX").Create(str(grid), 48, 48, 1, gdal.GDT_Float32)
        raster.SetGeoTransform((-4.5, 1 / 24, 0, 38, 0, -1 / 24))  # EGM2008's spacing
        raster.GetRasterBand(1).WriteArray(np.random.default_rng(1).normal(50, 0.1, (48, 48)))

    above_geoid = f"+proj=utm +zone=30 +datum=WGS84 +geoidgrids={grid}"
    flags = ("-s_srs", above_geoid, "-t_srs", "EPSG:4979", "-ts", 2000, 2000)
    rows = [Row("2000² reprojected, from a geoid to the ellipsoid", resample(bench, source, *flags), 1)]
    beside(bench, gdalwarp(bench, source, *flags), rows, prepare)


def text_grids(bench: Bench) -> None:
    def prepare(text: str) -> None:
        source = terrain.write_tiled(bench.folder / "dem.tif", 1200)
        gdal.Translate(text, str(source), creationOptions=["DECIMAL_PRECISION=3"])

    for kind, ending in (("an ASCII grid", "asc"), ("an XYZ table", "xyz")):
        text = bench.folder / f"dem.{ending}"
        job = resample(bench, text, "--factor", 1, "--degree", 1)
        rows = [Row(f"Reading 1200² from {kind} ÷ `gdal_translate`", job, 1)]
        beside(bench, [peer("gdal_translate"), "-q", text, bench.output], rows, partial(prepare, str(text)))


def serial_share(bench: Bench) -> None:
    """Report how much of a job with DEFLATE in and out only one thread can do. tests/serial measures that."""
    name = "Serial share of 2000² to 4000², DEFLATE in and out"
    if not bench.wants(name):
        return
    program, packed = bench.folder / "serial", bench.folder / "packed.tif"
    subprocess.run(["go", "build", "-o", program, "./tests/serial"], cwd=OUT.parent, check=True)
    plain = terrain.write_tiled(bench.folder / "dem.tif", 2000)
    gdal.Translate(str(packed), str(plain), options="-co COMPRESS=DEFLATE -co TILED=YES")
    options = ["factor=2", "co=COMPRESS=DEFLATE", f"threads={THREADS}"]
    shares = []
    for _ in range(5):
        bench.output.unlink(missing_ok=True)
        shares.append(float(subprocess.check_output([program, packed, bench.output, *options])))
    share = statistics.median(shares)
    bench.report(name, share, 0.1)
    bench.report("Speed-up that this allows on 16 cores (an estimate)", 1 / (share + (1 - share) / 16))


def run(bench: Bench) -> None:
    for part in (finer, cloud_optimised, large, mosaic, geoid, text_grids, serial_share):
        part(bench)
