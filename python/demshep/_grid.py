"""Where rasters lie, and the forms in which users hold that."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol, Union

from ._errors import UsageError

UNPLACED = (0.0,) * 6


class Affine(Protocol):
    """The transform of rasterio and rioxarray."""

    def to_gdal(self) -> Sequence[float]: ...


Transform = Union[Affine, Sequence[float]]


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
    return numbers


def in_form_of(model: Transform, numbers: tuple[float, ...]) -> Any:
    """Return a geotransform in the form that ``model`` has."""
    if hasattr(model, "from_gdal"):
        return model.from_gdal(*numbers)
    if isinstance(model, Sequence) and len(model) == 9:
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
