"""What the algorithms share: their place in the toolbox, their fields, and how a run starts and fails."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterRasterLayer,
    QgsRasterLayer,
)
from qgis.PyQt.QtGui import QIcon

from .catalogue import options_of
from .fields import Field, Options, field_class
from .layers import copy_of, without_secrets
from .run import Run, raster_layers

ICON = str(Path(__file__).with_name("icon.svg"))

# The layers, the project and Processing itself settle these options, so they have no fields.
_SETTLED_BY_QGIS = {
    *("src_crs", "add_nodata", "oo", "overview", "operation", "bbox_crs"),
    *("cutline_layer", "cutline_where", "cutline_crs", "overwrite", "keep_layers"),
}
# These are for Merge DEMs, which has its own parameters for them. The others take the CRS of their first layer.
_ONLY_FOR_MERGING = {"on_top", "source_map"}


class Algorithm(QgsProcessingAlgorithm):  # type: ignore[misc]
    """One of the library's jobs, with a field for each of its options.

    A subclass's docstring is the help beside its dialog, in HTML with a blank line between paragraphs.
    """

    identifier: ClassVar[str]
    title: ClassVar[str]
    keywords: ClassVar[str]  # separated by commas
    job: ClassVar[str]  # its name in the library's table
    front: ClassVar[tuple[str, ...]] = ()  # the ids of the fields on the front page, in order; the rest are advanced
    left_out: ClassVar[tuple[str, ...]] = ()  # the options, or groups of them, that get no field
    own_fields: ClassVar[dict[str, type[Field]]] = {}  # by option, where its usual field will not do

    def __init__(self) -> None:
        super().__init__()
        self.fields: list[Field] = []
        self._copies: dict[str, list[QgsRasterLayer]] = {}

    def add_inputs(self) -> None:
        """Adds the parameters that come before the fields. The first is the layer that the options are about."""
        self.add(QgsProcessingParameterRasterLayer("INPUT", "Input DEM"), "A raster of heights.")

    def add_outputs(self) -> None:
        raise NotImplementedError

    def check(self, run: Run) -> None:
        """Raises what can be known before any work, so that the dialog says it while its fields are in view."""
        self.options(run)

    def work(self, run: Run) -> dict[str, Any]:
        """Does the job and returns its outputs."""
        raise NotImplementedError

    def options(self, run: Run) -> Options:
        """Returns the options that the fields amount to."""
        return {name: value for field in self.fields for name, value in field.read(run).items()}

    def add(self, parameter: QgsProcessingParameterDefinition, help: str) -> None:
        parameter.setHelp(help)
        self.addParameter(parameter)

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_inputs()
        first = self.parameterDefinitions()[0]
        layer = first.name() if first.type() == "raster" else ""
        omitted = {*_SETTLED_BY_QGIS, *self.left_out, *(_ONLY_FOR_MERGING - self.own_fields.keys())}
        self.fields = [
            self.own_fields.get(option.name, field_class(option))(option, layer)
            for option in options_of(self.job).values()
            if not omitted & {option.name, option.group}
        ]
        parameters = {parameter.name(): parameter for field in self.fields for parameter in field.parameters()}
        for name in dict.fromkeys([*self.front, *parameters]):
            parameter = parameters[name]
            if name not in self.front:
                parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
            self.add(parameter, re.sub(r"--([a-z-]+)|`(\w+)`", self._label, parameter.help()))
        self.add_outputs()

    def _label(self, mention: re.Match[str]) -> str:
        option = options_of(self.job).get(mention[2] or mention[1].replace("-", "_"))
        return f"“{option.label}”" if option else mention[0]

    def createInstance(self) -> Algorithm:
        return type(self)()

    def name(self) -> str:
        return self.identifier

    def displayName(self) -> str:
        return self.title

    def tags(self) -> list[str]:
        return f"dem,dtm,dsm,elevation,raster,terrain,multinode,shepard,{self.keywords}".split(",")

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def shortDescription(self) -> str:
        return self.shortHelpString().partition("\n")[0]

    def shortHelpString(self) -> str:
        # QGIS starts a paragraph at every line break.
        return "\n".join(" ".join(paragraph.split()) for paragraph in (self.__doc__ or "").split("\n\n"))

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        valid, message = super().checkParameterValues(parameters, context)
        if not valid:
            return False, without_secrets(message)
        try:
            self._run(self.check, parameters, context, QgsProcessingFeedback(False))
        except QgsProcessingException as error:
            return False, str(error)
        return True, ""

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """Copies the raster layers while still on the main thread, since the user may remove them during the run."""
        for definition in self.parameterDefinitions():
            name = definition.name()
            if definition.type() in ("raster", "multilayer") and parameters.get(name):
                self._copies[name] = [copy_of(layer) for layer in raster_layers(self, parameters, name, context)]
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        return self._run(self.work, parameters, context, feedback) or {}

    def _run(
        self,
        step: Callable[[Run], Any],
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> Any:
        with Run(self, parameters, context, feedback, self._copies) as run:
            try:
                return step(run)
            except run.demshep.Cancelled:
                return None
            except run.demshep.Error as error:
                raise run.error(str(error)) from None
