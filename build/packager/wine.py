"""A Wine of its own, in which Windows programs that hold Go code can run."""

from __future__ import annotations

import contextlib
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from .commands import run
from .compilers import MINGW


@contextlib.contextmanager
def started(prefix: Path) -> Iterator[dict[str, str]]:
    """Yields the environment for `wine`, whose files are kept in the folder prefix."""
    environment = {
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",  # no downloads, and no menu entries
    }
    try:
        run("wine", "wineboot", "--init", env=environment)
        random_numbers = prefix / "drive_c/windows/system32/bcryptprimitives.dll"
        if not random_numbers.exists():
            stand_in = Path(__file__).with_name("process_prng.c")
            run(MINGW, "-Wall", "-Wextra", "-Werror", "-shared", stand_in, "-o", random_numbers)
        yield environment
    finally:
        # This reaches only the server of this prefix, and fails if that has ended already.
        subprocess.run(["wineserver", "--kill"], env={**os.environ, **environment}, check=False)
