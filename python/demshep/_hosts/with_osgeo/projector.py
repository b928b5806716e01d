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


def reference(definition: str, epoch: float = 0) -> Any:
    crs = osr.SpatialReference()
    succeed(crs.SetFromUserInput(definition))
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    if epoch:
        crs.SetCoordinateEpoch(epoch)
    return crs


def axes_swapped(crs: Any) -> bool:
    usual = crs.Clone()
    usual.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return bool(abs(usual.GetDataAxisToSRSAxisMapping()[0]) != abs(crs.GetDataAxisToSRSAxisMapping()[0]))


class Projector:
    def parse_crs(self, definition: str) -> str:
        with strictly():
            return as_wkt2(reference(definition))

    def same_crs(self, a: str, b: str) -> bool:
        with strictly():
            return bool(reference(a).IsSame(reference(b), ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES"]))

    def new_transform(
        self, a: str, b: str, epochs: tuple[float, float], back: str
    ) -> Callable[[NDArray[np.float64], NDArray[np.float64]], None]:
        with strictly():
            options = osr.CoordinateTransformationOptions()
            if back:
                succeed(not options.SetOperation(back, True))
            ends = reference(a, epochs[0]), reference(b, epochs[1])
            transformation = present(osr.CreateCoordinateTransformation(*ends, options))

        def convert(points: list[list[float]]) -> list[Sequence[float]]:
            # GDAL reports a point off the map as an error, which with its exceptions on loses the others too.
            with listening():
                return list(transformation.TransformPoints(points))
            if len(points) == 1:
                return [(math.nan,) * 3]
            return convert(points[: len(points) // 2]) + convert(points[len(points) // 2 :])

        def apply(x: NDArray[np.float64], y: NDArray[np.float64]) -> None:
            points: Any = np.column_stack((x, y)).tolist()
            x[:], y[:] = np.array(convert(points), np.float64).T[:2]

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
