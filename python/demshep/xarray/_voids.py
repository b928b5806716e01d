"""The voids that a DataArray declares besides its one nodata value. They are found where cells are read, so that a
lazy result can warn of them too.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _cells
from .._native import Log

# No ground has a gap of this many units between its last height and the one before.
_GAP = 1000


class Voids(NamedTuple):
    """All values are in the terms of the array's cells."""

    nodata: tuple[float, ...] = ()  # the library is told the first
    low: float = -math.inf
    high: float = math.inf
    range_in_doubt: bool = False
    nodata_in_doubt: bool = False

    def mask(self, cells: NDArray[Any], log: Log) -> NDArray[Any]:
        """Return the cells, masked where the library would not know them for voids."""
        if self.nodata and self.nodata_in_doubt:
            self._warn_of_moved_nodata(cells, log)
        if len(self.nodata) < 2 and (self.low, self.high) == (-math.inf, math.inf):
            return cells
        declared = self._declared(cells)
        invalid = (cells < self.low) | (cells > self.high)
        if self.range_in_doubt and (invalid & ~declared).any():
            log(
                "warning",
                f"values outside {self.low:g} to {self.high:g} are voids, as the array's valid range says, but that "
                "may date from before it was unpacked or changed; if so, drop valid_range, valid_min and valid_max",
            )
        result: NDArray[Any] = _cells.ma.MaskedArray(cells, declared | invalid)
        return result

    def _declared(self, cells: NDArray[Any]) -> NDArray[np.bool_]:
        # A Float32 cell holds a rounded nodata, which may overflow.
        with np.errstate(over="ignore"):
            return np.isin(cells, np.array(self.nodata, cells.dtype if cells.dtype.kind == "f" else np.float64))

    def _warn_of_moved_nodata(self, cells: NDArray[Any], log: Log) -> None:
        """Warn of voids that arithmetic has changed along with the heights, as it makes -3047.7 of -9999."""
        if not self.nodata[0] or self._declared(cells).any():
            return
        outermost = np.fmin.reduce if self.nodata[0] < 0 else np.fmax.reduce
        last = outermost(cells, axis=None)
        others = cells[cells != last]
        if others.size and abs(float(outermost(others)) - float(last)) > _GAP:
            log(
                "warning",
                f"no cell has the nodata value {self.nodata[0]:g}, but {last:g} lies far from all other heights; if "
                "arithmetic has changed the voids, open the array with masked=True, or give `src_nodata`",
            )
