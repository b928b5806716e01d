"""Values at points."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _cells, _jobs, _native
from ._errors import UsageError
from ._grid import crs_text
from ._hosts import new_host
from ._keywords import SampleOptions
from ._native import Log, Progress, structs
from ._options import (
    FileSurfaceOptions,
    Inputs,
    Path,
    Product,
    first_input,
    native_options,
    refuse_others,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


def answer(
    function: str,
    leading: Sequence[object],
    x: ArrayLike,
    y: ArrayLike,
    products: Iterable[Product],
    monitor: _native.Monitor,
) -> dict[str, NDArray[np.float64]]:
    """Call a native function whose last parameters are the points, the products, their outputs and a monitor."""
    names: list[str] = [products] if isinstance(products, str) else list(products)
    xs, ys = _cells.coordinates("x", x), _cells.coordinates("y", y)
    try:
        xs, ys = np.broadcast_arrays(xs, ys)
    except ValueError:
        raise UsageError(
            f"`x` of shape {xs.shape} and `y` of shape {ys.shape} do not broadcast; give one y for each x"
        ) from None
    results = [_cells.empty(xs.shape, np.float64) for _ in names]
    with _cells.allocating("the list of points"):
        xs, ys = xs.reshape(-1), ys.reshape(-1)
    xs, ys = _cells.readable(xs, np.float64), _cells.readable(ys, np.float64)
    points = len(xs), structs.vectors(xs), structs.vectors(ys)
    outputs = len(names), _native.text_list(names), structs.vectors(*(result.reshape(-1) for result in results))
    _native.call(function, *leading, *points, *outputs, monitor)
    return {name: result if result.ndim else result[()] for name, result in zip(names, results)}


def sample(
    src: Inputs,
    x: ArrayLike,
    y: ArrayLike,
    products: Iterable[Product] = ("height",),
    *,
    points_crs: object = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[FileSurfaceOptions],
) -> dict[str, NDArray[np.float64]]:
    """Return products of the raster file ``src`` at points in any CRS, reading only the cells around them.

    Points outside or in a void are NaN, and a warning counts them. It needs ``demshep[files]``.

    Args:
        points_crs: The CRS of ``x`` (east or longitude) and ``y``; by default the raster's.
        **options: Those of ``Surface.open``.

    >>> print(sample("dem.tif", [-3.672767], [37.223379], points_crs="EPSG:4258")["height"].round())
    [1120.]
    """
    refuse_others("sample", options, FileSurfaceOptions)
    first, settings = first_input(src, options)
    leading = new_host(), _native.text(first), _native.text(crs_text(points_crs)), native_options(settings)
    return answer("sample", leading, x, y, products, _native.Monitor(progress, log))


def sample_file(
    src: Inputs,
    points: Path,
    dst: Path,
    *,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[SampleOptions],
) -> dict[str, int]:
    """Copy ``points`` to ``dst`` with the height at each, or make profiles along lines, as ``demshep sample`` does.

    Both may be CSV or any vector format. It needs ``demshep[files]``.

    Args:
        **options: Those of ``sample``; ``product``, to add after the height; ``step``, the metres between the points
            of a profile; ``drape``, for 3D lines in their place; and the others of ``list_options("sample")``.

    Returns:
        How many points there were, and how many of them lie outside, lie in a void or have no coordinates.

    >>> sample_file("dem.tif", "wells.csv", "sampled.csv", product=["slope", "aspect"])
    {'outside': 0, 'points': 2, 'unplaced': 0, 'void': 0}
    """
    refuse_others("sample_file", options, SampleOptions)
    first, settings = first_input(src, options)
    return dict(_jobs.run("sample", (first, points, dst), settings, _native.Monitor(progress, log)).value)
