"""Coordinate systems through pyproj and rasterio, which come with rioxarray, so that workers need no osgeo."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from html import escape
from typing import Any

import numpy as np
import pyproj
from numpy.typing import NDArray

from ..._grid import Grid

Values = NDArray[np.float64]

# Where the CRS stays, any will do, and GDAL wants one.
_PLANE = "EPSG:3857"


@lru_cache(maxsize=32)
def _crs(definition: str) -> Any:
    return pyproj.CRS.from_user_input(definition)


@lru_cache(maxsize=32)
def _transformer(a: str, b: str) -> Any:
    return pyproj.Transformer.from_crs(_crs(a), _crs(b), always_xy=True)


def _convert(a: str, b: str, x: Values, y: Values) -> Values:
    """Return x and y, stacked, in the CRS ``b``; NaN where a point has no image."""
    points = np.array(_transformer(a, b).transform(x, y) if a and b and a != b else (x, y), np.float64)
    return np.where(np.isfinite(points).all(axis=0), points, np.nan)


class Projector:
    def parse_crs(self, definition: str) -> str:
        return str(_crs(definition).to_wkt("WKT2_2019"))

    def same_crs(self, a: str, b: str) -> bool:
        return bool(_crs(a).equals(_crs(b), ignore_axis_order=True))

    def new_transform(self, a: str, b: str) -> Callable[[Values, Values], None]:
        _transformer(a, b)  # fails now if there is no way

        def apply(x: Values, y: Values) -> None:
            x[:], y[:] = _convert(a, b, x, y)

        return apply

    def warp_grid(self, grid: Grid, arguments: Sequence[str]) -> Grid:
        if len(arguments) != 2 * ("-t_srs" in arguments):
            raise NotImplementedError("rasterio has GDAL's suggestion for a grid, but no gdalwarp")
        # Dask's workers never ask, and so never load rasterio for it.
        import rasterio
        from rasterio.vrt import WarpedVRT

        source_crs, crs = (grid.crs, arguments[1]) if arguments else (_PLANE, _PLANE)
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
