"""What the algorithms share: their place in the toolbox, and how a run starts and fails."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
    QgsRasterLayer,
)
from qgis.PyQt.QtGui import QIcon

from .job import Job
from .layers import copy_of
from .parameters import Text, catalogue

ICON = str(Path(__file__).with_name("icon.svg"))


class Algorithm(QgsProcessingAlgorithm):  # type: ignore[misc]
    """A subclass's docstring is the help beside its dialog, in HTML with a blank line between paragraphs."""

    identifier: ClassVar[str]
    title: ClassVar[str]
    keywords: ClassVar[str]
    catalogue: ClassVar[str] = "resample"

    def __init__(self) -> None:
        super().__init__()
        self.prepared: dict[str, QgsRasterLayer] = {}

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """Copies the raster layers while still on the main thread, since the user may remove them during the run."""
        for definition in self.parameterDefinitions():
            if definition.type() == "raster" and parameters.get(definition.name()):
                layer = self.parameterAsRasterLayer(parameters, definition.name(), context)
                if layer is not None:
                    self.prepared[definition.name()] = copy_of(layer)
        return True

    def check(self, job: Job) -> None:
        """Raises what can be known before any work, so that the dialog says it while its fields are in view."""

    def work(self, job: Job) -> dict[str, Any]:
        """Does the job and returns its outputs."""
        raise NotImplementedError

    def add(self, parameter: QgsProcessingParameterDefinition, help: str) -> None:
        parameter.setHelp(help)
        self.addParameter(parameter)

    def add_options(self, fields: Iterable[Text]) -> None:
        for field in fields:
            self.addParameter(field.define(catalogue(self.catalogue).get(field.name, {"default": ""})))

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
            return False, message
        try:
            self._run(self.check, parameters, context, QgsProcessingFeedback(False))
        except QgsProcessingException as error:
            return False, str(error)
        return True, ""

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        return self._run(self.work, parameters, context, feedback) or {}

    def _run(
        self, step: Any, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Any:
        with Job(self, parameters, context, feedback) as job:
            try:
                return step(job)
            except job.demshep.Cancelled:
                return None
            except job.demshep.Error as error:
                raise job.error(str(error)) from None
