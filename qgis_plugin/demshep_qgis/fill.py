"""demshep:fill"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber, QgsProcessingParameterRasterDestination

from .layers import Source
from .raster_algorithm import RasterAlgorithm
from .run import Run

_COUNTS = {
    "filled_voids": "Voids that were filled",
    "filled_cells": "Cells that were filled",
    "left_voids": "Voids that were left",
    "left_cells": "Cells that were left",
}


class Fill(RasterAlgorithm):
    """Fills the holes in a DEM with a smooth surface that carries ridges and valleys across them.

    Every valid cell keeps its value. Voids that touch the border stay, since they are usually sea or unsurveyed. The
    log says how many were filled and left.

    For <b>lakes</b> in a LiDAR survey, keep each fill within the heights of its shore. To take out a <b>bridge</b> or
    a cloud, draw a polygon around it and have that cut out.

    The heights in a void are inferred, not measured. The mask records where they are.
    """

    identifier = job = "fill"
    title = "Fill voids"
    keywords = "fill,void,nodata,no data,hole,gap,missing,inpaint,interpolate,patch,bridge,cloud,lake,srtm"
    front = ("NO_OVERSHOOT", "FILL_BORDER", "FILL_WITHIN", "CUT_OUT")
    left_out = ("filled_mask",)  # It is a raster output, which QGIS can load.
    output_label = "Filled"

    def __init__(self) -> None:
        super().__init__()
        self._further_outputs: dict[str, Any] = {}

    def add_outputs(self) -> None:
        super().add_outputs()
        self.add(
            QgsProcessingParameterRasterDestination("FILLED_MASK", "Mask of the filled cells", None, True, False),
            "It has 1 at the filled cells, and 0 at those that had a height.",
        )
        for name, label in _COUNTS.items():
            self.addOutput(QgsProcessingOutputNumber(name.upper(), label))

    def write(self, run: Run, source: Source, output: str) -> Any:
        mask = self.parameterAsOutputLayer(run.parameters, "FILLED_MASK", run.context) or None
        report = run.job(self.job, [source.name, output], {**source.options, "filled_mask": mask}).value
        self._further_outputs = {"FILLED_MASK": mask, **{name.upper(): report[name] for name in _COUNTS}}
        return report

    def work(self, run: Run) -> dict[str, Any]:
        outputs = super().work(run)
        return {**outputs, **self._further_outputs}
