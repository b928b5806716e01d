"""What the algorithms that turn a DEM into a raster share."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingParameterRasterDestination

from .algorithm import Algorithm
from .job import Job
from .parameters import crs_definition


class RasterAlgorithm(Algorithm):
    def options(self, job: Job) -> dict[str, Any]:
        """The options that the parameters amount to."""
        raise NotImplementedError

    def add_output(self, label: str) -> None:
        self.add(
            QgsProcessingParameterRasterDestination("OUTPUT", label),
            "The extension chooses the format. The file appears only when complete, and replaces one of its name.",
        )

    def check(self, job: Job) -> None:
        job.plan(*self.request(job))

    def request(self, job: Job) -> tuple[str, dict[str, Any]]:
        """The first input, and all options: those of its layer, of the project and of the parameters."""
        source, options = job.inputs()
        options |= job.operation(job.output_crs()) | self.options(job)
        if "cutline" in options and job.output_crs().isValid():
            options["cutline_crs"] = crs_definition(job.output_crs())
        # QGIS 4 lets the user choose between formats that share an extension, such as COG.
        if hasattr(self, "parameterAsOutputRasterFormat") and "format" not in options:
            options["format"] = self.parameterAsOutputRasterFormat(job.parameters, "OUTPUT", job.context) or None
        return source, options

    def finish(self, job: Job, output: str, grid: Any, contents: str) -> QgsProcessingContext.LayerDetails | None:
        """Names the layer for its contents, so that several runs can be told apart. Returns None if none is to load."""
        across, down = math.hypot(*grid.transform[1::3]), math.hypot(*grid.transform[2::3])
        job.log("note", f"Wrote {grid.width} x {grid.height} cells of {across:g} x {down:g}.")
        if not job.context.willLoadLayerOnCompletion(output):
            return None
        details = job.context.layerToLoadOnCompletionDetails(output)
        if details.name == self.parameterDefinition("OUTPUT").description():
            details.name = f"{job.layer('INPUT').name()} ({contents})"
        return details
