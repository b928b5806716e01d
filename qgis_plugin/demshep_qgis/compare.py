"""demshep:compare"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from .job import Job
from .report_algorithm import REPORT_OPTIONS, ReportAlgorithm
from .styles import ProductStyle

# Each is an output named for its place in the JSON: VERTICAL_MEAN is vertical.mean.
_FIGURES = {
    ("vertical", "mean"): "Mean absolute difference",
    ("vertical", "std"): "Standard deviation of the absolute difference",
    ("vertical", "rmse"): "Root mean square difference",
    ("vertical", "bias"): "Bias",
    ("vertical", "p95"): "95th percentile of the absolute difference",
    ("vertical", "max"): "Largest absolute difference",
    ("horizontal", "mean"): "Mean distance between contours",
    ("horizontal", "std"): "Standard deviation of that distance over the levels",
}


class Compare(ReportAlgorithm):
    """Measures how far one DEM lies from a reference, vertically and horizontally, and writes a report.

    The vertical discrepancy is the absolute difference of heights. The horizontal one is the mean distance between
    the two DEMs' contours: the area between them over their length.

    Both DEMs must be on one grid. If they are not, run <i>Resample DEM</i> on one of them first, with <i>Match the grid
    of</i> set to the other.
    """

    identifier = "compare"
    catalogue = "compare"
    title = "Compare DEMs"
    keywords = "compare,difference,accuracy,error,rmse,discrepancy,contours,report"

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add(QgsProcessingParameterRasterLayer("REFERENCE", "Reference DEM"), "The DEM that is taken as right.")
        self.add(QgsProcessingParameterRasterLayer("OTHER", "Other DEM"), "The DEM to judge, on the reference's grid.")
        self.add_options(REPORT_OPTIONS)
        self.add_reports()
        self.add(
            QgsProcessingParameterRasterDestination("DIFFERENCE", "Difference", None, True, False),
            "The other DEM minus the reference, as a GeoTIFF.",
        )
        for key, label in _FIGURES.items():
            self.addOutput(QgsProcessingOutputNumber("_".join(key).upper(), label))

    def work(self, job: Job) -> dict[str, Any]:
        files = self.reports(job)
        if difference := self.parameterAsOutputLayer(job.parameters, "DIFFERENCE", job.context):
            files["difference"] = difference
        options = job.options(REPORT_OPTIONS)
        result = job.demshep.compare(
            job.raster("REFERENCE"), job.raster("OTHER"), overwrite=True, **files, **options, **job.monitor()
        )
        self.show_table(job, result)
        if job.context.willLoadLayerOnCompletion(difference):
            job.context.layerToLoadOnCompletionDetails(difference).setPostProcessor(
                ProductStyle("difference", difference)
            )
        figures = {f"{measure}_{figure}": result[measure][figure] for measure, figure in _FIGURES}
        return {name.upper(): value for name, value in {**files, **figures}.items()}
