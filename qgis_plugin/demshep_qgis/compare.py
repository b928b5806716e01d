"""demshep:compare"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from .report_algorithm import ReportAlgorithm
from .run import Run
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

    identifier = job = "compare"
    title = "Compare DEMs"
    keywords = "compare,difference,accuracy,error,rmse,discrepancy,contours,report"
    front = ("CONTOUR_INTERVAL",)

    def add_inputs(self) -> None:
        self.add(QgsProcessingParameterRasterLayer("REFERENCE", "Reference DEM"), "The DEM that is taken as right.")
        self.add(QgsProcessingParameterRasterLayer("OTHER", "Other DEM"), "The DEM to judge, on the reference's grid.")

    def add_outputs(self) -> None:
        super().add_outputs()
        self.add(
            QgsProcessingParameterRasterDestination("DIFFERENCE", "Difference", None, True, False),
            "The other DEM minus the reference, as a GeoTIFF.",
        )
        for key, label in _FIGURES.items():
            self.addOutput(QgsProcessingOutputNumber("_".join(key).upper(), label))

    def work(self, run: Run) -> dict[str, Any]:
        files = self.files(run)
        if difference := self.parameterAsOutputLayer(run.parameters, "DIFFERENCE", run.context):
            files["difference"] = difference
        result = self.measure(run, ["REFERENCE", "OTHER"], files)
        if run.context.willLoadLayerOnCompletion(difference):
            style = ProductStyle("difference", difference)
            run.context.layerToLoadOnCompletionDetails(difference).setPostProcessor(style)
        figures = {f"{measure}_{figure}": result[measure][figure] for measure, figure in _FIGURES}
        return {name.upper(): value for name, value in {**files, **figures}.items()}
