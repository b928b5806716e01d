"""Builds every package from the unpacked sdist, which shows that the sdist is whole, and then checks each."""

from __future__ import annotations

import hashlib
import shutil
import sys
import tempfile
from pathlib import Path

from . import (
    c_archive,
    c_checks,
    compilers,
    library_checks,
    notices,
    python_packages,
    qgis_checks,
    qgis_zip,
    wheel_checks,
    wine_checks,
)
from .commands import say
from .targets import RELEASED, Target, runnable_here, this_machine

CHECKOUT = Path(__file__).resolve().parents[2]
# Go's build cache knows a compiler by its path, so this stays the same from run to run. It may be a shared folder.
TOOLS = (CHECKOUT / "out/package").resolve()


def main() -> None:
    if "--all" in sys.argv and this_machine() != RELEASED[0]:
        raise SystemExit(
            f"--all needs the cross-compilers and emulators of {RELEASED[0]}; leave it out on this machine"
        )
    with tempfile.TemporaryDirectory(prefix="demshep-package-") as work:
        made = make(RELEASED if "--all" in sys.argv else runnable_here(), Path(work))
        # Only packages that passed their checks reach out/dist.
        dist = CHECKOUT / "out/dist"
        shutil.rmtree(dist, ignore_errors=True)
        shutil.copytree(made, dist)
    paths = sorted(dist.iterdir())
    sums = (f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in paths)
    (dist / "SHA256SUMS").write_text("".join(sums))
    for path in paths:
        print(f"{path.stat().st_size / 1e6:6.1f} MB  {path}")


def make(targets: list[Target], work: Path) -> Path:
    dist = work / "dist"
    say("Making the sdist")
    sdist = python_packages.sdist(CHECKOUT, dist)
    shutil.unpack_archive(sdist, work)
    source = work / sdist.name.removesuffix(".tar.gz")
    licences = notices.collect(source)
    libraries = {}
    for target in targets:
        say(f"Building for {target}")
        libraries[target] = make_for(target, source, licences, dist, work / str(target))
    say("Making the QGIS zip")
    plugin_zip = qgis_zip.build(source, libraries, licences, dist)
    if qgis_checks.find_qgis_process():
        qgis_checks.check(plugin_zip, work / "qgis")
    else:
        say("Skipped trying the QGIS zip: qgis_process is not on PATH")
    return dist


def make_for(target: Target, source: Path, licences: str, dist: Path, work: Path) -> Path:
    """Makes and checks one platform's C archive and wheel, and returns its library."""
    definitions = compilers.cmake_definitions(target, TOOLS)

    prefix = c_archive.install(source, target, definitions, work)
    library = c_archive.library_in(prefix).resolve()
    library_checks.check(library, target, source)
    archive = c_archive.pack(source, prefix, target, licences, dist)
    c_checks.check(source, archive, target, definitions, work / "c")

    wheel = python_packages.wheel(source, target, definitions, licences, dist)
    library_checks.check(wheel_checks.library_in(wheel, library.name, work / "wheel"), target, source)
    if target.system == "linux":
        wheel_checks.audit(wheel, target)
    if target == this_machine():
        wheel_checks.install_and_try(wheel, work / "venv")
    elif target.system == "windows":
        wine_checks.check(wheel, TOOLS / "windows-python", work / "python")
    return library


if __name__ == "__main__":
    main()
