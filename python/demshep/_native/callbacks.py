"""Carry the library's callbacks into Python, and Python's exceptions back out.

ctypes prints and drops an exception that leaves a callback, and Python raises KeyboardInterrupt on entry to a
function, before any ``try`` in it. So each callback is a generator's ``send``, which resumes inside a ``try``.
"""

from __future__ import annotations

import ctypes
import json
import logging
import sys
import threading
import warnings
from collections.abc import Callable, Generator
from types import GeneratorType
from typing import Any, Literal

from .._errors import DemshepWarning, UsageError
from . import abi
from .library import load

Progress = Callable[[float], object]
Log = Callable[[Literal["note", "warning"], str], object]

_PACKAGE = __name__.rsplit(".", 2)[0]
_PROGRESS = abi.ProgressCallback(GeneratorType.send)
_NOTE = abi.NoteCallback(GeneratorType.send)
_WARNING = abi.WarningCallback(GeneratorType.send)
_SERVE = abi.ServeCallback(GeneratorType.send)


class Callback:
    """Runs a function for the library, and keeps what it raises for the thread on which that happened."""

    def __init__(self, handle: Callable[[Any], int]) -> None:
        self._raised: dict[int, BaseException] = {}
        self._generator = _guarded(handle, self._raised)
        next(self._generator)
        self.raise_caught()

    def as_function(self, prototype: Any) -> Any:
        """Return a C function of one argument, for a caller that passes no ``user`` pointer."""
        return prototype(self._generator.send)

    def raise_caught(self) -> None:
        if threading.get_ident() in self._raised:
            raise self._raised.pop(threading.get_ident())


def _guarded(handle: Callable[[Any], int], raised: dict[int, BaseException]) -> Generator[int, Any, None]:
    status = abi.OK
    while True:
        try:
            while True:
                status = handle((yield status))
        except GeneratorExit:
            raise
        except BaseException as error:
            status = abi.CANCELLED
            raised.setdefault(threading.get_ident(), error)


class Monitor(Callback):
    """Hears one call. Without ``log``, notes go to logging, and warnings wait for ``issue_warnings``."""

    def __init__(self, progress: Progress | None = None, log: Log | None = None) -> None:
        for name, callback in (("progress", progress), ("log", log)):
            if not (callback is None or callable(callback)):
                raise UsageError(f"`{name}` takes a function, not {callback!r}")
        waiting: list[str] = []

        def hear(event: float | ctypes.c_char_p) -> int:
            if isinstance(event, float):
                return abi.CANCELLED if progress is not None and progress(event) is False else abi.OK
            text = (event.value or b"").decode(errors="replace")
            if log is not None:
                log("note" if isinstance(event, abi.NoteText) else "warning", text)
            elif isinstance(event, abi.NoteText):
                logging.getLogger("demshep").info("%s", text)
            else:
                waiting.append(text)
            return abi.OK

        super().__init__(hear)
        self._waiting = waiting
        monitor = abi.Monitor(user=self._generator, note=_NOTE, warning=_WARNING)
        self._as_parameter_ = ctypes.pointer(monitor)
        # Signal handlers run only on the main thread, and only while Python does.
        if progress is not None or threading.current_thread() is threading.main_thread():
            monitor.progress = _PROGRESS

    def issue_warnings(self) -> None:
        """Warn at the line that called demshep."""
        frame, level = sys._getframe(1), 2
        while self._waiting and frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{_PACKAGE}."):
            frame, level = frame.f_back, level + 1
        while self._waiting:
            warnings.warn(self._waiting.pop(0), DemshepWarning, stacklevel=level)


class Request:
    """One operation of the host protocol in demshep.h. It is void once it has been answered."""

    def __init__(self, address: int) -> None:
        fields = abi.Request.from_address(address)
        self.operation: str = fields.operation.decode()
        self.arguments: dict[str, Any] = json.loads(fields.arguments)
        self.buffer = memoryview((ctypes.c_char * fields.buffer_size).from_address(fields.buffer or 0)).cast("B")
        # These are a GDALProgressFunc and its data. Being foreign, it gives Ctrl-C no Python frame to get lost in.
        self.progress = load().demshep_request_progress
        self.progress_data = address


class Host(Callback):
    """A demshep_host. ``answer`` returns the reply, with an "error" if the operation failed."""

    def __init__(self, answer: Callable[[Request], dict[str, Any]]) -> None:
        def serve(address: int) -> int:
            reply = answer(Request(address))
            if reply:
                load().demshep_request_reply(address, json.dumps(reply).encode())
            return abi.IO if "error" in reply else abi.OK

        super().__init__(serve)
        self._as_parameter_ = ctypes.pointer(abi.Host(self._generator, _SERVE))
