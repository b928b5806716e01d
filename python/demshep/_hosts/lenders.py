"""Find the GDAL that osgeo, rasterio or pyogrio has loaded."""

from __future__ import annotations

import functools
import importlib
import os
import re

from .._errors import LibraryError
from .api import Gdal
from .errors import warn

_INSTALL = 'pip install "demshep[files]"'
# These are the addresses that rasterio spells in GDAL's way, such as s3://bucket/dem.tif and zip://dems.zip!a.tif.
_ADDRESS = re.compile(r"(s3|gs|az|oss|https?|ftp|file|zip|tar|gzip)(\+\w+)?://")


def raster_gdal() -> Gdal:
    """Return osgeo's, which is the GDAL of the system and of QGIS; or else rasterio's, which pip can install."""
    causes = []
    for name, lend in (("osgeo", _from_osgeo), ("rasterio", _from_rasterio)):
        if os.environ.get("DEMSHEP_HOST", name) == name:
            try:
                importlib.import_module(name)
                return lend()
            except (ImportError, OSError) as error:
                causes.append(str(error))
    raise LibraryError(
        f"files and changes of CRS need a GDAL, and Python has none ({'; '.join(causes) or 'see DEMSHEP_HOST'}); "
        f"{_INSTALL}, or install GDAL's own bindings (python3-gdal)"
    )


def vector_gdal() -> Gdal:
    """Return the GDAL for vector files. The one in rasterio's wheel has few of their formats, and pyogrio's most."""
    gdal = raster_gdal()
    if gdal.lender != "rasterio":
        return gdal
    try:
        return _from_pyogrio()
    except (ImportError, OSError):
        warn(f"without pyogrio some vector formats may be missing; {_INSTALL}")
        return gdal


def _extension_file(module: str) -> str:
    return str(importlib.import_module(module).__file__)


@functools.cache
def _from_osgeo() -> Gdal:
    importlib.import_module("osgeo.gdal")  # which registers the drivers
    return Gdal("osgeo", _extension_file("osgeo._gdal"))


@functools.cache
def _from_rasterio() -> Gdal:
    import rasterio

    # An Env registers the drivers, and tells GDAL where the wheel keeps its data.
    return Gdal("rasterio", _extension_file("rasterio._base"), environment=rasterio.Env, spell=_spell_as_rasterio)


def _spell_as_rasterio(name: str) -> str:
    if not _ADDRESS.match(name):
        return name
    from rasterio._path import _parse_path

    return str(_parse_path(name).as_vsi())


@functools.cache
def _from_pyogrio() -> Gdal:
    importlib.import_module("pyogrio")  # which registers the drivers, and tells GDAL where its data is
    return Gdal("pyogrio", _extension_file("pyogrio._io"))
