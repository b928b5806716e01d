"""The layer in a project: which DEM it shows, and with what options."""

from __future__ import annotations

import contextlib
import json
import re
from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsPluginLayer,
    QgsProcessingException,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsReadWriteContext,
    QgsRectangle,
    QgsRenderContext,
)
from qgis.PyQt.QtGui import QPainter
from qgis.PyQt.QtXml import QDomDocument, QDomNode

from ..layers import Source, crs_definition, source_of
from .renderer import Renderer

# Saved projects hold this name, these tags and their attributes.
TYPE = "demshep-hillshade"
_DEM_TAG = "demshep-dem"
_STYLE_TAG = "demshep-style"
_SETTINGS = "demshep/settings"
# The options that the layer's dialog offers. A project file sets no others.
SETTINGS = ("azimuth", "altitude", "exaggeration", "shading", "method", "noise", "z_factor", "band")
_MULTIPLY = QPainter.CompositionMode.CompositionMode_Multiply


class HillshadeLayer(QgsPluginLayer):  # type: ignore[misc]
    """It follows the source and the nodata of the DEM's layer, and keeps the last of them if that is removed."""

    def __init__(self, name: str = "") -> None:
        super().__init__(TYPE, name)
        self._dem_id = ""
        self._dem = Source("", {})
        self.setValid(True)

    @classmethod
    def of(cls, dem: QgsRasterLayer, name: str) -> HillshadeLayer:
        layer = cls(name)
        layer.setCrs(dem.crs())
        layer.setExtent(dem.extent())
        # Other methods keep the terraces of a DEM in whole metres, which a hillshade shows as stripes.
        layer.set_settings({"method": "adaptive", **({"band": "1"} if dem.bandCount() > 1 else {})})
        layer._dem_id = dem.id()
        layer._follow(dem)
        return layer

    def settings(self) -> dict[str, str]:
        """Returns the options that differ from the library's defaults. They are part of the layer's style."""
        try:
            stored = dict(json.loads(self.customProperty(_SETTINGS, "{}")))
        except (TypeError, ValueError):
            return {}
        return {name: str(value) for name, value in stored.items() if name in SETTINGS}

    def set_settings(self, settings: dict[str, str]) -> None:
        self.setCustomProperty(_SETTINGS, json.dumps(settings))
        self.triggerRepaint()

    def request(self) -> Source:
        """Returns the DEM, with its own options and the settings."""
        dem = self.project().mapLayer(self._dem_id) if self.project() else None
        if isinstance(dem, QgsRasterLayer) and dem.isValid():
            with contextlib.suppress(QgsProcessingException):  # it has been given settings that demshep cannot follow
                self._follow(dem)
        options = self._dem.options | self.settings()
        if self.crs().isValid():
            options["src_crs"] = crs_definition(self.crs())
        return Source(self._dem.name, options)

    def _follow(self, dem: QgsRasterLayer) -> None:
        self._dem = source_of(dem, nodata_band=int(self.settings().get("band", 1)))
        self.setSource(self._dem.name)

    def createMapRenderer(self, context: QgsRenderContext) -> Renderer:
        return Renderer(self, context, self.request())

    def clone(self) -> HillshadeLayer:
        copy = HillshadeLayer(self.name())
        copy._dem_id = self._dem_id
        copy._dem = self._dem
        copy.setSource(self.source())
        copy.setCrs(self.crs())
        copy.setExtent(self.extent())
        copy.setOpacity(self.opacity())
        copy.setBlendMode(self.blendMode())
        copy.set_settings(self.settings())
        return copy

    def setTransformContext(self, context: Any) -> None:
        """Does nothing, since each view brings its own."""

    def encodedSource(self, source: str, context: QgsReadWriteContext) -> str:
        return _with_path(source, context.pathResolver().writePath)

    def decodedSource(self, source: str, provider: str, context: QgsReadWriteContext) -> str:
        return _with_path(source, context.pathResolver().readPath)

    def writeXml(self, node: QDomNode, document: QDomDocument, context: QgsReadWriteContext) -> bool:
        node.toElement().setAttribute("type", "plugin")
        node.toElement().setAttribute("name", TYPE)
        extent = self.extent()
        dem = document.createElement(_DEM_TAG)
        dem.setAttribute("layer", self._dem_id)
        dem.setAttribute("options", json.dumps(self._dem.options))
        dem.setAttribute(
            "extent", json.dumps([extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum()])
        )
        node.appendChild(dem)
        return self.writeSymbology(node, document, "", context)

    def readXml(self, node: QDomNode, context: QgsReadWriteContext) -> bool:
        dem = node.firstChildElement(_DEM_TAG)
        try:
            self._dem = Source(self.source(), dict(json.loads(dem.attribute("options"))))
            self.setExtent(QgsRectangle(*json.loads(dem.attribute("extent"))))
        except (TypeError, ValueError):
            return False
        self._dem_id = dem.attribute("layer")
        return self.readSymbology(node, "", context)

    def writeSymbology(
        self, node: QDomNode, document: QDomDocument, error: str, context: QgsReadWriteContext, *categories: Any
    ) -> bool:
        element = document.createElement(_STYLE_TAG)
        element.setAttribute("opacity", repr(self.opacity()))
        element.setAttribute("multiply", str(int(self.shades_below())))
        node.appendChild(element)
        self.writeCommonStyle(node.toElement(), document, context, *categories)
        return True

    def readSymbology(self, node: QDomNode, error: str, context: QgsReadWriteContext, *categories: Any) -> bool:
        element = node.firstChildElement(_STYLE_TAG)
        self.readCommonStyle(node.toElement(), context, *categories)
        with contextlib.suppress(ValueError):
            self.setOpacity(float(element.attribute("opacity", "1")))
        self.set_shades_below(element.attribute("multiply") == "1")
        return True

    def shades_below(self) -> bool:
        """Tells whether the hillshade darkens the layers under it, rather than covering them."""
        return bool(self.blendMode() == _MULTIPLY)

    def set_shades_below(self, shades: bool) -> None:
        self.setBlendMode(_MULTIPLY if shades else QPainter.CompositionMode.CompositionMode_SourceOver)


def _with_path(source: str, convert: Callable[[str], str]) -> str:
    """Returns a name of GDAL's with its file's path converted, so that a project can be moved with its data."""
    registry = QgsProviderRegistry.instance()
    quoted = re.search(r'"([^"]+)"', source)  # as in NETCDF:"dem.nc":z
    path = quoted[1] if quoted else registry.decodeUri("gdal", source).get("path") or source
    return source.replace(path, convert(path), 1)
