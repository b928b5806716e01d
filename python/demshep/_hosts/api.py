"""Call the C functions of a GDAL, and of its PROJ, that a Python package has loaded."""

from __future__ import annotations

import contextlib
import ctypes
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .prototypes import PROTOTYPES, Text, decode

# PROJ's functions have this before their names in rasterio's wheel.
_RENAMED = "internal_"


class Gdal:
    """Has each function of ``PROTOTYPES`` as an attribute. They all run without the GIL.

    ``environment`` makes the context in which the lender wants its GDAL to be used, and ``spell`` turns a name that
    the lender's users may give into GDAL's.
    """

    def __init__(
        self,
        lender: str,
        extension_file: str,
        environment: Callable[[], contextlib.AbstractContextManager[object]] = contextlib.nullcontext,
        spell: Callable[[str], str] = str,
    ) -> None:
        self.lender = lender
        self.environment = environment
        self.spell = spell
        self._gdal = _linked_library(extension_file, "gdal")
        if not hasattr(self._gdal, "GDALVersionInfo"):
            raise OSError(f"{lender} does not show its GDAL")
        self.version = int(self.GDALVersionInfo("VERSION_NUM"))

    def __getattr__(self, name: str) -> Any:
        """Declare a function at its first use, so that one which an old GDAL lacks fails only what needs it."""
        if name not in PROTOTYPES:
            raise AttributeError(name)
        function = self._find(name)
        result, *parameters = PROTOTYPES[name]
        function.argtypes = parameters
        function.restype = ctypes.c_char_p if result is Text else result
        if result is Text:
            function.errcheck = lambda text, *_: decode(text)
        setattr(self, name, function)
        return function

    def _find(self, name: str) -> Any:
        library = self._gdal
        if name.startswith("proj_") and sys.platform == "win32":
            library = _linked_library(_file_of(library), "proj")
        for spelling in (_RENAMED + name, name):
            with contextlib.suppress(AttributeError):
                return library[spelling]
        raise RuntimeError(f"the GDAL of {self.lender} lacks {name}; install a newer one")

    def take_text(self, address: int | None) -> str:
        """Return a string that GDAL allocated, and free it."""
        text = decode(ctypes.c_char_p(address).value)
        self.VSIFree(address)
        return text

    def texts(self, address: int | None) -> list[str]:
        """Return a list of strings that GDAL keeps."""
        if not address:
            return []
        return [decode(text) for text in (ctypes.c_char_p * self.CSLCount(address)).from_address(address)]

    def take_texts(self, address: int | None) -> list[str]:
        """Return a list of strings that GDAL allocated, and free it."""
        texts = self.texts(address)
        self.CSLDestroy(address)
        return texts


def _linked_library(file: str, stem: str) -> ctypes.CDLL:
    """Return a handle that finds the functions of a library that a loaded file is linked with."""
    if sys.platform != "win32":
        return ctypes.CDLL(file, use_errno=True)  # A search goes on through all that the file depends on.
    # Windows searches one file alone. The library's name, such as gdal309.dll, stands in the file's table of imports.
    for name in re.findall(rf"(?<=\0)(?:lib)?{stem}[\w.-]*\.dll(?=\0)".encode(), Path(file).read_bytes(), re.I):
        with contextlib.suppress(OSError):
            return ctypes.CDLL(name.decode(), use_errno=True)  # A bare name finds the copy that is loaded.
    return ctypes.CDLL(file, use_errno=True)  # The library may be built into the file.


def _file_of(library: ctypes.CDLL) -> str:
    """Return the path of a loaded DLL."""
    longest_path = 32768
    path = ctypes.create_unicode_buffer(longest_path)
    ctypes.CDLL("kernel32").GetModuleFileNameW(ctypes.c_void_p(library._handle), path, longest_path)
    return path.value


def address_of(buffer: memoryview | bytearray) -> int:
    """Return the address of the first byte of a buffer that is not empty."""
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))
