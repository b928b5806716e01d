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
GDALWARP = ["gdalwarp", "-q", "-multi", "-wo", f"NUM_THREADS={THREADS}", "-co", "TILED=YES"]

Command = Sequence[object]
Contender = Union[Command, Callable[[], object]]


@dataclass(frozen=True)
class Cost:
    """The median wall time of a contender, and the peak memory of one that is a command."""

    seconds: float
    megabytes: float


class Bench:
    """A scratch folder, a stopwatch and a tally of goals."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.output = folder / "output.tif"  # removed, untimed, before each run
        self.goals = 0
        self.missed: list[str] = []

    def print_machine(self) -> None:
        info = Path("/proc/cpuinfo").read_text()
        model = re.search(r"model name\s*: (.*)", info)
        vectors = next((name for name in ("avx512f", "avx2") if name in info), "no AVX2")
        print(
            f"{model[1] if model else platform.machine()} ({vectors}), {os.cpu_count()} cores, "
            f"load {os.getloadavg()[0]:.2f}; GDAL {gdal.__version__}; {THREADS} threads each; "
            f"kernels: {os.environ.get('DEMSHEP_KERNEL', 'best')}"
        )

    def race(self, contenders: Mapping[str, Contender], rounds: int = 5) -> dict[str, Cost]:
        """Run commands or functions in turn, so that drift hits all alike, after one round to warm up."""
        runs: dict[str, list[Cost]] = {name: [] for name in contenders}
        for _ in range(rounds + 1):
            for name, contender in contenders.items():
                self.output.unlink(missing_ok=True)
                runs[name].append(self._once(contender))
        costs = {
            name: Cost(statistics.median(c.seconds for c in all_runs[1:]), max(c.megabytes for c in all_runs))
            for name, all_runs in runs.items()
        }
        for name, cost in costs.items():
            memory = f"{cost.megabytes:7.0f} MB" if cost.megabytes else ""
            print(f"    {name:<58}{cost.seconds:8.3f} s{memory}", flush=True)
        return costs

    def _once(self, contender: Contender) -> Cost:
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
        verdict = ""
        if at_most is not None:
            self.goals += 1
            verdict = f"  (goal {at_most:g}: {'met' if value <= at_most else 'MISSED'})"
            if not value <= at_most:
                self.missed.append(name)
        print(f"  {name:<60}{value:8.2f}{verdict}", flush=True)
