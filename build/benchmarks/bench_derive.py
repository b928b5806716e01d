"""demshep derive beside gdalwarp cubic followed by gdaldem slope, on terrain whose slope is known."""

from __future__ import annotations

import subprocess

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

from . import terrain
from .harness import DEMSHEP, GDALWARP, THREADS, Bench, peer

SIDE = 16000  # metres
# Amplitude, and wavelengths along x and y, in metres. The shortest spans about eight source cells.
WAVES = ((300, 4100, 5300), (60, 900, -700), (8, -230, 310), (1.5, 80, 110))


def waves(cells: int, step: int = 1) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return heights and slope in degrees at every step-th cell centre."""
    x = (np.arange(0, cells, step) + 0.5) * SIDE / cells
    z, east, south = np.zeros((3, x.size, x.size))
    for amplitude, along_x, along_y in WAVES:
        phase = 2 * np.pi * (x / along_x + x[:, None] / along_y)
        z += amplitude * np.sin(phase)
        rise = 2 * np.pi * amplitude * np.cos(phase)
        east += rise / along_x
        south += rise / along_y
    return 1000 + z, np.degrees(np.arctan(np.hypot(east, south)))


def compare(bench: Bench, cells: int, goal: float | None) -> None:
    print(f"  slope of 2000 x 2000 at {cells} x {cells}")
    source, between = (
        terrain.write(bench.folder / "waves.tif", waves(2000)[0].astype(np.float32)),
        bench.folder / "b.tif",
    )
    size = ["-ts", cells, cells]

    def ours() -> None:
        command = [DEMSHEP, "derive", "-q", "--threads", THREADS, "--product", "slope", *size, source, bench.output]
        subprocess.run(list(map(str, command)), check=True)

    def theirs() -> None:
        subprocess.run(list(map(str, [*GDALWARP, "-r", "cubic", *size, source, between])), check=True)
        subprocess.run([peer("gdaldem"), "slope", "-q", "-co", "TILED=YES", between, bench.output], check=True)
        between.unlink()

    cost = bench.race({"demshep derive": ours, "gdalwarp and gdaldem": theirs}, rounds=3)
    bench.report(f"Time at {cells}²", cost["demshep derive"].seconds / cost["gdalwarp and gdaldem"].seconds, goal)

    # The border, where GDAL is much worse, is left out.
    errors, step, inner = [], 7, np.s_[5:-5, 5:-5]
    for contender in (ours, theirs):
        bench.output.unlink()
        contender()
        errors.append(
            np.abs(gdal.Open(str(bench.output)).ReadAsArray()[::step, ::step] - waves(cells, step)[1])[inner].mean()
        )
    print(f"    mean error in degrees: {errors[0]:.4f} against {errors[1]:.4f}")
    bench.report(f"Mean error at {cells}²", errors[0] / errors[1], 0.5)


def run(bench: Bench) -> None:
    compare(bench, 8000, 0.5)
    compare(bench, 5003, None)
