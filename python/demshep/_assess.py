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
    other: Path,
    *,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[CompareOptions],
) -> Scores:
    """Measure how far the DEM ``other`` lies from ``reference``, in height and by the shift of its contours.

    Both are files on one grid. It needs ``demshep[files]``.

    Args:
        **options: ``contour_interval``, and the files to write: ``report`` (HTML), ``json`` and ``difference``;
            see ``list_options("compare")``.

    >>> scores = compare("dem.tif", "dem.tif", contour_interval=50)
    >>> scores["vertical"]["mean"], scores["horizontal"]["mean"]
    (0, 0)
    """
    refuse_others("compare", options, CompareOptions)
    return _measure("compare", (reference, other), options, _native.Monitor(progress, log))


def assess(
    reference: Path, *, progress: Progress | None = None, log: Log | None = None, **options: Unpack[AssessOptions]
) -> Scores:
    """Coarsen a DEM, resample it back with demshep's methods and GDAL's, and score each against the original.

    It needs ``demshep[files]``.

    Args:
        **options: ``factor``, ``coarsen``, ``contour_interval``, and the files to write: ``report`` (HTML) and
            ``json``; see ``list_options("assess")``.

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
