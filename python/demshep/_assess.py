"""The paper's measures of accuracy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _jobs, _native
from ._keywords import AssessOptions, CompareOptions
from ._native import Log, Progress
from ._options import Path, refuse_others

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Scores(dict[str, Any]):
    """The figures that the command's ``--json`` writes. Printing them shows the command's table."""

    table = ""

    def __str__(self) -> str:
        return self.table


def compare(
    reference: Path,
    other: Path | None = None,
    *,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[CompareOptions],
) -> Scores:
    """Measure how far the DEM ``other`` lies from ``reference``, in height, contours and volume.

    Both are files, and ``other`` is resampled if it lies on another grid. It needs ``demshep[files]``.

    Args:
        **options: a constant ``level`` in place of ``other``, a ``cutline``, the ``threshold`` of change, and the
            files to write: ``report`` (HTML), ``json`` and ``difference``; see ``list_options("compare")``.

    >>> scores = compare("dem.tif", "dem.tif", contour_interval=50)
    >>> scores["vertical"]["mean"], scores["horizontal"]["mean"]
    (0, 0)
    >>> compare("dem.tif", level=9000)["volume"]["cut"]
    0
    """
    refuse_others("compare", options, CompareOptions)
    files = [reference] if other is None else [reference, other]
    return _measure("compare", files, options, _native.Monitor(progress, log))


def assess(
    reference: Path, *, progress: Progress | None = None, log: Log | None = None, **options: Unpack[AssessOptions]
) -> Scores:
    """Rank demshep's methods and GDAL's on a DEM. The result's ``flags`` give the best of demshep's.

    With ``truth``, a finer survey of part of the ground, the DEM is resampled onto that and scored against it.
    Otherwise it is coarsened, resampled back, and scored against itself. It needs ``demshep[files]``.

    Args:
        **options: ``truth``, or ``factor`` and ``coarsen``; and the files to write: ``report`` (HTML) and ``json``;
            see ``list_options("assess")``.

    >>> scores = assess("dem.tif", factor=2, report="report.html")
    >>> {"smooth", "classic", "cubic"} <= {result["method"] for result in scores["results"]}
    True
    """
    refuse_others("assess", options, AssessOptions)
    return _measure("assess", (reference,), options, _native.Monitor(progress, log))


def _measure(job: str, files: Sequence[Path], options: Mapping[str, Any], monitor: _native.Monitor) -> Scores:
    result = _jobs.run(job, files, options, monitor)
    scores = Scores(result.value)
    scores.table = result.text
    return scores
