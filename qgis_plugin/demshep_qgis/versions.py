"""The names that differ between QGIS 3.22 on Qt 5 and QGIS 4 on Qt 6. All other enums are written in full for both."""

from __future__ import annotations

from typing import Any

import qgis.core
from qgis.core import Qgis
from qgis.PyQt import QtCore

RASTER_LAYER = Qgis.LayerType.Raster if hasattr(Qgis, "LayerType") else qgis.core.QgsMapLayerType.RasterLayer
_TYPES: Any = QtCore.QMetaType.Type if Qgis.versionInt() >= 33800 else QtCore.QVariant
REAL_FIELD = _TYPES.Double
