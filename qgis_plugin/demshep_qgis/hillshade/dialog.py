"""The properties of a hillshade layer. Each change shows on the map at once."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsProcessingException
from qgis.gui import QgsOpacityWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLabel,
    QWidget,
)

from ..catalogue import Option, options_of, sentence
from ..layers import Source
from .layer import SETTINGS, HillshadeLayer
from .trial import try_out

# The least and the greatest value of each spin box, its step and its decimals.
_SPIN_BOXES = {
    "azimuth": (0, 360, 15, 0),
    "altitude": (0, 90, 5, 0),
    "exaggeration": (0.1, 1000, 0.5, 1),
    "noise": (0, 1000, 0.5, 2),
    "z_factor": (0, 1e6, 0.1, 6),
    "band": (0, 9999, 1, 0),
}


class Dialog(QDialog):
    def __init__(self, layer: HillshadeLayer, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(layer.name())
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._layer = layer
        self._before = layer.settings(), layer.opacity(), layer.shades_below()
        self._readers: dict[str, Callable[[], str]] = {}
        layer.willBeDeleted.connect(self.accept)

        form = QFormLayout(self)
        for option in filter(None, map(options_of("derive").get, SETTINGS)):
            value = layer.settings().get(option.name, option.default)
            widget = self._combo_box(option, value) if option.choices else self._spin_box(option, value)
            widget.setObjectName(option.name)
            widget.setToolTip(f"<p>{sentence(option.help)}.</p>")
            form.addRow(option.label, widget)

        self._opacity = QgsOpacityWidget()
        self._opacity.setOpacity(layer.opacity())
        self._opacity.opacityChanged.connect(self._apply)
        form.addRow("Opacity", self._opacity)
        self._multiply = QCheckBox("Shade the layers below, instead of covering them")
        self._multiply.setChecked(layer.shades_below())
        self._multiply.toggled.connect(self._apply)
        form.addRow(self._multiply)

        self._remark = QLabel()
        self._remark.setTextFormat(Qt.TextFormat.PlainText)
        self._remark.setWordWrap(True)
        form.addRow(self._remark)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        form.addRow(self._buttons)
        self._check(layer.settings())

    def _combo_box(self, option: Option, value: str) -> QWidget:
        box = QComboBox()
        for word in option.choices:
            box.addItem(option.choice_label(word), word)
        box.setCurrentIndex(max(box.findData(value), 0))
        box.currentIndexChanged.connect(self._apply)
        self._readers[option.name] = lambda: str(box.currentData())
        return box

    def _spin_box(self, option: Option, value: str) -> QWidget:
        least, most, step, decimals = _SPIN_BOXES[option.name]
        box = QDoubleSpinBox()
        box.setDecimals(decimals)
        box.setRange(least, most)
        box.setSingleStep(step)
        box.setWrapping(option.name == "azimuth")
        box.setKeyboardTracking(False)
        if not option.default and not least:
            box.setSpecialValueText("None" if option.name == "noise" else "Automatic")
        box.setValue(float(value or (1 if least else 0)))
        box.valueChanged.connect(self._apply)
        self._readers[option.name] = lambda: f"{box.value():g}" if box.value() or option.default else ""
        return box

    def _check(self, settings: dict[str, str]) -> bool:
        """Shows what there is to say of these settings, and returns whether they can be drawn."""
        name, options = self._layer.request()
        kept = {option: value for option, value in options.items() if option not in SETTINGS}
        try:
            remarks, valid = try_out(Source(name, kept | settings)), True
        except QgsProcessingException as error:
            remarks, valid = [str(error)], False
        if valid and settings.get("method") == "adaptive":
            remarks.append("With the adaptive method, detail finer than the DEM's cells is inferred, not measured.")
        self._remark.setText("\n".join(remarks))
        if ok_button := self._buttons.button(QDialogButtonBox.StandardButton.Ok):
            ok_button.setEnabled(valid)
        return valid

    def _apply(self) -> None:
        options = options_of("derive")
        values = {name: read() for name, read in self._readers.items()}
        # The method is always stated, or noise would choose it.
        settings = {name: value for name, value in values.items() if value != options[name].default or name == "method"}
        if self._check(settings):
            self._set(settings, self._opacity.opacity(), self._multiply.isChecked())
            if self._layer.project():
                self._layer.project().setDirty(True)

    def _set(self, settings: dict[str, str], opacity: float, shades_below: bool) -> None:
        self._layer.setOpacity(opacity)
        self._layer.set_shades_below(shades_below)
        self._layer.set_settings(settings)

    def reject(self) -> None:
        self._set(*self._before)
        super().reject()
