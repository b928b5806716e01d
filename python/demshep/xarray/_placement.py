"""Where a DataArray lies.

Its coordinates decide, since slicing and arithmetic leave the stored transform as it was. A transform is held here as
the 3 x 3 matrix that takes (column, row, 1) to (x, y, 1), where columns and rows count from the grid's corner.
"""

from __future__ import annotations

import ctypes
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from xarray import DataArray

from .. import _native
from .._errors import InputError
from .._grid import UNPLACED, Grid, geotransform
from .._messages import Messages
from . import _zarr
from ._axes import Axes, axes_of

Matrix = NDArray[np.float64]

# In cells: how far coordinates may lie from those of the stored transform, which then lends its digits.
_SAME = 1e-6
# In cells: how far coordinates may lie from the corners of the stored cells, and still count as being on them.
_ON_CORNER = 1e-3
# In cells: how far two-dimensional coordinates may lie from a rotated grid. The library judges plain axes.
_STRAIGHT = 0.01
# Cells this many times smaller than the stored ones are likelier to be kilometres than to have been interpolated.
_OTHER_UNIT = 500
_HALF_CELL = np.array([[0, 0, 0.5], [0, 0, 0.5], [0, 0, 0]])


class Placed(NamedTuple):
    array: DataArray
    axes: Axes
    grid: Grid


class _Line(NamedTuple):
    """The centres of a row or a column of cells. Each field is 2 x n: x and y, or the column and the row."""

    cells: Matrix
    places: Matrix
    rounding: float  # how far the type of the coordinates may have moved a place

    def lies_on(self, transform: Matrix, tolerance: float) -> bool:
        expected = transform[:2, :2] @ (self.cells + 0.5) + transform[:2, 2:]
        allowed = self.rounding + tolerance * np.abs(transform[:2, :2]).sum(axis=1, keepdims=True)
        return bool((np.abs(expected - self.places) <= allowed).all())


def place(array: DataArray, name: str, say: Messages, src_crs: object = None) -> Placed:
    """Find the grid of a DataArray or a Dataset, which messages call ``name``."""
    axes = axes_of(array, name, say, src_crs)
    height, width = (array.sizes[dim] for dim in axes.dims)
    if not height or not width:
        raise InputError(f"{name} has {width} x {height} cells; if y descends, a slice of it must descend too")
    stored = _stored_transform(array, name)
    lines = _lines(array, axes, rotated=bool(stored[2] or stored[4]))
    if not lines:
        _check_stored_alone(array, axes, stored, name)
        return Placed(array, axes, Grid(width, height, stored, axes.wkt))

    known = _matrix(stored) if np.linalg.det(_matrix(stored)) else None
    fitted = _fit(lines, known, name)
    if known is not None:
        fitted = _reconcile(array, fitted, known, lines, name, say)
    a, b, x, d, e, y = map(float, fitted[:2].flat)
    return Placed(array, axes, Grid(width, height, (x, a, b, y, d, e), axes.wkt))


def _matrix(transform: Sequence[float]) -> Matrix:
    x, a, b, y, d, e = transform
    return np.array([[a, b, x], [d, e, y], [0, 0, 1]], np.float64)


def _stored_transform(array: DataArray, name: str) -> tuple[float, ...]:
    mapping = array.coords[array.rio.grid_mapping].attrs if array.rio.grid_mapping in array.coords else {}
    if "GeoTransform" in mapping:
        text = mapping["GeoTransform"]
        stored = geotransform(list(map(float, text.split())) if isinstance(text, str) else text)
    elif "transform" in array.attrs:
        stored = geotransform([*tuple(array.attrs["transform"])[:6], 0, 0, 1])
    else:
        stored = _zarr.transform(array.attrs) or UNPLACED
    if "gcps" in mapping and stored in (UNPLACED, (0, 1, 0, 0, 0, 1)):
        raise InputError(f"{name} is placed by ground control points, not on a grid; warp it first (rio.reproject)")
    return stored


def _check_stored_alone(array: DataArray, axes: Axes, stored: tuple[float, ...], name: str) -> None:
    """Refuse an array without coordinates whose stored transform is missing, or is known to be stale."""
    if stored == UNPLACED and axes.wkt:
        raise InputError(f"{name} has a CRS but neither coordinates nor a transform; assign x and y coordinates")
    shape = tuple(array.sizes[dim] for dim in axes.dims)
    if stored == _zarr.transform(array.attrs) and _zarr.shape(array.attrs) not in ((), shape):
        raise InputError(
            f"{name} has no coordinates and the shape {shape}, but its attributes place one of "
            f"{_zarr.shape(array.attrs)}; assign x and y coordinates before slicing it, or give `bbox` instead"
        )


def _lines(array: DataArray, axes: Axes, rotated: bool) -> list[_Line]:
    """Return the first row, the first column and, for two-dimensional coordinates, the last row; or else nothing."""
    y_dim, x_dim = axes.dims
    if all(name in array.coords and set(array[name].dims) == set(axes.dims) for name in ("xc", "yc")):
        x, y = array["xc"].variable, array["yc"].variable
    elif x_dim in array.coords and y_dim in array.coords and not rotated:
        x, y = array[x_dim].variable, array[y_dim].variable
    else:
        return []
    if x.dtype.kind not in "iuf" or y.dtype.kind not in "iuf":
        raise InputError(f"the coordinates are of type {x.dtype} and {y.dtype}; give numbers")
    epsilon = max(float(np.finfo(v.dtype if v.dtype.kind == "f" else np.float64).eps) for v in (x, y))

    def line(along: Hashable, across: Hashable, at: int) -> _Line:
        count = array.sizes[along]
        values = (v.isel({across: at}, missing_dims="ignore").values for v in (x, y))
        places = axes.scale * np.array([np.broadcast_to(v, count) for v in values], np.float64)
        if axes.crs and axes.crs.is_geographic and count > 2:
            places[0] = np.unwrap(places[0], period=360)  # a row may cross 180 degrees
        cells = np.array([np.arange(count), np.full(count, at)], np.float64)
        return _Line(cells if along == x_dim else cells[::-1], places, 2 * epsilon * np.abs(places).max())

    lines = [line(x_dim, y_dim, 0), line(y_dim, x_dim, 0)]
    return lines if x.ndim == 1 else [*lines, line(x_dim, y_dim, array.sizes[y_dim] - 1)]


