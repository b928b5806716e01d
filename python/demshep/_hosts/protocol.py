"""Answer the library's requests. See "Hosts" in demshep.h."""

from __future__ import annotations

import base64
from contextlib import closing
from typing import Any

import numpy as np

from .._grid import grid_of_json
from .._native import Request
from .datasets import list_drivers, list_folder
from .errors import collecting_warnings
from .lenders import raster_gdal, vector_gdal
from .operations import WheelHeightTransform, grid_folders, height_operations
from .projector import Projector, Transform
from .raster_writer import Output, copy
from .rasters import Dataset
from .vector_writer import VectorOutput, layer_options
from .vectors import VectorFile

Reply = dict[str, Any]


def _open_vector(name: str) -> VectorFile:
    """Open a vector file. netCDF goes to the GDAL for rasters, since the one in pyogrio's wheel lacks that driver."""
    is_netcdf = name.lower().endswith((".nc", ".nc4"))
    return VectorFile(raster_gdal() if is_netcdf else vector_gdal(), name)


class Server:
    """Serves one call or handle. Each operation is the method that has its name after "serve_"."""

    def __init__(self, projector: Projector) -> None:
        self._projector = projector
        self._held: dict[int, Any] = {}

    def answer(self, request: Request) -> Reply:
        serve = getattr(self, f"serve_{request.operation}", None)
        if serve is None:
            return {"error": f"this package cannot serve {request.operation!r}; upgrade it to match libdemshep"}
        with collecting_warnings() as warnings:
            try:
                reply = serve(request) or {}
            except NotImplementedError as error:
                reply = {"error": str(error), "unsupported": True}
            except (RuntimeError, ValueError) as error:
                reply = {"error": str(error) or type(error).__name__}
        return {**reply, "warnings": warnings} if warnings else reply

    def _hold(self, request: Request, thing: object) -> None:
        self._held[request.arguments["id"]] = thing

    def _subject(self, request: Request) -> Any:
        """Return what is held under the request's id."""
        return self._held[request.arguments["id"]]

    def serve_close(self, request: Request) -> None:
        self._held.pop(request.arguments["id"]).close()

    # Rasters

    def serve_open(self, request: Request) -> Reply:
        dataset = Dataset(self._projector.gdal, request.arguments["name"], request.arguments.get("options", []))
        self._hold(request, dataset)
        return dataset.describe()

    serve_open_with = serve_open

    def serve_read(self, request: Request) -> None:
        self._subject(request).read(request.arguments, request.buffer, from_mask=False)

    def serve_read_mask(self, request: Request) -> None:
        self._subject(request).read(request.arguments, request.buffer, from_mask=True)

    def serve_list(self, request: Request) -> Reply:
        return {"names": list_folder(self._projector.gdal, request.arguments["name"])}

    def serve_drivers(self, _request: Request) -> Reply:
        return {"drivers": list_drivers(self._projector.gdal, "DCAP_RASTER", ("DCAP_CREATE", "DCAP_CREATECOPY"))}

    def serve_create(self, request: Request) -> None:
        given = request.arguments
        self._hold(request, Output(self._projector.gdal, given["path"], given["layout"], given["options"]))

    def serve_write(self, request: Request) -> None:
        self._subject(request).write(request.arguments, request.buffer)

    def serve_copy(self, request: Request) -> None:
        copy(self._projector.gdal, request)

    # Coordinate systems

    def serve_parse_crs(self, request: Request) -> Reply:
        return {"crs": self._projector.parse_crs(request.arguments["definition"])}

    def serve_same_crs(self, request: Request) -> Reply:
        return {"same": self._projector.same_crs(request.arguments["a"], request.arguments["b"])}

    def serve_warp_grid(self, request: Request) -> Reply:
        grid = self._projector.warp_grid(grid_of_json(request.arguments["grid"]), request.arguments["arguments"])
        return {"width": grid.width, "height": grid.height, "geotransform": list(map(repr, grid.transform))}

    def serve_new_transform(self, request: Request) -> None:
        self._hold(request, Transform(self._projector.gdal, request.arguments))

    serve_new_operation = serve_new_transform

    def serve_new_height_transform(self, request: Request) -> None:
        gdal = self._projector.gdal
        if gdal.lender == "rasterio":
            self._hold(request, WheelHeightTransform(gdal, request.arguments))
        else:
            self._hold(request, Transform(gdal, request.arguments, with_heights=True))

    def serve_transform(self, request: Request) -> None:
        self._subject(request).apply(np.frombuffer(request.buffer, np.float64).reshape(-1, request.arguments["count"]))

    serve_transform_heights = serve_transform

    def serve_height_operations(self, request: Request) -> Reply:
        given = request.arguments
        place = given["longitude"], given["latitude"]
        return {"operations": height_operations(self._projector.gdal, given["from"], given["to"], *place)}

    def serve_grid_folders(self, request: Request) -> Reply:
        return {"folders": grid_folders(self._projector.gdal)}

    # Vector files

    def serve_layers(self, request: Request) -> Reply:
        with closing(_open_vector(request.arguments["name"])) as file:
            return {"names": file.layer_names()}

    def serve_geometries(self, request: Request) -> Reply:
        with closing(_open_vector(request.arguments["name"])) as file:
            crs, geometries = file.flat_geometries(request.arguments["layer"], request.arguments["where"])
        return {"crs": crs, "geometries": [base64.b64encode(wkb).decode() for wkb in geometries]}

    def serve_vector_drivers(self, _request: Request) -> Reply:
        return {"drivers": list_drivers(vector_gdal(), "DCAP_VECTOR", ("DCAP_CREATE",))}

    def serve_open_vector(self, request: Request) -> Reply:
        file = _open_vector(request.arguments["name"])
        self._hold(request, file)
        return file.describe()

    def serve_select_layer(self, request: Request) -> None:
        given = request.arguments
        self._subject(request).select(given["layer"], given["where"], given["fields"], given["keep"])

    def serve_read_features(self, request: Request) -> Reply:
        file: VectorFile = self._subject(request)
        return file.read(request.arguments["count"])

    def serve_take_features(self, request: Request) -> None:
        request.buffer[:] = self._subject(request).batch

    def serve_release_features(self, request: Request) -> None:
        self._subject(request).release(request.arguments["number"])

    def serve_layer_options(self, request: Request) -> Reply:
        return {"xml": layer_options(vector_gdal(), request.arguments["driver"])}

    def serve_create_vector(self, request: Request) -> None:
        source: VectorFile | None = self._held.get(request.arguments["copy"])
        self._hold(request, VectorOutput(source.gdal if source else vector_gdal(), request.arguments, source))

    def serve_write_features(self, request: Request) -> None:
        self._subject(request).write(request.arguments["count"], request.buffer)
