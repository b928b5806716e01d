"""demshep resample to four times finer cells, beside gdalwarp and gdal_translate, from file to file."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np

from . import terrain
from .harness import THREADS, Bench, peer
from .rows import Row, beside, gdalwarp, resample

SIDE, FINE = 2000, 8000
FOURFOLD = ("-ts", FINE, FINE)
VOID_SHARE = 0.3


def write_holed(path: Path, roughness: float) -> None:
    """Write terrain that is void where another field is lowest. With a roughness of 0, that field is white noise."""
    field = terrain.fractal(SIDE, SIDE, seed=2, roughness=roughness)
    terrain.write(path, np.where(field < np.quantile(field, VOID_SHARE), np.nan, terrain.fractal(SIDE, SIDE)))


def run(bench: Bench) -> None:
    source, large, holed = (bench.folder / f"{name}.tif" for name in ("dem", "large", "voids"))
    prepare = partial(terrain.write_tiled, source, SIDE)
    smooth = resample(bench, source, *FOURFOLD)
    classic = [*smooth, "--method", "classic"]
    rows = [
        Row("`smooth`", smooth, 0.4, memory=True),
        Row("`classic`", classic),
        Row("`--no-overshoot`", [*smooth, "--no-overshoot"], 0.3),
    ]
    beside(bench, gdalwarp(bench, source, *FOURFOLD), rows, prepare)

    for name, roughness in (("30% voids in patches", 1.6), ("30% voids scattered", 0)):
        rows = [Row(name, resample(bench, holed, *FOURFOLD), 0.5, memory=True)]
        beside(bench, gdalwarp(bench, holed, *FOURFOLD), rows, partial(write_holed, holed, roughness))

    translate = [peer("gdal_translate"), "-q", "-r", "cubic", "-outsize", FINE, FINE, "-co", "TILED=YES"]
    rows = [
        Row("`smooth` ÷ `gdal_translate -r cubic`", smooth, 0.8),
        Row("`classic` ÷ `gdal_translate -r cubic`", classic),
    ]
    beside(bench, [*translate, "--config", "GDAL_NUM_THREADS", THREADS, source, bench.output], rows, prepare)

    def prepare_both() -> None:
        prepare()
        terrain.write_tiled(large, SIDE, across=5, down=2)

    rows = [
        Row("`--cells mean` ÷ `smooth`", [*smooth, "--cells", "mean"], 1.5),
        Row("Ten times the cells ÷ `smooth`", resample(bench, large, "--factor", 4), 11, memory=True),
    ]
    beside(bench, smooth, rows, prepare_both)
