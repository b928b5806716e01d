"""Hear GDAL's errors and warnings on this thread alone, whatever its lender and the program do with theirs."""

from __future__ import annotations

import ctypes
import errno
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from .._native.callbacks import Callback
from .api import Gdal

T = TypeVar("T")

# These are GDAL's classes of message. Those above a warning are errors.
_WARNING = 2
# A damaged file can make GDAL say the same for each block.
_MOST_MESSAGES = 20
# A failure quotes this many errors. The later ones mostly follow from the first.
_QUOTED_ERRORS = 2
_UNEXPLAINED = "GDAL gave no reason"
# A callback can take one argument, the class. GDAL passes two more, and has the text as its last message too.
_Handler = ctypes.CFUNCTYPE(None, ctypes.c_int)
_FAILED_WRITES = {getattr(errno, name, errno.ENOSPC) for name in ("ENOSPC", "EFBIG", "EDQUOT", "EIO")}


class _Thread(threading.local):
    """Holds what one thread is listening for, and its error handler, which GDAL may call as long as it lives."""

    def __init__(self) -> None:
        self.warnings: list[str] | None = None
        self.listeners: list[tuple[Gdal, list[str]]] = []
        self.callback = Callback(_hear)
        self.handler = self.callback.as_function(_Handler)


def _hear(kind: int) -> int:
    gdal, failures = _thread.listeners[-1]
    if kind == _WARNING:
        warn(gdal.CPLGetLastErrorMsg())
    elif kind > _WARNING and len(failures) < _MOST_MESSAGES:
        failures.append(gdal.CPLGetLastErrorMsg())
    return 0


_thread = _Thread()


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    outer = _thread.warnings
    collected: list[str] = []
    _thread.warnings = collected
    try:
        yield collected
    finally:
        _thread.warnings = outer


def warn(message: str) -> None:
    """Add a warning to the reply that this thread is making, if it is making one."""
    warnings = _thread.warnings
    if warnings is not None and message not in warnings and len(warnings) < _MOST_MESSAGES:
        warnings.append(message)


@contextmanager
def listening(gdal: Gdal) -> Iterator[list[str]]:
    """Keep GDAL quiet, and collect its errors. If ``present`` or ``succeed`` fails, they are the reason."""
    failures: list[str] = []
    with gdal.environment():
        _thread.listeners.append((gdal, failures))
        gdal.CPLPushErrorHandler(_thread.handler)
        try:
            gdal.CPLSetCurrentErrorHandlerCatchDebug(False)
            gdal.CPLErrorReset()
            yield failures
        except _Failed:
            raise RuntimeError(reason(failures)) from None
        finally:
            gdal.CPLPopErrorHandler()
            _thread.listeners.pop()
            _thread.callback.raise_caught()


@contextmanager
def strictly(gdal: Gdal) -> Iterator[None]:
    """Fail if GDAL reports an error, even if it carries on, as some drivers do with zeros for data."""
    with listening(gdal) as failures:
        yield
    if failures:
        raise RuntimeError(reason(failures))


@contextmanager
def watching_writes() -> Iterator[None]:
    """Fail if the system refused a write. Newer GDALs say nothing of one among the last bytes of a GeoTIFF."""
    ctypes.set_errno(0)
    yield
    if ctypes.get_errno() in _FAILED_WRITES:
        raise RuntimeError(os.strerror(ctypes.get_errno()))


def reason(failures: list[str]) -> str:
    return "; ".join(list(dict.fromkeys(failures))[:_QUOTED_ERRORS]) or _UNEXPLAINED


class _Failed(Exception):
    """A function of GDAL's has failed, and may have told its listener why."""


def present(result: T | None) -> T:
    if result is None:
        raise _Failed
    return result


def succeed(status: int) -> None:
    if status:
        raise _Failed
