"""All that a host needs. It is apart from the projector, which Dask's workers use without loading rasterio."""

from .projector import Projector
from .rasters import Dataset, Output, copy, drivers
from .vectors import geometries, layer_names, listing

__all__ = ["Dataset", "Output", "Projector", "copy", "drivers", "geometries", "layer_names", "listing"]
