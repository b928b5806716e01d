"""Write vector files, a batch one column at a time."""

from __future__ import annotations

import contextlib
import ctypes
from collections.abc import Sequence
from itertools import compress, repeat
from typing import Any

import numpy as np

from . import crs
from .api import Gdal
from .batches import INTEGER_TYPES, Unpacker
from .datasets import close_written, driver_named
from .errors import listening, present, strictly, succeed
from .vectors import WITH_M, WITH_Z, VectorFile

_NO_GEOMETRY = 100
_NO_FIELD = -1
# GDAL numbers its types of field from 0 up to this one, Integer64List.
_LAST_FIELD_TYPE = 13


def layer_options(gdal: Gdal, driver: str) -> str:
    with strictly(gdal):
        return str(gdal.GDALGetMetadataItem(driver_named(gdal, driver), "DS_LAYER_CREATIONOPTIONLIST", ""))


class VectorOutput:
    """A file of one layer that is being written. ``plan`` holds the arguments of "create_vector"."""

    def __init__(self, gdal: Gdal, plan: dict[str, Any], source: VectorFile | None) -> None:
        self._gdal = gdal
        self._source = source
        self._keeps_ids = plan["keep_ids"]
        # Some drivers have fields of their own, so a field's index in the layer need not be the one in the plan.
        self._columns: list[tuple[int, str]] = []  # the index and the type for each column of a batch
        self._copied_fields: list[int] = []  # the index for each field of the source
        file = None
        try:
            with strictly(gdal):
                file = gdal.GDALCreate(driver_named(gdal, plan["driver"]), plan["path"], 0, 0, 0, 0, [])
                self._file: int = present(file)
                self._layer = self._create_layer(plan)
                self._create_fields(plan["fields"])
                # Without a transaction, a GeoPackage waits for the disk after each feature.
                has_transactions = gdal.GDALDatasetTestCapability(file, "Transactions")
                self._in_transaction = has_transactions and not gdal.GDALDatasetStartTransaction(file, False)
        except BaseException:
            if file is not None:
                with listening(gdal):
                    gdal.GDALClose(file)
            raise

    def _create_layer(self, plan: dict[str, Any]) -> int:
        gdal, iso = self._gdal, plan["geometry"]
        kind = gdal.OGR_GT_SetModifier(iso % WITH_Z, iso % WITH_M >= WITH_Z, iso >= WITH_M)
        placed = plan["crs"] and iso != _NO_GEOMETRY
        with crs.parsed(gdal, plan["crs"]) if placed else contextlib.nullcontext() as system:
            return int(present(gdal.GDALDatasetCreateLayer(self._file, plan["name"], system, kind, plan["options"])))

    def _create_fields(self, fields: Sequence[dict[str, Any]]) -> None:
        gdal = self._gdal
        originals = gdal.OGR_L_GetLayerDefn(present(self._source.layer)) if self._source else None
        if originals:
            self._copied_fields = [_NO_FIELD] * gdal.OGR_FD_GetFieldCount(originals)
        for field in fields:
            if field["type"]:
                index = self._add_new_field(field["name"], field["type"])
            else:
                index = self._add_field(gdal.OGR_FD_GetFieldDefn(originals, field["original"] - 1))
            succeed(index == _NO_FIELD)
            if field["original"]:
                self._copied_fields[field["original"] - 1] = index
            else:
                self._columns.append((index, field["type"]))

    def _add_new_field(self, name: str, kind: str) -> int:
        gdal = self._gdal
        kinds = list(map(gdal.OGR_GetFieldTypeName, range(_LAST_FIELD_TYPE + 1)))
        field = gdal.OGR_Fld_Create(name, kinds.index(kind))
        try:
            return self._add_field(field)
        finally:
            gdal.OGR_Fld_Destroy(field)

    def _add_field(self, field: int) -> int:
        """Return the field's index. A driver may change the name, or have that field already."""
        gdal = self._gdal
        before: int = gdal.OGR_FD_GetFieldCount(gdal.OGR_L_GetLayerDefn(self._layer))
        succeed(gdal.OGR_L_CreateField(self._layer, field, True))
        definition = gdal.OGR_L_GetLayerDefn(self._layer)
        if gdal.OGR_FD_GetFieldCount(definition) == before:
            return int(gdal.OGR_FD_GetFieldIndex(definition, gdal.OGR_Fld_GetNameRef(field)))
        return before

    def write(self, count: int, batch: memoryview) -> None:
        gdal = self._gdal
        sections = Unpacker(batch, count)
        with strictly(gdal):
            features = list(map(gdal.OGR_F_Create, repeat(gdal.OGR_L_GetLayerDefn(self._layer), count)))
            try:
                numbers = sections.numbers(np.int64)
                if self._source:
                    self._copy(features, self._source.originals(numbers))
                self._set_geometries(features, sections.byte_strings())
                for index, kind in self._columns:
                    self._set_field(features, index, kind, sections)
                succeed(any(map(gdal.OGR_L_CreateFeature, repeat(self._layer), features)))
            finally:
                list(map(gdal.OGR_F_Destroy, features))

    def _copy(self, features: list[int], originals: list[int]) -> None:
        gdal = self._gdal
        places = (ctypes.c_int * (len(self._copied_fields) + 1))(*self._copied_fields)  # never empty
        forgiving = repeat(True)
        succeed(any(map(gdal.OGR_F_SetFromWithMap, features, originals, forgiving, repeat(places))))
        if self._keeps_ids:
            list(map(gdal.OGR_F_SetFID, features, map(gdal.OGR_F_GetFID, originals)))

    def _set_geometries(self, features: list[int], geometries: list[bytes]) -> None:
        gdal = self._gdal
        made = ctypes.c_void_p()
        place = ctypes.addressof(made)
        for feature, wkb in compress(zip(features, geometries), geometries):
            succeed(gdal.OGR_G_CreateFromWkb(wkb, None, place, len(wkb)))
            succeed(gdal.OGR_F_SetGeometryDirectly(feature, made))

    def _set_field(self, features: list[int], index: int, kind: str, sections: Unpacker) -> None:
        gdal = self._gdal
        nulls = sections.numbers(np.bool_)
        if kind in INTEGER_TYPES:
            setter, values = gdal.OGR_F_SetFieldInteger64, sections.numbers(np.int64)
        elif kind == "Real":
            setter, values = gdal.OGR_F_SetFieldDouble, sections.numbers(np.float64)
        else:
            setter, values = gdal.OGR_F_SetFieldString, sections.byte_strings()
        given = [not null for null in nulls]
        list(map(setter, compress(features, given), repeat(index), compress(values, given)))
        list(map(gdal.OGR_F_SetFieldNull, compress(features, nulls), repeat(index)))

    def close(self) -> None:
        with strictly(self._gdal):
            try:
                succeed(self._in_transaction and self._gdal.GDALDatasetCommitTransaction(self._file))
            finally:
                close_written(self._gdal, self._file)
