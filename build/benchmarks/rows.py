"""Commands of demshep that are timed beside one of GDAL's, and that can be chosen by name."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .harness import DEMSHEP, GDALWARP, THREADS, Bench, Command

MEGABYTES = 250  # the most memory that a job from file to file should take


@dataclass(frozen=True)
class Row:
    """A command whose time is reported over its peer's."""

    name: str
    command: Command
    at_most: float | None = None
    memory: bool = False  # Its peak memory is reported too.


def resample(bench: Bench, source: Path, *flags: object) -> Command:
    return [DEMSHEP, "resample", "-q", "--threads", THREADS, source, bench.output, *flags]


def derive(bench: Bench, source: Path, product: str, *flags: object) -> Command:
    return [DEMSHEP, "derive", "-q", "--threads", THREADS, "--product", product, source, bench.output, *flags]


def gdalwarp(bench: Bench, source: Path, *flags: object) -> Command:
    return [*GDALWARP, "-r", "cubic", *flags, source, bench.output]


def beside(bench: Bench, peer: Command, rows: Sequence[Row], prepare: Callable[[], object]) -> None:
    """Time those of the rows that are wanted. prepare writes their inputs, and is not called if none is."""
    rows = [row for row in rows if bench.wants(row.name)]
    if not rows:
        return
    prepare()
    peer_name = Path(str(peer[0])).name
    costs = bench.race({**{row.name: row.command for row in rows}, peer_name: peer})
    for row in rows:
        bench.report(row.name, costs[row.name].seconds / costs[peer_name].seconds, row.at_most)
        if row.memory:
            bench.report(f"{row.name}: peak MB", costs[row.name].megabytes, MEGABYTES)
