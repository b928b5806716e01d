"""From a DataArray and options to a DataArray."""

from __future__ import annotations

import contextlib
import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from xarray import DataArray, Dataset, Variable

from .. import _cells, _doubts
from .._errors import FileError, InputError, LibraryError, UsageError
from .._foreign import grid_like
from .._grid import UNPLACED, Grid, Window
from .._hosts import wkt
from .._messages import Messages
from .._native import Log, Progress
from .._options import texts, with_cutline_crs
from . import _attributes
from ._axes import ANGULAR_DIMS, KILOMETRES, Dims
from ._chunks import Chunks, chunk_sides
from ._job import Job
from ._placement import Placed, place
from ._result import dims_of_result, labelled


def compute(
    array: DataArray, options: Mapping[str, Any], chunks: Chunks, progress: Progress | None, say: Messages
) -> DataArray:
    options = {name: value for name, value in with_cutline_crs(options).items() if value is not None}
    source = place(array, "the array", say, options.get("src_crs"))
    if "src_crs" in options:
        options["src_crs"] = wkt(options["src_crs"])  # The library sees to what that means for the heights.
    cells = _choose_band(array, source.axes.dims, options.pop("band", None))
    if not cells.size:
        raise InputError(f"the array has no layers, as its sizes are {dict(cells.sizes)}; check the selection")
    model = None
    if isinstance(options.get("like"), (DataArray, Dataset)):
        model = place(options["like"], "`like`", say)
        options["like"] = model.grid
    elif "like" in options:
        options["like"] = _grid_like(options["like"])

    job = _job(cells, source.grid, options, say)
    job = job._replace(told_of_crs=_warn_of_lengths(source, options, say))
    with job.plan(metadata=_attributes.metadata(cells), log=say) as plan:
        job = job._replace(target=plan.grid)
    if _attributes.HEIGHT_OPERATION not in plan.metadata:
        job = job.having(convert_heights="never")  # Workers lack the attributes that tell a slope from heights.
    variable = cells.variable.transpose(..., *source.axes.dims)
    if variable.chunks is None and chunks is None:
        data = _eager(job, variable, plan.dtype, progress, say, whole=not {"bbox", "like", "cutline"} & options.keys())
    else:
        sides = chunk_sides(chunks, dims_of_result(source, model, plan.grid))
        data = _lazy(job, variable, plan.dtype, sides, progress)
    return labelled(data, cells, source, model, plan, options.get("product", "height"))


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


def _needs_lengths(options: Mapping[str, Any]) -> bool:
    return options.get("product", "height") != "height" and "z_factor" not in options


def _warn_of_lengths(source: Placed, options: Mapping[str, Any], say: Messages) -> bool:
    """Warn where a product lacks the size of the cells or their CRS. Return whether it was the CRS."""
    if source.grid.transform == UNPLACED:
        _doubts.warn_of_unit_cells([options.get("product", "height")], options, "assign x and y coordinates", say)
    if source.grid.crs or not _needs_lengths(options):
        return False
    if "grid_mapping" in source.array.attrs:
        say.warn('the array names a grid mapping that it lacks, so it has no CRS; open it with decode_coords="all"')
    elif source.axes.dims in ANGULAR_DIMS:
        say.warn("the array has no CRS, so its degrees count as units of height; set one with rio.write_crs")
    else:
        return False
    return True


def _job(array: DataArray, grid: Grid, options: Mapping[str, Any], say: Messages) -> Job:
    """Describe the job in plain values, which pickle and give the same name to the same graph."""
    plain = {name: value if name == "like" else next(texts(name, value)) for name, value in options.items()}
    dtype = _cells.readable_type(array.dtype).name
    scale, offset = _attributes.packing(array, say)
    voids = _attributes.voids(array, own_nodata="src_nodata" not in options)
    if voids.nodata:
        plain["src_nodata"] = voids.nodata[0]
    elif array.rio.nodata is not None:
        plain.setdefault("src_nodata", math.nan)  # a masked array has declared its voids, so none are guessed
    unit = _attributes.unit(array, _needs_lengths(options), say) or ("m" if grid.crs == KILOMETRES else "")
    job = Job(grid=grid, dtype=dtype, scale=scale, offset=offset, unit=unit, options=plain, voids=voids)

    # Heights that were not masked keep their nodata, as in a file, if it still means something and fits the type.
    unmasked = _attributes.voids(array, own_nodata=True).nodata
    is_height = options.get("product", "height") == "height"
    if unmasked and (scale, offset) == (1, 0) and is_height and "dst_nodata" not in options:
        keeping = job.having(dst_nodata=plain["src_nodata"])
        with contextlib.suppress(UsageError):
            keeping.plan().close()
            return keeping
    return job


def _eager(
    job: Job, source: Variable, dtype: np.dtype[Any], progress: Progress | None, log: Log, whole: bool
) -> NDArray[Any]:
    """Compute every layer now. Unless the target covers the ``whole`` source, only its part of a file is read."""
    target, layers = job.target, source.shape[:-2]
    assert target is not None
    window, needed = Window(0, 0, target.width, target.height), [Window(0, 0, job.grid.width, job.grid.height)]
    if not whole:
        with job.plan() as plan:
            needed = plan.needs(window)
    count, shape = math.prod(layers), (*layers, target.height, target.width)

    def fill(done: int, index: tuple[int, ...]) -> NDArray[Any]:
        parts = [(w.y, w.x, source[(*index, slice(w.y, w.y + w.height), slice(w.x, w.x + w.width))]) for w in needed]
        share = (lambda part: progress((done + part) / count)) if callable(progress) else progress
        return job.fill(window, [(row, column, part.values) for row, column, part in parts], log, share)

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
