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
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterRasterLayer,
    QgsProcessingUtils,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QVariant

from .algorithm import Algorithm
from .job import Job
from .parameters import METHOD, MORE_INPUTS, SOURCE, SURFACE, TERRAIN, THREADS, choice_label, derived_products

_ADVANCED = [MORE_INPUTS, *TERRAIN, METHOD, *SURFACE, *SOURCE, THREADS]


class Sample(Algorithm):
    """Adds to each point the height of the smooth surface there, and on request its slope, aspect or curvature.

    Unlike <i>Sample raster values</i>, which takes the value of the cell that holds a point, this interpolates at the
    point itself. The points may be in any CRS, and keep their order and attributes.

    A point outside the DEM or in a void gets NULL, and the log counts those.
    """

    identifier = "sample"
    title = "Sample DEM at points"
    keywords = "sample,points,extract,height,spot height,value,drape,slope,aspect,curvature,interpolate"

    def initAlgorithm(self, configuration: Any = None) -> None:
        labels = [choice_label(product) for product in derived_products()]
        points = QgsProcessing.SourceType.TypeVectorPoint
        self.add(QgsProcessingParameterRasterLayer("INPUT", "Input DEM"), "A raster of heights.")
        self.add(QgsProcessingParameterFeatureSource("POINTS", "Points", [points]), "Where to sample, in any CRS.")
        self.add(
            QgsProcessingParameterEnum("PRODUCT", "Besides the height", labels, allowMultiple=True, optional=True),
            "Each adds a field after the height.",
        )
        self.add_options(_ADVANCED)
        self.add(QgsProcessingParameterFeatureSink("OUTPUT", "Sampled", points), "The points, with the new fields.")
        self.addOutput(QgsProcessingOutputNumber("EMPTY", "Points without a height"))

    def work(self, job: Job) -> dict[str, Any]:
        points = self.parameterAsSource(job.parameters, "POINTS", job.context)
        if points is None:
            raise QgsProcessingException(self.invalidSourceError(job.parameters, "POINTS"))
        chosen = self.parameterAsEnums(job.parameters, "PRODUCT", job.context) if job.given("PRODUCT") else []
        products = ["height", *(derived_products()[index] for index in dict.fromkeys(chosen))]
        transform = _transform(job, points)
        # The output is opened last, so that a failure or a cancellation before then leaves it as it was.
        features, x, y = [], [], []
        for feature in points.getFeatures(
            QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        ):
            if job.feedback.isCanceled():
                return {}
            east, north = _position(feature, transform)
            features.append(feature)
            x.append(east)
            y.append(north)
        source, options = job.inputs()
        values = job.demshep.sample(source, x, y, products, **options | job.options(_ADVANCED), **job.monitor())

        fields = _with_products(points.fields(), products)
        sink, output = self.parameterAsSink(
            job.parameters, "OUTPUT", job.context, fields, points.wkbType(), points.sourceCrs()
        )
        if sink is None:
            raise QgsProcessingException(self.invalidSinkError(job.parameters, "OUTPUT"))
        job.callback(sip.delete, sink)  # which completes the file, and must not wait for the garbage collector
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
        added.append(QgsField(product.replace("-", "_"), QVariant.Double))
    return QgsProcessingUtils.combineFields(fields, added)


def _transform(job: Job, points: QgsProcessingFeatureSource) -> QgsCoordinateTransform:
    """QGIS converts the points, with the project's datum shift, so that they land where the map shows them."""
    dem = job.layer("INPUT")
    if dem.crs().isValid() != points.sourceCrs().isValid():
        lacking = points.sourceName() if dem.crs().isValid() else dem.name()
        job.log("warning", f"{lacking} has no CRS, so the points are taken to be in the DEM's coordinates")
    return QgsCoordinateTransform(points.sourceCrs(), dem.crs(), job.context.transformContext())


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
