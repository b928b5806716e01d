"""What the algorithms that turn a DEM into a raster share."""

from __future__ import annotations

import math
from typing import Any, ClassVar

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingParameterRasterDestination

from . import inputs, layers
from .algorithm import Algorithm
from .fields import Options
from .layers import Source
from .run import Run
from .styles import ProductStyle

# All that a newcomer needs to choose the grid, whatever the DEM's CRS.
GRID = ("CELL_SIZE", "FACTOR", "DST_CRS", "UTM")


class RasterAlgorithm(Algorithm):
    """A job of the form IN... OUT. A subclass need only say its names, and what is on its front page."""

    output_label: ClassVar[str]

    def add_outputs(self) -> None:
        self.add(
            QgsProcessingParameterRasterDestination("OUTPUT", self.output_label),
            "The extension chooses the format. The file appears only when complete, and replaces one of its name.",
        )

    def request(self, run: Run) -> Source:
        """Returns the first input, and all options: those of its layer, of the project and of the fields."""
        name, options = inputs.dem(run)
        options |= layers.operation(run.context.transformContext(), run.layer("INPUT").crs(), run.output_crs())
        return Source(name, options | self.options(run) | self.format_option(run))

    def format_option(self, run: Run) -> Options:
        """QGIS 4 lets the user choose between formats that share an extension, such as COG."""
        if not hasattr(self, "parameterAsOutputRasterFormat") or run.given("FORMAT"):
            return {}
        return {"format": self.parameterAsOutputRasterFormat(run.parameters, "OUTPUT", run.context) or None}

    def write(self, run: Run, source: Source, output: str) -> Any:
        """Writes the output, and returns its layout as the job gives it."""
        return run.job(self.job, [source.name, output], source.options).value

    def contents(self, run: Run, options: Options) -> str:
        """Returns a word for what the output holds, by which the layers of several runs can be told apart."""
        return self.output_label.lower()

    def work(self, run: Run) -> dict[str, Any]:
        source = self.request(run)
        output = self.parameterAsOutputLayer(run.parameters, "OUTPUT", run.context)
        layout = self.write(run, source, output)
        self.present(run, run.layer("INPUT").name(), source.options, output, layout)
        return {"OUTPUT": output}

    def present(self, run: Run, input_name: str, options: Options, output: str, layout: Any) -> None:
        """Logs what was written, and gives the layer that QGIS will load of it a name and a style."""
        _, a, b, _, d, e = map(float, layout["geotransform"])
        cell = f"{math.hypot(a, d):g} x {math.hypot(b, e):g}"
        if QgsCoordinateReferenceSystem.fromWkt(layout["crs"]).isGeographic():
            cell += " degrees"  # though the user may have asked for metres
        run.log("note", f"Wrote {layout['width']} x {layout['height']} cells of {cell}.")
        if run.context.willLoadLayerOnCompletion(output):
            details = run.context.layerToLoadOnCompletionDetails(output)
            if details.name == self.output_label:
                details.name = f"{layers.without_secrets(input_name)} ({self.contents(run, options)})"
            if "product" in options:
                details.setPostProcessor(ProductStyle(options["product"], output))
