"""demshep:profile"""

from __future__ import annotations

from typing import ClassVar

from qgis.core import QgsProcessing, QgsProcessingParameterFeatureSource

from . import inputs, layers
from .fields import Field, Metres, Options
from .run import Run
from .vector_algorithm import VectorAlgorithm


class _Step(Metres):
    suggested = "10"


class Profile(VectorAlgorithm):
    """Samples the smooth surface along lines, for cross-sections and long profiles, or drapes the lines in 3D.

    Each point has its line's number and fields, the distance along the line in metres, x, y and the height. The lines
    may be in any CRS. To draw a profile in a spreadsheet, save the output as CSV.

    With the <b>adaptive</b> method, detail between the DEM's cells is inferred, not measured. <b>Smooth</b> infers
    nothing.
    """

    identifier = "profile"
    job = "sample"
    title = "Profiles along lines"
    keywords = "profile,cross-section,section,transect,chainage,line,drape,3d,sample,river,road"
    front = ("STEP", "DRAPE", "PRODUCT", "METHOD", "NOISE")
    left_out = ("points_crs", "columns", "layer", "encoding")
    own_fields: ClassVar[dict[str, type[Field]]] = {"step": _Step}
    output_label = "Profiles"

    def add_inputs(self) -> None:
        super().add_inputs()
        lines = QgsProcessingParameterFeatureSource("LINES", "Lines", [QgsProcessing.SourceType.TypeVectorLine])
        self.add(lines, "Where to sample, in any CRS.")

    def more_inputs(self, run: Run) -> tuple[list[str], Options]:
        path, layer, crs = inputs.vector_file(run, "LINES")
        if layers.operation(run.context.transformContext(), crs, run.layer("INPUT").crs()):
            run.log(
                "warning",
                "the lines are converted by PROJ's choice of datum transformation, not by the project's; "
                "to use that, reproject them to the DEM's CRS first",
            )
        return [path], {"layer": layer or None, "points_crs": layers.crs_definition(crs) if crs.isValid() else None}
