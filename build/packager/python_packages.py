"""The sdist and the wheels."""

from __future__ import annotations

import re
import sys
import tempfile
from pathlib import Path

from . import notices
from .commands import run
from .targets import Target


def version_in(checkout: Path) -> str:
    (version,) = re.findall(r'const Version = "(.+)"', (checkout / "core/doc.go").read_text(encoding="utf-8"))
    return str(version)


def sdist(checkout: Path, folder: Path) -> Path:
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", folder, checkout)
    (path,) = folder.glob("*.tar.gz")
    return path


def wheel(source: Path, target: Target, definitions: list[str], licences: str, folder: Path) -> Path:
    """The build backend tags a wheel for the machine that it runs on, so the wheel is tagged anew."""
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        settings = [f"-Ccmake.define.{definition.removeprefix('-D')}" for definition in definitions]
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", work, *settings, source)
        tagged = run(
            sys.executable, "-m", "wheel", "tags", "--platform-tag", target.wheel_tag, *work.glob("*.whl")
        ).strip()
        run(sys.executable, "-m", "wheel", "unpack", "--dest", work, work / tagged)
        (information,) = work.glob("*/*.dist-info")
        (information / "licenses" / notices.FILE_NAME).write_text(licences, encoding="utf-8")
        run(sys.executable, "-m", "wheel", "pack", "--dest-dir", folder, information.parent)
    return folder / tagged
