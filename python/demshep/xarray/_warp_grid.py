"""The grid that gdalwarp would choose. rasterio offers GDAL's suggestion, but not what gdalwarp does with it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape

import numpy as np
import rasterio
from rasterio.vrt import WarpedVRT

from .._grid import Grid
from ._placement import matrix
from ._projector import convert

# Where the CRS stays, any will do, and GDAL wants one.
_PLANE = "EPSG:3857"


def warp_grid(grid: Grid, arguments: Sequence[str]) -> Grid:
    """Answer ``-t_srs``, ``-te``, and ``-tr`` with ``-tap``, which are all that the library asks."""

    def numbers(flag: str, count: int) -> list[float]:
        return [float(text) for text in arguments[arguments.index(flag) + 1 :][:count]]

    crs = arguments[arguments.index("-t_srs") + 1] if "-t_srs" in arguments else grid.crs
    if "-te" in arguments:
        west, south, east, north = numbers("-te", 4)
        cell = _finest_cell(grid, crs, west, south, east, north) or _suggested(grid, crs).transform[1]
        width, height = (max(1, int(span / cell + 0.5)) for span in (east - west, north - south))
        found = Grid(width, height, (west, (east - west) / width, 0, north, 0, (south - north) / height))
    else:
        found = _suggested(grid, crs)
        west, dx, _, north, _, dy = found.transform
        east, south = west + dx * found.width, north + dy * found.height
    if "-tap" not in arguments:
        return found
    dx, dy = numbers("-tr", 2)
    left, right = math.floor(west / dx), math.ceil(east / dx)
    bottom, top = math.floor(south / dy), math.ceil(north / dy)
    return Grid(right - left, top - bottom, (left * dx, dx, 0, top * dy, 0, -dy))


def _suggested(grid: Grid, crs: str) -> Grid:
    source_crs, crs = (_PLANE, _PLANE) if crs == grid.crs else (grid.crs, crs)
    # calculate_default_transform would be shorter, but takes no rotated grid. Virtual rasters cost nothing.
    empty = (
        f'<VRTDataset rasterXSize="{grid.width}" rasterYSize="{grid.height}"><SRS>{escape(source_crs)}</SRS>'
        f"<GeoTransform>{','.join(map(repr, grid.transform))}</GeoTransform><VRTRasterBand/></VRTDataset>"
    )
    try:
        with rasterio.open(empty) as source, WarpedVRT(source, crs=crs) as warped:
            return Grid(warped.width, warped.height, warped.transform.to_gdal())
    except Exception as error:  # GDAL's errors have no public base class in rasterio
        raise RuntimeError(str(error)) from error


def _finest_cell(grid: Grid, crs: str, west: float, south: float, east: float, north: float) -> float:
    """Return the least size that a source cell has at 10 x 10 points of an extent, or 0 if none is on the source."""
    x, y = (v.ravel() for v in np.meshgrid(np.linspace(west, east, 10), np.linspace(south, north, 10)))
    nudge, to_cells = min(east - west, north - south) / 1000, np.linalg.inv(matrix(grid.transform))
    at, *beside = (
        to_cells[:2, :2] @ convert(crs, grid.crs, *points) + to_cells[:2, 2:]
        for points in (
            (x, y),
            (np.where(x < east, x + nudge, x - nudge), y),
            (x, np.where(y < north, y + nudge, y - nudge)),
        )
    )
    with np.errstate(divide="ignore"):
        sizes = np.mean([nudge / np.hypot(*(other - at)) for other in beside], axis=0)
    sizes = sizes[np.isfinite(sizes) & (at >= 0).all(axis=0) & (at[0] <= grid.width) & (at[1] <= grid.height)]
    # Cells shrink to nothing at a pole, which should not decide.
    return float(sizes[sizes > np.median(sizes) / 10].min()) if sizes.size else 0
