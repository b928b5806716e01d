"""Which of a DataArray's dimensions are x and y, and in what CRS and unit they count."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import NamedTuple

import rioxarray
from rasterio.crs import CRS
from xarray import DataArray

from .._errors import InputError, UsageError
from .._grid import crs_text
from .._messages import Messages
from . import _zarr

Dims = tuple[Hashable, Hashable]  # y, x

ANGULAR_DIMS = (("lat", "lon"), ("latitude", "longitude"))
# The plane of an array that has no CRS, and axes in kilometres.
KILOMETRES = 'LOCAL_CS["axes in kilometres",UNIT["kilometre",1000]]'
METRES_IN = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1),
    **dict.fromkeys(("km", "kilometre", "kilometres", "kilometer", "kilometers"), 1000),
}
# No projection of the Earth has coordinates beyond this many metres, even with a zone's number in front.
_FARTHEST = 1e8


class Axes(NamedTuple):
    dims: Dims
    crs: CRS | None
    wkt: str  # of the CRS; or KILOMETRES, or empty
    scale: float  # the units of the CRS in one of the coordinates', which CF lets differ


def axes_of(array: DataArray, name: str, say: Messages, src_crs: object = None) -> Axes:
    """Return the axes of a DataArray or a Dataset, which messages call ``name``."""
    dims = _spatial_dims(array, name)
    y_unit, x_unit = (str(array[dim].attrs.get("units", "")).lower() if dim in array.coords else "" for dim in dims)
    crs = _given_crs(src_crs) or array.rio.crs or _zarr.crs(array.attrs)
    if not crs and re.fullmatch("degrees?_?e(ast)?", x_unit) and re.fullmatch("degrees?_?n(orth)?", y_unit):
        crs = CRS.from_epsg(4326)

    metres = METRES_IN.get(x_unit) if METRES_IN.get(x_unit) == METRES_IN.get(y_unit) else None
    if metres == 1000 and any(float(abs(array[dim]).max()) * metres > _FARTHEST for dim in dims if array.sizes[dim]):
        say.warn(
            f"the coordinates of {name} are too large for their units, {x_unit}, and are taken as metres; "
            "xarray keeps that attribute through arithmetic, so set it after converting"
        )
        metres = 1
    if not crs:
        return Axes(dims, crs=None, wkt=KILOMETRES if metres == 1000 else "", scale=1)
    scale = metres / crs.linear_units_factor[1] if metres and crs.is_projected else 1
    return Axes(dims, crs=crs, wkt=crs.to_wkt(version="WKT2_2019"), scale=scale)


def _given_crs(src_crs: object) -> CRS | None:
    """Return the CRS that places the cells. A vertical CRS alone does not."""
    try:
        crs = None if src_crs is None else CRS.from_user_input(crs_text(src_crs))
    except ValueError as error:
        raise UsageError(f"`src_crs` is not a CRS that GDAL knows ({error}); give one such as EPSG:25830") from None
    return None if crs is None or crs.to_wkt().startswith("VERT") else crs


def _spatial_dims(array: DataArray, name: str) -> Dims:
    try:
        return array.rio.y_dim, array.rio.x_dim
    except rioxarray.exceptions.MissingSpatialDimensionError:
        for dims in (_zarr.dims(array.attrs), *ANGULAR_DIMS):
            if len(dims) == 2 and set(dims) <= set(array.dims):
                return dims[0], dims[1]
    raise InputError(
        f"{name} has the dimensions {tuple(array.dims)}, and it is not clear which are x and y; "
        "rename them to x and y, or name them with rio.set_spatial_dims"
    )
