"""GDAL's objects for coordinate reference systems. Each function is to be called while GDAL is listened to."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from .api import Gdal
from .errors import listening, succeed

# This strategy of axis mapping puts x east, whatever order a CRS states.
_TRADITIONAL_ORDER = 0
# From this version on, a CRS can have a coordinate epoch.
_HAS_EPOCHS = 3040000


@contextmanager
def parsed(gdal: Gdal, definition: str, epoch: float = 0) -> Iterator[int]:
    """Lend a CRS with x east, made of anything that a user may type."""
    crs = gdal.OSRNewSpatialReference(None)
    try:
        succeed(gdal.OSRSetFromUserInput(crs, definition))
        gdal.OSRSetAxisMappingStrategy(crs, _TRADITIONAL_ORDER)
        if epoch and gdal.version >= _HAS_EPOCHS:
            gdal.OSRSetCoordinateEpoch(crs, epoch)
        yield crs
    finally:
        gdal.OSRRelease(crs)


def with_codes_of_parts(gdal: Gdal, wkt: str) -> str:
    """Return a compound CRS as its EPSG code, if EPSG's CRS of that code is the same, and any other CRS as it is.

    WKT 2 omits the codes of the parts if the whole has one, and a GeoTIFF records only those of the parts.
    """
    with parsed(gdal, wkt) as given:
        code = gdal.OSRIsCompound(given) and gdal.OSRGetAuthorityCode(given, None)
        if code:
            with suppress(RuntimeError), listening(gdal), parsed(gdal, f"EPSG:{code}") as registered:
                if gdal.OSRIsSame(given, registered):
                    return f"EPSG:{code}"
    return wkt


def promote_to_3d(gdal: Gdal, crs: int) -> None:
    if gdal.OSRGetAxesCount(crs) < 3:
        succeed(gdal.OSRPromoteTo3D(crs, None))
    gdal.OSRSetAxisMappingStrategy(crs, _TRADITIONAL_ORDER)


def as_wkt2(gdal: Gdal, crs: int | None) -> str:
    if crs is None:
        return ""
    address = ctypes.c_void_p()
    failed = gdal.OSRExportToWktEx(crs, ctypes.byref(address), ["FORMAT=WKT2_2018"])
    text = gdal.take_text(address.value)
    return "" if failed else text


def epoch_of(gdal: Gdal, crs: int) -> float:
    return float(gdal.OSRGetCoordinateEpoch(crs)) if gdal.version >= _HAS_EPOCHS else 0


def axes_swapped(gdal: Gdal, crs: int) -> bool:
    """Tell whether the first axis of the data is another than in the traditional order."""
    usual = gdal.OSRClone(crs)
    gdal.OSRSetAxisMappingStrategy(usual, _TRADITIONAL_ORDER)
    swapped = _first_axis(gdal, usual) != _first_axis(gdal, crs)
    gdal.OSRRelease(usual)
    return swapped


def _first_axis(gdal: Gdal, crs: int) -> int:
    count = ctypes.c_int()
    axes = gdal.OSRGetDataAxisToSRSAxisMapping(crs, ctypes.byref(count))
    return abs(int(axes[0])) if count.value else 1
