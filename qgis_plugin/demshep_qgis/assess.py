"""demshep:assess"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputString, QgsProcessingParameterRasterLayer

from .job import Job
from .parameters import Choice, Number, Switch, Text
from .report_algorithm import REPORT_OPTIONS, ReportAlgorithm

_OPTIONS = [
    Text("factor", "Times coarser, separated by commas", basic=True),
    Choice("coarsen", "Coarse cells are", basic=True),
    Number("border", "Coarse cells left out at the border", decimals=0),
    Switch("with_grass", "Add GRASS's v.surf.bspline"),
    *REPORT_OPTIONS,
]


class Assess(ReportAlgorithm):
    """Finds which resampling method suits your terrain, and writes a report.

    It coarsens a fine DEM, resamples it back with the Shepard methods and with the built-in cubic B-spline, cubic,
    Lanczos and bilinear, and measures how far each result lies from the original, in height and in the position of
    contours.

    Choose how to coarsen by how your coarse DEMs were made: by averaging finer data, or from spot heights.
    """

    identifier = "assess"
    catalogue = "assess"
    title = "Assess resampling methods"
    keywords = "assess,accuracy,error,rmse,benchmark,resample,compare,report"

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(QgsProcessingParameterRasterLayer("REFERENCE", "Fine DEM"), "The DEM to coarsen and then restore.")
        self.add_options(_OPTIONS)
        self.add_reports()
        self.addOutput(QgsProcessingOutputString("BEST", "The method that did best"))

    def work(self, job: Job) -> dict[str, Any]:
        files = self.reports(job)
        result = job.demshep.assess(
            job.raster("REFERENCE"), overwrite=True, **files, **job.options(_OPTIONS), **job.monitor()
        )
        self.show_table(job, result)
        return {"BEST": result["best"], **{name.upper(): path for name, path in files.items()}}
