"""One run of an algorithm: the values of its parameters, and the way to the library, the log and Cancel."""

from __future__ import annotations

import contextlib
import os
import re
import uuid
from collections.abc import Mapping, Sequence
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsRasterLayer,
)

from . import engine
from .catalogue import options_of, parameter_id
from .layers import without_secrets

_ASCII_TYPE = "AAIGRID_DATATYPE"
# How messages name the options that are no parameters of the algorithm at hand.
_SET_ELSEWHERE = {
    "like": "Resample DEM and “Match the grid of” (LIKE) set to",
    "points_crs": "the point layer's assigned CRS",
    "src_crs": "the layer's assigned CRS (Layer Properties > Source)",
}


class Run(contextlib.ExitStack):
    """Use it in a with statement, which removes its virtual files."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        copies: Mapping[str, list[QgsRasterLayer]],
    ) -> None:
        """``copies`` stand in for the raster layers of those parameters."""
        super().__init__()
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self.feedback = feedback
        self.demshep = engine.load()
        self._copies = copies
        self._known_as: dict[str, str] = {}
        self._said: set[str] = set()
        if _ASCII_TYPE not in os.environ:
            # QGIS has GDAL read ASCII grids as Float64, which would give other pixels than the command's.
            self.callback(gdal.SetThreadLocalConfigOption, _ASCII_TYPE, gdal.GetThreadLocalConfigOption(_ASCII_TYPE))
            gdal.SetThreadLocalConfigOption(_ASCII_TYPE, "Float32")

    def given(self, name: str) -> bool:
        value: Any = self.parameters.get(name)
        if value is None or isinstance(value, str):
            return bool(value and value.strip())
        return value != [] and not (hasattr(value, "isNull") and value.isNull())  # QGIS's NULL, or an empty extent

    def text(self, name: str) -> str:
        # QGIS would make 0 of a NULL, and the default of a parameter that is left out.
        if not self.given(name):
            return ""
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context)).strip()

    def switch(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))

    def choice(self, name: str) -> int:
        return int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))

    def crs(self, name: str) -> QgsCoordinateReferenceSystem:
        return self.algorithm.parameterAsCrs(self.parameters, name, self.context)

    def layers(self, name: str) -> list[QgsRasterLayer]:
        """Returns the raster layers of a parameter, which has at least one."""
        layers = self._copies.get(name) or raster_layers(self.algorithm, self.parameters, name, self.context)
        if not layers:
            raise self.error(self.algorithm.invalidRasterError(self.parameters, name))
        return layers

    def layer(self, name: str) -> QgsRasterLayer:
        return self.layers(name)[0]

    def output_crs(self) -> QgsCoordinateReferenceSystem:
        """Returns the CRS of the result; or that of the first input, where the library is to choose one."""
        if self.given("LIKE"):
            return self.layer("LIKE").crs()
        if self.given("DST_CRS") and self.crs("DST_CRS").isValid():
            return self.crs("DST_CRS")
        first = self.algorithm.parameterDefinitions()[0]
        if first.type() == "source":
            return self.algorithm.parameterAsSource(self.parameters, first.name(), self.context).sourceCrs()
        return self.layer(first.name()).crs()

    def job(
        self, name: str, operands: Sequence[str], options: Mapping[str, Any], start: float = 0, end: float = 1
    ) -> Any:
        """Runs one of the library's jobs, over a part of the progress bar, and returns its ``value`` and ``text``.

        Processing replaces an output unasked, but that must not cost a file its other layers.
        """
        replacing: dict[str, Any] = {
            option: True for option in ("overwrite", "keep_layers") if option in options_of(name)
        }
        monitor = self.demshep._native.Monitor(**self.monitor(start, end))
        return self.demshep._jobs.run(name, operands, {**options, **replacing}, monitor)

    def plan(self, source: str, options: Mapping[str, Any]) -> Any:
        """Returns the grid, type and nodata of the raster that these options would make. It reads no cells."""
        return self.enter_context(self.demshep._plan.Plan.open(source, options, log=lambda *_: None))

    def virtual_file(self, known_as: str) -> str:
        """Names a VRT in memory that lasts as long as the run. Messages call it what the user does."""
        path = f"/vsimem/demshep-{uuid.uuid4().hex}.vrt"
        self._known_as[path] = self._known_as.get(known_as, known_as)
        self.callback(lambda: gdal.VSIStatL(path) and gdal.Unlink(path))
        return path

    def monitor(self, start: float = 0, end: float = 1) -> dict[str, Any]:
        """Returns the keyword arguments that connect a call to the log, to Cancel and to a part of the progress bar."""

        def progress(done: float) -> bool:
            self.feedback.setProgress(100 * (start + done * (end - start)))
            return not self.feedback.isCanceled()

        return {"progress": progress, "log": self.log}

    def log(self, level: str, message: str) -> None:
        text = self._reword(message)
        if text not in self._said:  # a built-in method takes two calls, which may find the same
            self._said.add(text)
            (self.feedback.pushWarning if level == "warning" else self.feedback.pushInfo)(text)

    def error(self, message: str) -> QgsProcessingException:
        return QgsProcessingException(self._reword(message))

    def _reword(self, message: str) -> str:
        """Names each option by its label, for the dialog, and by its id, for scripts."""
        for path, name in self._known_as.items():
            message = message.replace(path, name)
        # The library has words for what QGIS has parameters for.
        if self.algorithm.parameterDefinition("CELL_SIZE"):
            message = re.sub(r"`resolution` ([\d.]+) ?m\b", r"`cell_size` \1", message)
            message = message.replace("`dst_crs` utm", "`utm`")
            if not self.given(parameter_id("resolution")) and not self.given("TARGET_RESOLUTION_Y"):
                message = message.replace("`resolution`", "`cell_size`")
        return without_secrets(re.sub(r"`(\w+)`", self._spell, message))

    def _spell(self, option: re.Match[str]) -> str:
        parameter = self.algorithm.parameterDefinition(parameter_id(option[1]))
        if parameter is None:
            return _SET_ELSEWHERE.get(option[1], option[0])
        label = re.split(r", | \(", parameter.description())[0]
        return f"“{label}” ({parameter.name()})"


def raster_layers(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], name: str, context: QgsProcessingContext
) -> list[QgsRasterLayer]:
    """Returns the raster layers of a parameter that takes one or several."""
    if algorithm.parameterDefinition(name).type() == "multilayer":
        layers = algorithm.parameterAsLayerList(parameters, name, context)
    else:
        layers = [algorithm.parameterAsRasterLayer(parameters, name, context)]
    return [layer for layer in layers if isinstance(layer, QgsRasterLayer)]
