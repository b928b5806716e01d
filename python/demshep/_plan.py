"""A raster that has been worked out but not computed."""

from __future__ import annotations

import contextlib
import ctypes
import math
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from numpy.typing import DTypeLike, NDArray

from . import _cells, _native
from ._errors import UsageError
from ._grid import Grid, Window
from ._hosts import Projector, has_gdal, new_host, wkt
from ._keywords import POLYGONS
from ._messages import unheard
from ._native import Log, Progress
from ._native.structs import Piece
from ._options import Path, native_options

__all__ = ["Plan", "Window", "with_nan_voids"]

Planned = TypeVar("Planned")


def with_nan_voids(plan: Callable[[Mapping[str, Any]], Planned], options: Mapping[str, Any]) -> Planned:
    """Call ``plan`` with options that make voids NaN, unless they name a ``dst_nodata`` or the type has no NaN."""
    if options.get("dst_nodata") is None:
        # The type is an integer; or the fault lies elsewhere, and is about to be met again.
        with contextlib.suppress(UsageError):
            return plan({**options, "dst_nodata": math.nan})
    return plan(options)


class Plan:
    """Plans a raster from ``pieces`` of a source, each a (row, column, array). With none it can only tell of itself.

    Voids come out as NaN where the type has it, unless the options name a ``dst_nodata``. ``settled`` is the grid
    that an earlier plan with the same options chose.
    """

    def __init__(
        self,
        grid: Grid,
        dtype: DTypeLike,
        options: Mapping[str, Any],
        pieces: Sequence[Piece] = (),
        *,
        unit: str = "",
        scale: float = 1,
        offset: float = 0,
        metadata: Sequence[str] = (),
        settled: Grid | None = None,
        projector: Projector | None = None,
        log: Log | None = None,
    ) -> None:
        grid = grid._replace(crs=wkt(grid.crs, projector))
        source = _cells.source(grid, dtype, pieces, unit=unit, scale=scale, offset=offset, metadata=metadata)
        if isinstance(options.get("like"), (str, os.PathLike)):
            with Plan.open(options["like"], {"factor": 1, "band": 1}, log=unheard) as model:
                options = {**options, "like": model.grid}

        # Without a GDAL, a job that stays in its CRS still runs, and the library warns if it had use for one.
        needs_gdal = any(
            options.get(name) is not None
            for name in ("dst_crs", "like", "bbox_crs", "north_up", "cutline_crs", "operation")
        )
        has_polygons = any(options.get(name) is not None for name in POLYGONS)
        has_use = has_polygons or (grid.crs and options.get("product", "height") != "height")
        host = new_host(projector) if projector or needs_gdal or (has_use and has_gdal()) else None

        def plan(chosen: Mapping[str, Any]) -> _native.Handle:
            parsed = native_options(chosen)
            if settled is not None:
                _native.call("options_settle_grid", parsed, _native.structs.grid(settled))
            arguments = parsed, host, _native.Monitor(log=log)
            return _native.Handle("plan_new", source, *arguments, keep=source)

        self._adopt(with_nan_voids(plan, options))

    @classmethod
    def open(cls, path: Path, options: Mapping[str, Any], *, log: Log | None = None) -> Plan:
        """Plan a raster from a file, just as ``resample_file`` would write it."""
        plan = cls.__new__(cls)
        arguments = _native.text(path), native_options(options), _native.Monitor(log=log)
        plan._adopt(_native.Handle("plan_open", new_host(), *arguments))
        return plan

    def _adopt(self, handle: _native.Handle) -> None:
        self._handle = handle
        layout = _native.structs.layout("plan_layout", handle)
        self.grid, self.dtype, self.unit = layout.grid, layout.dtype, layout.unit
        self.description, self.metadata = layout.description, layout.metadata
        self.nodata = math.nan if layout.nodata is None else layout.nodata

    def steps(self) -> tuple[float, float]:
        """Return how many source cells a target cell typically spans, down and across."""
        steps = (ctypes.c_double * 2)()
        _native.call("plan_steps", self._handle, steps)
        across, down = steps
        return down, across

    def stride(self) -> int:
        """Return the largest power of two n such that every n-th cell of the source is enough for a preview."""
        stride = ctypes.c_int()
        _native.call("plan_stride", self._handle, stride)
        return stride.value

    def needs(self, window: Window) -> list[Window]:
        """Return the windows of the source that computing a window of the target may read."""
        needed = _native.listed("plan_needs", _native.abi.Window, self._handle, _native.structs.window(window))
        return [Window(w.x, w.y, w.width, w.height) for w in needed]

    def fill(
        self, window: Window | None = None, *, progress: Progress | None = None, log: Log | None = None
    ) -> NDArray[Any]:
        """Compute a window, or else the whole raster."""
        x, y, width, height = window or (0, 0, self.grid.width, self.grid.height)
        cells = _cells.empty((height, width), self.dtype)
        _native.call("plan_fill", self._handle, _native.structs.array(cells, y, x), _native.Monitor(progress, log))
        return cells

    def close(self) -> None:
        self._handle.close()

    def __enter__(self) -> Plan:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
