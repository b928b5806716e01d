"""Read vector files.

A batch is read one column at a time, with ``map``, which calls GDAL for each feature at a fraction of a loop's cost.
"""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import numpy as np

from . import crs
from .api import Gdal
from .batches import INTEGER_TYPES, pack_byte_strings, pack_numbers
from .datasets import VECTOR, VERBOSE_ERROR
from .errors import listening, present, reason, strictly, succeed, warn

# ISO adds these to the number of a geometry type whose coordinates have a height, or a measure.
WITH_Z = 1000
WITH_M = 2000
_LITTLE_ENDIAN = 1
_SUBTYPE_FLOAT32 = 3
# This option keeps a GeoJSON feature's id. The @ silences the drivers that do not know it.
_OPEN_OPTIONS = ["@NATIVE_DATA=YES"]


class VectorFile:
    """An open vector file, of which one layer is read."""

    def __init__(self, gdal: Gdal, name: str) -> None:
        self.gdal = gdal
        with listening(gdal) as failures:
            file = gdal.GDALOpenEx(name, VECTOR | VERBOSE_ERROR, None, _OPEN_OPTIONS, None)
            if file is not None and failures:
                gdal.GDALClose(file)
        if file is None or failures:
            raise RuntimeError(reason(failures))
        self._file: int = file
        self.layer: int | None = None
        self._columns: list[tuple[int, str]] = []  # the index and the type of each selected field
        self._keeps = False
        self._kept: list[int] = []  # the features with the numbers from _released + 1 on
        self._released = 0
        self.batch = b""  # the latest that was read

    def _layers(self) -> list[int]:
        count = self.gdal.GDALDatasetGetLayerCount(self._file)
        return [self.gdal.GDALDatasetGetLayer(self._file, i) for i in range(count)]

    def layer_names(self) -> list[str]:
        with strictly(self.gdal):
            return [self.gdal.OGR_L_GetName(layer) for layer in self._layers()]

    def describe(self) -> dict[str, Any]:
        gdal = self.gdal
        with listening(gdal) as failures:
            layers = self._layers()
            description = {
                "files": gdal.take_texts(gdal.GDALGetFileList(self._file)),
                "layers": [_describe_layer(gdal, layer, must_count=len(layers) > 1) for layer in layers],
            }
        if failures:  # What is wrong with the chosen layer shows again when it is read.
            warn(reason(failures))
        return description

    def select(self, layer: int, where: str, fields: Sequence[int], keep: bool) -> None:
        gdal = self.gdal
        with strictly(gdal):
            self._start(gdal.GDALDatasetGetLayer(self._file, layer), where)
            described = _describe_fields(gdal, present(self.layer))
        self._columns = [(index, described[index]["type"]) for index in fields]
        self._keeps = keep

    def _start(self, layer: int | None, where: str) -> None:
        self.layer = present(layer)
        self.gdal.OGR_L_ResetReading(layer)
        if where:
            succeed(self.gdal.OGR_L_SetAttributeFilter(layer, where))

    def flat_geometries(self, layer_name: str, where: str) -> tuple[str, list[bytes]]:
        """Return a layer's CRS, and all its geometries in two dimensions."""
        gdal = self.gdal
        found = []
        with strictly(gdal):
            self._start(gdal.GDALDatasetGetLayerByName(self._file, layer_name), where)
            while feature := gdal.OGR_L_GetNextFeature(self.layer):
                if geometry := gdal.OGR_F_GetGeometryRef(feature):
                    gdal.OGR_G_FlattenTo2D(geometry)
                    found.append(_linear_wkb(gdal, geometry))
                gdal.OGR_F_Destroy(feature)
            return crs.as_wkt2(gdal, gdal.OGR_L_GetSpatialRef(self.layer)), found

    def read(self, count: int) -> dict[str, Any]:
        """Make ``batch`` of up to ``count`` more features. It ends before one that is damaged."""
        gdal = self.gdal
        features: list[int] = []
        with listening(gdal) as failures:
            next_feature, layer = gdal.OGR_L_GetNextFeature, present(self.layer)
            while len(features) < count and (feature := next_feature(layer)):
                if failures:
                    gdal.OGR_F_Destroy(feature)
                    break
                features.append(feature)
            self._kept += features
            self.batch = self._pack(features)
        if not self._keeps:
            self.release(self._released + len(self._kept))
        return {"count": len(features), "size": len(self.batch), "fault": reason(failures) if failures else ""}

    def _pack(self, features: list[int]) -> bytes:
        gdal = self.gdal
        sections = [
            pack_numbers(map(gdal.OGR_F_GetFID, features), np.int64),
            _pack_geometries(gdal, list(map(gdal.OGR_F_GetGeometryRef, features))),
        ]
        for index, kind in self._columns:
            has_value = np.fromiter(map(gdal.OGR_F_IsFieldSetAndNotNull, features, repeat(index)), np.bool_)
            sections.append((~has_value).tobytes())
            if kind in INTEGER_TYPES:
                sections.append(pack_numbers(map(gdal.OGR_F_GetFieldAsInteger64, features, repeat(index)), np.int64))
            elif kind == "Real":
                sections.append(pack_numbers(map(gdal.OGR_F_GetFieldAsDouble, features, repeat(index)), np.float64))
            else:
                sections.append(pack_byte_strings(list(map(gdal.OGR_F_GetFieldAsString, features, repeat(index)))))
        return b"".join(sections)

    def originals(self, numbers: Sequence[int]) -> list[int]:
        """Return the kept features that have these numbers."""
        first = self._released + 1
        if min(numbers) < first or max(numbers) >= first + len(self._kept):
            raise RuntimeError("a feature that is to be copied is not kept")
        return [self._kept[number - first] for number in numbers]

    def release(self, number: int) -> None:
        count = max(0, number - self._released)
        released, self._kept = self._kept[:count], self._kept[count:]
        self._released += len(released)
        list(map(self.gdal.OGR_F_Destroy, released))

    def close(self) -> None:
        self.release(self._released + len(self._kept))
        with strictly(self.gdal):
            self.gdal.GDALClose(self._file)


