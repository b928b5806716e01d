"""Answer the library's requests for files and coordinate systems. See "Hosts" in demshep.h."""

from __future__ import annotations

import contextlib
import importlib.util
import threading
from collections.abc import Callable, Iterator, Sequence
from types import ModuleType
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import LibraryError, UsageError
from ._grid import Grid, crs_text, grid_of_json

Reply = dict[str, Any]
_thread = threading.local()


@contextlib.contextmanager
def _collecting_warnings() -> Iterator[list[str]]:
    outer = getattr(_thread, "warnings", None)
    _thread.warnings = []
    try:
        yield _thread.warnings
    finally:
        _thread.warnings = outer


def warn(message: str) -> None:
    """Add a warning to the reply that this thread is making, if it is making one."""
    if (warnings := getattr(_thread, "warnings", None)) is not None and message not in warnings:
        warnings.append(message)


class Projector(Protocol):
    """Knows coordinate systems, with x east or longitude in all. It fails with RuntimeError or ValueError."""

    def parse_crs(self, definition: str) -> str:
        """Return WKT 2 for what a user may type."""

    def same_crs(self, a: str, b: str) -> bool: ...

    def new_transform(self, a: str, b: str, /) -> Callable[[NDArray[np.float64], NDArray[np.float64]], object]:
        """Return a function that converts x and y in place, to NaN or infinity where a point has no image."""

    def warp_grid(self, grid: Grid, arguments: Sequence[str], /) -> Grid:
        """Return the grid that gdalwarp makes with these arguments."""


def gdal_adapter() -> ModuleType:
    try:
        from . import _gdal
    except ImportError as error:
        raise LibraryError(
            f"files and changes of CRS need GDAL's Python bindings, which cannot be imported ({error}); install them "
            "(apt install python3-gdal, or conda install gdal), or pass arrays, for which rioxarray will do"
        ) from error
    return _gdal


def default_projector() -> Projector:
    """Return osgeo's, which is the command's too; or else the one that comes with rioxarray, which pip can install."""
    try:
        projector: Projector = gdal_adapter().Projector()
    except LibraryError:
        if importlib.util.find_spec("rioxarray") is None:
            raise
        from .xarray import _projector

        projector = _projector.Projector()
    return projector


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
    return _native.Host(_Server(projector).answer)


class _Server:
    def __init__(self, projector: Projector | None) -> None:
        self._chosen_projector = projector
        self._held: dict[int, Any] = {}

    def answer(self, request: _native.Request) -> Reply:
        with _collecting_warnings() as warnings:
            try:
                reply = self._perform(request) or {}
            except (RuntimeError, ValueError) as error:
                reply = {"error": str(error) or type(error).__name__}
        return {**reply, "warnings": warnings} if warnings else reply

    def _projector(self) -> Projector:
        self._chosen_projector = self._chosen_projector or default_projector()
        return self._chosen_projector

    def _perform(self, request: _native.Request) -> Reply | None:
        operation, a, held = request.operation, request.arguments, self._held
        if operation in ("read", "read_mask", "write"):
            window = a["x"], a["y"], a["width"], a["height"]
            getattr(held[a["id"]], operation)(a["band"], window, a["type"], request.buffer)
        elif operation == "transform":
            held[a["id"]](*np.frombuffer(request.buffer, np.float64).reshape(2, -1))
        elif operation == "close":
            getattr(held.pop(a["id"]), "close", lambda: None)()
        elif operation == "open":
            dataset = gdal_adapter().Dataset(a["name"])
            held[a["id"]] = dataset
            return dict(dataset.describe())
        elif operation == "create":
            held[a["id"]] = gdal_adapter().Output(a["path"], a["layout"], a["options"])
        elif operation == "copy":
            gdal_adapter().copy(a["src"], a["dst"], a["driver"], a["options"], request.progress, request.progress_data)
        elif operation == "drivers":
            return {"drivers": gdal_adapter().drivers()}
        elif operation == "parse_crs":
            return {"crs": self._projector().parse_crs(a["definition"])}
        elif operation == "same_crs":
            return {"same": bool(self._projector().same_crs(a["a"], a["b"]))}
        elif operation == "new_transform":
            held[a["id"]] = self._projector().new_transform(a["from"], a["to"])
        elif operation == "warp_grid":
            grid = self._projector().warp_grid(grid_of_json(a["grid"]), a["arguments"])
            return {
                "width": int(grid.width),
                "height": int(grid.height),
                "geotransform": list(map(str, grid.transform)),
            }
        else:
            raise RuntimeError(f"this package cannot serve {operation!r}; upgrade it to match libdemshep")
        return None
