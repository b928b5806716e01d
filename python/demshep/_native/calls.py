"""Call the library: statuses become exceptions, and results become Python values."""

from __future__ import annotations

import ctypes
import functools
import operator
import os
import reprlib
import weakref
from collections.abc import Callable, Sequence
from typing import Any

from .._errors import BY_STATUS, Error, UsageError
from . import abi
from .callbacks import Callback, Host, Monitor
from .library import load


def text(value: str | bytes | os.PathLike[str] | os.PathLike[bytes]) -> bytes:
    """Encode a name or a path. Bytes of a path that are not UTF-8 stay as they are."""
    try:
        encoded = os.fsdecode(value).encode(errors="surrogateescape")
    except (TypeError, UnicodeError):
        raise UsageError(f"{reprlib.repr(value)} is not a name or a path in Unicode; give one that is") from None
    if b"\0" in encoded:
        raise UsageError(f"{value!r} holds a null character; leave it out")
    return encoded


def text_list(values: Sequence[str]) -> ctypes.Array[ctypes.c_char_p]:
    """Encode texts, and end them with NULL."""
    return (ctypes.c_char_p * (len(values) + 1))(*map(text, values))


def call(function: str, *arguments: object) -> None:
    """Call demshep_<function> without the GIL. What a callback raised is raised here."""
    library = load()
    if any(isinstance(argument, Handle) and argument.closed for argument in arguments):
        raise UsageError("this object has been closed; make a new one")
    status = getattr(library, f"demshep_{function}")(*arguments)
    message = library.demshep_last_error().decode(errors="replace") if status else ""
    for argument in arguments:
        callback = argument.host if isinstance(argument, Handle) else argument
        if isinstance(callback, Callback):
            callback.raise_caught()
        if isinstance(callback, Monitor):
            callback.issue_warnings()
    if status:
        raise BY_STATUS.get(status, Error)(message)


def constant(function: str, *arguments: object) -> str:
    """Return a text that the library keeps."""
    result = ctypes.c_char_p()
    call(function, *arguments, result)
    return (result.value or b"").decode()


def job(function: str, *arguments: object) -> list[str]:
    """Run a job on files, and return the texts for which it has parameters left."""
    results = [ctypes.c_void_p() for _ in abi.FUNCTIONS[function][len(arguments) :]]
    try:
        call(function, *arguments, *results)
        return [ctypes.string_at(result).decode(errors="replace") for result in results]
    finally:
        for result in filter(None, results):
            load().demshep_text_free(result)


def listed(function: str, element: Any, *arguments: object) -> list[Any]:
    """Return all that a listing function has."""
    count, capacity = ctypes.c_size_t(64), 0
    while count.value > capacity:
        capacity = count.value
        items = (element * capacity)()
        call(function, *arguments, items, capacity, count)
    return list(items[: count.value])


class Handle:
    """Owns a handle, and keeps alive the host and the memory that it refers to.

    Freeing ignores the status: a forked child cannot free, and the files were only read.
    """

    # Python drops a Ctrl-C that strikes in a finalizer, so this one runs no Python code.
    __del__ = property(operator.attrgetter("_on_deletion"))
    _free: Callable[[], object]
    _on_deletion: Callable[[], object] = int

    def __init__(self, constructor: str, *arguments: object, keep: object = None) -> None:
        self.host = next((argument for argument in arguments if isinstance(argument, Host)), None)
        self._as_parameter_ = ctypes.c_void_p()
        self._keep, self.closed = keep, False
        free = functools.partial(getattr(load(), f"demshep_{constructor.split('_')[0]}_free"), self._as_parameter_)
        if self.host is None:
            self._free = self._on_deletion = free
        else:
            # Freeing calls the host, which the collector could finish first if only this object held it.
            self._free = weakref.finalize(self, lambda _host: free(), self.host)
        call(constructor, *arguments, self._as_parameter_)

    def close(self) -> None:
        """Free the handle. Calls that are under way finish, and later ones raise UsageError."""
        self.closed = True
        self._free()
        self._as_parameter_.value = None
        if self.host is not None:
            self.host.raise_caught()
