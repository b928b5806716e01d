"""From a DataArray and options to a DataArray."""

from __future__ import annotations

import math
import numbers
import os
import warnings
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import rasterio
from numpy.typing import NDArray
from xarray import DataArray, Dataset, Variable

from .. import _cells
from .._errors import DemshepWarning, FileError, InputError, LibraryError, UsageError
from .._grid import UNPLACED, Grid, Window
from .._native import Log, Progress
from .._options import grid_like, texts, with_cutline_crs
from .._plan import Plan
from . import _attributes
from ._chunks import Chunks, chunk_sides
from ._job import Job
from ._placement import ANGULAR_DIMS, KILOMETRES, Dims, axis_scale, coordinates, grid_of, is_rotated, spatial_dims


class _Placed(NamedTuple):
    array: DataArray
    dims: Dims
    grid: Grid


def compute(
    array: DataArray, options: Mapping[str, Any], chunks: Chunks, progress: Progress | None, log: Log | None
) -> DataArray:
    options = {name: value for name, value in with_cutline_crs(options).items() if value is not None}
    source, nodata = _place(array, "the array"), _attributes.nodata(array)
    cells = _attributes.within_valid_range(_choose_band(array, source.dims, options.pop("band", None)))
    if not cells.size:
        raise InputError(f"the array has no layers, as its sizes are {dict(cells.sizes)}; check the selection")
    model = None
    if isinstance(options.get("like"), (DataArray, Dataset)):
        model = _place(options["like"], "`like`")
        options["like"] = model.grid
    elif "like" in options:
        options["like"] = _grid_like(options["like"])
    _warn_of_lost_crs(source, options, log)

    job = _job(cells, source.grid, nodata, options)
    with job.plan(metadata=_attributes.metadata(cells), log=log) as plan:
        job = job.onto(plan.grid)
    dims = model.dims if model else source.dims if plan.grid.crs == source.grid.crs else ("y", "x")
    layers = [dim for dim in cells.dims if dim not in source.dims]
    variable = cells.variable.transpose(*layers, *source.dims)
    if variable.chunks is None and chunks is None:
        data = _eager(job, variable, plan.dtype, progress, log, whole=not {"bbox", "like", "cutline"} & options.keys())
    else:
        data = _lazy(job, variable, plan.dtype, chunk_sides(chunks, dims), progress)

    product = options.get("product", "height")
    result = DataArray(data, dims=(*layers, *dims), attrs=_attributes.of_result(cells, plan, product))
    result.name = cells.name if product == "height" else product.replace("-", "_")
    result = result.assign_coords(_coordinates(result, cells, source, model, plan.grid))
    renamed = dict(zip(source.dims, dims))
    result = result.transpose(*(renamed.get(dim, dim) for dim in cells.dims))
    result = _georeference(result, dims, source, plan)
    return _in_own_unit(result, source) if plan.grid.crs == source.grid.crs and model is None else result


def _place(array: Any, name: str) -> _Placed:
    dims = spatial_dims(array, name)
    return _Placed(array, dims, grid_of(array, dims, name))


def _grid_like(model: Any) -> Grid:
    if not isinstance(model, (str, os.PathLike)):
        return grid_like(model)
    try:
        with rasterio.open(model) as raster:
            return grid_like(raster)
    except rasterio.errors.RasterioError as error:
        raise FileError(f"`like` cannot be opened ({error}); give a raster's path, or a DataArray") from None


def _choose_band(array: DataArray, dims: Dims, band: object) -> DataArray:
    if band is None:
        return array
    layers = [dim for dim in array.dims if dim not in dims]
    if len(layers) > 1 and "band" not in layers:
        raise UsageError(f"`band` could count along any of {layers}; select the layer with isel")
    dim = "band" if "band" in layers or not layers else layers[0]
    count = array.sizes.get(dim, 1)
    if not isinstance(band, numbers.Integral) or not 1 <= int(band) <= count:
        raise UsageError(f"`band` is {band!r}, but the array has {count}; give a number from 1 to {count}")
    return array.isel({dim: int(band) - 1}, missing_dims="ignore")


def _warn_of_lost_crs(source: _Placed, options: Mapping[str, Any], log: Log | None) -> None:
    if source.grid.crs or options.get("product", "height") == "height" or "z_factor" in options:
        return
    if "grid_mapping" in source.array.attrs:
        text = 'the array names a grid mapping that it lacks, so it has no CRS; open it with decode_coords="all"'
    elif source.dims in ANGULAR_DIMS:
        text = "the array has no CRS, so its degrees count as units of height; set one with rio.write_crs"
    else:
        return
    if log is None:
        warnings.warn(text, DemshepWarning, stacklevel=5)
    else:
        log("warning", text)


