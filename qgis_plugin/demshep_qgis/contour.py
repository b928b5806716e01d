"""demshep:contour"""

from __future__ import annotations

from typing import Any, ClassVar

from qgis.core import QgsProcessing

from . import layers
from .contour_style import ContourStyle
from .fields import Field, Number, Options
from .run import Run
from .vector_algorithm import VectorAlgorithm


class _Interval(Number):
    """A bare number, since it is a height and no distance on the map."""

    def parameters(self) -> list[Any]:
        (parameter,) = super().parameters()
        parameter.setDescription("Interval, in the DEM's unit of height")
        parameter.setHelp("The height between lines. If it is not set, a round one is chosen that suits the relief.")
        return [parameter]


class Contour(VectorAlgorithm):
    """Traces smooth contour lines, which never cross, from a DEM or from several tiles.

    Each line has the fields <i>height</i> and <i>is_index</i>. The layer comes styled, with heavier and labelled index
    lines. Leave the interval unset to have a round one chosen.

    With the <b>adaptive</b> method, ridges and gullies finer than the DEM's cells are inferred, not measured, and
    heights in whole metres leave no steps. <b>Smooth</b> infers nothing. On SRTM, set the noise to 4, or its speckle
    shows as small rings.
    """

    identifier = job = "contour"
    title = "Contour lines"
    keywords = "contour,contours,isoline,isohypse,isobath,index,smooth,topographic,map,line,vector"
    front = ("INTERVAL", "MIN_LENGTH", "METHOD", "NOISE")
    own_fields: ClassVar[dict[str, type[Field]]] = {"interval": _Interval}
    output_label = "Contours"
    output_type = QgsProcessing.SourceType.TypeVectorLine

    def more_inputs(self, run: Run) -> tuple[list[str], Options]:
        return [], layers.operation(run.context.transformContext(), run.layer("INPUT").crs(), run.output_crs())

    def work(self, run: Run) -> dict[str, Any]:
        results = super().work(run)
        if run.context.willLoadLayerOnCompletion(results["OUTPUT"]):
            details = run.context.layerToLoadOnCompletionDetails(results["OUTPUT"])
            if details.name == self.output_label:
                details.name = f"{layers.without_secrets(run.layer('INPUT').name())} (contours)"
            has_index = not run.given("LEVELS") and run.text("INDEX") != "0"
            details.setPostProcessor(ContourStyle(run.text("FIELD") or "height", has_index))
        return results
