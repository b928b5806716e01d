"""Coordinate systems through pyproj and rasterio, which come with rioxarray, so that workers need no osgeo."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pyproj
from numpy.typing import NDArray

from .._grid import Grid

Values = NDArray[np.float64]


@lru_cache(maxsize=32)
def _crs(definition: str) -> Any:
    return pyproj.CRS.from_user_input(definition)


@lru_cache(maxsize=32)
def _transformer(a: str, b: str) -> Any:
    return pyproj.Transformer.from_crs(_crs(a), _crs(b), always_xy=True)


def convert(a: str, b: str, x: Values, y: Values) -> Values:
    """Return x and y, stacked, in the CRS ``b``; NaN where a point has no image."""
    points = np.array(_transformer(a, b).transform(x, y) if a and b and a != b else (x, y), np.float64)
    return np.where(np.isfinite(points).all(axis=0), points, np.nan)


def turn(crs: str) -> float:
    """Return the full circle in the unit of a geographic CRS, and 0 for any other."""
    if not crs or not _crs(crs).is_geographic:
        return 0
    return float(2 * math.pi / _crs(crs).axis_info[0].unit_conversion_factor)


class Projector:
    def parse_crs(self, definition: str) -> str:
        return str(_crs(definition).to_wkt("WKT2_2019"))

    def same_crs(self, a: str, b: str) -> bool:
        return bool(_crs(a).equals(_crs(b), ignore_axis_order=True))

    def new_transform(self, a: str, b: str) -> Callable[[Values, Values], None]:
        _transformer(a, b)  # fails now if there is no way

        def apply(x: Values, y: Values) -> None:
            x[:], y[:] = convert(a, b, x, y)

        return apply

    def warp_grid(self, grid: Grid, arguments: Sequence[str]) -> Grid:
        from ._warp_grid import warp_grid  # workers never ask, and so never load rasterio for it

        return warp_grid(grid, arguments)
