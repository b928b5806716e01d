"""Which cells of the source a window of the target reads."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from .._grid import Window
from ._job import Job
from ._placement import is_rotated, matrix
from ._projector import convert, turn

_SAMPLES = 9
# The lattice counts as smooth while its steps change by less than this share from one to the next.
_SMOOTH = 0.1
# Below this side, the library answers sooner than further halving would.
_LEAST_SIDE = 64


class Reach:
    """Asks the library what each window needs.

    Across a reprojection or a rotation the library answers by placing every cell, which for a whole raster is a good
    part of computing it. So where a lattice of points shows the mapping to be smooth, the window's outline is carried
    over here, and the library adds only the halo. Seams, poles and the map's edge get the library's full answer,
    once halving has narrowed them down.
    """

    def __init__(self, job: Job) -> None:
        self._source, self._target = job.grid, job.options["like"]
        self._plan, self._in_place = job.plan(), job.onto(job.grid).plan()
        self._to_cells, self._turn = np.linalg.inv(matrix(self._source.transform)), turn(job.grid.crs)
        self._parallel = self._source.crs == self._target.crs and not any(map(is_rotated, (job.grid, self._target)))
        corners = [[0, job.grid.width] * 2, [0, 0, job.grid.height, job.grid.height], [1] * 4]
        self._longitudes = (matrix(job.grid.transform) @ corners)[0]

    def close(self) -> None:
        self._plan.close()
        self._in_place.close()

    def steps(self) -> tuple[float, float]:
        """Return how many source cells a target cell typically spans, down and across."""
        whole = Window(0, 0, self._target.width, self._target.height)
        at = self._cells(self._lattice(whole))
        steps = []
        for axis, side in ((1, whole.height), (2, whole.width)):
            lengths = np.hypot(*np.diff(at, axis=axis)) * (_SAMPLES - 1) / side
            steps.append(float(np.median(lengths[lengths > 0])) if (lengths > 0).any() else 1.0)
        return steps[0], steps[1]

    def needs(self, window: Window) -> list[Window]:
        """Return windows of the source that do not overlap, and hold all that may be read."""
        if self._parallel:
            return self._plan.needs(window)
        covered = self._covered(window)
        if covered is not None and len(covered) <= 1:
            return self._in_place.needs(covered[0]) if covered else []
        if max(window.width, window.height) <= _LEAST_SIDE:
            return self._plan.needs(window)
        # The library reads rectangles for tiles of its own, which may straddle the halves.
        return _around([needed for half in _halves(window) for needed in self.needs(half)])

    def _lattice(self, window: Window) -> NDArray[np.float64]:
        """Return points from edge to edge of a window, in the source's CRS."""
        shares = np.linspace(0, 1, _SAMPLES)
        column, row = np.meshgrid(window.x + window.width * shares, window.y + window.height * shares)
        x, y, _ = matrix(self._target.transform) @ [column.ravel(), row.ravel(), np.ones(row.size)]
        return convert(self._target.crs, self._source.crs, x, y).reshape(2, _SAMPLES, _SAMPLES)

    def _cells(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        cells: NDArray[np.float64] = np.tensordot(self._to_cells[:2, :2], points, 1)
        return cells + self._to_cells[:2, 2, None, None]

    def _covered(self, window: Window) -> list[Window] | None:
        """Return the source cells under a window, once for each turn of longitude that meets the source."""
        points = self._lattice(window)
        at = self._cells(points)
        bend = max(np.abs(np.diff(at, 2, axis=axis)).max() for axis in (1, 2))
        step = min(np.hypot(*np.diff(at, axis=axis)).min() for axis in (1, 2))
        if not np.isfinite(at).all() or bend > _SMOOTH * step:
            return None
        # Between samples a smooth curve strays by an eighth of its bend. A footprint is at least one cell wide.
        low, high = at.min(axis=(1, 2)) - bend - 2, at.max(axis=(1, 2)) + bend + 2
        turns = range(1)
        if self._turn:
            west, east = self._longitudes.min() - points[0].max(), self._longitudes.max() - points[0].min()
            turns = range(math.floor(west / self._turn), math.ceil(east / self._turn) + 1)
        covered, size = [], (self._source.width, self._source.height)
        for count in turns:
            shift = self._to_cells[:2, 0] * count * self._turn
            left, top = map(int, np.clip(np.floor(low + shift), 0, size))
            right, bottom = map(int, np.clip(np.ceil(high + shift), 0, size))
            if left < right and top < bottom:
                covered.append(Window(left, top, right - left, bottom - top))
        return covered


def _halves(w: Window) -> tuple[Window, Window]:
    if w.width > w.height:
        return w._replace(width=w.width // 2), w._replace(x=w.x + w.width // 2, width=w.width - w.width // 2)
    return w._replace(height=w.height // 2), w._replace(y=w.y + w.height // 2, height=w.height - w.height // 2)


def _around(windows: list[Window]) -> list[Window]:
    if not windows:
        return []
    x, y = min(w.x for w in windows), min(w.y for w in windows)
    return [Window(x, y, max(w.x + w.width for w in windows) - x, max(w.y + w.height for w in windows) - y)]