def _job(array: DataArray, grid: Grid, nodata: float | None, options: Mapping[str, Any]) -> Job:
    """Describe the job in plain values, which pickle and give the same name to the same graph."""
    plain = {name: value if name == "like" else next(texts(name, value)) for name, value in options.items()}
    dtype = _cells.readable_type(array.dtype).name
    unit = _attributes.unit(array) or ("m" if grid.crs == KILOMETRES else "")
    job = Job(grid, dtype, *_attributes.packing(array), unit, {"src_nodata": nodata, **plain})
    unmasked = nodata is not None and not math.isnan(nodata)
    if not unmasked or "dst_nodata" in options or options.get("product", "height") != "height":
        return job
    # Heights that were not masked keep their nodata, as in a file, if it still means something and fits the type.
    if (job.scale, job.offset) == (1, 0):
        keeping = job.having(dst_nodata=job.options["src_nodata"])
        try:
            keeping.plan().close()
            return keeping
        except UsageError:
            pass
    return job


def _eager(
    job: Job, source: Variable, dtype: np.dtype[Any], progress: Progress | None, log: Log | None, whole: bool
) -> NDArray[Any]:
    """Compute every layer now. Unless the target covers the ``whole`` source, only its part of a file is read."""
    target, layers = job.options["like"], source.shape[:-2]
    window, needed = Window(0, 0, target.width, target.height), [Window(0, 0, job.grid.width, job.grid.height)]
    if not whole:
        with job.plan() as plan:
            needed = plan.needs(window)
    count, shape = math.prod(layers), (*layers, target.height, target.width)

    def fill(done: int, index: tuple[int, ...]) -> NDArray[Any]:
        parts = [(w.y, w.x, source[(*index, slice(w.y, w.y + w.height), slice(w.x, w.x + w.width))]) for w in needed]
        share = (lambda part: progress((done + part) / count)) if callable(progress) else progress
        return job.fill(window, [(row, column, part.values) for row, column, part in parts], share, log)

    if count == 1:
        return fill(0, (0,) * len(layers)).reshape(shape)
    cells = _cells.empty(shape, dtype)
    for done, index in enumerate(np.ndindex(*layers)):
        cells[index] = fill(done, index)
    return cells


def _lazy(job: Job, source: Variable, dtype: np.dtype[Any], sides: list[int | None], progress: Progress | None) -> Any:
    if progress is not None:
        raise UsageError("`progress` has nothing to tell of a lazy result; leave it out, and use Dask's progress bar")
    try:
        from ._graph import lazy
    except ImportError as error:
        raise LibraryError(
            f'`chunks` needs Dask, which cannot be imported ({error}); pip install "dask[array]"'
        ) from error
    return lazy(job, (source if source.chunks else source.chunk("auto")).data, dtype, sides)


def _coordinates(
    result: DataArray, cells: DataArray, source: _Placed, model: _Placed | None, target: Grid
) -> dict[Hashable, Any]:
    kept: dict[Hashable, Any] = {
        name: coordinate.variable
        for name, coordinate in cells.coords.items()
        if not set(coordinate.dims) & set(source.dims)
        and name not in (source.array.rio.grid_mapping, *result.dims[-2:])
    }
    if source.grid.transform == UNPLACED and model is None:
        return kept
    dims = result.dims[-2], result.dims[-1]
    placed = coordinates(target, dims, result.data.chunksize[-2:] if result.chunks else None)
    # xarray aligns on exact coordinates, so a grid that exists already lends its own.
    twin = model or source
    if twin.grid == target._replace(crs=twin.grid.crs) and twin.dims == dims:
        for name in placed.keys() & twin.array.coords.keys():
            if name not in dims or _same_centres(twin.array[name].values, placed[name]):
                placed[name] = twin.array[name].dims, twin.array[name].data
    return {**kept, **placed}


def _same_centres(own: NDArray[Any], placed: NDArray[Any]) -> bool:
    """Tell that coordinates are the cells' centres in the CRS's unit, and not their corners or in another unit."""
    return len(own) < 2 or bool(abs(own[0] - placed[0]) < 0.25 * abs(placed[1] - placed[0]))


def _in_own_unit(result: DataArray, source: _Placed) -> DataArray:
    """Return a result in the source's CRS with its axes in the source's unit, as they were."""
    scale = axis_scale(source.array, source.dims, source.grid.crs)
    if scale == 1 and source.grid.crs != KILOMETRES:
        return result
    return result.assign_coords(
        {dim: (dim, result[dim].values / scale, source.array[dim].attrs) for dim in source.dims}
    )


def _georeference(result: DataArray, dims: Dims, source: _Placed, plan: Plan) -> DataArray:
    # NaN is declared as rioxarray declares it in an array that it has masked.
    (result.encoding if math.isnan(plan.nodata) else result.attrs)["_FillValue"] = plan.dtype.type(plan.nodata)
    rio, mapping = result.rio.set_spatial_dims(dims[1], dims[0], inplace=True).rio, source.array.rio.grid_mapping
    if plan.grid.crs not in ("", KILOMETRES):
        own = source.array.rio.crs if plan.grid.crs == source.grid.crs else None
        rio.write_crs(own or plan.grid.crs, mapping, inplace=True)
    if dims[0] in result.coords or is_rotated(plan.grid):
        rio.write_transform(rasterio.Affine.from_gdal(*plan.grid.transform), mapping, inplace=True)
    if dims[0] in result.coords:
        rio.write_coordinate_system(inplace=True)
    return result
