"""Where a DataArray lies: its grid from its coordinates, and coordinates from a grid."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import rioxarray
from numpy.typing import NDArray
from rasterio.crs import CRS
from xarray import DataArray

from .._errors import InputError
from .._grid import UNPLACED, Grid, geotransform

Dims = tuple[Hashable, Hashable]  # y, x
Matrix = NDArray[np.float64]

ANGULAR_DIMS = (("lat", "lon"), ("latitude", "longitude"))

# The plane of an array that has no CRS, and axes in kilometres.
KILOMETRES = 'LOCAL_CS["axes in kilometres",UNIT["kilometre",1000]]'
_METRES = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1),
    **dict.fromkeys(("km", "kilometre", "kilometres", "kilometer", "kilometers"), 1000),
}
# In cells: how far coordinates may be from an even grid, since files round them; and from the stored transform's.
_EVEN, _STORED = 1e-2, 1e-6


def matrix(transform: Sequence[float]) -> Matrix:
    """Return the matrix that takes (column, row, 1) to (x, y, 1). Without a place, cells measure 1 x 1."""
    x, a, b, y, d, e = transform
    return np.array([[a, b, x], [d, e, y], [0, 0, 1]], np.float64) if any(transform) else np.eye(3)


def is_rotated(grid: Grid) -> bool:
    return bool(grid.transform[2] or grid.transform[4])


def spatial_dims(array: DataArray, name: str) -> Dims:
    try:
        return array.rio.y_dim, array.rio.x_dim
    except rioxarray.exceptions.MissingSpatialDimensionError:
        for dims in ANGULAR_DIMS:
            if set(dims) <= set(array.dims):
                return dims
    raise InputError(
        f"{name} has the dimensions {tuple(array.dims)}, and it is not clear which are x and y; "
        "rename them to x and y, or name them with rio.set_spatial_dims"
    )


def grid_of(array: DataArray, dims: Dims, name: str) -> Grid:
    """Return the grid that the coordinates describe, since slicing leaves the stored transform as it was."""
    height, width = (array.sizes[dim] for dim in dims)
    if not height or not width:
        raise InputError(f"{name} has {width} x {height} cells; if y descends, a slice of it must descend too")
    crs = array.rio.crs.to_wkt(version="WKT2_2019") if array.rio.crs else ""
    mapping = array.coords[array.rio.grid_mapping].attrs if array.rio.grid_mapping in array.coords else {}
    stored = _stored_transform(array, mapping)
    if "gcps" in mapping and np.array_equal(matrix(stored), np.eye(3)):
        raise InputError(f"{name} is placed by ground control points, not on a grid; warp it first (rio.reproject)")
    centres = _centres(array, dims, rotated=bool(stored[2] or stored[4]))
    if centres is None and stored == UNPLACED and crs:
        raise InputError(f"{name} has a CRS but neither coordinates nor a transform; assign x and y coordinates")
    if centres is None:
        return Grid(width, height, stored, crs)
    crs = crs or _crs_of_axes(array, dims)
    if (scale := axis_scale(array, dims, crs)) != 1:
        centres = scale * centres[0], scale * centres[1], scale * centres[2]
    known = None if stored == UNPLACED else matrix(stored)
    fitted = _fit(*centres, known, name)
    if known is not None and _at_corners(fitted, known):
        fitted = known @ (np.linalg.solve(known, fitted) + np.array([[0, 0, 0.5], [0, 0, 0.5], [0, 0, 0]])).round()
    a, b, x, d, e, y = map(float, fitted[:2].flat)
    return Grid(width, height, (x, a, b, y, d, e), crs)


def _axis_units(array: DataArray, dims: Dims) -> list[str]:
    return [str(array[dim].attrs.get("units", "")).lower() if dim in array.coords else "" for dim in dims]


def _crs_of_axes(array: DataArray, dims: Dims) -> str:
    """Return the CRS that the axes' units amount to, for an array that has none."""
    y, x = _axis_units(array, dims)
    if re.fullmatch("degrees?_?e(ast)?", x) and re.fullmatch("degrees?_?n(orth)?", y):
        return str(CRS.from_epsg(4326).to_wkt(version="WKT2_2019"))
    return KILOMETRES if _METRES.get(x) == _METRES.get(y) == 1000 else ""


def axis_scale(array: DataArray, dims: Dims, crs: str) -> float:
    """Return the units of the CRS in one of the axes', which CF lets differ."""
    y, x = (_METRES.get(unit) for unit in _axis_units(array, dims))
    if not crs or x is None or x != y or not array.rio.crs or not array.rio.crs.is_projected:
        return 1
    scale = float(x / array.rio.crs.linear_units_factor[1])
    return 1 if abs(scale - 1) < 1e-5 else scale


