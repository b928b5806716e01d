"""Instructions for each output cell on arm64, with NEON and in plain Go. qemu-user counts them; it cannot time them."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

from .harness import OUT, Bench

# The side of the source, its skew, and the options. Logging is slow, so the sources are small and borders weigh much.
JOBS = {
    "Fourfold": "48 0 factor=4",
    "Any ratio": "48 0 size=161,163",
    "A rotated grid": "32 1 resolution=9 north-up=true",
    "Fourfold, `adaptive`": "12 0 factor=4 method=adaptive",
}


def count(program: Path, kernel: str, times: int, job: str) -> tuple[int, int]:
    """Return the instructions run and the cells made. qemu lists a block of code once, and logs each time it runs."""
    command = ["qemu-aarch64", "-d", "in_asm,exec,nochain", str(program), str(times), *job.split(), "threads=1"]
    quiet = {"DEMSHEP_KERNEL": kernel, "GOMAXPROCS": "1", "GOGC": "off", "GODEBUG": "asyncpreemptoff=1"}
    lengths: dict[int, int] = {}
    total, block = 0, None
    with subprocess.Popen(command, env={**os.environ, **quiet}, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout and run.stderr
        for line in run.stderr:
            if line.startswith(b"Trace"):
                total += lengths[int(line.split(b"/", 2)[1], 16)]
            elif line.startswith(b"IN:"):
                block = None
            elif line.startswith(b"0x"):
                if block is None:
                    block = int(line.partition(b":")[0], 16)
                    lengths[block] = 0
                lengths[block] += 1
        return total, int(run.stdout.read())


def run(bench: Bench) -> None:
    if not shutil.which("qemu-aarch64"):
        print("  skipped: install qemu-user")
        return
    program = bench.folder / "fill"
    for_arm = {**os.environ, "GOARCH": "arm64", "CGO_ENABLED": "0"}
    subprocess.run(["go", "build", "-o", program, "./tests/fill"], cwd=OUT.parent, env=for_arm, check=True)
    for name, job in JOBS.items():
        for kernel, label in (("neon", "NEON"), ("go", "plain Go")):
            # The difference leaves out starting and planning.
            (once, cells), (twice, _) = (count(program, kernel, times, job) for times in (1, 2))
            bench.report(f"{name}: {label}", (twice - once) / cells)
