"""Hear GDAL's errors and warnings, which rasterio sends to the logging module."""

from __future__ import annotations

import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import rasterio

from ..messages import warn

_LOGGERS = [logging.getLogger(f"rasterio.{name}") for name in ("_env", "_err")]


@contextmanager
def listening() -> Iterator[list[str]]:
    """Collect the errors that GDAL gets over on this thread. Any that it does not becomes a RuntimeError."""
    failures: list[str] = []
    thread = threading.get_ident()

    def hear(record: logging.LogRecord) -> bool:
        if record.thread != thread:
            return True
        text = str(record.args[-1]) if isinstance(record.args, tuple) and record.args else record.getMessage()
        if record.levelno == logging.WARNING:
            warn(text)
        elif "signalled an error" in str(record.msg):
            failures.append(text)
        return False

    levels = [logger.level for logger in _LOGGERS]
    for logger in _LOGGERS:
        logger.addFilter(hear)
        logger.setLevel(min(logger.getEffectiveLevel(), logging.INFO))  # at which errors come
    try:
        with rasterio.Env(), warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            yield failures
    except Exception as error:  # GDAL's errors have no public base class in rasterio
        raise RuntimeError(str(error.__cause__ or error)) from error
    finally:
        for logger, level in zip(_LOGGERS, levels):
            logger.removeFilter(hear)
            logger.setLevel(level)


@contextmanager
def strictly() -> Iterator[None]:
    """Fail if GDAL reports an error, even if it carries on, as some drivers do with zeros for data."""
    with listening() as failures:
        yield
    if failures:
        raise RuntimeError(failures[0])
