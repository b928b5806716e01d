"""DEMs from scattered points and contours."""

from __future__ import annotations

import ctypes
import json
import math
import os
from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _cells, _jobs, _native
from ._assess import Scores
from ._errors import UsageError
from ._foreign import grid_like
from ._grid import Grid, geotransform
from ._hosts import has_gdal, new_host
from ._keywords import GridOptions, Inputs, Path
from ._messages import Messages
from ._native import Log, Progress, structs
from ._options import listed, native_settings, refuse_others, table_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ScatteredSurface:
    """The smooth surface through the heights ``z[i]`` at ``(x[i], y[i])``, and along contours or other lines.

    It is NaN outside their convex hull. It keeps a copy of them, and many threads may use it at once.

    Args:
        x, y, z: Arrays that broadcast to one shape. A point with NaN, or a masked one, is left out.
        lines: Arrays with a row of x, y and z for each vertex. A line with one height all along is a contour.
        crs: That of x and y. With it, points in degrees are weighed by their distance on the ground.
        **options: ``noise``, ``no_overshoot``, ``max_distance``, ``check``, and those that choose the grid of
            ``raster``; see ``list_options("grid")``.

    >>> surface = ScatteredSurface([0, 10, 0, 10], [0, 0, 10, 10], [100, 110, 100, 110])
    >>> surface([2.5, 99], 5).round(6).tolist()
    [102.5, nan]
    """

    _handle: _native.Handle

    def __init__(
        self,
        x: ArrayLike = (),
        y: ArrayLike = (),
        z: ArrayLike = (),
        *,
        lines: Iterable[ArrayLike] = (),
        crs: object = None,
        progress: Progress | None = None,
        log: Log | None = None,
        **options: Unpack[GridOptions],
    ) -> None:
        _refuse("ScatteredSurface", options, lambda row: row["files_only"])
        crs, settings = _cells.source_crs(crs, options)
        vertices = [_line(line) for line in lines]
        columns = _flat(x=x, y=y, z=z)
        if vertices:
            columns = list(np.concatenate([*vertices, np.column_stack(columns)]).T)
        lengths = (ctypes.c_size_t * len(vertices))(*map(len, vertices))
        points = len(columns[0]), *map(structs.vectors, columns), len(lengths), lengths
        # A CRS in WKT needs no GDAL, and without one the library says so of any other.
        host = new_host() if has_gdal() else None
        arguments = native_settings(_with_like({**settings, "src_crs": crs})), host, _native.Monitor(progress, log)
        self._handle = _native.Handle("scattered_new", *points, *arguments)

    @classmethod
    def open(
        cls, src: Inputs, *, progress: Progress | None = None, log: Log | None = None, **options: Unpack[GridOptions]
    ) -> ScatteredSurface:
        """Return the surface through the points and lines in one file or several, as ``demshep grid`` reads them.

        It needs ``demshep[files]``, and also takes ``z_field``, ``columns``, ``layer``, ``where`` and ``src_crs``.
        """
        _refuse("ScatteredSurface.open", options, lambda row: row["files_only"] and row["group"] == "output")
        surface = cls.__new__(cls)
        names = _native.text_list([_native.text(name).decode() for name in listed(src)])
        arguments = names, native_settings(_with_like(options)), _native.Monitor(progress, log)
        surface._handle = _native.Handle("scattered_open", new_host(), *arguments)
        return surface

    def __call__(
        self, x: ArrayLike, y: ArrayLike, *, progress: Progress | None = None, log: Log | None = None
    ) -> NDArray[np.float64]:
        """Return the heights at points, in the CRS of ``raster``. ``x`` and ``y`` broadcast."""
        xs, ys = _flat(x=x, y=y)
        heights = _cells.empty(np.broadcast_shapes(np.shape(x), np.shape(y)), np.float64)
        vectors = map(structs.vectors, (xs, ys, heights.reshape(-1)))
        _native.call("scattered_heights", self._handle, len(xs), *vectors, _native.Monitor(progress, log))
        return heights if heights.ndim else heights[()]

    def raster(self, *, progress: Progress | None = None, log: Log | None = None) -> tuple[NDArray[Any], Grid]:
        """Return the cells that ``demshep grid`` would write, and their grid. Voids are NaN, or masked in integers."""
        with Messages(log) as say:
            layout = structs.layout("scattered_layout", self._handle, _native.Monitor(log=say))
            cells = _cells.empty((layout.grid.height, layout.grid.width), layout.dtype)
            _native.call("scattered_fill", self._handle, structs.array(cells), _native.Monitor(progress, say))
        if np.issubdtype(cells.dtype, np.integer) and layout.nodata is not None and not math.isnan(layout.nodata):
            cells = _cells.masked(cells, layout.nodata)
        return cells, layout.grid

    @property
    def report(self) -> Scores:
        """The counts of ``points``, ``lines``, ``left_out`` and ``repeats``, the ``spacing``, and any ``check``."""
        value, table = _native.job("scattered_report", self._handle)
        return _scores(json.loads(value), table)

    def close(self) -> None:
        """Free the memory. The surface cannot be used afterwards."""
        self._handle.close()

    def __enter__(self) -> ScatteredSurface:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> str:
        raise TypeError("a ScatteredSurface cannot be pickled; pass its points, and build it where it is needed")


