"""demshep:grid"""

from __future__ import annotations

import html
from typing import Any, ClassVar

from osgeo import gdal
from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
)

from . import inputs, layers
from .catalogue import sentence
from .fields import Field, Number
from .raster_algorithm import RasterAlgorithm
from .run import Run

# Each layer's parameter, with that of its field.
_LAYERS = {"INPUT": "Z_FIELD", "MORE": "MORE_Z_FIELD"}
_FIGURES = {"surface": "Mean error in the check", "tin": "Mean error of a TIN in the check"}


class _Noise(Number):
    """The usual help speaks of SRTM."""

    def parameters(self) -> list[QgsProcessingParameterDefinition]:
        parameter = self.widget()
        parameter.setHelp(sentence(self.option.help) + ".")
        return [parameter]


class Grid(RasterAlgorithm):
    """Makes a DEM from survey points, soundings or contours, with a smooth surface that passes through them.

    It has neither the facets of <i>TIN interpolation</i> nor the bull's-eyes of <i>IDW interpolation</i>. From
    contours, heights stay between the neighbouring levels. Add spot heights as the second layer.

    A layer's filter is honoured, and so is <i>Selected features only</i>. Features without a height are left out, and
    the log counts them. Without a cell size, one is chosen from the spacing of the points.

    Cells outside the convex hull of the data are void. The <b>greatest distance</b> voids wide gaps and bays too.
    For noisy points, such as those of a GPS or an echo sounder, give the <b>noise</b>.
    """

    identifier = job = "grid"
    title = "DEM from points or contours"
    keywords = (
        "grid,gridding,interpolate,interpolation,points,contours,tin,idw,spline,survey,soundings,bathymetry,"
        "spot heights,xyz,scattered,topo to raster"
    )
    front = ("CELL_SIZE", "DST_CRS", "UTM", "MAX_DISTANCE", "NOISE", "CHECK")
    # QGIS reads the layers, and the fields of their heights are among the inputs.
    left_out = ("z_field", "columns", "layer", "where", "encoding")
    own_fields: ClassVar[dict[str, type[Field]]] = {"noise": _Noise}
    output_label = "Gridded"

    def add_inputs(self) -> None:
        self._add_layer("INPUT", "Points or contours", "Points, lines or outlines with heights, in any CRS.", False)
        self._add_layer("MORE", "More points or lines", "Such as spot heights. They may have another CRS.", True)

    def _add_layer(self, name: str, label: str, help: str, optional: bool) -> None:
        geometry = [QgsProcessing.SourceType.TypeVectorAnyGeometry]
        self.add(QgsProcessingParameterFeatureSource(name, label, geometry, optional=optional), help)
        self.add(
            QgsProcessingParameterField(_LAYERS[name], "Field of their heights", None, name, optional=True),
            "Leave it empty for heights in Z, or in a field whose name says so.",
        )

    def add_outputs(self) -> None:
        super().add_outputs()
        self.addOutput(QgsProcessingOutputNumber("LEFT_OUT", "Features without a height"))
        for method, label in _FIGURES.items():
            self.addOutput(QgsProcessingOutputNumber(f"{method.upper()}_ERROR", label))

    def work(self, run: Run) -> dict[str, Any]:
        given = [name for name in _LAYERS if run.given(name)]
        files = [_as_shown(run, name) for name in given]
        options = self.options(run) | self.format_option(run)
        options["z_field"] = [run.text(_LAYERS[name]) or "auto" for name in given]
        output = self.parameterAsOutputLayer(run.parameters, "OUTPUT", run.context)
        result = run.job(self.job, [*files, output], options)
        if result.text:
            run.feedback.pushConsoleInfo(result.text)
        self.present(run, _name_of(run, "INPUT"), options, output, result.value)
        check = result.value.get("check", {"points": 0})
        errors = {f"{method.upper()}_ERROR": check[method]["mean"] if check["points"] else None for method in _FIGURES}
        return {"OUTPUT": output, "LEFT_OUT": result.value["left_out"], **errors}


def _name_of(run: Run, parameter: str) -> str:
    return str(run.algorithm.parameterAsSource(run.parameters, parameter, run.context).sourceName())


def _as_shown(run: Run, parameter: str) -> str:
    """Returns one name for a parameter's features, with the layer and the CRS that they have in QGIS."""
    path, layer, crs = inputs.vector_file(run, parameter)
    if layers.operation(run.context.transformContext(), crs, run.output_crs()):
        run.log(
            "warning",
            "the features are converted by PROJ's choice of datum transformation, not by the project's; "
            "to use that, reproject them first",
        )
    if not layer:
        file = gdal.OpenEx(path, gdal.OF_VECTOR)  # It must outlive its layer.
        layer = file.GetLayer(0).GetName()
    system = layers.crs_definition(crs) if crs.isValid() else "NULL"
    shown = run.virtual_file(known_as=_name_of(run, parameter))
    text = (
        f'<OGRVRTDataSource><OGRVRTLayer name="heights"><SrcDataSource>{html.escape(path)}</SrcDataSource>'
        f"<SrcLayer>{html.escape(layer)}</SrcLayer><LayerSRS>{html.escape(system)}</LayerSRS>"
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    gdal.FileFromMemBuffer(shown, text.encode())
    return shown
