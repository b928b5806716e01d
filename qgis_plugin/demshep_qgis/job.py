"""One run of an algorithm: its parameters, layers and feedback, in demshep's terms."""

from __future__ import annotations

import contextlib
import os
import re
import uuid
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsRasterLayer,
)

from . import engine
from .layers import in_authority_order, shown_nodata
from .parameters import MORE_INPUTS, SRC_NODATA, Text, catalogue, crs_definition

if TYPE_CHECKING:
    from .algorithm import Algorithm

_ASCII_TYPE = "AAIGRID_DATATYPE"
_SET_ELSEWHERE = {
    "like": "Resample DEM and “Match the grid of” (LIKE) set to",
    "points_crs": "the point layer's assigned CRS",
}


class Job(contextlib.ExitStack):
    """Use it in a with statement, which removes its virtual files."""

    def __init__(
        self,
        algorithm: Algorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        super().__init__()
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        self.demshep = engine.load()
        self._known_as: dict[str, str] = {}
        self._said: set[str] = set()
        if _ASCII_TYPE not in os.environ:
            # QGIS has GDAL read ASCII grids as Float64, which would give other pixels than the command's.
            self.callback(gdal.SetThreadLocalConfigOption, _ASCII_TYPE, gdal.GetThreadLocalConfigOption(_ASCII_TYPE))
            gdal.SetThreadLocalConfigOption(_ASCII_TYPE, "Float32")

    def given(self, name: str) -> bool:
        value: Any = self.parameters.get(name)
        if value is None or isinstance(value, str):
            return bool(value and value.strip())
        return value != [] and not (hasattr(value, "isNull") and value.isNull())  # QGIS's NULL, or an empty extent

    def text(self, name: str) -> str:
        # QGIS would make 0 of a NULL, and the default of a parameter that is left out.
        if name in self.parameters and not self.given(name):
            return ""
        return str(self.algorithm.parameterAsString(self.parameters, name, self.context)).strip()

    def choice(self, name: str) -> int:
        return int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))

    def crs(self, name: str) -> QgsCoordinateReferenceSystem:
        return self.algorithm.parameterAsCrs(self.parameters, name, self.context)

    def output_crs(self) -> QgsCoordinateReferenceSystem:
        if self.given("LIKE"):
            return self.layer("LIKE").crs()
        return self.crs("DST_CRS") if self.crs("DST_CRS").isValid() else self.layer("INPUT").crs()

    def options(self, fields: Iterable[Text]) -> dict[str, Any]:
        """The keyword arguments for those fields that are set."""
        known = catalogue(self.algorithm.catalogue)
        values = {field.name: field.read(self, known[field.name]) for field in fields if field.name in known}
        return {name: value for name, value in values.items() if value is not None}

    def layer(self, name: str) -> QgsRasterLayer:
        layer = self.algorithm.prepared.get(name) or self.algorithm.parameterAsRasterLayer(
            self.parameters, name, self.context
        )
        if layer is None:
            raise QgsProcessingException(self.algorithm.invalidRasterError(self.parameters, name))
        return layer

    def source(self, layer: QgsRasterLayer) -> tuple[str, dict[str, Any]]:
        """The name by which GDAL opens a layer, and the options that make it mean what it shows in QGIS."""
        if layer.providerType() != "gdal":
            raise QgsProcessingException(
                f"{layer.name()} comes from the {layer.providerType()} provider, not from a file that GDAL reads; "
                "save it as a GeoTIFF first (Export > Save As, raw data)"
            )
        name, *suffixes = str(layer.source()).split("|option:")
        options: dict[str, Any] = {"oo": suffixes} if suffixes else {}
        provider = layer.dataProvider()
        if layer.crs().isValid() and layer.crs() != provider.crs():
            options["src_crs"] = crs_definition(layer.crs())
        if not self.given(SRC_NODATA.id):
            options |= shown_nodata(layer, int(self.text("BAND") or 1))
        return name, options

    def inputs(self) -> tuple[str, dict[str, Any]]:
        """The DEM and any further tiles, as the first one's name and options."""
        name, options = self.source(self.layer("INPUT"))
        if self.given(MORE_INPUTS.id):
            layers = self.algorithm.parameterAsLayerList(self.parameters, MORE_INPUTS.id, self.context)
            more = [self.source(layer) for layer in layers]
            if any(own != options for _, own in more):
                raise QgsProcessingException(
                    "the tiles differ in the CRS, nodata or open options that they have been given in QGIS; "
                    "give them all the same, or save those settings in their files"
                )
            options["add_input"] = [name for name, _ in more]
        return name, options

    def raster(self, name: str) -> str:
        """One name for a layer as it shows in QGIS, where a job has several and no options for each."""
        source, options = self.source(self.layer(name))
        if not options:
            return source
        shown = self.virtual_file(known_as=source)
        with contextlib.suppress(RuntimeError):  # the library says what is wrong when it opens the name
            opened = gdal.OpenEx(source, gdal.OF_RASTER, open_options=options.get("oo", []))
            if "add_nodata" in options:  # the file's own becomes a mask, which leaves room for the other
                opened = gdal.Translate(self.virtual_file(known_as=source), opened, format="VRT", maskBand="mask,1")
            if opened is not None:
                gdal.Translate(
                    shown,
                    opened,
                    format="VRT",
                    outputSRS=options.get("src_crs"),
                    noData=options.get("src_nodata", options.get("add_nodata")),
                )
        return shown

    def operation(self, target: QgsCoordinateReferenceSystem) -> dict[str, Any]:
        """The project's datum transformation from the DEM's CRS to another, if it has chosen one."""
        own, chosen = self.layer("INPUT").crs(), self.context.transformContext()
        pipeline = chosen.calculateCoordinateOperation(own, target)
        if not pipeline or own == target:
            return {}
        return {
            "operation": in_authority_order(pipeline, own, target, chosen.mustReverseCoordinateOperation(own, target))
        }

    def write(self, make: Callable[[bool], Any]) -> Any:
        """Calls make(overwrite). Processing replaces an output unasked, which must not cost a file its other layers."""
        try:
            return make(False)
        except self.demshep.ExistsError as error:
            if "would lose" in str(error):
                raise
        return make(True)

    def virtual_file(self, known_as: str) -> str:
        """Names a VRT in memory that lasts as long as the job. Messages call it what the user does."""
        path = f"/vsimem/demshep-{uuid.uuid4().hex}.vrt"
        self._known_as[path] = self._known_as.get(known_as, known_as)
        self.callback(lambda: gdal.VSIStatL(path) and gdal.Unlink(path))
        return path

    def plan(self, source: str, options: dict[str, Any]) -> Any:
        """The grid, type and nodata of the raster that these options would make. It reads no cells."""
        return self.enter_context(self.demshep._plan.Plan.open(source, options, log=lambda *_: None))

    def monitor(self, start: float = 0, end: float = 1) -> dict[str, Any]:
        """The keyword arguments that connect a call to the log, to Cancel and to a part of the progress bar."""

        def progress(done: float) -> bool:
            self.feedback.setProgress(100 * (start + done * (end - start)))
            return not self.feedback.isCanceled()

        return {"progress": progress, "log": self.log}

    def log(self, level: str, message: str) -> None:
        text = self._reword(message)
        if text not in self._said:  # a built-in method takes two calls, which may find the same
            self._said.add(text)
            (self.feedback.pushWarning if level == "warning" else self.feedback.pushInfo)(text)

    def error(self, message: str) -> QgsProcessingException:
        return QgsProcessingException(self._reword(message))

    def _reword(self, message: str) -> str:
        """Names each option by its label, for the dialog, and by its id, for scripts."""

        def spell(match: re.Match[str]) -> str:
            parameter = self.algorithm.parameterDefinition(Text(match[1], "").id)
            if parameter is None:
                return _SET_ELSEWHERE.get(match[1], match[0])
            label = re.split(r", | \(", parameter.description())[0]
            return f"“{label}” ({parameter.name()})"

        for path, name in self._known_as.items():
            message = message.replace(path, name)
        return re.sub(r"`(\w+)`", spell, message)
