"""The attributes ``proj:*`` and ``spatial:*``, by which Zarr's conventions and STAC place an array.

Only recent versions of rioxarray read them, and only where ``zarr_conventions`` declares them.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from rasterio.crs import CRS

from .._errors import InputError
from .._grid import Grid, geotransform

Attributes = Mapping[Hashable, Any]

_DECLARATION = "zarr_conventions"
_CRS_ATTRIBUTES = ("proj:wkt2", "proj:code", "proj:epsg", "proj:projjson")


def is_placement(name: Hashable) -> bool:
    return name == _DECLARATION or str(name).startswith(("proj:", "spatial:"))


def crs(attributes: Attributes) -> CRS | None:
    for name in _CRS_ATTRIBUTES:
        if attributes.get(name) is not None:
            try:
                return CRS.from_user_input(attributes[name])
            except ValueError as error:
                raise InputError(f"the attribute {name} is not a CRS ({error}); set one with rio.write_crs") from None
    return None


def dims(attributes: Attributes) -> tuple[Hashable, ...]:
    """Return the names of y and x, or nothing."""
    return tuple(attributes.get("spatial:dimensions", ()))[-2:]


def shape(attributes: Attributes) -> tuple[int, ...]:
    """Return the rows and columns that the array had when it was placed, or nothing."""
    return tuple(attributes.get("spatial:shape", attributes.get("proj:shape", ())))[-2:]


def transform(attributes: Attributes) -> tuple[float, ...] | None:
    """Return the geotransform. The attributes hold it in an Affine's order."""
    numbers = attributes.get("spatial:transform", attributes.get("proj:transform"))
    if numbers is None or attributes.get("spatial:transform_type", "affine") != "affine":
        return None
    x, a, b, y, d, e = geotransform([*numbers[:6], 0, 0, 1])
    if attributes.get("spatial:registration") == "node":
        # The origin is the centre of the first cell, and not its corner.
        x -= (a + b) / 2
        y -= (d + e) / 2
    return x, a, b, y, d, e


def of_result(source: Attributes, grid: Grid, system: CRS | None, names: Sequence[Hashable]) -> dict[Hashable, Any]:
    """Return the attributes that place a result, for each convention that its source follows."""
    written: dict[Hashable, Any] = {}
    if _DECLARATION in source:
        written[_DECLARATION] = list(source[_DECLARATION])
    if system is not None and any(name in source for name in _CRS_ATTRIBUTES):
        authority = system.to_authority(confidence_threshold=100)
        if "proj:code" in source and authority:
            written["proj:code"] = ":".join(authority)
        else:
            written["proj:wkt2"] = system.to_wkt(version="WKT2_2019")
    if any(str(name).startswith("spatial:") for name in source):
        written["spatial:dimensions"] = list(names)
        if any(grid.transform):
            written |= _spatial(grid)
    return written


def _spatial(grid: Grid) -> dict[Hashable, Any]:
    x, a, b, y, d, e = grid.transform
    corners = [(column, row) for column in (0, grid.width) for row in (0, grid.height)]
    eastings = [x + a * column + b * row for column, row in corners]
    northings = [y + d * column + e * row for column, row in corners]
    return {
        "spatial:transform": [a, b, x, d, e, y],
        "spatial:shape": [grid.height, grid.width],
        "spatial:bbox": [min(eastings), min(northings), max(eastings), max(northings)],
        "spatial:registration": "pixel",
    }
