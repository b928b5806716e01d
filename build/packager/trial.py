"""Does the main jobs with an installed demshep, in the current folder, on any system. It is run as a script.

The DEM is a plane, which every job must give back: 1000 m at the centre of the first cell, and 10 m more for each
column and 5 m for each row of 30 m cells.
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path
from typing import Any

import demshep
import numpy as np
import pyogrio.raw
import pyproj
import rasterio

SIDE = 24
CELL = 30
WEST = 440_000
NORTH = 4_120_000
CRS = "EPSG:25830"
DEM = "relieve ñ 山.tif"  # No code page of Windows has both of these characters.
TOLERANCE = 0.01  # metres, which allows for Float32 and for the error of a reprojection's positions


def plane(x: Any, y: Any) -> Any:
    return 1000 + 10 * ((x - WEST) / CELL - 0.5) + 5 * ((NORTH - y) / CELL - 0.5)


def centres(transform: Any, shape: tuple[int, int]) -> tuple[Any, Any]:
    rows, columns = np.indices(shape) + 0.5
    return transform.c + transform.a * columns, transform.f + transform.e * rows


def write_dem() -> None:
    transform = rasterio.Affine(CELL, 0, WEST, 0, -CELL, NORTH)
    with rasterio.open(DEM, "w", "GTiff", SIDE, SIDE, count=1, crs=CRS, transform=transform, dtype="float32") as file:
        file.write(plane(*centres(transform, (SIDE, SIDE))), 1)


def assert_on_plane(path: str) -> None:
    with rasterio.open(path) as file:
        heights = file.read(1)
        known = file.read_masks(1) > 0
        to_dem = pyproj.Transformer.from_crs(file.crs.to_wkt(), CRS, always_xy=True)
        wanted = plane(*to_dem.transform(*centres(file.transform, heights.shape)))
    assert known.sum() > 3 * SIDE**2, f"{path} has only {known.sum()} heights"
    np.testing.assert_allclose(heights[known], wanted[known], atol=TOLERANCE)


def try_rasters() -> None:
    demshep.resample_file(DEM, "fine.tif", factor=4, method="adaptive")
    assert_on_plane("fine.tif")
    demshep.resample_file([DEM], "fine.tif", resolution=10, dst_crs="EPSG:25829", overwrite=True)
    assert_on_plane("fine.tif")
    slope, _ = demshep.read(DEM, product="slope")
    np.testing.assert_allclose(slope, np.degrees(np.arctan(np.hypot(10, 5) / CELL)), atol=0.01)


def try_points() -> None:
    x = WEST + 100
    y = NORTH - 200
    Path("wells.csv").write_text(f"x,y\n{x},{y}\n")
    demshep.sample_file(DEM, "wells.csv", "wells.gpkg")
    _, _, _, fields = pyogrio.raw.read("wells.gpkg")
    np.testing.assert_allclose(fields[-1], [plane(x, y)], atol=TOLERANCE)


def try_command() -> None:
    command = [sys.executable, "-m", "demshep", "resample", DEM, "by command.tif", "--factor", "2"]
    subprocess.run(command, check=True)
    assert_on_plane("by command.tif")
    again = subprocess.run(command, capture_output=True, check=False)
    assert again.returncode and b"--overwrite" in again.stderr, again


if __name__ == "__main__":
    write_dem()
    try_rasters()
    try_points()
    try_command()
