"""The GDAL in rasterio's wheel. It moves pixels and metadata and decides nothing."""

from .projector import Projector

__all__ = ["Projector"]
