"""What raster and vector files have in common: drivers, and closing."""

from __future__ import annotations

from typing import Any

from .api import Gdal
from .errors import strictly, succeed, watching_writes

# These are flags of GDALOpenEx.
RASTER = 0x02
VECTOR = 0x04
VERBOSE_ERROR = 0x40
# From this version on, closing and flushing a dataset return a status.
_TELLS_STATUS = 3070000


def driver_named(gdal: Gdal, name: str) -> int:
    driver: int | None = gdal.GDALGetDriverByName(name)
    if driver is None:
        raise RuntimeError(f"this GDAL has no driver {name}")
    return driver


def list_drivers(gdal: Gdal, kind: str, writing: tuple[str, ...]) -> list[dict[str, Any]]:
    """Describe the drivers that have the capability ``kind``. One writes if it has any capability in ``writing``."""
    found = []
    with strictly(gdal):
        item = gdal.GDALGetMetadataItem
        for driver in map(gdal.GDALGetDriver, range(gdal.GDALGetDriverCount())):
            if item(driver, kind, "") == "YES":
                found.append(
                    {
                        "name": gdal.GDALGetDescription(driver),
                        "extensions": item(driver, "DMD_EXTENSIONS", "").split(),
                        "writes": any(item(driver, capability, "") == "YES" for capability in writing),
                        "types": item(driver, "DMD_CREATIONDATATYPES", "").split(),
                    }
                )
    return found


def list_folder(gdal: Gdal, folder: str) -> list[str]:
    with strictly(gdal):
        return gdal.take_texts(gdal.VSIReadDirRecursive(folder))


def flush(gdal: Gdal, file: int) -> None:
    with watching_writes():
        status = gdal.GDALFlushCache(file)
    succeed(gdal.version >= _TELLS_STATUS and status)


def close_written(gdal: Gdal, file: int) -> None:
    with watching_writes():
        status = gdal.GDALClose(file)
    succeed(gdal.version >= _TELLS_STATUS and status)
