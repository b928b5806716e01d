"""Only the Qt part of QGIS 4, for mypy. The rest of QGIS has no types here."""
