"""Checks a wheel: its library, its platform tag and, where it can run, the main job in a clean environment."""

from __future__ import annotations

import re
import sys
import zipfile
from pathlib import Path

from .commands import run, say
from .targets import GLIBC, Target, this_machine

_MAIN_JOB = """
import demshep, numpy as np
def plane(column, row): return 1000 + 10 * column + 5 * row[:, None]
centres = (np.arange(96) + 0.5) / 4 - 0.5
fine = demshep.resample(plane(np.arange(24.0), np.arange(24.0)), factor=4)
np.testing.assert_allclose(fine, plane(centres, centres), rtol=1e-12)
header = "ncols 24\\nnrows 24\\nxllcorner 440000\\nyllcorner 4120000\\ncellsize 30"
np.savetxt("plane.asc", plane(np.arange(24.0), np.arange(24.0)), header=header, comments="")
"""


def check(wheel: Path, target: Target, library: Path, work: Path) -> None:
    name = f"demshep/lib/{library.resolve().name}"
    with zipfile.ZipFile(wheel) as archive:
        if name not in archive.namelist():
            raise SystemExit(f"{wheel.name} lacks {name}")
    if target.system == "linux":
        _audit(wheel, target)
    if target == this_machine():
        run(sys.executable, "-m", "venv", work)
        run(work / "bin/pip", "install", f"{wheel}[files]")
        run(work / "bin/python", "-c", _MAIN_JOB, cwd=work, env={"PATH": ""})
        run(
            work / "bin/demshep",
            "resample",
            "plane.asc",
            "fine.tif",
            "-s_srs",
            "EPSG:25830",
            "-t_srs",
            "EPSG:25829",
            cwd=work,
        )
        run(work / "bin/python", "-m", "demshep", "compare", "fine.tif", "fine.tif", cwd=work)
        say(f"{wheel.name} resamples an array and a file in a clean environment")


def _audit(wheel: Path, target: Target) -> None:
    verdict = " ".join(run(sys.executable, "-m", "auditwheel", "show", wheel).split())
    found = re.search(rf'following platform tag: "(manylinux_(\d+)_(\d+)_{target.gnu_processor})"', verdict)
    if not found or (int(found[2]), int(found[3])) > GLIBC:
        raise SystemExit(f"{wheel.name} does not meet its tag: {verdict}")
    say(f"auditwheel finds the wheel consistent with {found[1]}")
