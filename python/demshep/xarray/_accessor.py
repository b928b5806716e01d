"""The methods of ``DataArray.demshep``."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .._errors import LibraryError
from .._fill import ArrayFillOptions
from .._messages import Messages
from .._native import Log, Progress
from .._options import ArrayOptions, Product, refuse_others
from ._chunks import Chunks

if TYPE_CHECKING:
    from typing_extensions import Unpack
    from xarray import DataArray


class Options(ArrayOptions, total=False):
    """The options that make a DataArray of a DataArray."""

    band: int | None


class Accessor:
    """Resamples, differentiates and fills a DataArray of heights, as ``da.demshep``."""

    def __init__(self, array: DataArray) -> None:
        self._array = array

    def resample(
        self,
        *,
        chunks: Chunks = None,
        progress: Progress | None = None,
        log: Log | None = None,
        **options: Unpack[Options],
    ) -> DataArray:
        """Return the heights on another grid, with its coordinates, CRS, transform and nodata.

        The result is lazy if the array is backed by Dask, and has the same bits whatever the chunks.
        Each band, or layer along another dimension, is resampled on its own.

        Args:
            chunks: The result's chunks: a side, (rows, columns), or a dict by dimension. It makes any result lazy.
            progress: As in ``demshep.resample``, for a result that is not lazy.
            log: As in ``demshep.resample``. Of a lazy result it hears only the planning.
            **options: One of ``factor``, ``resolution``, ``size`` (columns, rows) and ``like`` (a DataArray, a
                path or a Grid); and ``bbox``, ``dst_crs``, ``band``, ``method``, ``cells``, ``no_overshoot`` and
                the others that ``demshep.list_options`` describes. ``threads`` is 1 in a Dask task.

        >>> import xarray
        >>> dem = xarray.DataArray([[10, 20], [10, 20]], coords={"y": [45, 15], "x": [15, 45]})
        >>> fine = dem.demshep.resample(factor=2)
        >>> print(fine.x.values, fine.values[0].round(3))
        [ 7.5 22.5 37.5 52.5] [ 7.5 12.5 17.5 22.5]
        """
        refuse_others("resample", options, Options)
        return self._compute(options, chunks, progress, log)

    def derive(
        self,
        product: Product,
        *,
        chunks: Chunks = None,
        progress: Progress | None = None,
        log: Log | None = None,
        **options: Unpack[Options],
    ) -> DataArray:
        """Return slope, aspect, a hillshade, curvature or a partial derivative, from the surface's own derivatives.

        The arguments are those of ``resample``, but the grid is the array's own by default.

        Args:
            product: "slope", "aspect", "hillshade", "profile-curvature", "plan-curvature", "dzdx" or "dzdy".
            **options: Also ``slope_unit``, ``azimuth``, ``altitude`` and ``z_factor``.

        >>> import xarray
        >>> dem = xarray.DataArray([[0, 30], [0, 30]], coords={"y": [45, 15], "x": [15, 45]})
        >>> slope = dem.demshep.derive("slope")
        >>> round(float(slope.mean()), 3), slope.units
        (45.0, 'degree')
        """
        refuse_others("derive", options, Options)
        return self._compute({**options, "product": str(product)}, chunks, progress, log)

    def fill(
        self,
        *,
        chunks: Chunks = None,
        progress: Progress | None = None,
        log: Log | None = None,
        **options: Unpack[ArrayFillOptions],
    ) -> DataArray:
        """Return the heights with their voids filled, as ``demshep.fill`` does.

        The arguments are those of ``resample``. A Dask task depends on all chunks within ``max_void_width`` of its
        own, so lower that where the voids are small.

        >>> import xarray
        >>> z = [[1, 2, 3], [2, float("nan"), 4], [3, 4, 5]]
        >>> dem = xarray.DataArray(z, coords={"y": [75, 45, 15], "x": [15, 45, 75]})
        >>> float(dem.demshep.fill()[1, 1])
        3.0
        """
        refuse_others("fill", options, ArrayFillOptions)
        return self._compute({**options, "fill_voids": True}, chunks, progress, log)

    def _compute(
        self, options: Mapping[str, Any], chunks: Chunks, progress: Progress | None, log: Log | None
    ) -> DataArray:
        try:
            from ._compute import compute
        except ImportError as error:
            raise LibraryError(
                f"DataArray.demshep needs rioxarray, which cannot be imported ({error}); pip install rioxarray"
            ) from error
        with Messages(log) as say:
            return compute(self._array, options, chunks, progress, say)
