"""The demshep entry in the Processing Toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithm import ICON
from .assess import Assess
from .compare import Compare
from .contour import Contour
from .derive import Derive
from .fill import Fill
from .grid import Grid
from .merge import Merge
from .profile import Profile
from .resample import Resample
from .sample import Sample


class Provider(QgsProcessingProvider):  # type: ignore[misc]
    def id(self) -> str:
        return "demshep"

    def name(self) -> str:
        return "demshep"

    def longName(self) -> str:
        return "demshep: smooth surfaces from DEMs, by multinode Shepard interpolation"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for algorithm in (Resample, Derive, Fill, Merge, Grid, Contour, Sample, Profile, Compare, Assess):
            self.addAlgorithm(algorithm())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        # QGIS leaves out the formats that GDAL can only copy to, and a VRT holds no cells.
        usual = [extension for extension in super().supportedOutputRasterLayerExtensions() if extension != "vrt"]
        return list(dict.fromkeys([*usual, "asc", "xyz"]))

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks in place of the extensions alone."""
        usual = [tuple(pair) for pair in super().supportedOutputRasterLayerFormatAndExtensions() if pair[1] != "vrt"]
        return list(dict.fromkeys([*usual, ("COG", "tif"), ("AAIGrid", "asc"), ("XYZ", "xyz")]))
