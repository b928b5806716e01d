"""Shows the library's options as Processing parameters, and reads them back.

An option's kind chooses its field, so a new option needs nothing here. The few that QGIS shows in a way of its own
are listed in _BY_NAME.
"""

from __future__ import annotations

import re
from typing import Any, ClassVar

from qgis.core import (
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsProcessing,
    QgsProcessingFeatureSource,
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from . import inputs
from .catalogue import Option, parameter_id, sentence
from .layers import crs_definition, source_of
from .run import Run

Options = dict[str, Any]

# The library's help speaks of the command here.
_HELP = {
    "factor": "Divides the cell size, in place of giving one. Below 1, cells grow.",
    "bbox": "The area to cover, in any CRS.",
    "dst_crs": "Reprojects to this CRS, in the same interpolation. If both it and the DEM's CRS have a vertical part, "
    "the heights are converted.",
    "convert_heights": "Heights change between geoids, the ellipsoid, feet and depths by PROJ's operations.",
    "cutline": "Cells whose centres lie outside these polygons become voids.",
    "noise": "How far the heights scatter about the true ground, in their own unit. Plains come out flat, while "
    "scarps and ridges stay. Use 4 for SRTM and NASADEM, and try 8 for ASTER GDEM and 1 for the Copernicus DEM. Leave "
    "it empty for LiDAR and national DEMs: too high a value removes real detail. It needs the adaptive method.",
    "step": "Measured on the ground, whatever the CRS.",
    "add_input": "They make one surface with the DEM, and later ones lie on top.",
    "co": "GDAL creation options, such as COMPRESS=DEFLATE|PREDICTOR=3.",
}
# An empty spin box steps up from its least value, which would otherwise be minus a billion.
_NEVER_NEGATIVE = {"factor", "power", "noise", "z_factor", "exaggeration", "contour_interval", "interval", "threshold"}
# A third of an arc-second is 0.0000925926 degrees.
_DECIMALS_OF_DEGREES = 10


class Field:
    """An option that is typed as it is on the command line. The other kinds differ in their widget."""

    def __init__(self, option: Option, layer: str = "INPUT") -> None:
        """``layer`` is the parameter of the raster that the option belongs to."""
        self.option = option
        self.layer = layer
        self.id = parameter_id(option.name)

    def parameters(self) -> list[Parameter]:
        """Returns the option's parameters, of which most options have one."""
        parameter = self.widget()
        own_help = _HELP.get(self.option.name) if self.option.kind != "integers" else None
        parameter.setHelp(own_help or sentence(self.option.help) + ".")
        return [parameter]

    def widget(self) -> Parameter:
        label, default = self.option.label, self.option.default
        if "," in self.option.value or self.option.kind in ("integers", "numbers"):
            label += ", separated by commas"
        return QgsProcessingParameterString(self.id, label, default or None, optional=not default)

    def value(self, run: Run) -> Any:
        """Returns the option's value, or None to leave it at its default. The library parses and checks it."""
        text = run.text(self.id)
        return text if text and text != self.option.default else None

    def read(self, run: Run) -> Options:
        value = self.value(run)
        return {} if value is None else {self.option.name: value}


class Pairs(Field):
    def value(self, run: Run) -> list[str] | None:
        return [pair for pair in re.split(r"\s*\|\s*|\s+(?=\w+=)", run.text(self.id)) if pair] or None


def _spin_box(name: str, label: str, decimals: int, default: str = "", signed: bool = False) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Double if decimals else QgsProcessingParameterNumber.Type.Integer
    number = (float if decimals else int)(default) if default else None
    parameter = QgsProcessingParameterNumber(name, label, kind, number, optional=number is None)
    if not signed:
        parameter.setMinimum(0)
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    return parameter


class Number(Field):
    def widget(self) -> Parameter:
        name, whole = self.option.name, self.option.kind == "integer"
        decimals = 0 if whole else 8 if name == "z_factor" else 4
        signed = not whole and name not in _NEVER_NEGATIVE
        return _spin_box(self.id, self.option.label, decimals, self.option.default, signed)

    def value(self, run: Run) -> str | None:
        text = run.text(self.id)
        # A dialog fills in every default, and the library refuses some options where they have no effect.
        return None if not text or (self.option.default and float(text) == float(self.option.default)) else text


class Metres(Field):
    """A distance on the ground, whatever the unit of the CRS."""

    suggested: ClassVar[str] = ""  # with a suggestion, the field cannot be left empty

    def widget(self) -> Parameter:
        return _spin_box(self.id, f"{self.option.label}, in metres", decimals=4, default=self.suggested)

    def value(self, run: Run) -> str | None:
        metres = run.text(self.id) or self.suggested
        return f"{metres}m" if metres else None


class Switch(Field):
    def widget(self) -> Parameter:
        return QgsProcessingParameterBoolean(self.id, self.option.label, self.option.default == "true")

    def value(self, run: Run) -> bool | None:
        return None if run.switch(self.id) == (self.option.default == "true") else run.switch(self.id)


class Choice(Field):
    """An option without a fixed default gets "Automatic" as its first choice."""

    def words(self) -> list[str]:
        return list(self.option.choices if self.option.default else ["", *self.option.choices])

    def labels(self) -> list[str]:
        return [self.option.choice_label(word) or "Automatic" for word in self.words()]

    def word(self, run: Run) -> str:
        return self.words()[run.choice(self.id)]

    def widget(self) -> Parameter:
        default = self.words().index(self.option.default) if self.option.default else 0
        return QgsProcessingParameterEnum(self.id, self.option.label, self.labels(), defaultValue=default)

    def value(self, run: Run) -> str | None:
        return None if self.word(run) == self.option.default else self.word(run)


class Method(Choice):
    """The dialog preselects the most accurate method. Scripts and models keep the option's default."""

    def widget(self) -> Parameter:
        parameter = super().widget()
        parameter.setGuiDefaultValueOverride(self.words().index("adaptive"))
        return parameter

    def value(self, run: Run) -> str | None:
        # Noise chooses the method only where none has been chosen.
        return self.word(run) if run.given(self.id) else None


class Product(Choice):
    """What is derived from the heights."""

    def words(self) -> list[str]:
        return [word for word in self.option.choices if word != "height"]

    def value(self, run: Run) -> str:
        return self.word(run)


class Products(Product):
    def widget(self) -> Parameter:
        return QgsProcessingParameterEnum(self.id, self.option.label, self.labels(), allowMultiple=True, optional=True)

    def value(self, run: Run) -> Any:
        if not run.given(self.id):
            return None
        chosen = run.algorithm.parameterAsEnums(run.parameters, self.id, run.context)
        return [self.words()[index] for index in dict.fromkeys(chosen)]


class Band(Field):
    def widget(self) -> Parameter:
        if not self.layer:
            return _spin_box(self.id, self.option.label, decimals=0)
        return QgsProcessingParameterBand(self.id, self.option.label, None, self.layer, optional=True)


class Raster(Field):
    def widget(self) -> Parameter:
        return QgsProcessingParameterRasterLayer(self.id, self.option.label, optional=True)

    def value(self, run: Run) -> str | None:
        return inputs.raster(run, self.id, of_heights=self.option.kind != "grid") if run.given(self.id) else None


class Tiles(Field):
    """``inputs.dem`` reads these with the DEM."""

    def widget(self) -> Parameter:
        rasters = QgsProcessing.SourceType.TypeRaster
        return QgsProcessingParameterMultipleLayers(self.id, self.option.label, rasters, optional=True)

    def value(self, run: Run) -> None:
        return None


class Polygons(Field):
    """QGIS reads the polygons, so any layer or selection will do. They travel as GeoJSON.

    A cutline is in the output's CRS. Other polygons apply to the DEM's own cells, and are in its CRS.
    """

    # An edge is straight in its own CRS, and so a curve in another. It is cut into this many to the layer's size.
    _PIECES: ClassVar[int] = 1000

    def widget(self) -> Parameter:
        polygons = [QgsProcessing.SourceType.TypeVectorPolygon]
        return QgsProcessingParameterFeatureSource(self.id, self.option.label, polygons, optional=True)

    def read(self, run: Run) -> Options:
        if not run.given(self.id):
            return {}
        source = run.algorithm.parameterAsSource(run.parameters, self.id, run.context)
        if source is None:
            raise run.error(run.algorithm.invalidSourceError(run.parameters, self.id))
        is_cutline = self.option.name == "cutline"
        crs = run.output_crs() if is_cutline else run.layer(self.layer).crs()
        transform = QgsCoordinateTransform(source.sourceCrs(), crs, run.context.transformContext())
        extent = source.sourceExtent()
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        texts = []
        for feature in source.getFeatures(QgsFeatureRequest().setNoAttributes(), unchecked):
            geometry = feature.geometry()
            geometry.convertToStraightSegment()
            if not transform.isShortCircuited() and transform.isValid() and not geometry.isEmpty():
                geometry = geometry.densifyByDistance((extent.width() + extent.height()) / self._PIECES)
                geometry.transform(transform)
            texts.append(geometry.asJson())
        members = ['"type": "GeometryCollection"', f'"geometries": [{",".join(texts)}]']
        if not is_cutline and crs.authid().startswith("EPSG:"):
            members.append(f'"crs": {{"type": "name", "properties": {{"name": "{crs.authid()}"}}}}')
        options = {self.option.name: f"{{{', '.join(members)}}}"}
        if is_cutline and crs.isValid():
            options["cutline_crs"] = crs_definition(crs)
        return options


class Crs(Field):
    def widget(self) -> Parameter:
        return QgsProcessingParameterCrs(self.id, self.option.label, optional=True)

    def value(self, run: Run) -> str | None:
        crs = run.crs(self.id)
        # The library words the error for a text that QGIS does not know, which must not pass for "no CRS".
        return crs_definition(crs) if crs.isValid() else run.text(self.id) or None


class TargetCrs(Crs):
    """QGIS's list of CRSs has no place for the library's "utm", so that is a check box."""

    def parameters(self) -> list[Parameter]:
        utm = QgsProcessingParameterBoolean("UTM", "Reproject to the local UTM zone", False)
        utm.setHelp("In place of a target CRS. It gives a DEM in degrees square cells in metres.")
        vertical = QgsProcessingParameterString("DST_VERTICAL", "Target vertical CRS", optional=True)
        vertical.setHelp("Converts the heights to this, such as EPSG:3855 for EGM2008 or EPSG:5703 for NAVD88.")
        return [*super().parameters(), utm, vertical]

    def value(self, run: Run) -> str | None:
        crs = super().value(run)
        if crs and run.switch("UTM"):
            raise run.error("`dst_crs` and `utm` both set the CRS; give only one")
        return _with_vertical(run, "utm" if run.switch("UTM") else crs, "DST_VERTICAL")


class ConvertHeights(Choice):
    """QGIS's list of CRSs has no vertical ones, so the vertical part of ``src_crs`` is typed beside this choice."""

    def parameters(self) -> list[Parameter]:
        if not self.layer:
            return super().parameters()
        vertical = QgsProcessingParameterString("SRC_VERTICAL", "Vertical CRS of inputs that state none", optional=True)
        vertical.setHelp("Such as EPSG:5773 for SRTM, or EPSG:3855 for Copernicus.")
        return [vertical, *super().parameters()]

    def read(self, run: Run) -> Options:
        options = super().read(run)
        if self.layer and run.text("SRC_VERTICAL"):
            assigned = source_of(run.layer(self.layer), nodata_band=None).options.get("src_crs")
            options["src_crs"] = _with_vertical(run, assigned, "SRC_VERTICAL")
        return options


def _with_vertical(run: Run, horizontal: str | None, parameter: str) -> str | None:
    """Returns a CRS with the vertical part that a parameter names. Either may be missing."""
    vertical = run.text(parameter)
    if not horizontal or not vertical:
        return horizontal or vertical or None
    if not re.fullmatch(r"utm|EPSG:\d+", horizontal) or not re.fullmatch(r"(?i)EPSG:\d+", vertical):
        raise run.error(f"{vertical} can join another CRS only if both have EPSG codes; define a compound CRS instead")
    return f"{horizontal}+{vertical.partition(':')[2]}"


class HeightsCrs(Crs):
    """Points keep their coordinates, so only the vertical part of this CRS counts."""

    def parameters(self) -> list[Parameter]:
        parameter = self.widget()
        parameter.setHelp("Converts the heights to the vertical part of this CRS, such as the ellipsoid of EPSG:4979.")
        return [parameter]


class Extent(Field):
    """QGIS's extent carries its own CRS, and the option is in the output's."""

    def widget(self) -> Parameter:
        return QgsProcessingParameterExtent(self.id, self.option.label, optional=True)

    def read(self, run: Run) -> Options:
        if not run.given(self.id):
            return {}
        crs = run.output_crs()
        options: Options = {}
        if run.given("UTM") and run.switch("UTM"):
            # Only the library knows the zone, so it converts the extent.
            crs = run.algorithm.parameterAsExtentCrs(run.parameters, self.id, run.context)
            options = {"bbox_crs": crs_definition(crs)} if crs.isValid() else {}
        box = run.algorithm.parameterAsExtent(run.parameters, self.id, run.context, crs)
        return {self.option.name: [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()], **options}


class Resolution(Field):
    """The option takes X[,Y] in metres or in the units of the CRS, and a spin box takes one bare number."""

    def parameters(self) -> list[Parameter]:
        metres = _spin_box("CELL_SIZE", "Cell size in metres", decimals=4)
        metres.setHelp("The side of a cell on the ground, also where the CRS is in degrees or feet.")
        x = _spin_box(self.id, "Cell size in the units of the output's CRS", _DECIMALS_OF_DEGREES)
        x.setHelp("In place of a size in metres.")
        y = _spin_box(f"{self.id}_Y", "North-south cell size in those units, for oblong cells", _DECIMALS_OF_DEGREES)
        y.setHelp("The cell size in the units of the CRS is then the size from east to west.")
        return [metres, x, y]

    def value(self, run: Run) -> str | None:
        metres, x, y = (run.text(name) for name in ("CELL_SIZE", self.id, f"{self.id}_Y"))
        if y and not x:
            raise run.error("`target_resolution_y` needs `resolution` too, which is then the size from east to west")
        if metres and x:
            raise run.error("`cell_size` and `resolution` both set the cell size; give only one")
        if metres:
            return f"{metres}m"
        return f"{x},{y}" if y else x or None


class Output(Field):
    """A file that is written besides the main output, if it is asked for."""

    def widget(self) -> Parameter:
        return QgsProcessingParameterFileDestination(self.id, self.option.label, "", None, True, False)

    def value(self, run: Run) -> str | None:
        return run.algorithm.parameterAsFileOutput(run.parameters, self.id, run.context) or None


_BY_KIND: dict[str, type[Field]] = {
    "switch": Switch,
    "choice": Choice,
    "type": Choice,
    "integer": Number,
    "number": Number,
    "length": Metres,
    "extent": Extent,
    "pairs": Pairs,
    "crs": Crs,
    "raster": Raster,
    "grid": Raster,
    "polygons": Polygons,
    "output": Output,
}
_BY_NAME: dict[str, type[Field]] = {
    "resolution": Resolution,
    "dst_crs": TargetCrs,
    "convert_heights": ConvertHeights,
    "method": Method,
    "band": Band,
    "add_input": Tiles,
}


def field_class(option: Option) -> type[Field]:
    if option.name == "product":
        return Products if option.kind == "choices" else Product
    if option.name == "dst_crs" and option.group == "source":
        return HeightsCrs
    return _BY_NAME.get(option.name) or _BY_KIND.get(option.kind, Field)
