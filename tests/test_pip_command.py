"""python -m demshep, on rasterio's GDAL."""

import os
import resource
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from osgeo import gdal

COMMAND = [sys.executable, "-m", "demshep"]
WITH_RASTERIO = {**os.environ, "DEMSHEP_HOST": "rasterio"}


def run(*arguments, **keywords):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], env=WITH_RASTERIO, capture_output=True, text=True, **keywords
    )


@pytest.mark.parametrize(
    "line",
    [
        "resample --help",
        "resample dem.tif",
        "resample absent.tif out.tif --factor 2",
        "resample cut.tif out.tif --factor 0",
        "sample dem.tif - --product slope",
        "assess dem.tif --factor 2",
    ],
)
def test_it_says_what_the_built_command_says(desk, line):
    desk.write("dem.tif", desk.rough(40, 40))
    ours = run(*line.split(), input="x,y\n500100,4099900\n")
    built = desk.run(*line.split(), input="x,y\n500100,4099900\n", status=ours.returncode)
    assert (ours.stdout, ours.stderr) == (built.stdout, built.stderr)


@pytest.mark.parametrize("name", ["out.tif", "out.asc", "out.nc", "out.gpkg"])
def test_tiles_are_reprojected_and_clipped_into_any_format(desk, name):
    desk.write("a.tif", desk.P[:12])
    desk.write("b.tif", desk.P[12:], transform=(500000, 30, 0, 4099640, 0, -30))
    triangle = '{"type":"Polygon","coordinates":[[[500050,4099950],[500700,4099900],[500100,4099300]]]}'
    gdal.VectorTranslate("basin.gpkg", triangle, options="-a_srs EPSG:32630")
    flags = ["-t_srs", "EPSG:25829", "-tr", 10, 10, "-tap", "-cutline", "basin.gpkg", "-crop_to_cutline"]
    done = run("resample", "a.tif", "b.tif", name, *flags)
    assert done.returncode == 0, done.stderr
    desk.run("resample", "a.tif", "b.tif", "built.tif", *flags)
    np.testing.assert_allclose(desk.read(name).z, desk.read("built.tif").z, atol=1e-3)


def test_gaps_in_a_vrt_float16_and_a_truncated_file(desk):
    corner = desk.write("b.tif", desk.P[12:, 12:], transform=(500360, 30, 0, 4099640, 0, -30), co=["NBITS=16"])
    gdal.BuildVRT("gaps.vrt", [desk.write("a.tif", desk.P[:12, :12], co=["NBITS=16"]), corner]).FlushCache()
    assert run("resample", "gaps.vrt", "out.tif", "--factor", 1).returncode == 0
    desk.assert_on_plane(desk.read("out.tif"), voids=288)
    assert run("resample", "a.tif", "half.tif", "--factor", 2).returncode == 0
    desk.assert_on_plane(desk.read("half.tif"))
    (desk.folder / "cut.tif").write_bytes((desk.folder / corner).read_bytes()[:-100])
    done = run("resample", "cut.tif", "never.tif", "--factor", 2)
    assert done.returncode == 1 and "cut short" in done.stderr and "Traceback" not in done.stderr


def test_a_write_that_fails_in_the_last_bytes_leaves_the_old_file(desk):
    line = ["resample", desk.write("dem.tif", desk.rough(250, 250)), "out.tif", "--factor", 2, "--overwrite"]
    desk.run(*line)
    room = os.path.getsize("out.tif") - 20000
    (desk.folder / "out.tif").write_text("old")

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    done = run(*line, preexec_fn=limit)
    assert done.returncode == 1 and "File too large" in done.stderr
    assert (desk.folder / "out.tif").read_text() == "old"


def test_an_interrupt_leaves_nothing(desk):
    line = [
        "resample",
        desk.write("dem.tif", desk.rough(300, 300)),
        "out.tif",
        "--factor",
        "90",
        "--co",
        "COMPRESS=LZW",
    ]
    job = subprocess.Popen([*COMMAND, *line], env=WITH_RASTERIO, stderr=subprocess.PIPE, text=True)
    while job.poll() is None and not list(desk.folder.glob(".demshep-*/new/*")):
        time.sleep(0.02)
    job.send_signal(signal.SIGINT)
    assert job.communicate()[1] == "demshep: interrupted; nothing was written\n" and job.returncode == 1
    assert os.listdir() == ["dem.tif"]
