"""The QGIS plugin of demshep. It maps Processing's parameters and the map's layers onto the Python package."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .plugin import Plugin


def classFactory(iface: object) -> Plugin:
    """QGIS calls this to load the plugin; iface is None in qgis_process."""
    from .plugin import Plugin

    return Plugin(iface)
