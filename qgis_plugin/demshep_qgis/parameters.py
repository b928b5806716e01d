"""Shows demshep's options as Processing parameters, and reads them back.

Choices, defaults and help come from options.json, which the packaging copies from the library's own list.
"""

from __future__ import annotations

import functools
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsProcessing,
    QgsProcessingFeatureSource,
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

if TYPE_CHECKING:
    from .job import Job

Option = dict[str, Any]

_CHOICE_LABELS = {
    "point": "Heights at their centres (point)",
    "mean": "Means over their areas (mean)",
    "auto": "Unknown (auto)",
    "dzdx": "dz/dx",
    "dzdy": "dz/dy",
}


@functools.cache
def catalogue(job: str) -> dict[str, Option]:
    """The options of "resample" (which derive and sample share), "compare" or "assess", by name."""
    lists = json.loads(Path(__file__).with_name("options.json").read_text(encoding="utf-8"))
    return {option["name"]: option for option in lists[job]}


def derived_products() -> list[str]:
    return [product for product in catalogue("resample")["product"]["choices"] if product != "height"]


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def choice_label(word: str) -> str:
    return _CHOICE_LABELS.get(word) or sentence(word.replace("-", " "))


def crs_definition(crs: QgsCoordinateReferenceSystem) -> str:
    """A CRS as GDAL reads it. GDAL does not know the codes of a user's own CRSs."""
    code: str = crs.authid()
    if code.startswith("EPSG:"):
        return code
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL))


@dataclass(frozen=True)
class Text:
    """An option that is typed as it is on the command line. The other kinds differ in their widget."""

    name: str
    label: str
    basic: bool = False
    help: str = ""  # in place of the library's, where that speaks of the command

    @property
    def id(self) -> str:
        return "TARGET_RESOLUTION" if self.name == "resolution" else self.name.upper()

    def define(self, option: Option) -> QgsProcessingParameterDefinition:
        parameter = self._widget(option)
        parameter.setHelp(self.help or sentence(option["help"]) + ".")
        if not self.basic:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        return parameter

    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(
            self.id, self.label, option["default"] or None, optional=not option["default"]
        )

    def read(self, job: Job, option: Option) -> Any:
        """Returns the option's value, or None to leave it at its default. The library parses and checks it."""
        return job.text(self.id) or None


class CreationOptions(Text):
    def read(self, job: Job, option: Option) -> list[str] | None:
        return [pair for pair in re.split(r"\s*\|\s*|\s+(?=\w+=)", job.text(self.id)) if pair] or None


@dataclass(frozen=True)
class Number(Text):
    decimals: int = 4
    signed: bool = False

    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        kind = QgsProcessingParameterNumber.Type.Double if self.decimals else QgsProcessingParameterNumber.Type.Integer
        default = (float if self.decimals else int)(option["default"]) if option["default"] else None
        parameter = QgsProcessingParameterNumber(self.id, self.label, kind, default, optional=default is None)
        if not self.signed:
            parameter.setMinimum(0)  # or the spin box would step up from minus a billion
        parameter.setMetadata({"widget_wrapper": {"decimals": self.decimals}})
        return parameter


class Switch(Text):
    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBoolean(self.id, self.label, option["default"] == "true")

    def read(self, job: Job, option: Option) -> bool | None:
        value: bool = job.algorithm.parameterAsBoolean(job.parameters, self.id, job.context)
        return None if value == (option["default"] == "true") else value


@dataclass(frozen=True)
class Choice(Text):
    """An option without a fixed default gets "Automatic" as its first choice."""

    preselected: str = ""  # in the dialog; scripts and models keep the option's default

    def _words(self, option: Option) -> list[str]:
        return list(option["choices"] if option["default"] else ["", *option["choices"]])

    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        words = self._words(option)
        labels = [choice_label(word) or "Automatic" for word in words]
        parameter = QgsProcessingParameterEnum(self.id, self.label, labels, defaultValue=words.index(option["default"]))
        if self.preselected:
            parameter.setGuiDefaultValueOverride(words.index(self.preselected))
        return parameter

    def read(self, job: Job, option: Option) -> str | None:
        word = self._words(option)[job.choice(self.id)]
        return None if word == option["default"] else word


@dataclass(frozen=True)
class Band(Text):
    layer: str = "INPUT"

    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBand(self.id, self.label, None, self.layer, optional=True)


class Raster(Text):
    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterRasterLayer(self.id, self.label, optional=True)

    def read(self, job: Job, option: Option) -> str | None:
        return job.raster(self.id) if job.given(self.id) else None


class Tiles(Text):
    """The job reads these with the DEM."""

    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterMultipleLayers(
            self.id, self.label, QgsProcessing.SourceType.TypeRaster, optional=True
        )

    def read(self, job: Job, option: Option) -> None:
        return None


