"""The host program's own GDAL, through osgeo. It moves pixels and metadata and decides nothing.

That GDAL is shared, so nothing here changes its global state, and all works with its exceptions on or off.
"""

from .projector import Projector
from .rasters import Dataset, Output, copy, drivers, listing
from .vectors import geometries, layer_names

__all__ = ["Dataset", "Output", "Projector", "copy", "drivers", "geometries", "layer_names", "listing"]
