"""demshep:assess"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString, QgsProcessingParameterRasterLayer

from .report_algorithm import ReportAlgorithm
from .run import Run


class Assess(ReportAlgorithm):
    """Finds which resampling method suits your terrain, and writes a report.

    It coarsens a fine DEM, resamples it back with the Shepard methods and with the built-in cubic B-spline, cubic,
    Lanczos and bilinear, and measures how far each result lies from the original, in height and in the position of
    contours.

    Choose how to coarsen by how your coarse DEMs were made: by averaging finer data, or from spot heights.
    """

    identifier = job = "assess"
    title = "Assess resampling methods"
    keywords = "assess,accuracy,error,rmse,benchmark,resample,compare,report"
    front = ("FACTOR", "COARSEN", "CONTOUR_INTERVAL")

    def add_inputs(self) -> None:
        self.add(QgsProcessingParameterRasterLayer("REFERENCE", "Fine DEM"), "The DEM to coarsen and then restore.")

    def add_outputs(self) -> None:
        super().add_outputs()
        self.addOutput(QgsProcessingOutputString("BEST", "The method that did best"))

    def work(self, run: Run) -> dict[str, Any]:
        files = self.files(run)
        figures = self.measure(run, ["REFERENCE"], files)
        return {"BEST": figures["best"], **{name.upper(): path for name, path in files.items()}}
