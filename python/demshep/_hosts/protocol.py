"""Answer the library's requests for files and coordinate systems. See "Hosts" in demshep.h."""

from __future__ import annotations

import base64
import functools
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._grid import Grid, grid_of_json
from .messages import collecting_warnings

Reply = dict[str, Any]


class Projector(Protocol):
    """Knows coordinate systems, with x east or longitude in all. It fails with RuntimeError or ValueError."""

    def parse_crs(self, definition: str) -> str:
        """Return WKT 2 for what a user may type."""

    def same_crs(self, a: str, b: str) -> bool: ...

    def new_transform(
        self, a: str, b: str, epochs: tuple[float, float], back: str, /
    ) -> Callable[[NDArray[np.float64], NDArray[np.float64]], object]:
        """Return a function that converts x and y in place, to NaN or infinity where a point has no image."""

    def warp_grid(self, grid: Grid, arguments: Sequence[str], /) -> Grid:
        """Return the grid that gdalwarp makes with these arguments, or raise NotImplementedError for all but -t_srs."""


class Server:
    """Serves one call or handle. It asks for its GDAL only when a request needs one."""

    def __init__(self, files: Callable[[], ModuleType], projector: Callable[[], Projector]) -> None:
        self._files, self._projector = files, functools.cache(projector)
        self._held: dict[int, Any] = {}

    def answer(self, request: _native.Request) -> Reply:
        with collecting_warnings() as warnings:
            try:
                reply = self._perform(request) or {}
            except NotImplementedError as error:
                reply = {"error": str(error), "unsupported": True}
            except (RuntimeError, ValueError) as error:
                reply = {"error": str(error) or type(error).__name__}
        return {**reply, "warnings": warnings} if warnings else reply

    def _perform(self, request: _native.Request) -> Reply | None:
        operation, a, held = request.operation, request.arguments, self._held
        if operation in ("read", "read_mask", "write"):
            window = a["x"], a["y"], a["width"], a["height"]
            getattr(held[a["id"]], operation)(a["band"], window, a["type"], request.buffer)
        elif operation == "transform":
            held[a["id"]](*np.frombuffer(request.buffer, np.float64).reshape(2, -1))
        elif operation == "close":
            getattr(held.pop(a["id"]), "close", lambda: None)()
        elif operation in ("open", "open_with"):
            dataset = self._files().Dataset(a["name"], a.get("options", []))
            held[a["id"]] = dataset
            return dict(dataset.describe())
        elif operation == "create":
            held[a["id"]] = self._files().Output(a["path"], a["layout"], a["options"])
        elif operation == "copy":
            self._files().copy(a["src"], a["dst"], a["driver"], a["options"], request.progress, request.progress_data)
        elif operation == "drivers":
            return {"drivers": self._files().drivers()}
        elif operation == "list":
            return {"names": self._files().listing(a["name"])}
        elif operation == "layers":
            return {"names": self._files().layer_names(a["name"])}
        elif operation == "geometries":
            crs, geometries = self._files().geometries(a["name"], a["layer"], a["where"])
            return {"crs": crs, "geometries": [base64.b64encode(wkb).decode() for wkb in geometries]}
        elif operation == "parse_crs":
            return {"crs": self._projector().parse_crs(a["definition"])}
        elif operation == "same_crs":
            return {"same": bool(self._projector().same_crs(a["a"], a["b"]))}
        elif operation in ("new_transform", "new_operation"):
            epochs = a.get("from_epoch", 0), a.get("to_epoch", 0)
            held[a["id"]] = self._projector().new_transform(a["from"], a["to"], epochs, a.get("back", ""))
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
