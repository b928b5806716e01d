"""Hear GDAL's errors and warnings on this thread alone."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from osgeo import gdal, ogr, osr

from ..messages import warn

T = TypeVar("T")
_MOST_MESSAGES = 20


def readable(text: str | bytes | None) -> str:
    """osgeo returns bytes for text that is not UTF-8."""
    return text.decode(errors="replace") if isinstance(text, bytes) else text or ""


@contextmanager
def listening() -> Iterator[list[str]]:
    """Keep GDAL quiet, and collect its errors. An exception of GDAL's ends the block and joins them."""
    failures: list[str] = []

    def remember(kind: int, _number: int, message: str | bytes) -> None:
        if kind == gdal.CE_Warning:
            warn(readable(message))
        elif kind > gdal.CE_Warning and len(failures) < _MOST_MESSAGES:
            failures.append(readable(message))

    gdal.ErrorReset()
    gdal.PushErrorHandler(remember)
    try:
        with ExitStack() as stack:
            # From 3.7 on, osgeo warns unless it has been told whether to raise. This tells it for the block alone.
            for module in (gdal, ogr, osr):
                if hasattr(module, "ExceptionMgr"):
                    stack.enter_context(module.ExceptionMgr(useExceptions=bool(module.GetUseExceptions())))
            yield failures
    except RuntimeError as error:
        if not (failures and isinstance(error, _Unexplained)):
            failures.append(str(error))
    finally:
        gdal.PopErrorHandler()


@contextmanager
def strictly() -> Iterator[None]:
    """Fail if GDAL reports an error, even if it carries on, as some drivers do with zeros for data."""
    with listening() as failures:
        yield
    if failures:
        raise RuntimeError("; ".join(list(dict.fromkeys(failures))[:2]))


class _Unexplained(RuntimeError):
    def __init__(self) -> None:
        super().__init__("GDAL gave no reason")


def present(result: T | None) -> T:
    if result is None:
        raise _Unexplained
    return result


def succeed(status: int | None) -> None:
    if status:
        raise _Unexplained
