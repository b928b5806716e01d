"""Give computed cells the dimensions, coordinates and attributes of a DataArray."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

import rasterio
from numpy.typing import NDArray
from rasterio.crs import CRS
from xarray import DataArray

from .._grid import UNPLACED, Grid
from .._plan import Plan
from . import _attributes, _zarr
from ._axes import KILOMETRES, Dims
from ._placement import Placed, coordinates


def dims_of_result(source: Placed, model: Placed | None, target: Grid) -> Dims:
    if model is not None:
        return model.axes.dims
    return source.axes.dims if target.crs == source.grid.crs else ("y", "x")


def labelled(data: Any, cells: DataArray, source: Placed, model: Placed | None, plan: Plan, product: str) -> DataArray:
    """Return the result that a plan made of ``cells``, the chosen layers of the source, on the grid of any ``model``.

    The last two axes of ``data`` are rows and columns.
    """
    dims = dims_of_result(source, model, plan.grid)
    layers = [dim for dim in cells.dims if dim not in source.axes.dims]
    result = DataArray(data, dims=(*layers, *dims), attrs=_attributes.of_result(cells, plan, product))
    result.name = cells.name if product == "height" else product.replace("-", "_")
    result = result.assign_coords(_coordinates(result, cells, source, model, plan.grid))
    renamed = dict(zip(source.axes.dims, dims))
    result = result.transpose(*(renamed.get(dim, dim) for dim in cells.dims))
    _georeference(result, dims, source, plan)

    # The coordinates go back into the unit of the array that lent the CRS.
    lender = model or source
    if plan.grid.crs == lender.grid.crs and (lender.axes.scale != 1 or lender.grid.crs == KILOMETRES):
        for dim in dims:
            own = lender.array[dim]
            values = own.values if plan.grid == lender.grid else result[dim].values / lender.axes.scale
            result = result.assign_coords({dim: (dim, values, own.attrs)})
    return result


def _coordinates(
    result: DataArray, cells: DataArray, source: Placed, model: Placed | None, target: Grid
) -> dict[Hashable, Any]:
    dims = result.dims[-2:]
    # stackstac and STAC items say in coordinates where the source lies.
    stale = {source.array.rio.grid_mapping, *dims, *(["epsg"] if target.crs != source.grid.crs else [])}
    kept: dict[Hashable, Any] = {
        name: coordinate.variable
        for name, coordinate in cells.coords.items()
        if not set(coordinate.dims) & set(source.axes.dims) and name not in stale and not _zarr.is_placement(name)
    }
    if source.grid.transform == UNPLACED and model is None:
        return kept
    placed = coordinates(target, dims, [sizes[0] for sizes in result.chunks[-2:]] if result.chunks else None)
    # xarray aligns on exact coordinates, so a grid that exists already lends its own.
    twin = model or source
    if twin.grid == target._replace(crs=twin.grid.crs) and twin.axes.dims == dims:
        for name in placed.keys() & twin.array.coords.keys():
            if name not in dims or _same_centres(twin.array[name].values, placed[name]):
                placed[name] = twin.array[name].dims, twin.array[name].data
    return {**kept, **placed}


def _same_centres(own: NDArray[Any], placed: NDArray[Any]) -> bool:
    """Tell that coordinates are the cells' centres in the CRS's unit, and not their corners or in another unit."""
    return len(own) < 2 or bool(abs(own[0] - placed[0]) < 0.25 * abs(placed[1] - placed[0]))


def _georeference(result: DataArray, dims: Dims, source: Placed, plan: Plan) -> None:
    # NaN is declared as rioxarray declares it in an array that it has masked.
    (result.encoding if math.isnan(plan.nodata) else result.attrs)["_FillValue"] = plan.dtype.type(plan.nodata)
    rio = result.rio.set_spatial_dims(dims[1], dims[0], inplace=True).rio
    mapping = source.array.rio.grid_mapping
    crs = source.axes.crs
    if plan.grid.crs != source.grid.crs:
        crs = CRS.from_wkt(plan.grid.crs) if plan.grid.crs not in ("", KILOMETRES) else None
    result.attrs.update(_zarr.of_result(source.array.attrs, plan.grid, crs, dims))
    if crs is not None:
        rio.write_crs(crs, mapping, inplace=True)
    if dims[0] in result.coords or "yc" in result.coords:
        rio.write_transform(rasterio.Affine.from_gdal(*plan.grid.transform), mapping, inplace=True)
    if dims[0] in result.coords:
        rio.write_coordinate_system(inplace=True)
