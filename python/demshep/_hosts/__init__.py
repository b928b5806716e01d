"""The GDAL that Python has, lent to the library. ``protocol`` answers its requests, with one of the two beside it."""

from __future__ import annotations

import importlib
import os
from types import ModuleType

from .. import _native
from .._errors import LibraryError, UsageError
from .._grid import crs_text
from .protocol import Projector, Server

__all__ = ["Projector", "has_gdal", "new_host", "wkt"]


def gdal_adapter() -> ModuleType:
    """Return osgeo's, which is the GDAL of the system and of QGIS; or else rasterio's, which pip can install."""
    causes = []
    for name in ("osgeo", "rasterio"):
        if os.environ.get("DEMSHEP_HOST", name) == name:
            try:
                importlib.import_module(name)
                return importlib.import_module(".with_osgeo" if name == "osgeo" else ".with_rasterio.files", __name__)
            except ImportError as error:
                causes.append(str(error))
    raise LibraryError(
        f"files and changes of CRS need a GDAL, and Python has none ({'; '.join(causes) or 'see DEMSHEP_HOST'}); "
        'pip install "demshep[files]", or install GDAL\'s own bindings (python3-gdal)'
    )


def default_projector() -> Projector:
    projector: Projector = gdal_adapter().Projector()
    return projector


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
        return (projector or default_projector()).parse_crs(text)
    except (RuntimeError, ValueError) as error:
        raise UsageError(
            f"`crs` {text!r} is not a CRS that GDAL knows ({error}); give one such as EPSG:25830"
        ) from None


def new_host(projector: Projector | None = None) -> _native.Host:
    """Return a host that uses osgeo, and imports it only when it is first asked for something."""
    return _native.Host(Server(gdal_adapter, lambda: projector or default_projector()).answer)
