"""Real QGIS, with the plugin installed from its zip into a clean profile.

QGIS runs in processes of its own, so that Qt and a second copy of the library stay out of the other tests.
"""

import json
import os
import shutil
import socket
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr

CHECKOUT = Path(__file__).resolve().parents[2]
# With these QGIS asks nothing of the network.
SETTINGS = r"""
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[qgis]
checkVersion=false
[app]
plugin_installer\checkOnStart=false
[migration]
settings=true
fileVersion=2
"""


def program(name):
    # Debian's wrapper around qgis_process passes a flag that the program rejects.
    return shutil.which(f"{name}.bin") or shutil.which(name) or pytest.fail(f"{name} is missing; run build/test")


class Profile:
    def __init__(self, home):
        self.home, self.folder = home, home / "profiles/default"
        self.plugin = self.folder / "python/plugins/demshep_qgis"
        (self.folder / "QGIS").mkdir(parents=True)
        (self.folder / "QGIS/QGIS3.ini").write_text(SETTINGS)
        self.environment = {
            "PATH": os.defpath,
            "LANG": "C.UTF-8",
            "HOME": str(home),
            "TMPDIR": str(home),
            "QGIS_CUSTOM_CONFIG_PATH": str(home),
            "QT_QPA_PLATFORM": "offscreen",
        }

    def unpack(self, plugin_zip):
        with zipfile.ZipFile(plugin_zip) as archive:
            archive.extractall(self.plugin.parent)
        assert self.process("plugins", "enable", self.plugin.name).returncode == 0
        return self

    def process(self, *arguments):
        command = [program("qgis_process"), *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=180)


class Desktop:
    """The desktop program, under Xvfb. Calling a method here calls the function of that name in inside_qgis.py."""

    def __init__(self, profile):
        self.profile = profile
        xvfb = [program("Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1440x960x24"]
        self.screen = subprocess.Popen(xvfb, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        display = {"DISPLAY": f":{self.screen.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        ours, theirs = socket.socketpair()
        script = Path(__file__).with_name("inside_qgis.py")
        with theirs, open(profile.home / "output.txt", "w") as output:
            self.process = subprocess.Popen(
                [program("qgis"), "--nologo", "--noversioncheck", "--profiles-path", profile.home, "--code", script],
                env={**profile.environment, **display, "DEMSHEP_TEST_CHANNEL": str(theirs.fileno())},
                pass_fds=[theirs.fileno()],
                stdout=output,
                stderr=output,
            )
        ours.settimeout(180)
        self.channel = ours.makefile("rw")
        ours.close()

    def __getattr__(self, function):
        def call(*arguments, **keywords):
            print(json.dumps([function, arguments, keywords], default=str), file=self.channel, flush=True)
            line = self.channel.readline()
            assert line, "QGIS crashed:\n" + (self.profile.home / "output.txt").read_text()
            result, failure = json.loads(line)
            assert not failure, failure
            return result

        return call

    def close(self):
        self.process.kill()
        self.process.wait()
        self.screen.terminate()
        self.screen.communicate()
        self.channel.close()


@pytest.fixture(scope="session")
def library():
    return Path(os.environ.get("DEMSHEP_LIBRARY", CHECKOUT / "out/lib/libdemshep.so")).resolve()


@pytest.fixture(scope="session")
def plugin_zip(library, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(CHECKOUT / "build")
        from packager import qgis_zip, targets
    return qgis_zip.build(CHECKOUT, {targets.this_machine(): library}, "", tmp_path_factory.mktemp("zip"))


@pytest.fixture
def profile(plugin_zip, tmp_path):
    return Profile(tmp_path / "home").unpack(plugin_zip)


@pytest.fixture(scope="session")
def qgis(plugin_zip, tmp_path_factory):
    desktop = Desktop(Profile(tmp_path_factory.mktemp("José's home")))
    try:
        desktop.install(plugin_zip)
        yield desktop
    finally:
        desktop.close()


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
