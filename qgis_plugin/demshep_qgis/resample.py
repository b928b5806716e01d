"""demshep:resample"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterEnum, QgsProcessingParameterRasterLayer

from . import gdal_methods
from .job import Job
from .parameters import (
    CELL_HEIGHT,
    GRID,
    METHOD,
    MORE_INPUTS,
    OUTPUT,
    RESOLUTION,
    SOURCE,
    SURFACE,
    THREADS,
    catalogue,
    sentence,
)
from .raster_algorithm import RasterAlgorithm

# Models and scripts store a method by its position, so a new one goes at the end.
_METHODS = [
    ("smooth", "Multinode Shepard (smooth)"),
    ("classic", "Multinode Shepard (classic)"),
    ("cubicspline", "Cubic B-spline (built in)"),
    ("cubic", "Cubic (built in)"),
    ("lanczos", "Lanczos (built in)"),
    ("bilinear", "Bilinear (built in)"),
    ("adaptive", "Multinode Shepard (adaptive, most accurate)"),
]
_ADVANCED = [MORE_INPUTS, *GRID, *SURFACE, *SOURCE, *OUTPUT, THREADS]


class Resample(RasterAlgorithm):
    """Resamples a DEM to another cell size, grid or CRS. Choose the DEM and a cell size; the rest is optional.

    <b>Adaptive</b> is the most accurate. It infers ridges and gullies from the heights around them, and removes the
    terraces of a DEM in whole metres. That detail is inferred, not measured. <b>Smooth</b> is faster, infers nothing
    and passes through every height, terraces included. <b>Classic</b> is the method as first published, which shows
    creases in a hillshade. With all three, voids keep their size and are never blended into heights.

    The <b>built-in</b> methods are those of Warp (reproject). They run through QGIS's GDAL onto the same grid, so you
    can compare methods by changing this one field. <i>Assess resampling methods</i> measures which suits your terrain.

    Heights are written as floating point. Where the new cells are at least twice
    the old, the Shepard methods average by area. For water or cliffs, tick <i>No overshoot</i> under the advanced
    parameters.
    """

    identifier = "resample"
    title = "Resample DEM"
    keywords = (
        "resample,warp,spline,b-spline,cubic,lanczos,bilinear,interpolate,interpolation,reproject,resolution,"
        "cell size,pixel size,upsample,downsample,align"
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        option = catalogue(self.catalogue)["method"]
        words, labels = zip(*_METHODS)
        method = QgsProcessingParameterEnum("METHOD", "Method", labels, defaultValue=words.index(option["default"]))
        method.setGuiDefaultValueOverride(words.index(METHOD.preselected))
        self.add(QgsProcessingParameterRasterLayer("INPUT", "Input DEM"), "A raster of heights.")
        self.add_options([RESOLUTION])
        self.add(
            method,
            f"{sentence(option['help'])}. The built-in methods are GDAL's, on the same grid.",
        )
        self.add_options([CELL_HEIGHT, *_ADVANCED])
        self.add_output("Resampled")

    def options(self, job: Job) -> dict[str, Any]:
        options = job.options([RESOLUTION, *_ADVANCED])
        method, _ = _METHODS[job.choice("METHOD")]
        if method in catalogue(self.catalogue)["method"]["choices"]:
            return {**options, "method": method}
        for field in SURFACE:
            if options.pop(field.name, None) is not None:
                job.log("warning", f"`{field.name}` is ignored, since it applies only to the Shepard methods")
        return options

    def work(self, job: Job) -> dict[str, Any]:
        source, options = self.request(job)
        output = self.parameterAsOutputLayer(job.parameters, "OUTPUT", job.context)
        method, _ = _METHODS[job.choice("METHOD")]
        if "method" in options:
            grid = job.write(
                lambda again: job.demshep.resample_file(source, output, overwrite=again, **options, **job.monitor())
            )
        else:
            grid = gdal_methods.resample(job, source, output, method, options)
        self.finish(job, output, grid, method)
        return {"OUTPUT": output}
