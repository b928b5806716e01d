"""demshep:derive"""

from __future__ import annotations

from .fields import Options
from .raster_algorithm import GRID, RasterAlgorithm
from .run import Run


class Derive(RasterAlgorithm):
    """Computes slope, aspect, hillshade, curvature or a partial derivative from the smooth surface itself, on any grid.

    Without a cell size the output has the DEM's grid. A smaller one gives a finer map in one step, without the stripes
    that come from resampling first. A DEM in degrees or feet needs no scale factor.

    With the <b>adaptive</b> method, ridges and gullies finer than the DEM's cells are inferred, not measured.
    <b>Smooth</b> infers nothing. On SRTM, set the noise to 4, or its speckle shows as relief.

    Aspect runs clockwise from north and is void on flat ground. A hillshade runs from 1 to 255. Curvature is in 1/m,
    and positive where the ground is convex.

    For a hillshade that is sharp at any zoom and needs no file, right-click the DEM in the Layers panel and choose
    <i>Show as Smooth Hillshade</i>.
    """

    identifier = job = "derive"
    title = "Derive slope, aspect, hillshade or curvature"
    keywords = (
        "slope,aspect,hillshade,shaded relief,multidirectional,exaggeration,curvature,profile,plan,gradient,derivative"
    )
    front = ("PRODUCT", *GRID, "METHOD", "NOISE")
    output_label = "Derived"

    def check(self, run: Run) -> None:
        run.plan(*self.request(run))

    def contents(self, run: Run, options: Options) -> str:
        return str(options["product"])
