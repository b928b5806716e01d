"""Raster files."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from numpy.typing import NDArray
from rasterio.crs import CRS
from rasterio.enums import MaskFlags

from ..messages import warn
from .errors import listening, strictly
from .projector import axis_order

Window = tuple[int, int, int, int]


def _keywords(options: Sequence[str]) -> dict[str, str]:
    return {key.lower(): value for key, _, value in (option.partition("=") for option in options)}


def _dtype(kind: str) -> str:
    return "uint8" if kind == "Byte" else kind.lower()


def _cells(window: Window, kind: str, buffer: memoryview) -> NDArray[Any]:
    return np.frombuffer(buffer, _dtype(kind)).reshape(window[3], window[2])


class Dataset:
    def __init__(self, name: str, options: Sequence[str]) -> None:
        with listening() as failures:
            self._file = rasterio.open(name, **_keywords(options))
        self._fault = failures[0] if failures else ""

    def describe(self) -> dict[str, Any]:
        with listening():
            file = self._file
            listed, virtual = file.tags(ns="SUBDATASETS"), file.driver == "VRT"
            keys = [key.removesuffix("_NAME") for key in listed if key.endswith("_NAME")]
            # rasterio gives the identity for a raster that has no geotransform.
            placed = not file.transform.is_identity
            return {
                "width": file.width,
                "height": file.height,
                "driver": file.driver,
                "fault": self._fault,
                "subdatasets": [
                    {"name": listed[f"{key}_NAME"], "description": listed.get(f"{key}_DESC")} for key in keys
                ],
                "geotransform": list(map(repr, file.transform.to_gdal())) if placed else [],
                "files": file.files,
                "metadata": file.tags(),
                "control_points": len(file.gcps[0]),
                "bands": [self._band(i) for i in range(file.count)],
                "virtual": self._as_xml() if virtual else "",
                "overviews": [-(-file.width // n) for n in file.overviews(1)] if file.count and not virtual else [],
                **(self._coordinates() if file.crs else {}),
            }

    def _as_xml(self) -> str:
        with rasterio.MemoryFile(ext=".vrt") as memory:
            rasterio.shutil.copy(self._file, memory.name, driver="VRT")
            return str(memory.read().decode(errors="replace"))

    def _coordinates(self) -> dict[str, Any]:
        """Only a VRT of the file tells of its epoch and its axis mapping."""
        crs = self._file.crs.to_wkt(version="WKT2_2019")
        tag = re.search("<SRS [^>]*>", self._as_xml()) if self._file.count else None
        stated = dict(re.findall(r'(\w+)="(.*?)"', tag[0] if tag else ""))
        mapping = stated.get("dataAxisToSRSAxisMapping", "").lstrip("-")
        swapped = bool(mapping) and mapping.startswith("2") != (axis_order(crs) < 0)
        return {"crs": crs, "epoch": stated.get("coordinateEpoch"), "axes_swapped": swapped}

    def _band(self, i: int) -> dict[str, Any]:
        file = self._file
        return {
            "type": "Byte" if file.dtypes[i] == "uint8" else file.dtypes[i],
            "nodata": None if file.nodatavals[i] is None else repr(float(file.nodatavals[i])),
            "masked": not {MaskFlags.all_valid, MaskFlags.nodata} & set(file.mask_flag_enums[i]),
            "scale": repr(file.scales[i]),
            "offset": repr(file.offsets[i]),
            "unit": file.units[i],
            "description": file.descriptions[i],
            "block_width": file.block_shapes[i][1],
            "block_height": file.block_shapes[i][0],
            "colour": file.colorinterp[i].name.title(),
        }

    def read(self, band: int, window: Window, kind: str, buffer: memoryview) -> None:
        with strictly():
            self._file.read(band, window=rasterio.windows.Window(*window), out=_cells(window, kind, buffer))

    def read_mask(self, band: int, window: Window, kind: str, buffer: memoryview) -> None:
        with strictly():
            self._file.read_masks(band, window=rasterio.windows.Window(*window), out=_cells(window, kind, buffer))

    def close(self) -> None:
        with strictly():
            self._file.close()


class Output:
    """A one-band GeoTIFF that is being written."""

    def __init__(self, path: str, layout: dict[str, Any], options: Sequence[str]) -> None:
        if layout.get("epoch"):
            warn(f"rasterio cannot record the coordinate epoch; set it with gdal_edit -a_coord_epoch {layout['epoch']}")
        with strictly():
            self._file = rasterio.open(
                path,
                "w",
                driver="GTiff",
                width=layout["width"],
                height=layout["height"],
                count=1,
                dtype=_dtype(layout["type"]),
                crs=CRS.from_wkt(layout["crs"]) if layout["crs"] else None,
                transform=rasterio.Affine.from_gdal(*map(float, layout["geotransform"])),
                nodata=None if layout.get("undeclared") else float(layout["nodata"]),
                **_keywords(options),
            )
            # These two are names of update_tags's own.
            self._file.update_tags(**{k: v for k, v in sorted(layout["metadata"].items()) if k not in ("bidx", "ns")})
            if layout["description"]:
                self._file.set_band_description(1, layout["description"])
            if layout["unit"]:
                self._file.set_band_unit(1, layout["unit"])

    def write(self, band: int, window: Window, kind: str, buffer: memoryview) -> None:
        with strictly():
            self._file.write(_cells(window, kind, buffer), band, window=rasterio.windows.Window(*window))

    def close(self) -> None:
        with strictly():
            self._file.close()


def copy(src: str, dst: str, driver: str, options: Sequence[str], _progress: object, _progress_data: object) -> None:
    with strictly():
        rasterio.shutil.copy(src, dst, driver=driver, strict=False, **_keywords(options))


def drivers() -> list[dict[str, Any]]:
    with rasterio.Env() as environment:
        owners = rasterio.drivers.raster_driver_extensions()
        return [
            {
                "name": name,
                "extensions": [extension for extension, owner in owners.items() if owner == name],
                "writes": rasterio.io.get_writer_for_driver(name) is not None,
            }
            for name in environment.drivers()
        ]
