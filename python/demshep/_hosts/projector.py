"""Coordinate systems, with x east or longitude in all. Whatever fails here raises RuntimeError."""

from __future__ import annotations

import ctypes
import functools
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._grid import Grid
from . import crs
from .api import Gdal
from .datasets import driver_named
from .errors import listening, present, strictly, succeed
from .lenders import raster_gdal


class Projector:
    """Loads its GDAL when it is first used."""

    @functools.cached_property
    def gdal(self) -> Gdal:
        return raster_gdal()

    def parse_crs(self, definition: str) -> str:
        """Return WKT 2 for what a user may type."""
        with strictly(self.gdal), crs.parsed(self.gdal, definition) as system:
            return present(crs.as_wkt2(self.gdal, system) or None)

    def same_crs(self, a: str, b: str) -> bool:
        gdal = self.gdal
        with strictly(gdal), crs.parsed(gdal, a) as first, crs.parsed(gdal, b) as second:
            return bool(gdal.OSRIsSameEx(first, second, ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES"]))

    def warp_grid(self, grid: Grid, arguments: Sequence[str]) -> Grid:
        """Return the grid that gdalwarp makes with these arguments. Both rasters are virtual, and so cost nothing."""
        gdal = self.gdal
        # A wheel comes with no gdalwarp to agree with, and the library's own rules do not change with its version.
        if gdal.lender == "rasterio" and _library_has_rules_for(arguments):
            raise NotImplementedError("rasterio is asked only for GDAL's suggestion of a grid")
        # Corners off the map make GDAL report errors even when it finds a grid.
        with listening(gdal) as failures, ExitStack() as cleanup:
            byte = gdal.GDALGetDataTypeByName("Byte")
            source = present(gdal.GDALCreate(driver_named(gdal, "VRT"), "", grid.width, grid.height, 1, byte, []))
            cleanup.callback(gdal.GDALClose, source)
            transform = (ctypes.c_double * 6)(*grid.transform)
            succeed(gdal.GDALSetGeoTransform(source, transform))
            succeed(gdal.GDALSetProjection(source, grid.crs))
            options = present(gdal.GDALWarpAppOptionsNew(["-of", "VRT", *arguments], None))
            cleanup.callback(gdal.GDALWarpAppOptionsFree, options)
            warped = gdal.GDALWarp("", None, 1, (ctypes.c_void_p * 1)(source), options, None)
            del failures[:-1]  # Only the last one tells why there is no grid.
            cleanup.callback(gdal.GDALClose, present(warped))
            succeed(gdal.GDALGetGeoTransform(warped, transform))
            return Grid(gdal.GDALGetRasterXSize(warped), gdal.GDALGetRasterYSize(warped), tuple(transform))


def _library_has_rules_for(arguments: Sequence[str]) -> bool:
    """Tell whether it can make the grid from GDAL's plain suggestion, which knows of no epoch and no operation."""
    shapes_the_grid = {"-te", "-tr"} & {*arguments}
    moves_the_source = {"-s_coord_epoch", "-ct"} & {*arguments}
    return bool(shapes_the_grid) and not moves_the_source


class Transform:
    """Converts coordinates, as the arguments of "new_operation" say. With heights it never takes a ballpark way."""

    def __init__(self, gdal: Gdal, arguments: dict[str, Any], with_heights: bool = False) -> None:
        self._gdal = gdal
        # Where PROJ chooses, it complains of each candidate that lacks a file, also of those for other countries.
        with (strictly if arguments.get("back") else listening)(gdal), ExitStack() as cleanup:
            start = cleanup.enter_context(crs.parsed(gdal, arguments["from"], arguments.get("from_epoch", 0)))
            end = cleanup.enter_context(crs.parsed(gdal, arguments["to"], arguments.get("to_epoch", 0)))
            options = gdal.OCTNewCoordinateTransformationOptions()
            cleanup.callback(gdal.OCTDestroyCoordinateTransformationOptions, options)
            if arguments.get("back"):
                succeed(not gdal.OCTCoordinateTransformationOptionsSetOperation(options, arguments["back"], True))
            if with_heights:
                crs.promote_to_3d(gdal, start)
                crs.promote_to_3d(gdal, end)
                gdal.OCTCoordinateTransformationOptionsSetBallparkAllowed(options, False)
            self._handle: int = present(gdal.OCTNewCoordinateTransformationEx(start, end, options))

    def apply(self, points: NDArray[np.float64]) -> None:
        """Convert packed rows of x, y and perhaps z in place, to NaN where a point has no image."""
        x, y, *heights = (row.ctypes.data for row in points)
        z = heights[0] if heights else None
        found = np.zeros(points.shape[1], np.intc)
        # GDAL reports each point off the map as an error. They are expected, and the flags tell which they are.
        with listening(self._gdal):
            self._gdal.OCTTransformEx(self._handle, len(found), x, y, z, found.ctypes.data)
        points[:, found == 0] = np.nan

    def close(self) -> None:
        self._gdal.OCTDestroyCoordinateTransformation(self._handle)
