"""Ask GDAL's PROJ for the ways between heights, of which GDAL itself tells nothing."""

from __future__ import annotations

import ctypes
from contextlib import ExitStack
from typing import Any

from .api import Gdal
from .errors import strictly
from .prototypes import decode

# These are values of PROJ's enumerations.
_LOG_NOTHING = 0
_PARTIAL_INTERSECTION = 1
_MISSING_GRIDS_LAST = 0
# From this version on, GDAL tells whether its PROJ may fetch grids.
_TELLS_OF_NETWORK = 3040000


def height_operations(gdal: Gdal, start: str, end: str, longitude: float, latitude: float) -> list[dict[str, Any]]:
    """Describe the operations between two CRSs in three dimensions that apply at a place, but no ballpark ones."""
    with strictly(gdal), ExitStack() as cleanup:

        def owned(handle: int | None, destroy: Any = gdal.proj_destroy) -> int:
            if handle is None:
                raise RuntimeError("PROJ cannot search for operations between these CRSs")
            cleanup.callback(destroy, handle)
            return handle

        context = owned(gdal.proj_context_create(), gdal.proj_context_destroy)
        _find_grids_as_gdal_does(gdal, context)
        given = [owned(gdal.proj_create(context, wkt)) for wkt in (start, end)]
        ends = [owned(gdal.proj_crs_promote_to_3D(context, None, system)) for system in given]
        rules = gdal.proj_create_operation_factory_context(context, None)
        owned(rules, gdal.proj_operation_factory_context_destroy)
        area = longitude, latitude, longitude, latitude
        gdal.proj_operation_factory_context_set_area_of_interest(context, rules, *area)
        gdal.proj_operation_factory_context_set_spatial_criterion(context, rules, _PARTIAL_INTERSECTION)
        gdal.proj_operation_factory_context_set_grid_availability_use(context, rules, _MISSING_GRIDS_LAST)
        gdal.proj_operation_factory_context_set_allow_ballpark_transformations(context, rules, False)
        found = owned(gdal.proj_create_operations(context, *ends, rules), gdal.proj_list_destroy)
        operations = [owned(gdal.proj_list_get(context, found, i)) for i in range(gdal.proj_list_get_count(found))]
        return [_describe(gdal, context, operation) for operation in operations]


def _find_grids_as_gdal_does(gdal: Gdal, context: int) -> None:
    gdal.proj_log_level(context, _LOG_NOTHING)
    paths = gdal.take_texts(gdal.OSRGetPROJSearchPaths())
    gdal.proj_context_set_search_paths(context, len(paths), paths)
    if gdal.version >= _TELLS_OF_NETWORK:
        gdal.proj_context_set_enable_network(context, gdal.OSRGetPROJEnableNetwork())


def _describe(gdal: Gdal, context: int, operation: int) -> dict[str, Any]:
    missing = []
    for i in range(gdal.proj_coordoperation_get_grid_used_count(context, operation)):
        name, available = ctypes.c_char_p(), ctypes.c_int(True)
        unasked = [None] * 5  # the full name, the package, the address, and two flags about downloading
        answers = ctypes.byref(name), *unasked, ctypes.byref(available)
        gdal.proj_coordoperation_get_grid_used(context, operation, i, *answers)
        if not available.value:
            missing.append(decode(name.value))
    return {
        "name": gdal.proj_get_name(operation),
        "accuracy": gdal.proj_coordoperation_get_accuracy(context, operation),
        "usable": bool(gdal.proj_coordoperation_is_instantiable(context, operation)),
        "missing": missing,
    }
