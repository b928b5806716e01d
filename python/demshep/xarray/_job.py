"""All that a process must know to compute any window of a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from numpy.typing import NDArray

from .._grid import Grid, Window
from .._hosts import Projector
from .._messages import Level, unheard
from .._native import Log, Progress
from .._native.structs import Piece
from .._plan import Plan
from ._voids import Voids


class Job(NamedTuple):
    """A source and the options for it. It is small, and pickles without xarray."""

    grid: Grid
    dtype: str
    scale: float
    offset: float
    unit: str
    options: Mapping[str, Any]
    target: Grid | None = None  # once it is settled, so that workers agree on it whatever their GDAL
    voids: Voids = Voids()
    told_of_crs: bool = False  # the user has been warned that the array has no CRS

    def having(self, **options: object) -> Job:
        return self._replace(options={**self.options, **options})

    def plan(self, pieces: Sequence[Piece] = (), metadata: Sequence[str] = (), log: Log | None = unheard) -> Plan:
        return Plan(
            self.grid,
            self.dtype,
            self.options,
            pieces,
            unit=self.unit,
            scale=self.scale,
            offset=self.offset,
            metadata=metadata,
            settled=self.target,
            projector=Projector(),
            log=log,
        )

    def fill(self, window: Window, pieces: Sequence[Piece], log: Log, progress: Progress | None = None) -> NDArray[Any]:
        def pass_on(level: Level, text: str) -> None:
            # The library guesses at a missing CRS from the size of the coordinates, and then advises this option.
            if not (self.told_of_crs and "`src_crs`" in text):
                log(level, text)

        masked = [(row, column, self.voids.mask(cells, log)) for row, column, cells in pieces]
        with self.plan(masked) as plan:
            return plan.fill(window, progress=progress, log=pass_on)
