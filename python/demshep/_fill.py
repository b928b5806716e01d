"""Fill the voids of an array or a file, on its own grid."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict

from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _jobs, _native
from ._arrays import _compute, _Place
from ._grid import CellSize, Transform
from ._keywords import FillOptions
from ._native import Log, Progress
from ._options import Inputs, Path, first_input, refuse_others

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ArrayFillOptions(TypedDict, total=False):
    """Those options of ``demshep fill`` that need no file."""

    max_void_width: int | None
    fill_border: bool | None
    fill_within: Any
    cut_out: Any
    no_overshoot: bool | None
    src_nodata: float | Literal["none"] | None
    add_nodata: float | None
    src_crs: Any
    type: DTypeLike | None
    dst_nodata: float | Literal["none"] | None
    threads: int | None


class FillReport(NamedTuple):
    """How many voids ``fill_file`` has filled and left, and how many cells they have."""

    filled_voids: int
    filled_cells: int
    left_voids: int
    left_cells: int


def fill(
    z: ArrayLike,
    *,
    transform: Transform | None = None,
    crs: object = None,
    cell_size: CellSize | None = None,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ArrayFillOptions],
) -> NDArray[Any]:
    """Return the heights ``z`` with their voids filled. Valid cells keep their values, and voids at the border stay.

    The arguments are those of ``resample``. ``transform`` or ``cell_size`` is needed only for polygons, and where
    cells are not square on the ground. The grid stays the same, so the result is the array alone.

    Args:
        **options: ``max_void_width``, ``fill_border``, ``fill_within``, ``cut_out``, ``no_overshoot`` and
            ``src_nodata``; see ``list_options("fill")``.

    >>> fill([[1, 2, 3, 4], [2, -9999, -9999, 5], [3, 4, 5, -9999]], src_nodata=-9999, fill_border=True).round(3)
    array([[1., 2., 3., 4.],
           [2., 3., 4., 5.],
           [3., 4., 5., 6.]], dtype=float32)
    """
    refuse_others("fill", options, ArrayFillOptions)
    result = _compute(z, _Place(transform, crs, cell_size), {**options, "fill_voids": True}, progress, log)
    return result[0] if isinstance(result, tuple) else result


def fill_file(
    src: Inputs, dst: Path, *, progress: Progress | None = None, log: Log | None = None, **options: Unpack[FillOptions]
) -> FillReport:
    """Write the raster ``src`` with its voids filled, exactly as ``demshep fill`` does, and count them.

    The arguments are those of ``resample_file``.

    Args:
        **options: Those of ``fill``, and ``filled_mask``, a second raster to write.

    >>> fill_file("dem.tif", "whole.tif", cut_out="POLYGON ((440090 4119910, 440150 4119910, 440150 4119850, "
    ...           "440090 4119850, 440090 4119910))")
    FillReport(filled_voids=1, filled_cells=4, left_voids=0, left_cells=0)
    """
    refuse_others("fill_file", options, FillOptions)
    first, settings = first_input(src, options)
    counts = _jobs.run("fill", [first, dst], settings, _native.Monitor(progress, log)).value
    return FillReport(*(counts[name] for name in FillReport._fields))
