"""demshep:merge"""

from __future__ import annotations

from typing import Any, ClassVar

from qgis.core import QgsProcessing, QgsProcessingParameterMultipleLayers, QgsProcessingParameterRasterDestination
from qgis.core import QgsProcessingParameterDefinition as Parameter

from .fields import Choice, Extent, Field, Options
from .layers import Source, crs_definition
from .raster_algorithm import RasterAlgorithm
from .run import Run


class _OnTop(Choice):
    """Layers are ticked in no particular order, so here the finest lies on top by default."""

    def labels(self) -> list[str]:
        return [{"last": "The last in the list", "finest": "The finest"}[word] for word in self.words()]

    def widget(self) -> Parameter:
        parameter = super().widget()
        parameter.setDefaultValue(self.words().index("finest"))
        return parameter


class _Extent(Extent):
    """Only the library knows which layer lends the CRS, so it converts the extent."""

    def read(self, run: Run) -> Options:
        crs = run.algorithm.parameterAsExtentCrs(run.parameters, self.id, run.context)
        if not run.given(self.id) or not crs.isValid():
            return super().read(run)
        box = run.algorithm.parameterAsExtent(run.parameters, self.id, run.context, crs)
        edges = [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()]
        return {self.option.name: edges, "bbox_crs": crs_definition(crs)}


class Merge(RasterAlgorithm):
    """Makes one DEM of several that may differ in cell size and CRS, such as a LiDAR survey and the DEM around it.

    The finest lies on top and keeps every height, and the result has its cells and its CRS. The DEMs below show around
    it and in its holes.

    Surveys seldom agree where they meet. Give a <b>blend distance</b>, and the lower one is bent to meet the upper one
    over that distance, so that no cliff is left. A few hundred metres suit LiDAR in SRTM. Without it, the log tells the
    height of any step. A step that is the same all around often means another vertical datum.

    To fill the voids of one DEM from another, put the one with the voids last, and let the last lie on top.
    """

    identifier = "merge"
    job = "resample"
    title = "Merge DEMs"
    keywords = "merge,mosaic,blend,feather,seam,step,combine,join,patch,stitch,fuse,lidar,survey,tiles,void"
    front = ("ON_TOP", "BLEND", "CELL_SIZE", "DST_CRS", "METHOD")
    left_out = ("add_input", "fill_within", "cut_out")
    own_fields: ClassVar[dict[str, type[Field]]] = {"on_top": _OnTop, "bbox": _Extent}
    output_label = "Merged"

    def add_inputs(self) -> None:
        layers = QgsProcessingParameterMultipleLayers("INPUT", "DEMs", QgsProcessing.SourceType.TypeRaster)
        layers.setMinimumNumberInputs(2)
        self.add(layers, "Rasters of heights. Of those that are equally fine, a later one lies on top.")

    def add_outputs(self) -> None:
        super().add_outputs()
        self.add(
            QgsProcessingParameterRasterDestination("SOURCE_MAP", "Source of each cell", None, True, False),
            "It has the number of the DEM that each cell comes from, counted from 1 in the order of the list.",
        )

    def request(self, run: Run) -> Source:
        source = super().request(run)
        if any(layer.crs() != run.layer("INPUT").crs() for layer in run.layers("INPUT")):
            source.options.pop("operation", None)  # The project's choice is for one of the CRSs alone.
        return source

    def check(self, run: Run) -> None:
        run.plan(*self.request(run))

    def write(self, run: Run, source: Source, output: str) -> Any:
        return super().write(run, Source(source.name, {**source.options, "source_map": self._source_map(run)}), output)

    def work(self, run: Run) -> dict[str, Any]:
        return {**super().work(run), "SOURCE_MAP": self._source_map(run)}

    def _source_map(self, run: Run) -> str | None:
        return self.parameterAsOutputLayer(run.parameters, "SOURCE_MAP", run.context) or None