def _describe_layer(gdal: Gdal, layer: int, must_count: bool) -> dict[str, Any]:
    kind = gdal.OGR_L_GetGeomType(layer)
    dimensions = (WITH_Z if gdal.OGR_GT_HasZ(kind) else 0) + (WITH_M if gdal.OGR_GT_HasM(kind) else 0)
    return {
        "name": gdal.OGR_L_GetName(layer),
        "geometry": gdal.OGR_GT_Flatten(kind) + dimensions,
        "crs": crs.as_wkt2(gdal, gdal.OGR_L_GetSpatialRef(layer)),
        "id_column": gdal.OGR_L_GetFIDColumn(layer),
        "features": gdal.OGR_L_GetFeatureCount(layer, must_count),
        "fields": _describe_fields(gdal, layer),
    }


def _describe_fields(gdal: Gdal, layer: int) -> list[dict[str, Any]]:
    definition = gdal.OGR_L_GetLayerDefn(layer)
    fields = [gdal.OGR_FD_GetFieldDefn(definition, i) for i in range(gdal.OGR_FD_GetFieldCount(definition))]
    return [
        {
            "name": gdal.OGR_Fld_GetNameRef(field),
            "type": gdal.OGR_GetFieldTypeName(gdal.OGR_Fld_GetType(field)),
            "single": gdal.OGR_Fld_GetSubType(field) == _SUBTYPE_FLOAT32,
        }
        for field in fields
    ]


def _pack_geometries(gdal: Gdal, geometries: list[int | None]) -> bytes:
    if None in geometries or any(map(gdal.OGR_G_HasCurveGeometry, geometries, repeat(False))):
        return pack_byte_strings([_linear_wkb(gdal, geometry) if geometry else b"" for geometry in geometries])
    # In the usual batch each geometry is exported as it is, straight into its place.
    sizes = np.fromiter(map(gdal.OGR_G_WkbSize, geometries), np.int64)
    joined = np.empty(sizes.sum(), np.uint8)
    succeed(not sizes.all())  # GDAL gives the size 0 for a geometry that is too large.
    places = joined.ctypes.data + sizes.cumsum() - sizes
    succeed(any(map(gdal.OGR_G_ExportToIsoWkb, geometries, repeat(_LITTLE_ENDIAN), places.tolist())))
    return sizes.tobytes() + joined.tobytes()


def _linear_wkb(gdal: Gdal, geometry: int) -> bytes:
    if not gdal.OGR_G_HasCurveGeometry(geometry, False):
        return _wkb(gdal, geometry)
    usual_step = 0
    linear = present(gdal.OGR_G_GetLinearGeometry(geometry, usual_step, None))
    try:
        return _wkb(gdal, linear)
    finally:
        gdal.OGR_G_DestroyGeometry(linear)


def _wkb(gdal: Gdal, geometry: int) -> bytes:
    wkb = ctypes.create_string_buffer(present(gdal.OGR_G_WkbSize(geometry) or None))
    succeed(gdal.OGR_G_ExportToIsoWkb(geometry, _LITTLE_ENDIAN, wkb))
    return wkb.raw