def _at_corners(fitted: Matrix, stored: Matrix) -> bool:
    """Tell whether coordinates are the corners of the stored transform's cells, as stackstac's are, not centres."""
    if not np.linalg.det(stored):
        return False
    cells = np.linalg.solve(stored, fitted)
    first = cells @ [0.5, 0.5, 1]
    # After coarsening by an even factor, centres lie on the stored corners too.
    steps = np.abs(np.diag(cells)[:2])
    return bool(np.allclose(first, first.round(), rtol=0, atol=1e-3) and np.allclose(steps, 1))


def _stored_transform(array: DataArray, mapping: dict[str, Any]) -> tuple[float, ...]:
    if "GeoTransform" in mapping:
        text = mapping["GeoTransform"]
        return geotransform(list(map(float, text.split())) if isinstance(text, str) else text)
    return geotransform([*array.attrs["transform"][:6], 0, 0, 1]) if "transform" in array.attrs else UNPLACED


def _centres(array: DataArray, dims: Dims, rotated: bool) -> tuple[Matrix, Matrix, Matrix] | None:
    """Return x and y along the first row and the first column, and the rounding that their type has."""
    y_dim, x_dim = dims
    if all(name in array.coords and set(array[name].dims) == set(dims) for name in ("xc", "yc")):
        x, y = array["xc"].variable, array["yc"].variable
    elif x_dim in array.coords and y_dim in array.coords and not rotated:
        x, y = array[x_dim].variable, array[y_dim].variable
    else:
        return None
    if x.dtype.kind not in "iuf" or y.dtype.kind not in "iuf":
        raise InputError(f"the coordinates are of type {x.dtype} and {y.dtype}; give numbers")

    def line(along: Hashable, across: Hashable) -> Matrix:
        values = (v.isel({across: 0}, missing_dims="ignore").values for v in (x, y))
        return np.array([np.broadcast_to(v, array.sizes[along]) for v in values], np.float64)

    row, column = line(x_dim, y_dim), line(y_dim, x_dim)
    epsilon = np.array([np.finfo(v.dtype if v.dtype.kind == "f" else np.float64).eps for v in (x, y)], np.float64)
    return row, column, 2 * epsilon * np.abs(np.hstack((row, column))).max(axis=1)


def _fit(row: Matrix, column: Matrix, rounding: Matrix, stored: Matrix | None, name: str) -> Matrix:
    fitted = np.eye(3)
    for axis, line in enumerate((row, column)):
        if line.shape[1] > 1:
            fitted[:2, axis] = (line[:, -1] - line[:, 0]) / (line.shape[1] - 1)
        elif stored is not None:
            fitted[:2, axis] = stored[:2, axis]
        else:
            raise InputError(f"{name} is one cell across, so its cells have no size; set it with rio.write_transform")
    fitted[:2, 2] = row[:, 0] - (fitted[:2, 0] + fitted[:2, 1]) / 2

    def holds(m: Matrix, cells: float) -> bool:
        first = m[:2, 2] + (m[:2, 0] + m[:2, 1]) / 2
        allowed = (rounding + cells * np.abs(m[:2, :2]).sum(axis=1))[:, None]
        return bool(np.linalg.det(m)) and all(
            (np.abs(first[:, None] + np.outer(m[:2, axis], np.arange(line.shape[1])) - line) <= allowed).all()
            for axis, line in enumerate((row, column))
        )

    if not np.isfinite(fitted).all() or not holds(fitted, _EVEN):
        raise InputError(
            f"the coordinates of {name} are not evenly spaced; sort them if they are out of order, "
            "or use demshep.Surface(z, x=, y=), which takes uneven axes"
        )
    if stored is not None and np.linalg.det(stored):
        # Slices, strides, flips and coarsening move by whole or half cells. Taking that from the stored
        # transform keeps all its digits, which coordinates lose.
        derived: Matrix = stored @ (np.round(2 * np.linalg.solve(stored, fitted)) / 2)
        if holds(derived, _STORED):
            return derived
    return fitted


def coordinates(grid: Grid, dims: Dims, chunks: tuple[int, int] | None) -> dict[Hashable, Any]:
    """Return the cells' centres, with the names and the rounding that rioxarray gives them on opening a file."""
    x, a, b, y, d, e = grid.transform
    x, y = a / 2 + b / 2 + x, d / 2 + e / 2 + y
    rows: Any = np.arange(grid.height)
    columns: Any = np.arange(grid.width)
    if not is_rotated(grid):
        return {dims[0]: rows * e + y, dims[1]: columns * a + x}
    if chunks is not None:
        import dask.array

        rows, columns = dask.array.from_array(rows, chunks[0]), dask.array.from_array(columns, chunks[1])
    return {"xc": (dims, columns * a + rows[:, None] * b + x), "yc": (dims, columns * d + rows[:, None] * e + y)}
