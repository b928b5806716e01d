"""demshep:assess"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString, QgsProcessingParameterRasterLayer

from .report_algorithm import ReportAlgorithm
from .run import Run


class Assess(ReportAlgorithm):
    """Finds which resampling method suits your DEM, and writes a report.

    It ranks the Shepard methods and the built-in cubic B-spline, cubic, Lanczos and bilinear, in height and in the
    position of contours.

    If you have a finer survey of part of the ground, such as LiDAR, give it. Each method is then scored against it,
    with a few levels of noise, and less a constant offset. That is the test for a download such as SRTM.

    Otherwise the DEM is coarsened and resampled back, which shows how much detail a method recovers, but not what it
    makes of noise. Choose how to coarsen by how your coarse DEMs were made: by averaging, or from spot heights.
    """

    identifier = job = "assess"
    title = "Assess resampling methods"
    keywords = "assess,accuracy,error,rmse,benchmark,resample,compare,report"
    front = ("TRUTH", "FACTOR", "COARSEN", "CONTOUR_INTERVAL")

    def add_inputs(self) -> None:
        self.add(QgsProcessingParameterRasterLayer("REFERENCE", "DEM"), "The DEM on which to try the methods.")

    def add_outputs(self) -> None:
        super().add_outputs()
        self.addOutput(QgsProcessingOutputString("BEST", "The method that did best"))
        self.addOutput(QgsProcessingOutputString("FLAGS", "The flags of the best Shepard method"))

    def work(self, run: Run) -> dict[str, Any]:
        files = self.files(run)
        figures = self.measure(run, ["REFERENCE"], files)
        outputs = {"best": figures["best"], "flags": figures["flags"], **files}
        return {name.upper(): value for name, value in outputs.items()}
