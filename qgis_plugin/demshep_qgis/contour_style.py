"""How contour lines look when QGIS loads them."""

from __future__ import annotations

from qgis.core import (
    QgsExpression,
    QgsLabeling,
    QgsLineSymbol,
    QgsMapLayer,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsRuleBasedRenderer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from .styles import Style

_BROWN, _DARK_BROWN = "#a8703c", "#84501f"
# These lengths are in millimetres on the page.
_WIDTH, _INDEX_WIDTH = 0.15, 0.4
_HALO = 0.7
_BETWEEN_LABELS = 120
_SHORTEST_LABELLED = 20
_LABEL_POINTS = 8


class ContourStyle(Style):
    """Thin brown lines, with heavier index lines that carry their heights. Without index lines, all carry them."""

    def __init__(self, field: str, has_index: bool) -> None:
        super().__init__()
        self._field = field
        self._has_index = has_index

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        # A drawing has no fields, and brings its own style.
        if not isinstance(layer, QgsVectorLayer) or layer.fields().lookupField("is_index") < 0:
            return
        root = QgsRuleBasedRenderer.Rule(None)
        if self._has_index:
            root.appendChild(_rule("Index contour", '"is_index" = 1', _DARK_BROWN, _INDEX_WIDTH))
        root.appendChild(_rule("Contour", '"is_index" = 0', _BROWN, _WIDTH))
        layer.setRenderer(QgsRuleBasedRenderer(root))
        layer.setLabeling(QgsVectorLayerSimpleLabeling(self._labels()))
        layer.setLabelsEnabled(True)
        layer.triggerRepaint()

    def _labels(self) -> QgsPalLayerSettings:
        height = QgsExpression.quotedColumnRef(self._field)
        labels = QgsPalLayerSettings()
        labels.fieldName = f'if("is_index" = 1, {height}, NULL)' if self._has_index else height
        labels.isExpression = True
        labels.placement = QgsPalLayerSettings.Placement.Curved
        labels.lineSettings().setPlacementFlags(QgsLabeling.LinePlacementFlag.OnLine)
        labels.repeatDistance = _BETWEEN_LABELS
        labels.thinningSettings().setMinimumFeatureSize(_SHORTEST_LABELLED)
        labels.setFormat(_text_format())
        return labels


def _rule(label: str, condition: str, colour: str, width: float) -> QgsRuleBasedRenderer.Rule:
    line = {"line_color": colour, "line_width": str(width), "joinstyle": "round", "capstyle": "round"}
    return QgsRuleBasedRenderer.Rule(QgsLineSymbol.createSimple(line), 0, 0, condition, label)


def _text_format() -> QgsTextFormat:
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(_HALO)
    halo.setColor(QColor("white"))
    text = QgsTextFormat()
    text.setSize(_LABEL_POINTS)
    text.setColor(QColor(_DARK_BROWN))
    text.setBuffer(halo)
    return text
