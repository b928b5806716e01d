"""Seeded synthetic terrain for benchmarks and the demo."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

gdal.UseExceptions()
NODATA = -9999


def fractal(width: int, height: int, seed: int = 1, roughness: float = 2.0) -> NDArray[np.float32]:
    """Return heights from 1000 to 2500 whose spectrum falls with the power roughness, as mountains' does."""
    noise = np.random.default_rng(seed).standard_normal((height, width))
    frequency = np.hypot(np.fft.fftfreq(height)[:, None], np.fft.rfftfreq(width))
    z = np.fft.irfft2(np.fft.rfft2(noise) / (frequency + 1 / width) ** roughness, noise.shape)
    heights: NDArray[np.float32] = (1000 + 1500 * (z - z.min()) / np.ptp(z)).astype(np.float32)
    return heights


@lru_cache(maxsize=2)
def _square(side: int) -> NDArray[np.float32]:
    return fractal(side, side)


def write_tiled(path: Path, side: int, across: int = 1, down: int = 1) -> Path:
    """Write copies of one square of terrain. It wraps around, so they join without a step."""
    return write(path, np.tile(_square(side), (down, across)))


def write(path: Path, z: NDArray[np.float32], cell: float = 8) -> Path:
    """Write a tiled GeoTIFF in UTM zone 30. NaN becomes a declared nodata value."""
    raster = gdal.GetDriverByName("GTiff").Create(str(path), z.shape[1], z.shape[0], 1, gdal.GDT_Float32, ["TILED=YES"])
    raster.SetGeoTransform((440000, cell, 0, 4120000, 0, -cell))
    raster.SetProjection("EPSG:25830")
    raster.SetMetadataItem("TIFFTAG_IMAGEDESCRIPTION", "Synthetic terrain, not a survey")
    if np.isnan(z).any():
        raster.GetRasterBand(1).SetNoDataValue(NODATA)
        z = np.nan_to_num(z, nan=NODATA)
    raster.GetRasterBand(1).WriteArray(z)
    raster.FlushCache()
    return path
