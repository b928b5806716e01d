"""Time contenders side by side and report their ratios."""

from __future__ import annotations

import os
import platform
import re
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Union

from osgeo import gdal

OUT = Path(__file__).resolve().parents[2] / "out"
DEMSHEP = OUT / "bin" / "demshep"
THREADS = 2
# A race that has taken this long stops after this many rounds, since long runs vary less.
LONG_RACE_SECONDS, LEAST_ROUNDS = 8, 3


def peer(program: str) -> str:
    """Return a program of the GDAL to compare with. build/bench sets its prefix, unless it is the system's."""
    prefix = os.environ.get("DEMSHEP_PEER_GDAL")
    return str(Path(prefix, "bin", program)) if prefix else program


GDALWARP = [peer("gdalwarp"), "-q", "-multi", "-wo", f"NUM_THREADS={THREADS}", "-co", "TILED=YES"]

Command = Sequence[object]
Contender = Union[Command, Callable[[], object]]


@dataclass(frozen=True)
class Cost:
    """The median wall time of a contender, and the peak memory of one that is a command."""

    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Figure:
    """A result, and the goal that it should not exceed if it has one."""

    name: str
    value: float
    at_most: float | None

    @property
    def missed(self) -> bool:
        return self.at_most is not None and not self.value <= self.at_most

    @property
    def text(self) -> str:
        return f"{self.value:,.0f}" if abs(self.value) >= 20 else f"{self.value:.2f}"


def describe_machine() -> str:
    info = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", info)
    vectors = next((name for flag, name in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in info), "no AVX2")
    release = subprocess.check_output([peer("gdalwarp"), "--version"], text=True).split()[1].rstrip(",")
    origin = "the system's"
    if prefix := os.environ.get("DEMSHEP_PEER_GDAL"):
        origin = "conda's" if Path(prefix, "conda-meta").is_dir() else "the chosen"
    forced = os.environ.get("DEMSHEP_KERNEL")
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()} with {vectors}, "
        f"at a load of {os.getloadavg()[0]:.1f}{f', with the kernels for {forced}' if forced else ''}.\n"
        f"The peer is {origin} GDAL {release}. demshep reads and writes through the system's GDAL {gdal.__version__}."
    )


class Bench:
    """A scratch folder, a stopwatch and the figures so far."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.output = folder / "output.tif"  # removed, untimed, before each run
        self.rows = ""  # what the names of the wanted rows hold
        self.figures: list[Figure] = []

    def wants(self, row: str) -> bool:
        return self.rows.casefold() in row.casefold()

    def race(self, contenders: Mapping[str, Contender], rounds: int = 7) -> dict[str, Cost]:
        """Run commands or functions in turn, so that drift hits all alike, after one round to warm up."""
        runs: dict[str, list[Cost]] = {name: [] for name in contenders}
        start = time.perf_counter()
        for timed in range(rounds + 1):
            for name, contender in contenders.items():
                self.output.unlink(missing_ok=True)
                runs[name].append(self.once(contender))
            if timed >= LEAST_ROUNDS and time.perf_counter() - start > LONG_RACE_SECONDS:
                break
        costs = {
            name: Cost(statistics.median(c.seconds for c in all_runs[1:]), max(c.megabytes for c in all_runs))
            for name, all_runs in runs.items()
        }
        for name, cost in costs.items():
            memory = f"{cost.megabytes:7.0f} MB" if cost.megabytes else ""
            print(f"    {name:<58}{cost.seconds:8.3f} s{memory}", flush=True)
        return costs

    def once(self, contender: Contender) -> Cost:
        """Time one run, without warming up."""
        peak = self.folder / "peak"
        start = time.perf_counter()
        if callable(contender):
            contender()
            return Cost(time.perf_counter() - start, 0)
        # A child's own peak would include this process's, which it starts as a copy of.
        subprocess.run(["time", "-f", "%M", "-o", peak, *map(str, contender)], check=True, stdout=subprocess.DEVNULL)
        return Cost(time.perf_counter() - start, int(peak.read_text()) * 1024 / 1e6)

    def report(self, name: str, value: float, at_most: float | None = None) -> None:
        """Print a ratio or another figure, and hold it to its goal if it has one."""
        figure = Figure(name, value, at_most)
        self.figures.append(figure)
        verdict = "" if at_most is None else f"  (goal {at_most:g}: {'MISSED' if figure.missed else 'met'})"
        print(f"  {name:<60}{value:8.2f}{verdict}", flush=True)
