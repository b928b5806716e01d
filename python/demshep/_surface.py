"""The surface, at points."""

from __future__ import annotations

import functools
import glob
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _cells, _doubts, _native
from ._errors import UsageError
from ._grid import Grid, Transform, geotransform
from ._hosts import new_host, wkt
from ._messages import Messages
from ._native import Log, Progress, structs
from ._options import (
    FileSurfaceOptions,
    Inputs,
    Product,
    SurfaceOptions,
    first_input,
    native_options,
    refuse_others,
)
from ._points import answer

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Patch(NamedTuple):
    """One of a surface's polynomials. It takes the value ``z[l, k]`` at ``(x[k], y[l])``.

    It is the sum of ``coefficients[l, k] * ((x - centre[0]) / scale[0])**k * ((y - centre[1]) / scale[1])**l``.
    """

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    z: NDArray[np.float64]
    centre: tuple[float, float]
    scale: tuple[float, float]
    coefficients: NDArray[np.float64]


class Surface:
    """The smooth surface through the heights ``z[j, i]`` at ``(x[i], y[j])``.

    It computes in float64. It is NaN in a void cell and outside the raster, which reaches half a cell past the outer
    nodes. It reads ``z`` in place, so leave that unchanged. It pickles, and many threads may use it at once.

    Args:
        z: Rows and columns of any real type. NaN, masked cells and ``src_nodata`` are voids.
        x, y: Strictly ascending or descending, evenly spaced or not. By default node i lies at i.
        transform: An ``Affine`` or a GDAL geotransform, in place of ``x`` and ``y``.
        crs: Makes slope and curvature right where coordinates are degrees or feet.
        **options: ``method``, ``degree``, ``power``, ``cells``, ``no_overshoot``, ``src_nodata``, ``slope_unit``,
            ``azimuth``, ``altitude``, ``z_factor`` and ``threads``; see ``list_options``.

    >>> surface = Surface([[0, 10, 20], [5, 15, 25]], x=[0, 10, 20], y=[0, 10])
    >>> surface([5, 12.5, 99], 5).round(9).tolist()
    [7.5, 15.0, nan]
    >>> round(float(surface(5, 5, "dzdx")), 9)
    1.0
    """

    _handle: _native.Handle
    _rebuild: Callable[[], Surface]
    _unplaced_options: Mapping[str, Any] | None = None  # the options, if nothing says how far apart the nodes are

    def __init__(
        self,
        z: ArrayLike,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        *,
        transform: Transform | None = None,
        crs: object = None,
        **options: Unpack[SurfaceOptions],
    ) -> None:
        refuse_others("Surface", options, SurfaceOptions)
        if transform is not None and (x is not None or y is not None):
            raise UsageError("`transform` and `x`, `y` both place the nodes; give only one of the two")
        crs, settings = _cells.source_crs(crs, options)
        heights = _cells.heights(z)
        with Messages(None) as say:
            _doubts.warn_of_attributes(z, settings, say)
        if transform is None and x is None and y is None:
            self._unplaced_options = settings
        xs, ys = _nodes("x", x, heights.shape[1], "columns"), _nodes("y", y, heights.shape[0], "rows")
        grid = Grid(heights.shape[1], heights.shape[0], geotransform(transform), wkt(crs))
        source = _cells.source(grid, heights.dtype, [(0, 0, heights)])
        arguments = structs.address(xs), structs.address(ys), native_options(settings)
        self._handle = _native.Handle("surface_new", source, *arguments, keep=source)
        placed = None if transform is None else grid.transform
        self._rebuild = functools.partial(Surface, heights, xs, ys, transform=placed, crs=grid.crs, **settings)

    @classmethod
    def open(cls, path: Inputs, *, log: Log | None = None, **options: Unpack[FileSurfaceOptions]) -> Surface:
        """Return the surface over a raster file, which reads only the cells around the points asked for.

        It needs ``demshep[files]``, takes ``band`` too, and holds the file until it is closed. It pickles by its path.

        >>> with Surface.open("dem.tif") as surface:
        ...     float(surface(440015, 4119985))
        1000.0
        """
        refuse_others("Surface.open", options, FileSurfaceOptions)
        surface = cls.__new__(cls)
        first, settings = first_input(path, options)
        arguments = _native.text(first), native_options(settings), _native.Monitor(log=log)
        surface._handle = _native.Handle("surface_open", new_host(), *arguments)
        anchored = [
            os.path.abspath(name) if glob.glob(os.fspath(name)) or os.path.exists(name) else name
            for name in (first, *settings["add_input"])
        ]
        surface._rebuild = functools.partial(Surface.open, anchored, **{**settings, "add_input": None})
        return surface

    def __call__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        product: Product = "height",
        *,
        progress: Progress | None = None,
        log: Log | None = None,
    ) -> NDArray[np.float64]:
        """Return the height, or a product of ``derive``, at points. ``x`` and ``y`` broadcast."""
        return self.sample(x, y, [product], progress=progress, log=log)[product]

    def sample(
        self,
        x: ArrayLike,
        y: ArrayLike,
        products: Iterable[Product] = ("height",),
        *,
        progress: Progress | None = None,
        log: Log | None = None,
    ) -> dict[str, NDArray[np.float64]]:
        """Return several products at points, for about the cost of one.

        >>> values = Surface([[0, 1], [0, 1]], x=[0, 1], y=[0, 1]).sample([0.5], [0.5], ["height", "slope"])
        >>> {product: array.round(9).tolist() for product, array in values.items()}
        {'height': [0.5], 'slope': [45.0]}
        >>> Surface([[0, 1], [0, 1]]).sample([], [])
        {'height': array([], dtype=float64)}
        """
        values = answer("surface_sample", (self._handle,), x, y, products, _native.Monitor(progress, log))
        self._warn_of_unit_cells(values, log)
        return values

    def grid(
        self,
        x: ArrayLike,
        y: ArrayLike,
        product: Product = "height",
        *,
        dtype: DTypeLike = np.float64,
        progress: Progress | None = None,
        log: Log | None = None,
    ) -> NDArray[Any]:
        """Return an array whose ``[j, i]`` is the value at ``(x[i], y[j])``. On even grids ``resample`` is faster.

        >>> Surface([[0, 1], [2, 3]]).grid([0, 0.5, 1], [0, 1]).round(9).tolist()
        [[0.0, 0.5, 1.0], [2.0, 2.5, 3.0]]
        """
        if dtype not in (np.dtype(np.float32), np.dtype(np.float64)):
            raise UsageError(f"`dtype` takes float32 or float64, not {dtype!r}")
        xs, ys = _cells.axis("x", x), _cells.axis("y", y)
        cells = _cells.empty((len(ys), len(xs)), dtype)
        if cells.size:
            arguments = structs.address(xs), structs.address(ys), _native.text(product), structs.array(cells)
            _native.call("surface_sample_grid", self._handle, *arguments, _native.Monitor(progress, log))
        self._warn_of_unit_cells([product], log)
        return cells

    def _warn_of_unit_cells(self, products: Iterable[str], log: Log | None) -> None:
        if self._unplaced_options is not None:
            with Messages(log) as say:
                _doubts.warn_of_unit_cells(products, self._unplaced_options, "give the surface `x` and `y`", say)

    @property
    def source_grid(self) -> Grid:
        """The size, geotransform and CRS of the heights. The geotransform is all zero if none was given."""
        return structs.layout("surface_raster", self._handle).grid

    @property
    def degree(self) -> tuple[int, int]:
        """The patches' degree in x and y, which may have dropped to suit a tiny grid."""
        return structs.parameters(self._handle)[0]

    @property
    def power(self) -> float:
        """The power of the inverse distances in the weights."""
        return structs.parameters(self._handle)[1]

    def patch_starts(self) -> tuple[list[int], list[int]]:
        """Return the columns and the rows at which the patches that lie wholly on the raster start.

        >>> Surface(np.zeros((3, 6)), method="classic").patch_starts()
        ([0, 2, 3], [0])
        """
        columns, rows = (_native.listed("surface_patch_starts", _native.abi.Index, self._handle, k) for k in (0, 1))
        return columns, rows

    def patch(self, column: int, row: int) -> Patch:
        """Fit the patch that starts at a node: one that ``patch_starts`` or ``weights`` names.

        >>> Surface([[1, 3], [1, 3]], method="classic").patch(0, 0).coefficients.tolist()
        [[2.0, 1.0], [0.0, 0.0]]
        """
        p = structs.patch(self._handle, column, row)
        z, coefficients = (np.reshape(v[: p.rows * p.columns], (p.rows, p.columns)) for v in (p.z, p.coefficients))
        x, y = np.array(p.x[: p.columns]), np.array(p.y[: p.rows])
        return Patch(x, y, z, (p.centre_x, p.centre_y), (p.scale_x, p.scale_y), coefficients)

    def weights(self, x: float, y: float) -> dict[tuple[int, int], float]:
        """Return the weight of each patch that matters at a point, by the (column, row) at which it starts.

        >>> weights = Surface(np.zeros((3, 5)), method="classic").weights(2, 0.5)
        >>> {start: round(weight, 9) for start, weight in weights.items()}
        {(0, 0): 0.5, (2, 0): 0.5}
        """
        found = _native.listed("surface_weights", _native.abi.Weight, self._handle, float(x), float(y))
        return {(w.column, w.row): w.weight for w in found}

    def close(self) -> None:
        """Close the file, if there is one. The surface cannot be used afterwards."""
        self._handle.close()

    def __enter__(self) -> Surface:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> Callable[[], Surface]:
        return self._rebuild

    def __setstate__(self, rebuild: Callable[[], Surface]) -> None:
        self.__dict__.update(rebuild().__dict__)


def _nodes(name: str, values: ArrayLike | None, count: int, what: str) -> NDArray[np.float64] | None:
    # The C function reads one coordinate for each node, and cannot know how many there are.
    nodes = None if values is None else _cells.axis(name, values).copy()
    if nodes is not None and len(nodes) != count:
        raise UsageError(
            f"`{name}` has {len(nodes)} coordinates but `z` has {count} {what}; z[j, i] is the height at (x[i], y[j])"
        )
    return nodes