@overload
def grid(
    x: Inputs, *, progress: Progress | None = None, log: Log | None = None, **options: Unpack[GridOptions]
) -> tuple[NDArray[Any], Grid]: ...
@overload
def grid(
    x: ArrayLike = (),
    y: ArrayLike = (),
    z: ArrayLike = (),
    *,
    lines: Iterable[ArrayLike] = (),
    crs: object = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[GridOptions],
) -> tuple[NDArray[Any], Grid]: ...
def grid(
    x: Any = (),
    y: Any = (),
    z: Any = (),
    *,
    lines: Iterable[ArrayLike] = (),
    crs: object = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[GridOptions],
) -> tuple[NDArray[Any], Grid]:
    """Return a DEM through scattered points and contours as an array, and the grid that it lies on.

    Give ``x``, ``y`` and ``z``, or ``lines``, or both, as for a ``ScatteredSurface``. Or give one file or a list of
    them in place of all those.

    Args:
        **options: ``resolution``, ``like``, ``bbox``, ``dst_crs``, ``cutline``, ``noise``, ``max_distance`` and the
            others of ``list_options("grid")``. Without a cell size, one is chosen from the points' spacing.

    >>> z, where = grid([0, 20, 0, 20], [0, 0, 10, 10], [100, 120, 100, 120], resolution=10)
    >>> z.tolist(), where.transform
    ([[105.0, 115.0]], (0.0, 10.0, 0.0, 10.0, 0.0, -10.0))
    """
    if options.get("check"):
        raise UsageError("grid returns no figures; give `check` to grid_file, or to ScatteredSurface for its report")
    lines = list(lines)
    with Messages(log) as say:
        if not _names_files(x):
            surface = ScatteredSurface(x, y, z, lines=lines, crs=crs, progress=_half(progress, 0), log=say, **options)
        elif np.size(y) or np.size(z) or lines:
            raise UsageError("grid takes files or arrays, not both; give several files as a list, or use grid_file")
        else:
            options["src_crs"] = _cells.source_crs(crs, options)[0]
            surface = ScatteredSurface.open(x, progress=_half(progress, 0), log=say, **options)
        with surface:
            return surface.raster(progress=_half(progress, 1), log=say)


def grid_file(
    src: Inputs, dst: Path, *, progress: Progress | None = None, log: Log | None = None, **options: Unpack[GridOptions]
) -> Scores:
    """Write a DEM through the points and lines in one file or several, exactly as ``demshep grid`` does.

    It needs ``demshep[files]``. The options are those of ``list_options("grid")``.

    Returns:
        The raster's ``width``, ``height``, ``geotransform`` and ``crs``, and all of ``ScatteredSurface.report``.
    """
    refuse_others("grid_file", options, GridOptions)
    result = _jobs.run("grid", [*listed(src), dst], _with_like(options), _native.Monitor(progress, log))
    return _scores(result.value, result.text)


def _refuse(function: str, options: Mapping[str, Any], has_no_effect: Any) -> None:
    """Refuse an option that the job lacks, and one whose row of the table meets a condition."""
    refuse_others(function, options, GridOptions)
    for row in filter(has_no_effect, table_of("grid")):
        name = row["name"].replace("-", "_")
        if options.get(name) is not None:
            raise UsageError(f"`{name}` has no effect on {function}; leave it out, or use grid_file")


def _names_files(value: object) -> bool:
    first = value[0] if isinstance(value, (list, tuple)) and value else value
    return isinstance(first, (str, os.PathLike))


def _flat(**arrays: ArrayLike) -> list[NDArray[np.float64]]:
    """Return doubles, broadcast against each other and then in one dimension."""
    doubles = [_cells.coordinates(name, values) for name, values in arrays.items()]
    try:
        spread = np.broadcast_arrays(*doubles)
    except ValueError:
        shapes = ", ".join(f"`{name}` {array.shape}" for name, array in zip(arrays, doubles))
        raise UsageError(f"the shapes of {shapes} do not broadcast; give one of each for each point") from None
    with _cells.allocating("the list of points"):
        return [_cells.readable(array.reshape(-1), np.float64) for array in spread]


def _line(line: ArrayLike) -> NDArray[np.float64]:
    vertices = _cells.coordinates("lines", line)
    if vertices.ndim != 2 or vertices.shape[1] != 3:
        raise UsageError(f"one of `lines` has the shape {vertices.shape}; give each a row of x, y and z for a vertex")
    return vertices


def _with_like(options: Mapping[str, Any]) -> Mapping[str, Any]:
    """Turn a grid that is given as an object into the text of a VRT, which a job takes for a file's name."""
    model = options.get("like")
    if model is None or isinstance(model, (str, os.PathLike)):
        return options
    like = grid_like(model)
    text = (
        f'<VRTDataset rasterXSize="{like.width}" rasterYSize="{like.height}"><SRS>{escape(like.crs)}</SRS>'
        f"<GeoTransform>{','.join(map(repr, geotransform(like.transform)))}</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"/></VRTDataset>'
    )
    return {**options, "like": text}


def _half(progress: Progress | None, index: int) -> Progress | None:
    """Return the progress of one of two steps."""
    return None if progress is None else lambda done: progress((index + done) / 2)


def _scores(value: Mapping[str, Any], table: str) -> Scores:
    scores = Scores(value)
    scores.table = table or json.dumps(value)
    return scores
