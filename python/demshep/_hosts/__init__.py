"""The GDAL that Python has, lent to the library. It moves pixels, features and metadata, and decides nothing.

osgeo, rasterio and pyogrio each load a GDAL. They are asked only where it is (``lenders``), and every request
(``protocol``) is served through its C API (``api``), so that all of them behave alike and as the built command does.
That GDAL is shared with other code, so nothing here changes its global state.
"""

from __future__ import annotations

from .. import _native
from .._errors import LibraryError, UsageError
from .._grid import crs_text
from .lenders import raster_gdal as gdal_adapter
from .projector import Projector
from .protocol import Server

__all__ = ["Projector", "gdal_adapter", "has_gdal", "new_host", "wkt"]


def has_gdal() -> bool:
    try:
        gdal_adapter()
    except LibraryError:
        return False
    return True


def wkt(crs: object, projector: Projector | None = None) -> str:
    """Return any form of a CRS as WKT. What is WKT already needs no GDAL."""
    text = crs_text(crs)
    if not text or text.rstrip().endswith("]"):
        return text
    try:
        return (projector or Projector()).parse_crs(text)
    except (RuntimeError, ValueError) as error:
        raise UsageError(
            f"`crs` {text!r} is not a CRS that GDAL knows ({error}); give one such as EPSG:25830"
        ) from None


def new_host(projector: Projector | None = None) -> _native.Host:
    """Return a host that loads its GDAL only when it is first asked for something."""
    return _native.Host(Server(projector or Projector()).answer)
