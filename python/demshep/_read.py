"""Rasters from files into arrays."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _cells
from ._grid import Grid
from ._keywords import Inputs, Product, ReadOptions
from ._messages import Messages
from ._native import Log, Progress
from ._options import first_input, list_options, refuse_others
from ._plan import Plan, with_nan_voids

if TYPE_CHECKING:
    from typing_extensions import Unpack


def read(
    src: Inputs,
    product: Product = "height",
    *,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ReadOptions],
) -> tuple[NDArray[Any], Grid]:
    """Return the heights of a raster file or of a set of tiles as an array, and the grid that it lies on.

    The cells are those that ``resample_file`` or ``derive_file`` would write, and without options they are the
    file's own, unpacked. Only the part that the grid covers is read. It needs ``demshep[files]``.

    Args:
        src: A path or a URL; or for a mosaic a list of them, a wildcard, or "@" and a file that lists them.
        product: One of ``derive``'s, in place of the heights.
        **options: Those of ``resample_file``, less ``format``, ``co`` and ``overwrite``.

    Returns:
        The array has NaN at voids. An array of integers, such as a hillshade, is masked instead.

    >>> z, grid = read("dem.tif", resolution=10)
    >>> z.shape, grid.transform
    ((72, 72), (440000.0, 10.0, 0.0, 4120000.0, 0.0, -10.0))
    """
    refuse_others("read", options, ReadOptions)
    first, others = first_input(src, options)
    settings = {**others, "product": str(product)}
    given = {name for name, value in settings.items() if value is not None and value is not False}
    if not any(option.name in given for option in list_options() if option.group == "grid"):
        settings["factor"] = 1
    with Messages(log) as say, with_nan_voids(lambda chosen: Plan.open(first, chosen, log=say), settings) as plan:
        cells = plan.fill(progress=progress, log=say)
    if np.issubdtype(cells.dtype, np.integer) and not math.isnan(plan.nodata):
        cells = _cells.masked(cells, plan.nodata)
    return cells, plan.grid
