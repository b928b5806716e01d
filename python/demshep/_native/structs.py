"""Describe numpy arrays and grids to the library, and read its descriptions back."""

from __future__ import annotations

import ctypes
import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._grid import Grid, Window, geotransform
from . import abi
from .calls import Handle, call, text, text_list

# An array with the row and the column of the raster at which it starts.
Piece = tuple[int, int, NDArray[Any]]


class Layout(NamedTuple):
    grid: Grid
    dtype: np.dtype[Any]
    nodata: float | None
    unit: str
    description: str
    metadata: dict[str, str]


def _type(dtype: np.dtype[Any]) -> int:
    return abi.TYPES.index(dtype.name) + 1


def window(w: Window) -> abi.Window:
    return abi.Window(*map(_int64, w))


def _int64(number: int) -> int:
    """Saturate, so that the library refuses what ctypes would wrap around."""
    return max(-(2**63), min(int(number), 2**63 - 1))


def array(cells: NDArray[Any], row: int = 0, column: int = 0) -> abi.Array:
    # numpy leaves the stride of an axis with one element arbitrary.
    rows, columns = (stride if length > 1 else 0 for length, stride in zip(cells.shape, cells.strides))
    place = window(Window(column, row, cells.shape[1], cells.shape[0]))
    return abi.Array(cells.ctypes.data, _type(cells.dtype), place, columns, rows)


def arrays(pieces: Sequence[Piece]) -> ctypes.Array[abi.Array] | None:
    return (abi.Array * len(pieces))(*(array(cells, row, column) for row, column, cells in pieces)) if pieces else None


def vectors(*rows: NDArray[Any]) -> ctypes.Array[abi.Vector]:
    described = (abi.Vector(row.ctypes.data, _type(row.dtype), row.strides[0] if len(row) > 1 else 0) for row in rows)
    return (abi.Vector * len(rows))(*described)


def address(values: NDArray[np.float64] | None) -> int | None:
    return None if values is None else values.ctypes.data


def grid(g: Grid) -> abi.Grid:
    return abi.Grid(_int64(g.width), _int64(g.height), geotransform(g.transform), text(g.crs))


def raster(
    g: Grid, dtype: np.dtype[Any], unit: str = "", scale: float = 1, offset: float = 0, metadata: Sequence[str] = ()
) -> abi.Raster:
    band = {"type": _type(dtype), "unit": text(unit), "scale": scale, "offset": offset}
    return abi.Raster(grid=grid(g), metadata=text_list(metadata), **band)


def layout(function: str, handle: Handle, *more: object) -> Layout:
    """Return what plan_layout, scattered_layout or surface_raster tells."""
    r = abi.Raster()
    call(function, handle, r, *more)
    items = (item.decode(errors="replace").partition("=") for item in itertools.takewhile(bool, r.metadata))
    return Layout(
        Grid(r.grid.width, r.grid.height, tuple(r.grid.geotransform), r.grid.crs.decode(errors="replace")),
        np.dtype(abi.TYPES[r.type - 1]),
        r.nodata if r.has_nodata else None,
        r.unit.decode(errors="replace"),
        r.description.decode(errors="replace"),
        {key: value for key, _, value in items},
    )


def parameters(surface: Handle) -> tuple[tuple[int, int], float]:
    degree, power = (ctypes.c_int * 2)(), ctypes.c_double()
    call("surface_parameters", surface, degree, power)
    return (degree[0], degree[1]), power.value


def patch(surface: Handle, column: int, row: int) -> abi.Patch:
    fitted = abi.Patch()
    call("surface_patch", surface, _int64(column), _int64(row), fitted)
    return fitted
