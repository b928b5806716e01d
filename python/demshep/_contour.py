"""Contour lines from file to file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _jobs, _native
from ._keywords import ContourOptions
from ._native import Log, Progress
from ._options import Inputs, Path, first_input, refuse_others

if TYPE_CHECKING:
    from typing_extensions import Unpack


def contour_file(
    src: Inputs,
    dst: Path,
    *,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[ContourOptions],
) -> dict[str, float]:
    """Write the contour lines of the raster ``src`` to the vector file ``dst``, as ``demshep contour`` does.

    Each line has the fields ``height`` and ``is_index``. It needs ``demshep[files]``, and streams as ``resample_file``
    does.

    Args:
        **options: ``interval``, or else ``levels``; ``min_length``, such as "50m"; ``method`` and ``noise``; and the
            others of ``list_options("contour")``.

    Returns:
        The counts of ``lines`` and ``vertices``, and the ``interval``, which is 0 for ``levels``.

    >>> contour_file("dem.tif", "contours.gpkg", interval=100)["lines"]
    4
    """
    refuse_others("contour_file", options, ContourOptions)
    first, settings = first_input(src, options)
    return dict(_jobs.run("contour", (first, dst), settings, _native.Monitor(progress, log)).value)
