"""Adds the provider and the hillshade layer to QGIS, and takes them away."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from .hillshade.action import Action, LayerType
from .hillshade.layer import TYPE
from .provider import Provider


class Plugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._layer_type: LayerType | None = None
        self._action: Action | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            # qgis_process needs the type too, to print a project's layouts.
            self._layer_type = LayerType(self._iface)
            QgsApplication.pluginLayerRegistry().addPluginLayerType(self._layer_type)

    def initGui(self) -> None:
        self.initProcessing()
        self._action = Action(self._iface)

    def unload(self) -> None:
        if self._action is not None:
            self._action.remove()
            self._action = None
        if self._provider is not None:
            QgsApplication.pluginLayerRegistry().removePluginLayerType(TYPE)
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = self._layer_type = None
