"""Bring users' arrays into a form that the library reads, copying only where it cannot."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._errors import LimitError, UsageError
from ._grid import Grid
from ._native.structs import Piece

ma: Any = np.ma  # which has no annotations in numpy 1


@contextmanager
def allocating(what: str) -> Iterator[None]:
    """Turn numpy's refusal of a size into LimitError."""
    try:
        yield
    except (MemoryError, ValueError) as error:
        raise LimitError(
            f"{what} does not fit in memory ({error}); ask for less at a time, or work from file to file"
        ) from None


def empty(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    with allocating(f"a result of shape {shape}"):
        return np.empty(shape, dtype)


def masked(cells: NDArray[Any], nodata: float) -> NDArray[Any]:
    voids = np.isnan(cells) if math.isnan(nodata) else cells == nodata
    result: NDArray[Any] = ma.MaskedArray(cells, voids, fill_value=nodata)
    return result


def _keeping_masks(values: ArrayLike) -> NDArray[Any]:
    """Return a plain or a masked array. np.asarray would drop the mask of a netCDF variable or of a list of rows."""
    if isinstance(values, (list, tuple)) and any(issubclass(kind, ma.MaskedArray) for kind in set(map(type, values))):
        values = ma.array(values)
    array = np.asanyarray(values)
    return array if isinstance(array, np.ma.MaskedArray) else np.asarray(array)


def real(name: str, values: ArrayLike) -> NDArray[Any]:
    """Return an array of real numbers, masked if it was."""
    try:
        array = _keeping_masks(values)
    except ValueError as error:
        raise UsageError(f"`{name}` is not an array ({error}); give one with rows of equal length") from None
    if array.dtype.kind not in "biuf":
        raise UsageError(f"`{name}` holds {array.dtype}; give real numbers, with NaN or a mask for those missing")
    return array


def heights(z: ArrayLike) -> NDArray[Any]:
    if isinstance(z, (str, os.PathLike)):
        raise UsageError(f"`z` takes an array, not the name {z!r}; use read, resample_file or Surface.open")
    array = real("z", z)
    if array.ndim != 2 or array.size == 0:
        advice = "choose one band, as in z[0]" if array.ndim == 3 else "give rows and columns, at least one of each"
        raise UsageError(f"`z` has the shape {array.shape}; {advice}")
    return array


def source_crs(crs: object, options: Mapping[str, Any]) -> tuple[object, dict[str, Any]]:
    """Return an array's CRS, and the other options. The library's messages advise `crs` by the name `src_crs`."""
    others = dict(options)
    advised = others.pop("src_crs", None)
    return crs if advised is None else advised, others


def coordinates(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Return doubles, with NaN where they were masked."""
    array = real(name, values)
    with allocating(f"`{name}`"):
        doubles: NDArray[np.float64] = ma.filled(array.astype(np.float64, copy=False), np.nan)
        return doubles if doubles.flags.aligned else doubles.copy()


def axis(name: str, values: ArrayLike) -> NDArray[np.float64]:
    array = coordinates(name, values)
    if array.ndim != 1:
        raise UsageError(f"`{name}` has the shape {array.shape}; give one coordinate for each column or row")
    return np.ascontiguousarray(array)


def readable_type(dtype: DTypeLike) -> np.dtype[Any]:
    """Return the type in which the library reads cells of this one."""
    given = np.dtype(dtype)
    if given.kind not in "biuf":
        raise UsageError(f"the heights are of type {given}; give real numbers")
    if given.name in _native.abi.TYPES:
        return np.dtype(given.name)
    return np.dtype(np.float32 if given.itemsize < 4 else np.float64)


def readable(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    # To the library a stride of 0 means packed cells, and to numpy repeated ones.
    repeats = any(stride == 0 and length > 1 for length, stride in zip(array.shape, array.strides))
    if array.dtype == dtype and array.flags.aligned and not repeats:
        return array
    with allocating(f"a copy of the array of shape {array.shape}"):
        return np.array(array, dtype, order="C")


def source(grid: Grid, dtype: DTypeLike, pieces: Sequence[Piece], **band: Any) -> _native.Handle:
    """Return a source that reads the pieces in place, and keeps them alive."""
    stored, structs = readable_type(dtype), _native.structs
    values = [(row, column, readable(ma.getdata(cells), stored)) for row, column, cells in pieces]
    voids = []
    if any(ma.getmask(cells) is not ma.nomask for _, _, cells in pieces):
        voids = [(r, c, readable(ma.getmaskarray(cells), np.bool_).view(np.uint8)) for r, c, cells in pieces]
    arguments = structs.raster(grid, stored, **band), structs.arrays(values), structs.arrays(voids), len(values)
    return _native.Handle("source_from_arrays", *arguments, keep=(values, voids))
