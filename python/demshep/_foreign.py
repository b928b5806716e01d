"""Grids and polygons, out of the objects in which other packages hold them."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import LibraryError, UsageError
from ._grid import Grid, crs_text, geotransform
from ._messages import Messages

# The members of a GeoJSON object that make its shape. Properties may hold anything, such as dates.
_SHAPE = ("type", "coordinates", "geometry", "geometries", "features", "crs")


def grid_like(model: Any) -> Grid:
    """Return the grid of a Grid, an open rasterio dataset, a DataArray or a Dataset."""
    if hasattr(model, "coords") and hasattr(model, "dims"):
        return _grid_of_coordinates(model)
    try:
        transform = model.transform() if callable(model.transform) else model.transform
        return Grid(int(model.width), int(model.height), geotransform(transform), crs_text(model.crs))
    except AttributeError:
        raise UsageError(
            f"`like` takes a path, a Grid or an object with width, height, transform and crs, not {type(model)}"
        ) from None


def _grid_of_coordinates(array: Any) -> Grid:
    try:
        from .xarray._placement import place
    except ImportError as error:
        raise LibraryError(
            f"a DataArray as `like` needs rioxarray, which cannot be imported ({error}); pip install rioxarray"
        ) from error
    with Messages(None) as say:
        return place(array, "`like`", say).grid


def geojson(option: str, value: Any) -> str:
    """Return a geometry, a feature, a collection or a list of those as text."""
    parts = value if isinstance(value, (list, tuple, np.ndarray)) else [value]
    collection: dict[str, Any] = {"type": "GeometryCollection", "geometries": parts}
    # A GeoDataFrame knows its CRS. A cutline's has an option of its own, which takes any WKT.
    own = getattr(value, "crs", None)
    if own is not None and option != "cutline":
        code = own.to_string() if hasattr(own, "to_string") else crs_text(own)
        collection["crs"] = {"type": "name", "properties": {"name": code}}
    try:
        return json.dumps(_shape(collection), default=_plain)
    except (TypeError, ValueError):
        raise UsageError(f"`{option}` takes a path or a GeoJSON-like geometry, not {type(value)}") from None


def _shape(part: Any) -> Any:
    part = getattr(part, "__geo_interface__", part)
    if isinstance(part, (list, tuple, np.ndarray)):
        return [_shape(item) for item in part]
    if not isinstance(part, Mapping):
        return part
    return {key: part[key] if key in ("coordinates", "crs") else _shape(part[key]) for key in _SHAPE if key in part}


def _plain(numbers: Any) -> Any:
    return numbers.tolist() if isinstance(numbers, (np.ndarray, np.generic)) else list(numbers)
