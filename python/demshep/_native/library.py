"""Find and load libdemshep, at first use and not at import, so that a process may fork until then."""

from __future__ import annotations

import ctypes
import os
import sys
import threading

from .._errors import LibraryError
from . import abi, platforms

FILE_NAME = platforms.library_name()

_lock = threading.Lock()
_library: ctypes.CDLL | None = None


def load(path: str | os.PathLike[str] | None = None) -> ctypes.CDLL:
    """Return the library. ``path`` stands in for the bundled copy, and counts only until one has loaded."""
    global _library
    if _library is None:
        with _lock:
            _library = _library or _search(path)
    return _library


def _search(path: str | os.PathLike[str] | None) -> ctypes.CDLL:
    # An editable install keeps the library in a second folder of the package.
    folders = sys.modules[__name__.rsplit(".", 2)[0]].__path__
    bundled = filter(os.path.exists, (os.path.join(folder, "lib", FILE_NAME) for folder in folders))
    # A copy that the GDAL driver has loaded comes first, so that the process has one Go runtime.
    candidates = [(FILE_NAME, os.RTLD_NOLOAD)] if hasattr(os, "RTLD_NOLOAD") else []
    candidates.append((os.fspath(path or next(bundled, FILE_NAME)), ctypes.RTLD_LOCAL))
    advice = "install a demshep wheel for this platform, or set DEMSHEP_LIBRARY to the library's path"
    if chosen := os.environ.get("DEMSHEP_LIBRARY"):
        candidates = [(os.path.abspath(chosen), ctypes.RTLD_LOCAL)]
        advice = "correct or unset DEMSHEP_LIBRARY"
    for name, mode in candidates:
        try:
            return _declare(ctypes.CDLL(name, mode), name)
        except (OSError, AttributeError) as error:
            cause = error
    advice = platforms.remedy(cause, name) or advice
    raise LibraryError(f"libdemshep cannot be loaded ({cause}); {advice}") from cause


def _declare(library: ctypes.CDLL, name: str) -> ctypes.CDLL:
    if (found := library.demshep_abi_version()) != abi.VERSION:
        raise OSError(f"{name} has ABI version {found}, and this package needs {abi.VERSION}")
    for function, parameters in abi.FUNCTIONS.items():
        getattr(library, f"demshep_{function}").argtypes = parameters
    library.demshep_last_error.restype = ctypes.c_char_p
    return library
