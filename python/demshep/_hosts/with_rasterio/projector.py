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


def axis_order(crs: str) -> int:
    """Return the step through (x, y) that gives a CRS's own order of axes, which GDAL's operations expect."""
    axes = _crs(crs).axis_info
    if len(axes) < 2:
        return 1
    first, second = axes[:2]
    northing_first = (first.direction, second.direction) == ("north", "east") or first.name.lower() == "northing"
    return -1 if northing_first else 1


class Projector:
    def parse_crs(self, definition: str) -> str:
        return str(_crs(definition).to_wkt("WKT2_2019"))

    def same_crs(self, a: str, b: str) -> bool:
        return bool(_crs(a).equals(_crs(b), ignore_axis_order=True))

    def new_transform(self, a: str, b: str, epochs: tuple[float, float], back: str) -> Callable[[Values, Values], None]:
        transformer = pyproj.Transformer.from_pipeline(back) if back else _transformer(a, b)
        order_in, order_out = (axis_order(a), axis_order(b)) if back else (1, 1)
        epoch = epochs[0] or epochs[1]

        def apply(x: Values, y: Values) -> None:
            time = np.full(len(x), epoch) if epoch else None
            moved = transformer.transform(*(x, y)[::order_in], tt=time, direction="INVERSE" if back else "FORWARD")
            x[:], y[:] = moved[:2][::order_out]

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
