"""How a terrain product looks when QGIS loads it."""

from __future__ import annotations

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsColorRampShader,
    QgsContrastEnhancement,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterLayer,
    QgsRasterRenderer,
    QgsRasterShader,
    QgsSingleBandGrayRenderer,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QColor

_FROM_ZERO = {
    "slope": ["#fffbe0", "#fbd268", "#ee8433", "#bf2f2f", "#4f0d2e"],
    "aspect": ["#3f5fb5", "#4fb38a", "#f2dc6b", "#d0587e", "#3f5fb5"],  # north, east, south, west, north
}
_NEGATIVE_TO_POSITIVE = ["#1d4f9c", "#86b4dc", "#f7f7f7", "#ee9c7a", "#a3172a"]
_SAMPLE_SIDE = 500
# QGIS keeps only the C++ half of a post-processor, which does nothing once Python has collected its own.
_waiting: list[Style] = []


class Style(QgsProcessingLayerPostProcessorInterface):  # type: ignore[misc]
    """Styles an output once it is in the project."""

    def __init__(self) -> None:
        super().__init__()
        _waiting[:] = [*(style for style in _waiting if not sip.isdeleted(style)), self]


class ProductStyle(Style):
    """The style of a terrain product. It reads the file beforehand, off the window's thread."""

    def __init__(self, product: str, path: str) -> None:
        super().__init__()
        self._product = product
        self._reach = 360 if product == "aspect" else 255 if product == "hillshade" else _usual_magnitude(path)

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        if isinstance(layer, QgsRasterLayer):
            layer.setRenderer(self._renderer(layer))
            layer.triggerRepaint()

    def _renderer(self, layer: QgsRasterLayer) -> QgsRasterRenderer:
        if self._product == "hillshade":
            return _grey(layer, self._reach)
        if self._product in _FROM_ZERO:
            return _ramp(layer, 0, self._reach, _FROM_ZERO[self._product])
        return _ramp(layer, -self._reach, self._reach, _NEGATIVE_TO_POSITIVE)


def _usual_magnitude(path: str) -> float:
    """Leaves out the largest 5%, since a few cliffs would otherwise bleach the whole map."""
    dataset = gdal.Open(path)
    band = dataset.GetRasterBand(1)
    size = {"buf_xsize": min(band.XSize, _SAMPLE_SIDE), "buf_ysize": min(band.YSize, _SAMPLE_SIDE)}
    cells = np.frombuffer(band.ReadRaster(buf_type=gdal.GDT_Float64, **size))
    valid = np.frombuffer(band.GetMaskBand().ReadRaster(**size), np.uint8) > 0
    magnitudes = abs(cells[valid & np.isfinite(cells) & (cells != 0)])  # a sea of zeros says nothing of the land
    return float(f"{np.percentile(magnitudes, 95):.2g}") if magnitudes.size else 1.0


def _grey(layer: QgsRasterLayer, white: float) -> QgsRasterRenderer:
    """The same light gives the same grey in every layer, so that neighbouring tiles match."""
    contrast = QgsContrastEnhancement(layer.dataProvider().dataType(1))
    contrast.setContrastEnhancementAlgorithm(
        QgsContrastEnhancement.ContrastEnhancementAlgorithm.StretchToMinimumMaximum
    )
    contrast.setMinimumValue(0)
    contrast.setMaximumValue(white)
    renderer = QgsSingleBandGrayRenderer(layer.dataProvider(), 1)
    renderer.setContrastEnhancement(contrast)
    return renderer


def _ramp(layer: QgsRasterLayer, low: float, high: float, colours: list[str]) -> QgsRasterRenderer:
    stops = [(i / (len(colours) - 1), QColor(colour)) for i, colour in enumerate(colours)]
    gradient = QgsGradientColorRamp(stops[0][1], stops[-1][1], False, [QgsGradientStop(*stop) for stop in stops[1:-1]])
    values = [(low + share * (high - low), colour) for share, colour in stops]
    function = QgsColorRampShader(low, high, gradient)
    function.setColorRampItemList([QgsColorRampShader.ColorRampItem(v, colour, f"{v:g}") for v, colour in values])
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(function)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    return renderer
