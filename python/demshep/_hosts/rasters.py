"""Read raster files."""

from __future__ import annotations

import ctypes
import itertools
from collections.abc import Sequence
from typing import Any

from . import crs
from .api import Gdal, address_of
from .datasets import RASTER, VERBOSE_ERROR
from .errors import listening, present, reason, strictly, succeed, warn

# These are the directions of GDALRasterIO.
READ = 0
WRITE = 1
# With either of these flags, a band's mask says no more than its nodata value does.
_ALL_VALID = 0x01
_FROM_NODATA = 0x08


def transfer(gdal: Gdal, band: int, direction: int, cells: dict[str, Any], buffer: memoryview) -> None:
    """Read or write the packed cells that the arguments of a request name."""
    size = cells["width"], cells["height"]
    kind = gdal.GDALGetDataTypeByName(cells["type"])
    packed = 0, 0  # GDAL then works out the distances between cells and between rows.
    succeed(gdal.GDALRasterIO(band, direction, cells["x"], cells["y"], *size, address_of(buffer), *size, kind, *packed))


def block_size(gdal: Gdal, band: int) -> tuple[int, int]:
    width, height = ctypes.c_int(), ctypes.c_int()
    gdal.GDALGetBlockSize(band, ctypes.byref(width), ctypes.byref(height))
    return width.value, height.value


class Dataset:
    """An open raster, or a container of subdatasets."""

    def __init__(self, gdal: Gdal, name: str, options: Sequence[str] = ()) -> None:
        self._gdal = gdal
        with listening(gdal) as failures:
            handle = gdal.GDALOpenEx(gdal.spell(name), RASTER | VERBOSE_ERROR, None, options, None)
        if handle is None:
            raise RuntimeError(reason(failures[:1]))
        self.handle: int = handle
        self._fault = failures[0] if failures else ""

    def describe(self) -> dict[str, Any]:
        # Drivers read georeferencing late, and a fault in it leaves the cells readable.
        with listening(self._gdal) as failures:
            description = {**self._describe_file(), **self._describe_place()}
        if failures:
            warn(reason(failures))
        return description

    def _describe_file(self) -> dict[str, Any]:
        gdal, file = self._gdal, self.handle
        bands = [gdal.GDALGetRasterBand(file, i + 1) for i in range(gdal.GDALGetRasterCount(file))]
        description = {
            "driver": gdal.GDALGetDescription(gdal.GDALGetDatasetDriver(file)),
            "fault": self._fault,
            "files": gdal.take_texts(gdal.GDALGetFileList(file)),
            "metadata": _metadata(gdal, file),
            "subdatasets": _subdatasets(_metadata(gdal, file, "SUBDATASETS")),
            "bands": [_describe_band(gdal, band) for band in bands],
        }
        if description["driver"] == "VRT":  # Its overviews are left out, since it would open its members to tell.
            description["virtual"] = "".join(gdal.texts(gdal.GDALGetMetadata(file, "xml:VRT")))
        elif bands:
            overviews = [gdal.GDALGetOverview(bands[0], i) for i in range(gdal.GDALGetOverviewCount(bands[0]))]
            description["overviews"] = [gdal.GDALGetRasterBandXSize(overview) for overview in overviews]
        return description

    def _describe_place(self) -> dict[str, Any]:
        gdal, file = self._gdal, self.handle
        description = {
            "width": gdal.GDALGetRasterXSize(file),
            "height": gdal.GDALGetRasterYSize(file),
            "control_points": gdal.GDALGetGCPCount(file),
        }
        transform = (ctypes.c_double * 6)()
        if not gdal.GDALGetGeoTransform(file, transform):
            description["geotransform"] = list(map(repr, transform))
        if system := gdal.GDALGetSpatialRef(file):
            description["crs"] = crs.as_wkt2(gdal, system)
            description["epoch"] = repr(crs.epoch_of(gdal, system))
            description["axes_swapped"] = crs.axes_swapped(gdal, system)
        return description

    def read(self, cells: dict[str, Any], buffer: memoryview, from_mask: bool) -> None:
        gdal = self._gdal
        with strictly(gdal):
            band = present(gdal.GDALGetRasterBand(self.handle, cells["band"]))
            transfer(gdal, gdal.GDALGetMaskBand(band) if from_mask else band, READ, cells, buffer)

    def close(self) -> None:
        with strictly(self._gdal):
            self._gdal.GDALClose(self.handle)


def _metadata(gdal: Gdal, owner: int, domain: str = "") -> dict[str, str]:
    items = (item.partition("=") for item in gdal.texts(gdal.GDALGetMetadata(owner, domain)))
    return {key: value for key, _, value in items}


def _subdatasets(items: dict[str, str]) -> list[dict[str, str]]:
    keys = (f"SUBDATASET_{number}" for number in itertools.count(1))
    listed = itertools.takewhile(lambda key: f"{key}_NAME" in items, keys)
    return [{"name": items[f"{key}_NAME"], "description": items.get(f"{key}_DESC", "")} for key in listed]


def _describe_band(gdal: Gdal, band: int) -> dict[str, Any]:
    storage = _metadata(gdal, band, "IMAGE_STRUCTURE")
    kind = gdal.GDALGetDataTypeName(gdal.GDALGetRasterDataType(band))
    declared = ctypes.c_int()
    nodata = gdal.GDALGetRasterNoDataValue(band, ctypes.byref(declared))
    block_width, block_height = block_size(gdal, band)
    # Real numbers travel as text, since JSON has no NaN.
    return {
        "type": "Int8" if storage.get("PIXELTYPE") == "SIGNEDBYTE" else kind,
        "half_float": kind == "Float32" and storage.get("NBITS") == "16",
        "nodata": repr(nodata) if declared.value else None,
        "masked": not gdal.GDALGetMaskFlags(band) & (_ALL_VALID | _FROM_NODATA),
        "scale": repr(gdal.GDALGetRasterScale(band, None)),
        "offset": repr(gdal.GDALGetRasterOffset(band, None)),
        "unit": gdal.GDALGetRasterUnitType(band),
        "description": gdal.GDALGetDescription(band),
        "block_width": block_width,
        "block_height": block_height,
        "colour": gdal.GDALGetColorInterpretationName(gdal.GDALGetRasterColorInterpretation(band)),
    }
