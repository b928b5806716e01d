"""Runs other programs, quietly unless they fail."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path


def say(step: str) -> None:
    print(f"== {step}", file=sys.stderr, flush=True)


def run(*command: str | Path, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> str:
    """Returns the program's standard output. It sees no package or library of the checkout unless env names one."""
    inherited = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "DEMSHEP_LIBRARY")}
    done = subprocess.run(
        command,
        cwd=cwd,
        env={**inherited, **(env or {})},
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise SystemExit(
            f"{done.stdout}{done.stderr}\n{shlex.join(map(str, command))} failed with status {done.returncode}"
        )
    return done.stdout
