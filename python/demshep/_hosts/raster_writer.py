"""Write raster files."""

from __future__ import annotations

import contextlib
import ctypes
from collections.abc import Sequence
from typing import Any

from .. import _native
from . import crs
from .api import Gdal
from .datasets import close_written, driver_named, flush
from .errors import listening, present, strictly, succeed, watching_writes
from .rasters import WRITE, Dataset, block_size, transfer


class Output:
    """A one-band GeoTIFF that is being written."""

    def __init__(self, gdal: Gdal, path: str, layout: dict[str, Any], options: Sequence[str]) -> None:
        self._gdal = gdal
        self._width, self._height = layout["width"], layout["height"]
        file = None
        try:
            with strictly(gdal):
                kind = gdal.GDALGetDataTypeByName(layout["type"])
                file = gdal.GDALCreate(driver_named(gdal, "GTiff"), path, self._width, self._height, 1, kind, options)
                self._file: int = present(file)
                self._band: int = gdal.GDALGetRasterBand(file, 1)
                self._record(layout)
        except BaseException:
            if file is not None:
                with listening(gdal):
                    gdal.GDALClose(file)
            raise

    def _record(self, layout: dict[str, Any]) -> None:
        """Give the file all that the layout says besides its size and type."""
        gdal = self._gdal
        succeed(gdal.GDALSetGeoTransform(self._file, (ctypes.c_double * 6)(*map(float, layout["geotransform"]))))
        if not layout.get("undeclared"):
            succeed(gdal.GDALSetRasterNoDataValue(self._band, float(layout["nodata"])))
        if layout["crs"]:
            definition = crs.with_codes_of_parts(gdal, layout["crs"])
            with crs.parsed(gdal, definition, layout.get("epoch", 0)) as system:
                succeed(gdal.GDALSetSpatialRef(self._file, system))
        if layout["description"]:
            gdal.GDALSetDescription(self._band, layout["description"])
        for key, value in sorted(layout["metadata"].items()):
            succeed(gdal.GDALSetMetadataItem(self._file, key, value, ""))
        if layout["unit"]:
            succeed(gdal.GDALSetRasterUnitType(self._band, layout["unit"]))

    def write(self, cells: dict[str, Any], buffer: memoryview) -> None:
        with strictly(self._gdal):
            transfer(self._gdal, self._band, WRITE, cells, buffer)
            # Blocks leave the shared cache as soon as all in it are whole, so memory stays small and none is
            # written twice.
            if self._completes_blocks(cells):
                with watching_writes():
                    succeed(self._gdal.GDALFlushRasterCache(self._band))

    def _completes_blocks(self, tile: dict[str, Any]) -> bool:
        """Tell whether every block that has been begun is whole. Tiles come from left to right and top to bottom."""
        block_width, block_height = block_size(self._gdal, self._band)
        right = tile["x"] + tile["width"]
        bottom = tile["y"] + tile["height"]
        if bottom % block_height and bottom < self._height:
            return False
        return bool(right == self._width or (tile["y"] % block_height == 0 and right % block_width == 0))

    def close(self) -> None:
        with strictly(self._gdal):
            try:
                flush(self._gdal, self._file)
            finally:
                close_written(self._gdal, self._file)


def copy(gdal: Gdal, request: _native.Request) -> None:
    """Serve "copy"."""
    arguments = request.arguments
    with contextlib.closing(Dataset(gdal, arguments["src"])) as source, strictly(gdal):
        driver = driver_named(gdal, arguments["driver"])
        strict = False  # so that a format may leave out what it cannot hold; core checks the copy
        progress = request.progress, request.progress_data
        copied = gdal.GDALCreateCopy(driver, arguments["dst"], source.handle, strict, arguments["options"], *progress)
        close_written(gdal, present(copied))
