"""What the algorithms share whose job writes a vector file from a DEM."""

from __future__ import annotations

from typing import Any, ClassVar

from qgis.core import QgsProcessing, QgsProcessingParameterVectorDestination

from . import inputs
from .algorithm import Algorithm
from .fields import Options
from .run import Run


class VectorAlgorithm(Algorithm):
    """A job of the form IN... OUT, or with more files between the two."""

    output_label: ClassVar[str]
    output_type: ClassVar[Any] = QgsProcessing.SourceType.TypeVectorAnyGeometry

    def add_outputs(self) -> None:
        self.add(
            QgsProcessingParameterVectorDestination("OUTPUT", self.output_label, self.output_type),
            "The extension chooses the format. The file appears only when complete, and replaces one of its name.",
        )

    def more_inputs(self, run: Run) -> tuple[list[str], Options]:
        """Returns the files that come between the DEM and the output, and the options that go with them."""
        return [], {}

    def work(self, run: Run) -> dict[str, Any]:
        dem, options = inputs.dem(run)
        files, their_options = self.more_inputs(run)
        output = self.parameterAsOutputLayer(run.parameters, "OUTPUT", run.context)
        run.job(self.job, [dem, *files, output], options | their_options | self.options(run))
        return {"OUTPUT": output}
