"""demshep:resample"""

from __future__ import annotations

from typing import Any, ClassVar

from . import gdal_methods
from .catalogue import options_of
from .fields import Field, Method, Options
from .layers import Source
from .raster_algorithm import GRID, RasterAlgorithm
from .run import Run

# Models and scripts store a method by its position, so a new one goes at the end.
_METHODS = {
    "smooth": "Multinode Shepard (smooth)",
    "classic": "Multinode Shepard (classic)",
    "cubicspline": "Cubic B-spline (built in)",
    "cubic": "Cubic (built in)",
    "lanczos": "Lanczos (built in)",
    "bilinear": "Bilinear (built in)",
    "adaptive": "Multinode Shepard (adaptive, most accurate)",
}


class _AnyMethod(Method):
    """The library's methods, and GDAL's beside them."""

    def words(self) -> list[str]:
        return list(_METHODS)

    def labels(self) -> list[str]:
        return list(_METHODS.values())

    def value(self, run: Run) -> str | None:
        return super().value(run) if self.word(run) in self.option.choices else None


class Resample(RasterAlgorithm):
    """Makes a DEM finer or coarser, reprojects it, or clips it. Choose the DEM, and a cell size or times finer.

    The cell size is in metres on the ground, also for a DEM in degrees such as SRTM or Copernicus. More tiles and
    clipping polygons are under the advanced parameters.

    <b>Adaptive</b> infers ridges and gullies from the heights around them, and removes the terraces of a DEM in whole
    metres. That detail is inferred, not measured, and can be wrong at any one place. Against finer surveys, its error
    on published DEMs is 2% below that of cubic resampling; on DEMs that were averaged from finer data, 17% below.
    On SRTM, set the noise to 4, or its speckle turns into ridges; heights and slopes then err 6% and 8% less than
    with cubic. For LiDAR, leave the noise empty.

    <b>Smooth</b> is faster, infers nothing and passes through every height. It is as accurate as cubic, and better at
    borders and voids. <b>Classic</b> is the method as first published, which shows creases in a hillshade.

    The <b>built-in</b> methods are those of Warp (reproject), on the same grid, so you can compare methods by changing
    this one field. <i>Assess resampling methods</i> measures which suits your terrain.

    Cells at least twice the size of the old ones are means, unless you ask for the lowest or highest heights.
    """

    identifier = job = "resample"
    title = "Resample DEM"
    keywords = (
        "resample,warp,spline,b-spline,cubic,lanczos,bilinear,interpolate,interpolation,reproject,utm,resolution,"
        "cell size,pixel size,upsample,downsample,aggregate,align,mosaic,merge,tiles,clip,crop,mask,denoise,smooth,srtm"
    )
    front = (*GRID, "METHOD", "NOISE")
    own_fields: ClassVar[dict[str, type[Field]]] = {"method": _AnyMethod}
    output_label = "Resampled"

    def check(self, run: Run) -> None:
        source, options = self.request(run)
        _refuse_conversion_by_gdal(run, run.plan(source, options), options)

    def options(self, run: Run) -> Options:
        options = super().options(run)
        if _built_in(run):
            for name in gdal_methods.without_effect(options):
                del options[name]
                run.log("warning", f"`{name}` is ignored, since it applies only to the Shepard methods")
        return options

    def write(self, run: Run, source: Source, output: str) -> Any:
        if _built_in(run):
            _refuse_conversion_by_gdal(run, run.plan(*source), source.options)
            return gdal_methods.resample(run, source, output, _method(run))
        return super().write(run, source, output)

    def contents(self, run: Run, options: Options) -> str:
        return "adaptive" if float(options.get("noise", 0)) else _method(run)


def _refuse_conversion_by_gdal(run: Run, plan: Any, options: Options) -> None:
    """GDAL's warp only moves the heights, so it would leave the old numbers under the target's vertical CRS."""
    if _built_in(run) and "DEMSHEP_HEIGHT_OPERATION" in plan.metadata and {"dst_crs", "like"} & options.keys():
        raise run.error(
            "the target has another vertical CRS, and the built-in methods do not convert heights; "
            "choose a Shepard method, or set `convert_heights` to never"
        )


def _method(run: Run) -> str:
    return list(_METHODS)[run.choice("METHOD")]


def _built_in(run: Run) -> bool:
    return _method(run) not in options_of("resample")["method"].choices
