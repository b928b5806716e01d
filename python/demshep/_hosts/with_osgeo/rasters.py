"""Raster files."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

from osgeo import gdal

from ..messages import warn
from .errors import listening, present, readable, strictly, succeed
from .projector import as_wkt2, axes_swapped, reference

Window = tuple[int, int, int, int]
# Older bindings take only bytes to write.
_WRITES_BUFFERS = int(gdal.VersionInfo()) >= 3030000


def _open(name: str, options: Sequence[str] = ()) -> Any:
    return present(gdal.OpenEx(name, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR, open_options=list(options)))


def _metadata(dataset: Any, domain: str = "") -> dict[str, str]:
    return {readable(key): readable(value) for key, value in (dataset.GetMetadata_Dict(domain) or {}).items()}


def _number(value: float | None) -> str | None:
    return None if value is None else repr(value)


class Dataset:
    def __init__(self, name: str, options: Sequence[str]) -> None:
        self._file: Any = None
        with listening() as failures:
            self._file = _open(name, options)
        if self._file is None:
            raise RuntimeError(failures[0])
        self._fault = failures[0] if failures else ""

    def describe(self) -> dict[str, Any]:
        file = self._file
        listed = _metadata(file, "SUBDATASETS")
        keys = itertools.takewhile(lambda key: f"{key}_NAME" in listed, map("SUBDATASET_{}".format, itertools.count(1)))
        description = {
            "width": file.RasterXSize,
            "height": file.RasterYSize,
            "fault": self._fault,
            "driver": file.GetDriver().ShortName,
            "subdatasets": [{"name": listed[f"{key}_NAME"], "description": listed.get(f"{key}_DESC")} for key in keys],
        }
        virtual = description["driver"] == "VRT"
        parts = {
            "geotransform": lambda: list(map(_number, file.GetGeoTransform(can_return_null=True) or ())),
            "crs": lambda: as_wkt2(file.GetSpatialRef()),
            "files": lambda: list(map(readable, file.GetFileList() or ())),
            "metadata": lambda: _metadata(file),
            "epoch": lambda: getattr(file.GetSpatialRef(), "GetCoordinateEpoch", float)(),
            "axes_swapped": lambda: bool(file.GetSpatialRef()) and axes_swapped(file.GetSpatialRef()),
            "virtual": lambda: readable(file.GetMetadata("xml:VRT")[0]) if virtual else "",
            # A VRT would open its members to tell.
            "overviews": lambda: _overviews(file.GetRasterBand(1)) if file.RasterCount and not virtual else [],
            "control_points": file.GetGCPCount,
            "bands": lambda: [_describe_band(file.GetRasterBand(i + 1)) for i in range(file.RasterCount)],
        }
        # Drivers read georeferencing late, and a fault in it leaves the cells readable.
        for key, ask in parts.items():
            with listening() as failures:
                description[key] = ask()
            if failures:
                warn(failures[0])
        return description

    def read(self, band: int, window: Window, kind: str, buffer: memoryview) -> None:
        with strictly():
            _read(self._file.GetRasterBand(band), window, kind, buffer)

    def read_mask(self, band: int, window: Window, kind: str, buffer: memoryview) -> None:
        with strictly():
            _read(self._file.GetRasterBand(band).GetMaskBand(), window, kind, buffer)

    def close(self) -> None:
        with strictly():
            self._file = None


def _overviews(band: Any) -> list[int]:
    return [band.GetOverview(level).XSize for level in range(band.GetOverviewCount())]


def _describe_band(band: Any) -> dict[str, Any]:
    block_width, block_height = band.GetBlockSize()
    signed = (band.GetMetadata("IMAGE_STRUCTURE") or {}).get("PIXELTYPE") == "SIGNEDBYTE"
    return {
        "type": "Int8" if signed else gdal.GetDataTypeName(band.DataType),
        "nodata": _number(band.GetNoDataValue()),
        "masked": not band.GetMaskFlags() & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA),
        "scale": _number(band.GetScale()),
        "offset": _number(band.GetOffset()),
        "unit": readable(band.GetUnitType()),
        "description": readable(band.GetDescription()),
        "block_width": block_width,
        "block_height": block_height,
        "colour": gdal.GetColorInterpretationName(band.GetColorInterpretation()),
    }


def _read(band: Any, window: Window, kind: str, buffer: memoryview) -> None:
    buffer[:] = present(band.ReadRaster(*window, buf_type=gdal.GetDataTypeByName(kind)))


class Output:
    """A one-band GeoTIFF that is being written."""

    def __init__(self, path: str, layout: dict[str, Any], options: Sequence[str]) -> None:
        self._file: Any = None
        try:
            with strictly():
                size, kind = (layout["width"], layout["height"]), gdal.GetDataTypeByName(layout["type"])
                self._file = present(gdal.GetDriverByName("GTiff").Create(path, *size, 1, kind, list(options)))
                self._describe(layout)
        except BaseException:
            with listening():
                self._file = None
            raise

    def _describe(self, layout: dict[str, Any]) -> None:
        succeed(self._file.SetGeoTransform(list(map(float, layout["geotransform"]))))
        if not layout.get("undeclared"):
            succeed(self._file.GetRasterBand(1).SetNoDataValue(float(layout["nodata"])))
        if layout["crs"]:
            succeed(self._file.SetSpatialRef(reference(layout["crs"], layout.get("epoch", 0))))
        if layout["description"]:
            self._file.GetRasterBand(1).SetDescription(layout["description"])
        for key, value in sorted(layout["metadata"].items()):
            succeed(self._file.SetMetadataItem(key, value))
        if layout["unit"]:
            succeed(self._file.GetRasterBand(1).SetUnitType(layout["unit"]))

    def write(self, number: int, window: Window, kind: str, buffer: memoryview) -> None:
        x, y, width, height = window
        with strictly():
            band = self._file.GetRasterBand(number)
            cells = buffer if _WRITES_BUFFERS else bytes(buffer)
            succeed(band.WriteRaster(*window, cells, buf_type=gdal.GetDataTypeByName(kind)))
            # Blocks leave the shared cache as soon as all in it are whole, so memory stays small and none is
            # written twice. Tiles come from left to right and top to bottom.
            block_width, block_height = band.GetBlockSize()
            ends_row = x + width == band.XSize
            ends_blocks = (y + height) % block_height == 0 or y + height == band.YSize
            if ends_blocks and (ends_row or (y % block_height == 0 and (x + width) % block_width == 0)):
                succeed(band.FlushCache())

    def close(self) -> None:
        with strictly():
            try:
                succeed(self._file.FlushCache())
            finally:
                self._file = None


def copy(src: str, dst: str, driver: str, options: Sequence[str], progress: object, progress_data: object) -> None:
    with strictly():
        source, writer = _open(src), present(gdal.GetDriverByName(driver))
        present(writer.CreateCopy(dst, source, 0, list(options), callback=progress, callback_data=progress_data))


def listing(folder: str) -> list[str]:
    with strictly():
        return list(map(readable, gdal.ReadDirRecursive(folder) or ()))


def drivers() -> list[dict[str, Any]]:
    found = []
    for driver in map(gdal.GetDriver, range(gdal.GetDriverCount())):
        item = driver.GetMetadataItem
        if item("DCAP_RASTER") == "YES":
            found.append(
                {
                    "name": driver.ShortName,
                    "extensions": (item("DMD_EXTENSIONS") or "").split(),
                    "writes": "YES" in (item("DCAP_CREATE"), item("DCAP_CREATECOPY")),
                    "types": (item("DMD_CREATIONDATATYPES") or "").split(),
                }
            )
    return found
