"""Ask GDAL's PROJ for the ways between heights, of which GDAL itself tells nothing.

A wheel's GDAL looks for grids only inside the wheel, which has none. Its settings are shared with other code, so
heights go through a context of PROJ's own, which also looks where grids get installed.

PROJ complains of each candidate that lacks a file, also of those for other countries, so only results count here.
"""

from __future__ import annotations

import ctypes
import math
import os
import sys
from contextlib import ExitStack
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .api import Gdal
from .errors import listening
from .prototypes import decode

# These are values of PROJ's enumerations.
_LOG_NOTHING = 0
_PARTIAL_INTERSECTION = 1
_MISSING_GRIDS_LAST = 0
_FORWARD = 1
# From this version on, GDAL tells whether its PROJ may fetch grids.
_TELLS_OF_NETWORK = 3040000
# Package managers put PROJ's grids into share/proj under these.
_PREFIXES = (sys.prefix, "/usr", "/usr/local", "/opt/homebrew")


class _Session:
    """A context of PROJ's that prints nothing, and what is made in it. All of that lasts until ``cleanup`` ends."""

    def __init__(self, gdal: Gdal, cleanup: ExitStack) -> None:
        self._cleanup = cleanup
        self._gdal = gdal
        self.context = self.own(gdal.proj_context_create(), gdal.proj_context_destroy)
        gdal.proj_log_level(self.context, _LOG_NOTHING)
        searched = gdal.take_texts(gdal.OSRGetPROJSearchPaths())
        self.folders = searched  # in the order in which they suit a new grid
        if gdal.lender == "rasterio":
            users = gdal.proj_context_get_user_writable_directory(self.context, False)
            self.folders = [users, *searched]
            # The wheel's folder stays first, since only its database is sure to suit its PROJ.
            searched = [*searched, users, *(os.path.join(prefix, "share", "proj") for prefix in _PREFIXES)]
        gdal.proj_context_set_search_paths(self.context, len(searched), searched)
        if gdal.version >= _TELLS_OF_NETWORK:
            gdal.proj_context_set_enable_network(self.context, gdal.OSRGetPROJEnableNetwork())

    def own(self, handle: int | None, destroy: Any = None) -> int:
        """Return a handle that is destroyed with the session."""
        if handle is None:
            raise RuntimeError("PROJ finds no operation between these CRSs")
        self._cleanup.callback(destroy or self._gdal.proj_destroy, handle)
        return handle

    def in_3d(self, wkt: str) -> int:
        given = self.own(self._gdal.proj_create(self.context, wkt))
        return self.own(self._gdal.proj_crs_promote_to_3D(self.context, None, given))


def grid_folders(gdal: Gdal) -> list[str]:
    """Return the folders in which grids are found, and first the one that suits a new grid best."""
    with listening(gdal), ExitStack() as cleanup:
        return _Session(gdal, cleanup).folders


def height_operations(gdal: Gdal, start: str, end: str, longitude: float, latitude: float) -> list[dict[str, Any]]:
    """Describe the operations between two CRSs in three dimensions that apply at a place, but no ballpark ones."""
    with listening(gdal), ExitStack() as cleanup:
        session = _Session(gdal, cleanup)
        context = session.context
        ends = session.in_3d(start), session.in_3d(end)
        rules = gdal.proj_create_operation_factory_context(context, None)
        session.own(rules, gdal.proj_operation_factory_context_destroy)
        area = longitude, latitude, longitude, latitude
        gdal.proj_operation_factory_context_set_area_of_interest(context, rules, *area)
        gdal.proj_operation_factory_context_set_spatial_criterion(context, rules, _PARTIAL_INTERSECTION)
        gdal.proj_operation_factory_context_set_grid_availability_use(context, rules, _MISSING_GRIDS_LAST)
        gdal.proj_operation_factory_context_set_allow_ballpark_transformations(context, rules, False)
        found = session.own(gdal.proj_create_operations(context, *ends, rules), gdal.proj_list_destroy)
        count = gdal.proj_list_get_count(found)
        return [_describe(gdal, context, session.own(gdal.proj_list_get(context, found, i))) for i in range(count)]


class WheelHeightTransform:
    """Is a ``Transform`` with heights that finds the grids outside a wheel too."""

    def __init__(self, gdal: Gdal, arguments: dict[str, Any]) -> None:
        self._gdal = gdal
        # PROJ takes an infinite time for an unknown one.
        self._epoch = arguments.get("from_epoch") or arguments.get("to_epoch") or math.inf
        with listening(gdal), ExitStack() as cleanup:
            session = _Session(gdal, cleanup)
            ends = session.in_3d(arguments["from"]), session.in_3d(arguments["to"])
            found = gdal.proj_create_crs_to_crs_from_pj(session.context, *ends, None, ["ALLOW_BALLPARK=NO"])
            self._handle = session.own(gdal.proj_normalize_for_visualization(session.context, session.own(found)))
            self._cleanup = cleanup.pop_all()

    def apply(self, points: NDArray[np.float64]) -> None:
        """Convert packed rows of x, y and z in place, to NaN where a point has no image."""
        times = np.full(points.shape[1], self._epoch, np.float64)
        axes = [part for row in (*points, times) for part in (row.ctypes.data, row.itemsize, len(row))]
        self._gdal.proj_trans_generic(self._handle, _FORWARD, *axes)
        points[:, ~np.isfinite(points).all(axis=0)] = np.nan

    def close(self) -> None:
        self._cleanup.close()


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
