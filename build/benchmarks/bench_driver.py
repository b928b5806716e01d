"""The GDAL driver beside GDAL's own resampling on the fly, a warped VRT."""

from __future__ import annotations

from pathlib import Path

from osgeo import gdal

from . import terrain
from .harness import DEMSHEP, OUT, THREADS, Bench

TRANSLATE = ["gdal_translate", "-q", "--config", "GDAL_DRIVER_PATH", OUT / "lib" / "gdalplugins", "-co", "TILED=YES"]
SIDE, CELL, TILES = 2000, 8, 12


def _fourfold(source: Path) -> tuple[str, Path]:
    """Return the driver's name for a source made four times finer, and a warped VRT of the same grid."""
    warped = source.with_suffix(".warped.vrt")
    threads = [f"NUM_THREADS={THREADS}"]
    gdal.Warp(str(warped), str(source), xRes=CELL / 4, yRes=CELL / 4, resampleAlg="cubic", warpOptions=threads)
    return f'DEMSHEP:"{source}":factor=4:threads={THREADS}', warped


def _mosaic(tile: Path) -> Path:
    """Repeat one tile that has overviews, and give the mosaic virtual overviews as gdalbuildvrt does."""
    gdal.Open(str(tile)).BuildOverviews("AVERAGE", [2, 4, 8, 16, 32])
    members = []
    for i in range(TILES * TILES):
        left, top = 440000 + i % TILES * SIDE * CELL, 4120000 - i // TILES * SIDE * CELL
        members.append(str(tile.with_name(f"member{i}.vrt")))
        gdal.Translate(members[-1], str(tile), outputBounds=[left, top, left + SIDE * CELL, top - SIDE * CELL])
    mosaic = tile.with_name("mosaic.vrt")
    gdal.BuildVRT(str(mosaic), members)
    return mosaic


def run(bench: Bench) -> None:
    tile = terrain.write(bench.folder / "driver_tile.tif", terrain.fractal(SIDE, SIDE), CELL)
    name, warped = _fourfold(tile)
    print(f"  {SIDE} x {SIDE} made four times finer, copied to a GeoTIFF")
    costs = bench.race(
        {
            "driver": [*TRANSLATE, name, bench.output],
            "command": [DEMSHEP, "resample", "-q", tile, bench.output, "--factor", 4, "--threads", THREADS],
            "warped VRT, cubic": [*TRANSLATE, warped, bench.output],
        },
        rounds=3,
    )
    bench.report("driver / warped VRT", costs["driver"].seconds / costs["warped VRT, cubic"].seconds)
    bench.report("driver / command", costs["driver"].seconds / costs["command"].seconds)

    name, warped = _fourfold(_mosaic(tile))
    views = {"a window": ["-srcwin", 50000, 50000, 1000, 1000], "the whole, zoomed out": ["-outsize", 1000, 1000]}
    for view, flags in views.items():
        print(f"  1000 x 1000 cells of a {TILES * SIDE} x {TILES * SIDE} mosaic made four times finer: {view}")
        contenders = {"driver": name, "warped VRT, cubic": warped}
        costs = bench.race({who: [*TRANSLATE, *flags, what, bench.output] for who, what in contenders.items()}, 3)
        ratio = costs["driver"].seconds / costs["warped VRT, cubic"].seconds
        bench.report(f"{view}: driver / warped VRT", ratio, at_most=1)
