import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def plane():
    """Return a function that gives z = 1000 + 10 column + 5 row on 24 x 24 cells, each split factor times."""

    def heights(factor=1):
        centres = (np.arange(24 * factor) + 0.5) / factor - 0.5
        return 1000 + 10 * centres + 5 * centres[:, None]

    return heights


@pytest.fixture
def rough():
    noise = np.random.default_rng(7).standard_normal((90, 130))
    return (800 + noise.cumsum(0).cumsum(1) / 3).astype(np.float32)


@pytest.fixture
def write_dem(tmp_path):
    def write(z, name="dem.tif", transform=(440000, 30, 0, 4120000, 0, -30), crs="EPSG:25830", nodata=None):
        kind = gdal.GetDataTypeByName(z.dtype.name)
        raster = gdal.GetDriverByName("GTiff").Create(str(tmp_path / name), z.shape[1], z.shape[0], 1, kind)
        raster.SetGeoTransform(transform)
        raster.SetProjection(crs)
        if nodata is not None:
            raster.GetRasterBand(1).SetNoDataValue(nodata)
        raster.GetRasterBand(1).WriteArray(z)
        return tmp_path / name

    return write


@pytest.fixture
def run_command():
    command = os.environ.get("DEMSHEP_COMMAND", ROOT / "out" / "bin" / "demshep")
    return lambda *arguments: subprocess.run([command, *map(str, arguments)], capture_output=True, text=True)


@pytest.fixture
def run_python(tmp_path):
    """Run a script in a fresh interpreter, which must succeed and print nothing to stderr."""

    def run(script, **environment):
        variables = {**os.environ, "PYTHONPATH": str(ROOT / "python"), **environment}
        variables["DEMSHEP_LIBRARY"] = os.path.abspath(variables["DEMSHEP_LIBRARY"])
        (tmp_path / "script.py").write_text(textwrap.dedent(script))
        done = subprocess.run(
            [sys.executable, "script.py"], cwd=tmp_path, env=variables, capture_output=True, text=True, timeout=120
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run


@pytest.fixture
def test_data():
    if not os.environ.get("DEMSHEP_TEST_DATA"):
        pytest.skip("DEMSHEP_TEST_DATA is not set")
    return Path(os.environ["DEMSHEP_TEST_DATA"])