class Mask(Text):
    """QGIS reads the polygons, so any layer or selection will do. They travel as GeoJSON in the output's CRS."""

    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        polygons = [QgsProcessing.SourceType.TypeVectorPolygon]
        return QgsProcessingParameterFeatureSource(self.id, self.label, polygons, optional=True)

    def read(self, job: Job, option: Option) -> str | None:
        if not job.given(self.id):
            return None
        source = job.algorithm.parameterAsSource(job.parameters, self.id, job.context)
        if source is None:
            raise job.error(job.algorithm.invalidSourceError(job.parameters, self.id))
        transform = QgsCoordinateTransform(source.sourceCrs(), job.output_crs(), job.context.transformContext())
        extent, texts = source.sourceExtent(), []
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        for feature in source.getFeatures(QgsFeatureRequest().setNoAttributes(), unchecked):
            geometry = feature.geometry()
            geometry.convertToStraightSegment()
            if not transform.isShortCircuited() and transform.isValid() and not geometry.isEmpty():
                # An edge is straight in its own CRS, and so a curve in the other.
                geometry = geometry.densifyByDistance((extent.width() + extent.height()) / 1000)
                geometry.transform(transform)
            texts.append(geometry.asJson())
        return f'{{"type": "GeometryCollection", "geometries": [{",".join(texts)}]}}'


class Crs(Text):
    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterCrs(self.id, self.label, optional=True)

    def read(self, job: Job, option: Option) -> str | None:
        crs = job.crs(self.id)
        # The library words the error for a text that QGIS does not know, which must not pass for "no CRS".
        return crs_definition(crs) if crs.isValid() else job.text(self.id) or None


class Extent(Text):
    """QGIS's extent carries its own CRS, and the option is in the output's."""

    def _widget(self, option: Option) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterExtent(self.id, self.label, optional=True)

    def read(self, job: Job, option: Option) -> list[float] | None:
        if not job.given(self.id):
            return None
        box = job.algorithm.parameterAsExtent(job.parameters, self.id, job.context, job.output_crs())
        return [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()]


@dataclass(frozen=True)
class Resolution(Number):
    """The option takes X[,Y], and a spin box one number, so Y has a parameter of its own."""

    decimals: int = 10  # a third of an arc-second is 0.0000925926 degrees

    def read(self, job: Job, option: Option) -> str | None:
        x, y = job.text(self.id), job.text(CELL_HEIGHT.id)
        if y and not x:
            raise job.error(f"`{CELL_HEIGHT.name}` needs `{self.name}` too, which is then the width of a cell")
        return (f"{x},{y}" if y else x) or None


CELL_HEIGHT = Number(
    "target_resolution_y",
    "Cell height, for oblong cells",
    help="The height of a cell, if it differs from the cell size, which is then its width.",
    decimals=Resolution.decimals,
)
RESOLUTION = Resolution("resolution", "Cell size (in the units of the output's CRS)", basic=True)
GRID = [
    Number("factor", "Times finer, instead of a cell size", help="Divides the cell size. Below 1, cells grow."),
    Text("size", "Columns,rows (as in 800,600), instead of a cell size"),
    Raster("like", "Match the grid of"),
    Extent("bbox", "Extent", help="The area to cover. QGIS converts it to the output's CRS."),
    Crs("dst_crs", "Target CRS"),
    Switch("target_aligned_pixels", "Align cells to multiples of their size"),
    Switch("north_up", "Turn north-up"),
    Mask("cutline", "Mask layer", help="Cells whose centres lie outside these polygons become voids."),
    Switch("crop_to_cutline", "Crop to the mask layer", help="Shrinks the extent to that of the mask layer."),
]
SURFACE = [
    Choice("cells", "Input cells are"),
    Switch("no_overshoot", "No overshoot"),
    Text("degree", "Degree"),
    Number("power", "Power"),
]
METHOD = Choice("method", "Method", preselected="adaptive")
SRC_NODATA = Text("src_nodata", "Input nodata value")
MORE_INPUTS = Tiles("add_input", "More tiles", help="They make one surface with the DEM, and later ones lie on top.")
SOURCE = [Band("band", "Band"), SRC_NODATA]
TERRAIN = [Choice("slope_unit", "Slope unit"), Number("z_factor", "Z factor", decimals=8)]
OUTPUT = [
    Choice("type", "Output data type"),
    Text("dst_nodata", "Output nodata value"),
    Text("format", "Output format"),
    CreationOptions("co", "Creation options", help="GDAL creation options, such as COMPRESS=DEFLATE|PREDICTOR=3."),
]
THREADS = Number("threads", "Threads (0 for every core)", decimals=0)
