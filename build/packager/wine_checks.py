"""Tries the Windows wheel under Wine, in conda-forge's Python for Windows and with the GDALs of pip's wheels."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path

from . import wine
from .commands import run, say
from .wheel_checks import TRIAL

_PYTHON = "3.12"


def check(wheel: Path, python_folder: Path, work: Path) -> None:
    """Python is installed into python_folder, unless it is there from an earlier run."""
    python = python_folder / "python.exe"
    if not python.exists():
        if not shutil.which("micromamba"):
            say(f"Skipped trying {wheel.name}: micromamba, which installs Python for Windows, is not on PATH")
            return
        source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
        run("micromamba", "create", "--yes", "--prefix", python_folder, *source, f"python={_PYTHON}")
    site = work / "site"
    for_windows = ["--platform", "win_amd64", "--python-version", _PYTHON, "--only-binary", ":all:"]
    run(sys.executable, "-m", "pip", "install", "--no-compile", "--target", site, *for_windows, f"{wheel}[files]")
    shutil.copy(TRIAL, work)
    with wine.started(work / "wine") as environment:
        # numpy needs functions that Wine's C runtime lacks, so Microsoft's is taken, which comes with Python.
        environment["WINEDLLOVERRIDES"] += ";ucrtbase=native"
        # Python asks WMI about the machine, which crashes Wine 8. It manages without.
        environment["WINEDLLOVERRIDES"] += ";wbemprox="
        run("wine", python, TRIAL.name, cwd=work, env={**environment, "PYTHONPATH": site.name})
    say(f"{wheel.name} does the main jobs on files under Wine")
