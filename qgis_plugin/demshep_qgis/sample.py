"""demshep:sample"""

from __future__ import annotations

import math
from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingUtils,
)
from qgis.PyQt import sip

from . import inputs
from .algorithm import Algorithm
from .layers import crs_definition, has_heights
from .run import Run
from .versions import REAL_FIELD

_POINTS = QgsProcessing.SourceType.TypeVectorPoint


class Sample(Algorithm):
    """Adds to each point the height of the smooth surface there, and on request its slope, aspect or curvature.

    Unlike <i>Sample raster values</i>, which takes the value of the cell that holds a point, this interpolates at the
    point itself. The points may be in any CRS, and keep their order and attributes.

    With the <b>adaptive</b> method, detail between the DEM's cells is inferred, not measured. <b>Smooth</b> infers
    nothing, and gives a cell's own height at its centre.

    A point outside the DEM or in a void gets NULL, and the log counts those.
    """

    identifier = job = "sample"
    title = "Sample DEM at points"
    keywords = "sample,points,extract,height,spot height,value,drape,slope,aspect,curvature,interpolate"
    front = ("PRODUCT", "METHOD", "NOISE")
    # QGIS reads and writes the points, and profiles are an algorithm of their own.
    left_out = ("points_crs", "columns", "layer", "encoding", "keep_formulas", "format", "step", "drape")

    def add_inputs(self) -> None:
        super().add_inputs()
        self.add(QgsProcessingParameterFeatureSource("POINTS", "Points", [_POINTS]), "Where to sample, in any CRS.")

    def add_outputs(self) -> None:
        self.add(QgsProcessingParameterFeatureSink("OUTPUT", "Sampled", _POINTS), "The points, with the new fields.")
        self.addOutput(QgsProcessingOutputNumber("EMPTY", "Points without a height"))

    def work(self, run: Run) -> dict[str, Any]:
        points = self.parameterAsSource(run.parameters, "POINTS", run.context)
        if points is None:
            raise QgsProcessingException(self.invalidSourceError(run.parameters, "POINTS"))
        source, options = inputs.dem(run)
        # A raster layer drops the vertical part of its CRS, so the library is asked for the DEM's.
        points_crs = crs_definition(points.sourceCrs())
        if has_heights(points_crs) and has_heights(run.plan(source, {**options, "factor": 1}).grid.crs):
            options["dst_crs"] = points_crs
        options |= self.options(run)
        products = ["height", *options.pop("product", [])]
        transform = _transform(run, points)
        # The output is opened last, so that a failure or a cancellation before then leaves it as it was.
        features, x, y = [], [], []
        for feature in points.getFeatures(
            QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        ):
            if run.feedback.isCanceled():
                return {}
            east, north = _position(feature, transform)
            features.append(feature)
            x.append(east)
            y.append(north)
        values = run.demshep.sample(source, x, y, products, **options, **run.monitor())

        fields = _with_products(points.fields(), products)
        sink, output = self.parameterAsSink(
            run.parameters, "OUTPUT", run.context, fields, points.wkbType(), points.sourceCrs()
        )
        if sink is None:
            raise QgsProcessingException(self.invalidSinkError(run.parameters, "OUTPUT"))
        run.callback(sip.delete, sink)  # which completes the file, and must not wait for the garbage collector
        for feature, row in zip(features, zip(*(values[product].tolist() for product in products))):
            feature.setAttributes(feature.attributes() + [None if math.isnan(value) else value for value in row])
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise QgsProcessingException(
                    f"{output} could not be written ({sink.lastError()}); choose another output"
                )
        return {"OUTPUT": output, "EMPTY": sum(map(math.isnan, values["height"]))}


def _with_products(fields: QgsFields, products: list[str]) -> QgsFields:
    added = QgsFields()
    for product in products:
        added.append(QgsField(product.replace("-", "_"), REAL_FIELD))
    return QgsProcessingUtils.combineFields(fields, added)


def _transform(run: Run, points: QgsProcessingFeatureSource) -> QgsCoordinateTransform:
    """QGIS converts the points, with the project's datum shift, so that they land where the map shows them."""
    dem = run.layer("INPUT")
    if dem.crs().isValid() != points.sourceCrs().isValid():
        lacking = points.sourceName() if dem.crs().isValid() else dem.name()
        run.log("warning", f"{lacking} has no CRS, so the points are taken to be in the DEM's coordinates")
    return QgsCoordinateTransform(points.sourceCrs(), dem.crs(), run.context.transformContext())


def _position(feature: QgsFeature, transform: QgsCoordinateTransform) -> tuple[float, float]:
    """NaN for a feature that is not one point, or that has no place in the DEM's CRS."""
    geometry = feature.geometry()
    if geometry.isEmpty() or geometry.constGet().nCoordinates() != 1:
        return math.nan, math.nan
    vertex = geometry.vertexAt(0)
    try:
        point = transform.transform(vertex.x(), vertex.y())
    except QgsCsException:
        return math.nan, math.nan
    return point.x(), point.y()
