"""The layers that a run's parameters name, as the library takes them."""

from __future__ import annotations

import contextlib
from typing import Any

from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer

from . import layers
from .layers import Source
from .run import Run


def dem(run: Run) -> Source:
    """Returns the DEM of INPUT. Its further layers, and those of ADD_INPUT, are in the option of that name."""
    tiles = run.layers("INPUT") + (run.layers("ADD_INPUT") if run.given("ADD_INPUT") else [])
    first, *others = (_heights(run, layer) for layer in tiles)
    if any(other.options != first.options for other in others):
        # The library's options hold for all inputs, so each layer's own go into a VRT.
        first, *others = (Source(_as_shown(run, source), {}) for source in (first, *others))
    more: dict[str, Any] = {"add_input": [other.name for other in others]} if others else {}
    return Source(first.name, first.options | more)


def raster(run: Run, parameter: str, of_heights: bool = True) -> str:
    """Returns one name for a layer as it shows in QGIS, for a job that has several and no options for each."""
    layer = run.layer(parameter)
    return _as_shown(run, _heights(run, layer) if of_heights else layers.source_of(layer, nodata_band=None))


def _as_shown(run: Run, source: Source) -> str:
    """Returns the name of a raster that needs no options to be what a source is with them."""
    name, options = source
    if not options:
        return name
    shown = run.virtual_file(known_as=name)
    with contextlib.suppress(RuntimeError):  # the library says what is wrong when it opens the name
        opened = gdal.OpenEx(name, gdal.OF_RASTER, open_options=options.get("oo", []))
        if "add_nodata" in options:  # the file's own becomes a mask, which leaves room for the other
            opened = gdal.Translate(run.virtual_file(known_as=name), opened, format="VRT", maskBand="mask,1")
        if opened is not None:
            nodata = options.get("src_nodata", options.get("add_nodata"))
            gdal.Translate(shown, opened, format="VRT", outputSRS=options.get("src_crs"), noData=nodata)
    return shown


def vector_file(run: Run, parameter: str) -> tuple[str, str, QgsCoordinateReferenceSystem]:
    """Returns a file with a parameter's features, the name of their layer if it has several, and their CRS.

    QGIS writes a temporary file for a selection, a filter, and any layer that is not a GeoPackage or a shapefile.
    """
    source = run.algorithm.parameterAsSource(run.parameters, parameter, run.context)
    if source is None:
        raise run.error(run.algorithm.invalidSourceError(run.parameters, parameter))
    path, layer = run.algorithm.parameterAsCompatibleSourceLayerPathAndLayerName(
        run.parameters, parameter, run.context, ["gpkg", "shp"], "gpkg", run.feedback
    )
    return path, layer, source.sourceCrs()


def _heights(run: Run, layer: QgsRasterLayer) -> Source:
    band = None if run.given("SRC_NODATA") else int(run.text("BAND") or 1)
    source = layers.source_of(layer, nodata_band=band)
    if doubt := layers.doubt_of_contents(source.name):
        run.log("warning", doubt)
    return source