def _fit(lines: Sequence[_Line], stored: Matrix | None, name: str) -> Matrix:
    """Return the transform of the even grid that the centres lie on."""
    fitted = np.eye(3)
    for axis, line in enumerate(lines[:2]):
        count = line.places.shape[1]
        if count > 1:
            fitted[:2, axis] = (line.places[:, -1] - line.places[:, 0]) / (count - 1)
        elif stored is not None:
            fitted[:2, axis] = stored[:2, axis]
        else:
            raise InputError(f"{name} is one cell across, so its cells have no size; set it with rio.write_transform")
    fitted[:2, 2] = lines[0].places[:, 0] - (fitted[:2, 0] + fitted[:2, 1]) / 2

    if not np.isfinite(fitted).all() or not np.linalg.det(fitted):
        even = False
    elif len(lines) > 2:
        even = all(line.lies_on(fitted, _STRAIGHT) for line in lines)
    else:
        even = all(_refit_axis(fitted, axis, line.places[axis]) for axis, line in enumerate(lines))
    if not even:
        raise InputError(
            f"the coordinates of {name} are not evenly spaced; sort them if they are out of order, "
            "or use demshep.Surface(z, x=, y=), which takes uneven axes"
        )
    return fitted


def _refit_axis(fitted: Matrix, axis: int, centres: Matrix) -> bool:
    """Put the library's fit of one axis into an upright transform, and return whether it finds the axis even."""
    if len(centres) < 2:
        return True
    edge, step, even = ctypes.c_double(), ctypes.c_double(), ctypes.c_int()
    packed = np.ascontiguousarray(centres)
    _native.call("fit_axis", _native.structs.address(packed), len(packed), edge, step, even)
    fitted[axis, axis] = step.value
    fitted[axis, 2] = edge.value
    return bool(even.value)


def _reconcile(
    array: DataArray, fitted: Matrix, stored: Matrix, lines: Sequence[_Line], name: str, say: Messages
) -> Matrix:
    """Return the fitted transform, corrected by what the stored one tells."""
    in_stored_cells = np.linalg.solve(stored, fitted)
    steps = np.abs(np.diag(in_stored_cells)[:2])
    if (steps * _OTHER_UNIT < 1).all() and not np.array_equal(np.abs(np.diag(stored)), np.ones(3)):
        say.warn(
            f"the cells of {name} are {1 / steps[0]:.0f} times smaller than its stored transform says; "
            "if its coordinates were converted, set their attribute units, and otherwise call rio.write_transform()"
        )
    if _holds_corners(array, in_stored_cells, name, say):
        moved: Matrix = stored @ (in_stored_cells + _HALF_CELL).round()
        return moved
    # Slices, strides, flips and coarsening move by whole or half cells. Taking that from the stored transform keeps
    # all its digits, which coordinates lose.
    derived: Matrix = stored @ (np.round(2 * in_stored_cells) / 2)
    return derived if np.linalg.det(derived) and all(line.lies_on(derived, _SAME) for line in lines) else fitted


def _holds_corners(array: DataArray, in_stored_cells: Matrix, name: str, say: Messages) -> bool:
    """Tell whether the coordinates are the corners of the cells, as stackstac's are by default, and not centres.

    An array that was interpolated half a cell over looks just the same, so only stackstac's marks settle it.
    """
    first = in_stored_cells @ [0.5, 0.5, 1]
    unthinned = np.allclose(np.abs(np.diag(in_stored_cells)), 1)
    on_corners = unthinned and np.allclose(first, first.round(), rtol=0, atol=_ON_CORNER)
    from_stackstac = "transform" in array.attrs and ("spec" in array.attrs or "epsg" in array.coords)
    if from_stackstac and not unthinned:
        say.warn(
            f"the coordinates of {name} are taken as the centres of its cells, but stackstac's are corners by default; "
            'stack with xy_coords="center", and then call rio.write_transform()'
        )
    if from_stackstac or not on_corners:
        return bool(on_corners)
    # stackstac keeps its transform among the attributes, and rioxarray does not.
    corners = "transform" in array.attrs
    say.warn(
        f"the coordinates of {name} lie on the corners of its stored transform's cells, and are taken as "
        + ("corners; if they are centres, " if corners else "centres; if they are corners, move them, and if not, ")
        + "call rio.write_transform()"
    )
    return corners


def coordinates(grid: Grid, dims: Sequence[Hashable], chunks: Sequence[int] | None) -> dict[Hashable, Any]:
    """Return the cells' centres, with the names and the rounding that rioxarray gives them on opening a file."""
    x, a, b, y, d, e = grid.transform
    x = a / 2 + b / 2 + x
    y = d / 2 + e / 2 + y
    rows: Any = np.arange(grid.height)
    columns: Any = np.arange(grid.width)
    if not (b or d):
        return {dims[0]: rows * e + y, dims[1]: columns * a + x}
    if chunks is not None:
        import dask.array

        rows = dask.array.from_array(rows, chunks[0])
        columns = dask.array.from_array(columns, chunks[1])
    return {"xc": (dims, columns * a + rows[:, None] * b + x), "yc": (dims, columns * d + rows[:, None] * e + y)}
