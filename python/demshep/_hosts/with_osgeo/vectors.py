"""Vector files."""

from __future__ import annotations

from typing import Any

from osgeo import gdal, ogr

from .errors import present, readable, strictly, succeed
from .projector import as_wkt2


def _open(name: str) -> Any:
    return present(gdal.OpenEx(name, gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR))


def layer_names(name: str) -> list[str]:
    with strictly():
        file = _open(name)
        return [readable(file.GetLayerByIndex(i).GetName()) for i in range(file.GetLayerCount())]


def geometries(name: str, layer_name: str, where: str) -> tuple[str, list[bytes]]:
    found = []
    with strictly():
        file = _open(name)
        layer = present(file.GetLayerByName(layer_name))
        succeed(layer.SetAttributeFilter(where or None))
        crs = as_wkt2(layer.GetSpatialRef())
        for feature in layer:
            if (geometry := feature.GetGeometryRef()) is not None:
                linear = geometry.GetLinearGeometry()
                linear.FlattenTo2D()
                found.append(bytes(linear.ExportToWkb(ogr.wkbNDR)))
    return crs, found
