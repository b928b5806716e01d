"""The library for one platform, installed with its header, and packed for C and C++ callers."""

from __future__ import annotations

import shutil
from pathlib import Path

from . import notices
from .commands import run
from .targets import Target


def install(source: Path, target: Target, definitions: list[str], work: Path) -> Path:
    """Builds and installs into a folder that is named as the archive will be, and returns it."""
    build, prefix = work / f"build-{target}", work / f"{source.name}-{target}"
    only_library = [f"-DDEMSHEP_BUILD_{part}=OFF" for part in ("COMMAND", "GDAL_PLUGIN", "TESTS")]
    run("cmake", "-S", source, "-B", build, "-DCMAKE_INSTALL_LIBDIR=lib", *only_library, *definitions)
    run("cmake", "--build", build)
    run("cmake", "--install", build, "--prefix", prefix)
    return prefix


def library_in(prefix: Path) -> Path:
    patterns = "bin/demshep.dll", "lib/libdemshep.so", "lib/libdemshep.dylib"
    return next(prefix / name for name in patterns if (prefix / name).exists())


def pack(source: Path, prefix: Path, target: Target, licences: str, folder: Path) -> Path:
    shutil.copytree(source / "capi/examples", prefix / "examples")
    shutil.copy(source / "LICENSE", prefix)
    (prefix / notices.FILE_NAME).write_text(licences, encoding="utf-8")
    kind = "zip" if target.system == "windows" else "gztar"
    return Path(
        shutil.make_archive(str(folder / prefix.name), kind, prefix.parent, prefix.name, owner="root", group="root")
    )
