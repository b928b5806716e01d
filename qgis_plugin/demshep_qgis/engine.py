"""Finds a demshep package whose library runs here: the plugin's own, or else an installed one.

Nothing is loaded until an algorithm runs, so starting QGIS never starts a Go runtime.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import importlib
import os
import shutil
import tempfile
from pathlib import Path
from types import ModuleType

from qgis.core import QgsApplication, QgsProcessingException

_OTHER_WAYS = (
    "install the plugin's zip for this platform; or install Go and a C compiler, run `python -m pip install .` in "
    "demshep's source folder with QGIS's Python, and restart QGIS"
)


@functools.cache
def load() -> ModuleType:
    """Returns the package, or raises an error that says how to get one. A failure is not remembered."""
    bundled = importlib.import_module(".demshep", __package__)
    platforms = bundled._native.platforms
    library = Path(__file__).with_name("libraries") / platforms.name() / platforms.library_name()
    cause = f"This plugin holds no library for {platforms.name()}"
    remedy = None
    if library.exists():
        library = _copy_outside_plugin(library)
        try:
            bundled._native.load(library)
            return bundled
        except bundled.LibraryError as error:
            # The package's own advice is for those who use pip, so only the system's words are quoted.
            cause = f"This plugin's library does not load ({error.__cause__})"
            remedy = platforms.remedy(error.__cause__, str(library))
    try:
        return _installed(bundled.__version__)
    except Exception as error:  # another package's import may fail in any way
        if remedy:
            raise QgsProcessingException(f"{cause}: {remedy}.") from None
        raise QgsProcessingException(
            f"{cause}, and QGIS's Python has no demshep package to use instead ({error}); {_OTHER_WAYS}."
        ) from None


def _installed(version: str) -> ModuleType:
    package = importlib.import_module("demshep")
    found = package.library_version()
    if [int(part) for part in found.split(".")[:2]] < [int(part) for part in version.split(".")[:2]]:
        raise ImportError(f"version {found} is older than the plugin's {version}")
    return package


def _copy_outside_plugin(library: Path) -> Path:
    """QGIS reinstalls a plugin by writing over its files, which for a loaded library is a crash or a refusal."""
    content = library.read_bytes()
    copy = Path(
        QgsApplication.qgisSettingsDirPath(), "demshep-library", hashlib.sha256(content).hexdigest()[:16], library.name
    )
    try:
        if not copy.exists() or copy.read_bytes() != content:
            copy.parent.mkdir(parents=True, exist_ok=True)
            # Several qgis_process may start at once, and none may load half a file.
            with tempfile.TemporaryDirectory(dir=copy.parent) as folder, contextlib.suppress(PermissionError):
                os.replace(shutil.copy(library, folder), copy)
        for other in copy.parent.parent.iterdir():
            if other != copy.parent:
                shutil.rmtree(other, ignore_errors=True)
    except OSError:
        return library  # a read-only profile
    return copy if copy.exists() else library
