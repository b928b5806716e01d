"""Where rasters lie, and the forms in which users hold that."""

from __future__ import annotations

import math
from collections.abc import Sequence, Sized
from typing import Any, NamedTuple, Protocol, Union

import numpy as np

from ._errors import UsageError

UNPLACED = (0.0,) * 6


class Affine(Protocol):
    """The transform of rasterio and rioxarray."""

    def to_gdal(self) -> Sequence[float]: ...


Transform = Union[Affine, Sequence[float]]
CellSize = Union[float, Sequence[float]]

# The distortion of a square cell is 2. No real cell that is skewed or rotated comes near the second figure.
_PLAUSIBLE_DISTORTION, _ABSURD_DISTORTION = 10, 100


class Grid(NamedTuple):
    """A raster's size and place: ``transform`` is a GDAL geotransform, and ``crs`` is WKT or empty."""

    width: int
    height: int
    transform: tuple[float, ...] = UNPLACED
    crs: str = ""


class Window(NamedTuple):
    """A rectangle of cells. x counts columns and y rows."""

    x: int
    y: int
    width: int
    height: int


def geotransform(transform: Transform | None) -> tuple[float, ...]:
    """Return an ``Affine``, its nine numbers or GDAL's six in GDAL's order."""
    if transform is None:
        return UNPLACED
    try:
        numbers = tuple(map(float, transform.to_gdal() if hasattr(transform, "to_gdal") else transform))
    except (TypeError, ValueError):
        numbers = ()
    if len(numbers) == 9 and numbers[6:] == (0, 0, 1):
        numbers = tuple(numbers[i] for i in (2, 0, 1, 5, 3, 4))
    if len(numbers) != 6:
        raise UsageError(f"`transform` takes an Affine or the six numbers of a GDAL geotransform, not {transform!r}")
    if not hasattr(transform, "to_gdal") and _in_affine_order(numbers):
        raise UsageError(
            f"`transform` {numbers} has the order of an Affine, but six numbers are read in GDAL's; "
            "give the Affine whole, or its to_gdal()"
        )
    return numbers


def _distortion(a: float, b: float, d: float, e: float) -> float:
    """Return the summed squares of the sides (a, d) and (b, e) of a cell, over its area."""
    area = abs(a * e - b * d)
    return (a * a + b * b + d * d + e * e) / area if area else math.inf


def _in_affine_order(numbers: Sequence[float]) -> bool:
    """Tell six numbers that give slanted slivers in GDAL's order, and ordinary cells in an Affine's."""
    _, a, b, _, d, e = numbers
    if not (b or d) or _distortion(a, b, d, e) < _ABSURD_DISTORTION:
        return False
    a, b, _, d, e, _ = numbers
    return _distortion(a, b, d, e) < _PLAUSIBLE_DISTORTION


def transform_of_cell_size(cell_size: Any, rows: int) -> tuple[float, ...]:
    """Return the geotransform of a north-up grid whose south-west corner is (0, 0)."""
    try:
        across, down = map(float, np.broadcast_to(cell_size, 2))
    except (TypeError, ValueError):
        across = down = math.nan
    if not (0 < across < math.inf and 0 < down < math.inf):
        raise UsageError(f"`cell_size` takes a number above 0, or two of them (x, y), not {cell_size!r}")
    return 0.0, across, 0.0, rows * down, 0.0, -down


def in_form_of(model: Transform, numbers: tuple[float, ...]) -> Any:
    """Return a geotransform in the form that ``model`` has."""
    if hasattr(model, "from_gdal"):
        return model.from_gdal(*numbers)
    if isinstance(model, Sized) and len(model) == 9:
        return (*(numbers[i] for i in (1, 2, 0, 4, 5, 3)), 0.0, 0.0, 1.0)
    return numbers


def crs_text(crs: object) -> str:
    """Return a CRS of rasterio, pyproj or osgeo as WKT, a number as an EPSG code, and text as it is."""
    for method in ("to_wkt", "ExportToWkt"):
        if hasattr(crs, method):
            return str(getattr(crs, method)())
    if crs is None:
        return ""
    return f"EPSG:{crs}" if str(crs).isdigit() else str(crs)


def grid_of_json(fields: dict[str, Any]) -> Grid:
    return Grid(fields["width"], fields["height"], tuple(map(float, fields["geotransform"])), fields["crs"])
