"""Coordinate systems."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, osr

from ..._grid import Grid
from .errors import listening, present, readable, strictly, succeed


def as_wkt2(crs: Any) -> str:
    return "" if crs is None else readable(crs.ExportToWkt(["FORMAT=WKT2_2018"]))


def _reference(definition: str) -> Any:
    crs = osr.SpatialReference()
    succeed(crs.SetFromUserInput(definition))
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


class Projector:
    def parse_crs(self, definition: str) -> str:
        with strictly():
            return as_wkt2(_reference(definition))

    def same_crs(self, a: str, b: str) -> bool:
        with strictly():
            return bool(_reference(a).IsSame(_reference(b), ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES"]))

    def new_transform(self, a: str, b: str) -> Callable[[NDArray[np.float64], NDArray[np.float64]], None]:
        with strictly():
            transformation = present(osr.CreateCoordinateTransformation(_reference(a), _reference(b)))

        def convert(points: list[list[float]]) -> list[Sequence[float]]:
            # GDAL reports a point off the map as an error, which with its exceptions on loses the others too.
            with listening():
                return list(transformation.TransformPoints(points))
            if len(points) == 1:
                return [(math.nan,) * 3]
            return convert(points[: len(points) // 2]) + convert(points[len(points) // 2 :])

        def apply(x: NDArray[np.float64], y: NDArray[np.float64]) -> None:
            x[:], y[:] = np.array(convert(np.column_stack((x, y)).tolist())).T[:2]

        return apply

    def warp_grid(self, grid: Grid, arguments: Sequence[str]) -> Grid:
        # Both rasters are virtual, so their size costs nothing.
        with strictly():
            source = present(gdal.GetDriverByName("VRT").Create("", grid.width, grid.height, 1, gdal.GDT_Byte))
            succeed(source.SetGeoTransform(grid.transform))
            succeed(source.SetProjection(grid.crs))
        # Corners off the map make GDAL report errors even when it finds a grid.
        with listening() as failures:
            warped = present(gdal.Warp("", source, options=["-of", "VRT", *arguments]))
            found = Grid(warped.RasterXSize, warped.RasterYSize, warped.GetGeoTransform())
            del warped  # before its source
            return found
        raise RuntimeError(failures[-1])
