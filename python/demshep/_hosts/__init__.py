"""The GDAL that Python has, lent to the library. ``protocol`` answers its requests, with one of the two beside it."""

from __future__ import annotations

import importlib.util
import sys
from types import ModuleType

from .. import _native
from .._errors import LibraryError, UsageError
from .._grid import crs_text
from .protocol import Projector, Server

__all__ = ["Projector", "has_gdal", "new_host", "wkt"]


def gdal_adapter() -> ModuleType:
    try:
        from . import with_osgeo
    except ImportError as error:
        raise LibraryError(
            f"files and changes of CRS need GDAL's Python bindings, which cannot be imported ({error}); install them "
            "(apt install python3-gdal, or conda install gdal), or pass arrays, for which rioxarray will do"
        ) from error
    return with_osgeo


def default_projector() -> Projector:
    """Return osgeo's, which is the command's too; or else the one that comes with rioxarray, which pip can install."""
    try:
        projector: Projector = gdal_adapter().Projector()
    except LibraryError:
        if importlib.util.find_spec("rioxarray") is None:
            raise
        from . import with_rasterio

        projector = with_rasterio.Projector()
    return projector


def has_gdal() -> bool:
    return any(sys.modules.get(name, True) and importlib.util.find_spec(name) for name in ("osgeo", "rioxarray"))


def wkt(crs: object, projector: Projector | None = None) -> str:
    """Return any form of a CRS as WKT. What is WKT already needs no GDAL."""
    text = crs_text(crs)
    if not text or text.rstrip().endswith("]"):
        return text
    try:
        return (projector or default_projector()).parse_crs(text)
    except (RuntimeError, ValueError) as error:
        raise UsageError(
            f"`crs` {text!r} is not a CRS that GDAL knows ({error}); give one such as EPSG:25830"
        ) from None


def new_host(projector: Projector | None = None) -> _native.Host:
    """Return a host that uses osgeo, and imports it only when it is first asked for something."""
    return _native.Host(Server(gdal_adapter, lambda: projector or default_projector()).answer)
