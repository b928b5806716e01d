"""Make the picture of a fill beside GDAL's, with the built command, GDAL and Chromium.

Run from the checkout:  PYTHONPATH=build out/venv/bin/python docs/images/make_fill_picture.py TEST_DATA
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
from benchmarks import terrain
from benchmarks.bench_accuracy import read
from benchmarks.bench_fill import blobs
from benchmarks.harness import DEMSHEP
from make_accuracy_pictures import run, side_by_side

# The window has a margin that is not shown, and in which no void is cut.
LEFT, TOP, SIDE, MARGIN, CELL = 16, 168, 160, 20, 2.5


def main() -> None:
    dem = Path(sys.argv[1], "dems", "holyrood_cliffs_dsm_2p5m.tif")
    truth = read(dem)[TOP : TOP + SIDE, LEFT : LEFT + SIDE].astype(np.float32)
    shown = SIDE - 2 * MARGIN
    voids = np.pad(blobs((shown, shown), width=16, seed=0), MARGIN)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        holed = terrain.write(folder / "holed.tif", np.where(voids, np.nan, truth), CELL)
        run("gdal_fillnodata.py", holed, folder / "gdal.tif")
        run(DEMSHEP, "fill", holed, folder / "demshep.tif")
        panels = {
            "with voids cut in": holed,
            "gdal_fillnodata": folder / "gdal.tif",
            "demshep fill": folder / "demshep.tif",
            "original": terrain.write(folder / "original.tif", truth, CELL),
        }
        side_by_side(folder, "fill", panels, MARGIN / SIDE)


if __name__ == "__main__":
    main()
