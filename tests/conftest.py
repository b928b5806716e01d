"""The built command, and rasters written and read with the real GDAL."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, gdal_array, osr

ROOT = Path(__file__).resolve().parents[1]
pytest_plugins = ["qgis_desktop"]
NORTH_UP = (500000, 30, 0, 4100000, 0, -30)


@pytest.fixture(autouse=True)
def _gdal_raises():
    raised = gdal.GetUseExceptions()
    gdal.UseExceptions()
    yield
    if not raised:
        gdal.DontUseExceptions()


@pytest.fixture
def data():
    if not os.environ.get("DEMSHEP_TEST_DATA"):
        pytest.skip("DEMSHEP_TEST_DATA is not set")
    return Path(os.environ["DEMSHEP_TEST_DATA"]).resolve()


@dataclass
class Raster:
    z: np.ndarray  # physical heights, NaN where GDAL's mask says void
    transform: tuple
    dataset: gdal.Dataset

    @property
    def band(self):
        return self.dataset.GetRasterBand(1)

    def centres(self):
        row, column = np.indices(self.z.shape) + 0.5
        g = self.transform
        return g[0] + column * g[1] + row * g[2], g[3] + column * g[4] + row * g[5]


class Desk:
    """A folder to work in, with the command at hand. P is the plane of 24 x 24 cells that most cases start from."""

    command = os.environ.get("DEMSHEP_COMMAND", str(ROOT / "out" / "bin" / "demshep"))
    P = 1000 + 10.0 * np.arange(24) + 5.0 * np.arange(24)[:, None]

    def __init__(self, folder):
        self.folder = folder

    def run(self, *arguments, status=0, **keywords):
        done = subprocess.run([self.command, *map(str, arguments)], capture_output=True, text=True, **keywords)
        assert done.returncode == status, done.stderr
        return done

    def write(self, name, z, *, dtype="f4", transform=NORTH_UP, crs="EPSG:32630", nodata=None, driver="GTiff", co=()):
        dataset = gdal.GetDriverByName("MEM").CreateCopy("", gdal_array.OpenArray(np.asarray(z).astype(dtype)))
        dataset.SetGeoTransform(transform)
        if crs:
            dataset.SetProjection(osr.GetUserInputAsWKT(crs))
        if nodata is not None:
            dataset.GetRasterBand(1).SetNoDataValue(nodata)
        gdal.GetDriverByName(driver).CreateCopy(str(name), dataset, options=list(co)).FlushCache()
        return name

    def set_unit(self, name, unit):
        dataset = gdal.Open(str(name), gdal.GA_Update)
        dataset.GetRasterBand(1).SetUnitType(unit)

    def read(self, name, band=1):
        dataset = gdal.Open(str(name))
        b = dataset.GetRasterBand(band)
        z = b.ReadAsArray().astype("f8") * (b.GetScale() or 1) + (b.GetOffset() or 0)
        return Raster(np.where(b.GetMaskBand().ReadAsArray() > 0, z, np.nan), dataset.GetGeoTransform(), dataset)

    def resample(self, source, *flags, output="out.tif"):
        self.said = self.run("resample", source, output, "--overwrite", *(flags or ("--factor", 5))).stderr
        return self.read(output)

    def refusal(self, source, *flags, output="refused.tif", status=1):
        """Return the error of a job that must leave the folder as it was."""
        before = self.contents()
        message = self.run("resample", source, output, *(flags or ("--factor", 2)), status=status).stderr
        assert self.contents() == before
        return message

    def contents(self):
        return {path: path.is_file() and path.read_bytes() for path in self.folder.rglob("*")}

    def plane(self, x, y):
        return 1000 + 10 * ((x - 500000) / 30 - 0.5) + 5 * ((4100000 - y) / 30 - 0.5)

    def assert_on_plane(self, raster, voids=0):
        assert np.isnan(raster.z).sum() == voids
        assert np.nanmax(abs(raster.z - self.plane(*raster.centres()))) < 3e-4

    def rough(self, rows, columns):
        return 500 + np.random.default_rng(1).normal(size=(rows, columns)).cumsum(0).cumsum(1) / 5


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Desk(tmp_path)
