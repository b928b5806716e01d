"""Checks a wheel: its library, its platform tag and, where it can run, the main jobs in a clean environment."""

from __future__ import annotations

import re
import sys
import zipfile
from pathlib import Path

from .commands import run, say
from .targets import GLIBC, Target

TRIAL = Path(__file__).with_name("trial.py")
_WITHOUT_EXTRAS = "import demshep; assert demshep.resample([[10, 20]], factor=2)[0, 0].round(3) == 7.5"


def library_in(wheel: Path, file_name: str, work: Path) -> Path:
    """Unpacks the library from where the package's loader looks for it."""
    name = f"demshep/lib/{file_name}"
    with zipfile.ZipFile(wheel) as archive:
        if name not in archive.namelist():
            raise SystemExit(f"{wheel.name} lacks {name}")
        return Path(archive.extract(name, work))


def audit(wheel: Path, target: Target) -> None:
    verdict = " ".join(run(sys.executable, "-m", "auditwheel", "show", wheel).split())
    found = re.search(rf'following platform tag: "(manylinux_(\d+)_(\d+)_{target.gnu_processor})"', verdict)
    if not found or (int(found[2]), int(found[3])) > GLIBC:
        raise SystemExit(f"{wheel.name} does not meet its tag: {verdict}")
    say(f"auditwheel finds the wheel consistent with {found[1]}")


def install_and_try(package: Path, work: Path) -> None:
    """The package is a wheel for this machine, or the sdist, which pip then builds."""
    run(sys.executable, "-m", "venv", work)
    programs = work / ("Scripts" if sys.platform == "win32" else "bin")
    run(programs / "pip", "install", package)
    run(programs / "python", "-c", _WITHOUT_EXTRAS, cwd=work)
    run(programs / "pip", "install", f"{package}[files]")
    # With -I the trial does not see the modules beside it, and with no PATH it finds no program or DLL of the machine.
    run(programs / "python", "-I", TRIAL, cwd=work, env={"PATH": ""})
    run(programs / "demshep", "--version")
    say(f"{package.name} does the main jobs on arrays and files in a clean environment")
