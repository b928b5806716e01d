"""Carry the warnings of a GDAL into the reply that is being made."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator

_thread = threading.local()


@contextlib.contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    outer = getattr(_thread, "warnings", None)
    _thread.warnings = []
    try:
        yield _thread.warnings
    finally:
        _thread.warnings = outer


def warn(message: str) -> None:
    """Add a warning to the reply that this thread is making, if it is making one."""
    if (warnings := getattr(_thread, "warnings", None)) is not None and message not in warnings:
        warnings.append(message)
