"""Rasters for the plugin's tests. QGIS itself comes from tests/qgis_desktop.py."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr

CHECKOUT = Path(__file__).resolve().parents[2]
pytest_plugins = ["qgis_desktop"]


@pytest.fixture(scope="session")
def command():
    path = os.environ.get("DEMSHEP_COMMAND", CHECKOUT / "out/bin/demshep")
    return lambda *arguments: subprocess.run([path, *map(str, arguments), "--quiet"], check=True)


@pytest.fixture
def write_dem(tmp_path):
    """Writes 30 m cells in UTM zone 30N, with the top left corner at (440000, 4120000)."""

    def write(z, name="dem.tif", *, nodata=None, transform=(440000, 30, 0, 4120000, 0, -30), epsg=32630):
        bands = z.reshape(-1, *z.shape[-2:])
        kind = gdal.GetDataTypeByName(z.dtype.name)
        dataset = gdal.GetDriverByName("GTiff").Create(str(tmp_path / name), z.shape[-1], z.shape[-2], len(bands), kind)
        if transform:
            dataset.SetGeoTransform(transform)
        if epsg:
            crs = osr.SpatialReference()
            crs.ImportFromEPSG(epsg)
            dataset.SetSpatialRef(crs)
        for number, values in enumerate(bands, 1):
            dataset.GetRasterBand(number).WriteArray(values)
            if nodata is not None:
                dataset.GetRasterBand(number).SetNoDataValue(nodata)
        return tmp_path / name

    return write


@pytest.fixture
def hills():
    row, column = np.mgrid[:48, :64]
    noise = np.random.default_rng(1).normal(0, 2, row.shape)
    return (800 + 90 * np.sin(column / 5) * np.cos(row / 7) + 3 * column + noise).astype(np.float32)


@pytest.fixture
def dem(write_dem, hills):
    """Rough hills with a void."""
    z = hills.copy()
    z[20:23, 30:34] = -9999
    return write_dem(z, "relieve ñ.tif", nodata=-9999)


@pytest.fixture
def plane():
    row, column = np.mgrid[:24, :24]
    return (1000 + 10 * column + 5 * row).astype(np.float32)


@pytest.fixture(scope="session")
def read():
    """Returns a raster's cells, and all that must match besides them."""

    def read(path):
        dataset = gdal.Open(str(path))
        band, crs = dataset.GetRasterBand(1), dataset.GetSpatialRef()
        frame = dataset.GetGeoTransform(), crs and crs.ExportToProj4(), band.DataType, repr(band.GetNoDataValue())
        return band.ReadAsArray(), frame

    return read


@pytest.fixture(scope="session")
def assert_same_raster(read):
    def check(path, expected):
        (cells, frame), (expected_cells, expected_frame) = read(path), read(expected)
        assert frame == expected_frame
        np.testing.assert_array_equal(cells, expected_cells)

    return check
