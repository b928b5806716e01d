"""demshep.h, as ctypes sees it."""

from __future__ import annotations

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_size_t,
    c_ssize_t,
    c_void_p,
    py_object,
)
from typing import Any

VERSION = 1
OK, IO, CANCELLED = 0, 3, 5
PATCH_SIDE = 6
Index = c_int64
# numpy's names of the demshep_type values, from 1.
TYPES = ("float32", "float64", "uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64")


def _fields(**types: Any) -> list[tuple[str, Any]]:
    return list(types.items())


class Window(Structure):
    _fields_ = _fields(x=c_int64, y=c_int64, width=c_int64, height=c_int64)


class Array(Structure):
    _fields_ = _fields(data=c_void_p, type=c_int, window=Window, column_stride=c_ssize_t, row_stride=c_ssize_t)


class Vector(Structure):
    _fields_ = _fields(data=c_void_p, type=c_int, stride=c_ssize_t)


class Grid(Structure):
    _fields_ = _fields(width=c_int64, height=c_int64, geotransform=c_double * 6, crs=c_char_p)


class Raster(Structure):
    _fields_ = _fields(
        grid=Grid,
        type=c_int,
        has_nodata=c_int,
        nodata=c_double,
        scale=c_double,
        offset=c_double,
        unit=c_char_p,
        name=c_char_p,
        description=c_char_p,
        metadata=POINTER(c_char_p),
    )


class Patch(Structure):
    _fields_ = _fields(
        columns=c_int,
        rows=c_int,
        x=c_double * PATCH_SIDE,
        y=c_double * PATCH_SIDE,
        z=c_double * PATCH_SIDE**2,
        centre_x=c_double,
        centre_y=c_double,
        scale_x=c_double,
        scale_y=c_double,
        coefficients=c_double * PATCH_SIDE**2,
    )


class Weight(Structure):
    _fields_ = _fields(column=c_int64, row=c_int64, weight=c_double)


class Request(Structure):
    _fields_ = _fields(operation=c_char_p, arguments=c_char_p, buffer=c_void_p, buffer_size=c_size_t)


class NoteText(c_char_p):
    """ctypes hands a callback a subclass unconverted, so its type tells a note from a warning."""


class WarningText(c_char_p):
    """See NoteText."""


ProgressCallback = CFUNCTYPE(c_int, py_object, c_double)
NoteCallback = CFUNCTYPE(c_int, py_object, NoteText)
WarningCallback = CFUNCTYPE(c_int, py_object, WarningText)
ServeCallback = CFUNCTYPE(c_int, py_object, c_void_p)


class Monitor(Structure):
    _fields_ = _fields(
        user=py_object, progress=ProgressCallback, cancel=c_void_p, note=NoteCallback, warning=WarningCallback
    )


class Host(Structure):
    _fields_ = _fields(user=py_object, serve=ServeCallback)


_pointer, _text, _host, _monitor = c_void_p, c_char_p, POINTER(Host), POINTER(Monitor)
_array, _vector, _raster, _count = POINTER(Array), POINTER(Vector), POINTER(Raster), POINTER(c_size_t)
_result, _texts = POINTER(c_void_p), POINTER(c_char_p)
_query = [c_size_t, _vector, _vector, c_size_t, _texts, _vector]

# The parameters of each function that returns an int, without "demshep_".
FUNCTIONS: dict[str, list[Any]] = {
    "abi_version": [],
    "version": [_texts],
    "text_free": [_pointer],
    "fit_axis": [_pointer, c_size_t, POINTER(c_double), POINTER(c_double), POINTER(c_int)],
    "options_new": [_pointer, _result],
    "options_free": [_pointer],
    "options_set": [_pointer, _text, _text],
    "options_set_grid": [_pointer, POINTER(Grid)],
    "options_settle_grid": [_pointer, POINTER(Grid)],
    "options_list": [_texts],
    "request_reply": [_pointer, _text],
    "request_progress": [c_double, _pointer, _pointer],
    "source_from_arrays": [_raster, _array, _array, c_size_t, _result],
    "source_free": [_pointer],
    "surface_new": [_pointer, _pointer, _pointer, _pointer, _result],
    "surface_open": [_host, _text, _pointer, _monitor, _result],
    "surface_free": [_pointer],
    "surface_raster": [_pointer, _raster],
    "surface_parameters": [_pointer, POINTER(c_int), POINTER(c_double)],
    "surface_sample": [_pointer, *_query, _monitor],
    "surface_sample_grid": [_pointer, _pointer, _pointer, _text, _array, _monitor],
    "surface_patch_starts": [_pointer, c_int, POINTER(c_int64), c_size_t, _count],
    "surface_patch": [_pointer, c_int64, c_int64, POINTER(Patch)],
    "surface_weights": [_pointer, c_double, c_double, POINTER(Weight), c_size_t, _count],
    "plan_new": [_pointer, _pointer, _host, _monitor, _result],
    "plan_open": [_host, _text, _pointer, _monitor, _result],
    "plan_free": [_pointer],
    "plan_layout": [_pointer, _raster],
    "plan_stride": [_pointer, POINTER(c_int)],
    "plan_steps": [_pointer, POINTER(c_double)],
    "plan_needs": [_pointer, POINTER(Window), POINTER(Window), c_size_t, _count],
    "plan_fill": [_pointer, _array, _monitor],
    "scattered_new": [c_size_t, _vector, _vector, _vector, c_size_t, _count, _texts, _host, _monitor, _result],
    "scattered_open": [_host, _texts, _texts, _monitor, _result],
    "scattered_free": [_pointer],
    "scattered_report": [_pointer, _result, _result],
    "scattered_heights": [_pointer, c_size_t, _vector, _vector, _vector, _monitor],
    "scattered_layout": [_pointer, _raster, _monitor],
    "scattered_fill": [_pointer, _array, _monitor],
    "warped_vrt": [_raster, POINTER(Grid), _text, _text, _result],
    "resample_file": [_host, _text, _text, _pointer, _monitor, _result],
    "sample": [_host, _text, _text, _pointer, *_query, _monitor],
    "run": [_host, _text, _texts, _texts, _monitor, _result, _result],
    "sample_file": [_host, _text, _text, _text, _texts, _monitor, _result],
    "compare": [_host, _text, _text, _texts, _monitor, _result, _result],
    "assess": [_host, _text, _texts, _monitor, _result, _result],
    "command": [_host, _texts, _monitor, POINTER(c_int)],
    "settings_list": [_text, _texts],
}
