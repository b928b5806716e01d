"""The two ways in which a hillshade layer comes to be: from a menu, and from a saved project."""

from __future__ import annotations

import html
from typing import Any

from qgis.core import QgsMapLayer, QgsPluginLayerType, QgsProcessingException, QgsProject, QgsRasterLayer
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ..algorithm import ICON
from ..layers import doubt_of_contents, without_secrets
from ..versions import RASTER_LAYER
from .dialog import Dialog
from .layer import TYPE, HillshadeLayer
from .trial import try_out

_TITLE = "Show as Smooth Hillshade"


class LayerType(QgsPluginLayerType):  # type: ignore[misc]
    def __init__(self, iface: Any) -> None:
        super().__init__(TYPE)
        self._iface = iface
        self._dialogs: list[Dialog] = []  # which stop answering once Python has collected its half of them

    def createLayer(self, uri: str = "") -> HillshadeLayer:
        return HillshadeLayer()

    def showLayerProperties(self, layer: HillshadeLayer) -> bool:
        dialog = Dialog(layer, self._iface.mainWindow())
        self._dialogs = [*(other for other in self._dialogs if not sip.isdeleted(other)), dialog]
        dialog.show()
        return True


class Action:
    """The entry in the menu of each raster layer, and in the Raster menu."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._action = QAction(QIcon(ICON), _TITLE, iface.mainWindow())
        self._action.setObjectName("demshepSmoothHillshade")
        self._action.triggered.connect(self._show)
        iface.addCustomActionForLayerType(self._action, "", RASTER_LAYER, True)
        iface.addPluginToRasterMenu("demshep", self._action)

    def remove(self) -> None:
        self._iface.removeCustomActionForLayerType(self._action)
        self._iface.removePluginRasterMenu("demshep", self._action)
        sip.delete(self._action)

    def _show(self) -> None:
        dem = self._iface.activeLayer()
        if not isinstance(dem, QgsRasterLayer) or not dem.isValid():
            self._warn("Select a DEM in the Layers panel first.")
            return
        try:
            layer = HillshadeLayer.of(dem, f"{without_secrets(dem.name())} (smooth hillshade)")
            doubts = [doubt_of_contents(layer.source()), *try_out(layer.request())]
        except QgsProcessingException as error:
            self._warn(str(error))
            return
        for doubt in filter(None, doubts):
            self._warn(doubt)
        _add_above(layer, dem)
        # Processing's dialogs preselect the active layer, which should still be the DEM.
        self._iface.setActiveLayer(dem)

    def _warn(self, text: str) -> None:
        self._iface.messageBar().pushWarning(_TITLE, html.escape(without_secrets(text)))


def _add_above(layer: QgsMapLayer, dem: QgsMapLayer) -> None:
    project = QgsProject.instance()
    node = project.layerTreeRoot().findLayer(dem.id())
    project.addMapLayer(layer, node is None)
    if node is not None:
        node.parent().insertLayer(node.parent().children().index(node), layer)
