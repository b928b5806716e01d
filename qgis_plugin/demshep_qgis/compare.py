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
    ("volume", "cut"): "Cut, in cubic metres",
    ("volume", "fill"): "Fill, in cubic metres",
    ("volume", "net"): "Fill less cut, in cubic metres",
    ("volume", "cut_area"): "Area of the cut, in square metres",
    ("volume", "fill_area"): "Area of the fill, in square metres",
}


class Compare(ReportAlgorithm):
    """Measures how far one DEM lies from a reference, and the volumes of cut and fill, and writes a report.

    Give the other DEM or a constant level. A DEM on another grid is resampled onto that of the reference. Cut lies
    below the reference, and fill above it: a lake's volume is the fill up to its level, within its polygon.

    The vertical discrepancy is the absolute difference of heights. The horizontal one is the mean distance between
    the two DEMs' contours: the area between them over their length.
    """

    identifier = job = "compare"
    title = "Compare DEMs"
    keywords = "compare,difference,accuracy,error,rmse,discrepancy,contours,report,volume,cut,fill,change"
    front = ("LEVEL", "CUTLINE", "THRESHOLD", "CONTOUR_INTERVAL")

    def add_inputs(self) -> None:
        self.add(QgsProcessingParameterRasterLayer("REFERENCE", "Reference DEM"), "The DEM that is taken as right.")
        self.add(
            QgsProcessingParameterRasterLayer("OTHER", "Other DEM", optional=True),
            "The DEM to judge, or the later survey. It may lie on any grid.",
        )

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
        rasters = ["REFERENCE", "OTHER"] if run.given("OTHER") else ["REFERENCE"]
        result = self.measure(run, rasters, files)
        if run.context.willLoadLayerOnCompletion(difference):
            style = ProductStyle("difference", difference)
            run.context.layerToLoadOnCompletionDetails(difference).setPostProcessor(style)
        figures = {f"{measure}_{figure}": result[measure][figure] for measure, figure in _FIGURES}
        return {name.upper(): value for name, value in {**files, **figures}.items()}
