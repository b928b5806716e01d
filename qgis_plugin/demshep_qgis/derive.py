"""demshep:derive"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterEnum, QgsProcessingParameterRasterLayer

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
    TERRAIN,
    THREADS,
    Number,
    choice_label,
    derived_products,
)
from .raster_algorithm import RasterAlgorithm
from .styles import ProductStyle

_LIGHT = [
    Number("azimuth", "Azimuth of the light", decimals=2),
    Number("altitude", "Altitude of the light", decimals=2),
]
_ADVANCED = [MORE_INPUTS, *GRID, METHOD, *SURFACE, *SOURCE, *OUTPUT, THREADS]


class Derive(RasterAlgorithm):
    """Computes slope, aspect, hillshade, curvature or a partial derivative from the smooth surface itself, on any grid.

    Without a cell size the output has the DEM's grid. A smaller one gives a finer map in one step, without the stripes
    that come from resampling first. A DEM in degrees or feet needs no scale factor.

    Aspect runs clockwise from north and is void on flat ground. A hillshade runs from 1 to 255. Curvature is in 1/m,
    and positive where the ground is convex.
    """

    identifier = "derive"
    title = "Derive slope, aspect, hillshade or curvature"
    keywords = "slope,aspect,hillshade,shaded relief,curvature,profile,plan,gradient,derivative"

    def initAlgorithm(self, configuration: Any = None) -> None:
        labels = [choice_label(product) for product in derived_products()]
        self.add(QgsProcessingParameterRasterLayer("INPUT", "Input DEM"), "A raster of heights.")
        self.add(QgsProcessingParameterEnum("PRODUCT", "Product", labels, defaultValue=0), "What to compute.")
        self.add_options([RESOLUTION, *TERRAIN, *_LIGHT, CELL_HEIGHT, *_ADVANCED])
        self.add_output("Derived")

    def options(self, job: Job) -> dict[str, Any]:
        product = derived_products()[job.choice("PRODUCT")]
        return {"product": product, **job.options([RESOLUTION, *TERRAIN, *_LIGHT, *_ADVANCED])}

    def work(self, job: Job) -> dict[str, Any]:
        source, options = self.request(job)
        output = self.parameterAsOutputLayer(job.parameters, "OUTPUT", job.context)
        grid = job.write(
            lambda again: job.demshep.derive_file(source, output, overwrite=again, **options, **job.monitor())
        )
        if details := self.finish(job, output, grid, options["product"]):
            details.setPostProcessor(ProductStyle(options["product"], output))
        return {"OUTPUT": output}
