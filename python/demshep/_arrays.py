"""Rasters from arrays."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _cells, _doubts
from ._errors import UsageError
from ._grid import UNPLACED, CellSize, Grid, Transform, geotransform, in_form_of, transform_of_cell_size
from ._hosts import wkt
from ._messages import Messages
from ._native import Log, Progress
from ._options import ArrayOptions, Product, refuse_others
from ._plan import Plan

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def resample(
    z: ArrayLike,
    *,
    transform: None = None,
    crs: object = None,
    cell_size: CellSize | None = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ArrayOptions],
) -> NDArray[Any]: ...
@overload
def resample(
    z: ArrayLike,
    *,
    transform: Transform,
    crs: object = None,
    cell_size: None = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ArrayOptions],
) -> tuple[NDArray[Any], Any]: ...
def resample(
    z: ArrayLike,
    *,
    transform: Transform | None = None,
    crs: object = None,
    cell_size: CellSize | None = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ArrayOptions],
) -> NDArray[Any] | tuple[NDArray[Any], Any]:
    """Return the heights ``z`` on another grid, which covers the same extent unless the options say otherwise.

    Args:
        z: Rows and columns of any real type. NaN, masked cells and ``src_nodata`` are voids.
        transform: An ``Affine`` or a GDAL geotransform. With it, the result is ``(array, new_transform)``,
            the second in the form that was given.
        crs: The CRS of ``transform``: WKT, "EPSG:25830", or an object of rasterio, pyproj or osgeo.
        cell_size: In place of ``transform``, where only the size of the cells is known: a number or (x, y), in the
            unit of the heights. The first row is the northern one, and the south-west corner is (0, 0).
        progress: Is called with the share done, from 0 to 1. It cancels by returning False or by raising.
        log: Is called with "note" or "warning" and a text, in place of ``logging`` and ``warnings``.
        **options: One of ``factor``, ``resolution``, ``size`` (columns, rows) and ``like``; and ``bbox``,
            ``dst_crs``, ``method``, ``degree``, ``power``, ``cells``, ``no_overshoot``, ``src_nodata``,
            ``type``, ``threads`` and the others that ``list_options`` describes.

    Returns:
        float32, or float64 for float64 heights, with NaN at voids. It is masked if ``z`` is.

    >>> print(resample([[10, 20], [10, 20]], factor=2)[0].round(3))
    [ 7.5 12.5 17.5 22.5]
    >>> print(resample([[10, 20, np.nan]], factor=2)[0].round(3))
    [ 7.5 12.5 17.5 22.5  nan  nan]
    >>> fine, placed = resample(np.ones((2, 3)), transform=(500, 30, 0, 900, 0, -30), resolution=10)
    >>> fine.shape, placed
    ((6, 9), (500.0, 10.0, 0.0, 900.0, 0.0, -10.0))
    """
    refuse_others("resample", options, ArrayOptions)
    return _compute(z, _Place(transform, crs, cell_size), options, progress, log)


@overload
def derive(
    z: ArrayLike,
    product: Product,
    *,
    transform: None = None,
    crs: object = None,
    cell_size: CellSize | None = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ArrayOptions],
) -> NDArray[Any]: ...
@overload
def derive(
    z: ArrayLike,
    product: Product,
    *,
    transform: Transform,
    crs: object = None,
    cell_size: None = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ArrayOptions],
) -> tuple[NDArray[Any], Any]: ...
def derive(
    z: ArrayLike,
    product: Product,
    *,
    transform: Transform | None = None,
    crs: object = None,
    cell_size: CellSize | None = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ArrayOptions],
) -> NDArray[Any] | tuple[NDArray[Any], Any]:
    """Return slope, aspect, a hillshade, curvature or a partial derivative, from the surface's own derivatives.

    The arguments and the result are those of ``resample``, but the grid is that of ``z`` by default. Give
    ``cell_size`` or ``transform``, since otherwise cells measure 1 x 1; and ``crs`` where that is in degrees or feet.
    A hillshade is uint8, with 0 at voids.

    Args:
        product: "slope", "aspect", "hillshade", "profile-curvature", "plan-curvature", "dzdx" or "dzdy".
        **options: Also ``slope_unit``, ``azimuth``, ``altitude`` and ``z_factor``.

    >>> slope = derive([[0, 30, 60]] * 3, "slope", cell_size=30)
    >>> round(float(slope[1, 1]), 3)
    45.0
    """
    refuse_others("derive", options, ArrayOptions)
    return _compute(z, _Place(transform, crs, cell_size), {**options, "product": str(product)}, progress, log)


class _Place(NamedTuple):
    """The arguments that say where an array lies."""

    transform: Transform | None
    crs: object
    cell_size: CellSize | None

    def grid(self, rows: int, columns: int) -> Grid:
        if self.transform is not None and self.cell_size is not None:
            raise UsageError("`transform` and `cell_size` both give the size of the cells; give only one")
        if self.transform is None and self.crs is not None:
            raise UsageError("`crs` is given without `transform`, so the cells have no place in it; give both")
        if self.cell_size is not None:
            return Grid(columns, rows, transform_of_cell_size(self.cell_size, rows))
        return Grid(columns, rows, geotransform(self.transform), wkt(self.crs))


def _compute(
    z: ArrayLike, place: _Place, options: Mapping[str, Any], progress: Progress | None, log: Log | None
) -> NDArray[Any] | tuple[NDArray[Any], Any]:
    # The library applies `src_crs` to an array that has a CRS, since it may name only the vertical part.
    crs = options.get("src_crs") if place.crs is None else place.crs
    if options.get("src_crs") is not None:
        options = {**options, "src_crs": wkt(options["src_crs"])}
    heights = _cells.heights(z)
    grid = place._replace(crs=crs).grid(*heights.shape)
    with Messages(log) as say:
        _doubts.warn_of_attributes(z, options, say)
        if grid.transform == UNPLACED:
            _doubts.warn_of_unit_cells([options.get("product", "height")], options, "give `cell_size`", say)
        with Plan(grid, heights.dtype, options, [(0, 0, heights)], log=say) as plan:
            cells = plan.fill(progress=progress, log=say)
    if isinstance(heights, np.ma.MaskedArray):
        cells = _cells.masked(cells, plan.nodata)
    return cells if place.transform is None else (cells, in_form_of(place.transform, plan.grid.transform))
