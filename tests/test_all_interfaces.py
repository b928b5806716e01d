"""The built command and pip's, C, Python, QGIS and the GDAL driver, side by side."""

import os
import re
import subprocess
import sys
from pathlib import Path

import demshep
import numpy as np
import pytest
from osgeo import gdal

CHECKOUT = Path(__file__).resolve().parents[1]
# QGIS takes a choice by its position.
POSITIONS = {"adaptive": 2, "classic": 1, "mean": 1, "percent": 1, "slope": 0, "plan-curvature": 4}


@pytest.fixture(scope="module")
def c_caller(library, tmp_path_factory):
    program = tmp_path_factory.mktemp("c") / "pipe"
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", f"-I{CHECKOUT / 'capi'}", f"-Wl,-rpath,{library.parent}"]
    subprocess.run(["cc", *flags, Path(__file__).with_name("pipe.c"), library, "-o", program], check=True)
    return program


@pytest.fixture
def dem(desk):
    """Rough ground with a void."""
    z = desk.rough(48, 64)
    z[20:23, 30:34] = -9999
    return desk.write(desk.folder / "relieve ñ.tif", z, nodata=-9999, transform=(440000, 30, 0, 4120000, 0, -30))


def read(path):
    """Return a raster's cells, and all that must match besides them."""
    dataset = gdal.Open(str(path))
    band, crs = dataset.GetRasterBand(1), dataset.GetSpatialRef().ExportToProj4()
    return band.ReadAsArray(), (dataset.GetGeoTransform(), crs, band.DataType, repr(band.GetNoDataValue()))


@pytest.fixture
def with_driver(library):
    return {**os.environ, "GDAL_DRIVER_PATH": str(library.parent / "gdalplugins")}


@pytest.mark.parametrize(
    "options",
    [
        {"factor": 4},
        {"resolution": 7.31, "method": "classic", "degree": "3,2", "power": 5},
        {"size": "301,199", "cells": "mean", "dst_nodata": -1},
        {"resolution": 7, "target_aligned_pixels": True, "no_overshoot": True},
        {"resolution": 81},
        {"factor": 4, "method": "adaptive"},
        {"product": "slope", "resolution": 11, "method": "adaptive", "cells": "mean"},
        {"product": "slope", "slope_unit": "percent", "z_factor": 2},
        {"product": "plan-curvature", "factor": 2},
        {"factor": 2, "fill_voids": True, "max_void_width": 9},
    ],
    ids=lambda options: "-".join(options),
)
def test_the_same_words_give_the_same_pixels(qgis, desk, c_caller, with_driver, dem, tmp_path, options):
    job = "derive" if "product" in options else "resample"
    words = {name.replace("_", "-"): str(value) for name, value in options.items()}
    desk.run(job, dem, tmp_path / "command.tif", *(f"--{name}={value}" for name, value in words.items()))
    expected, frame = read(tmp_path / "command.tif")

    z = read(dem)[0]
    arguments = [c_caller, str(z.shape[1]), str(z.shape[0]), *np.ravel(list(words.items()))]
    from_c = np.frombuffer(subprocess.check_output(arguments, input=z.tobytes()), np.float32)
    np.testing.assert_array_equal(from_c.reshape(expected.shape), expected)

    getattr(demshep, f"{job}_file")(dem, tmp_path / "python.tif", **options)
    parameters = {
        "TARGET_RESOLUTION" if name == "resolution" else name.upper(): POSITIONS.get(value, value)
        for name, value in options.items()
    }
    if (job, options.get("method")) == ("resample", "adaptive"):
        parameters["METHOD"] = 6  # after GDAL's
    assert qgis.run(job, INPUT=dem, OUTPUT=tmp_path / "qgis.tif", **parameters)["error"] is None
    name = f'DEMSHEP:"{dem}"' + "".join(f":{name}={value}" for name, value in words.items())
    subprocess.run(["gdal_translate", "-q", name, tmp_path / "driver.tif"], env=with_driver, check=True)
    flags = [f"--{name}={value}" for name, value in words.items()]
    with_rasterio = {**os.environ, "DEMSHEP_HOST": "rasterio"}
    subprocess.run([sys.executable, "-m", "demshep", job, dem, "pip.tif", *flags], env=with_rasterio, check=True)

    for interface in ("python", "qgis", "driver", "pip"):
        cells, its_frame = read(tmp_path / f"{interface}.tif")
        assert its_frame == frame, interface
        np.testing.assert_array_equal(cells, expected, interface)


def test_the_command_python_and_the_driver_offer_every_option_of_the_library(with_driver, dem, tmp_path):
    command = os.environ.get("DEMSHEP_COMMAND", CHECKOUT / "out/bin/demshep")
    help_text = subprocess.check_output([command, "derive", "--help"], text=True).partition("\nFlags:")[2]
    flags = {entry.split()[0]: " ".join(entry.split()) for entry in re.split(r"\n {6}--", help_text)[1:]}
    driver = subprocess.check_output(["gdalinfo", "--format", "DEMSHEP"], env=with_driver, text=True)
    for option in demshep.list_options():
        if option.value and option.default:
            assert f"(default {option.default})" in flags[option.name.replace("_", "-")]
        else:
            assert "(default" not in flags[option.name.replace("_", "-")]
        if option.name not in (
            "format",
            "co",
            "overwrite",
            "keep_layers",
            "dst_alpha",
            "source_map",
        ):  # these are about a written file
            entry = re.search(f'<Option name="{option.name.upper()}"[^>]*>', driver)[0]
            assert re.findall(r'default="(.*?)"', entry) == ([option.default] if option.default else [])
        if option.name != "product":
            # Only the library words this error, so Python has passed the option on.
            with pytest.raises(demshep.UsageError, match=f"`{option.name}` takes"):
                demshep.derive_file(dem, tmp_path / "never.tif", "slope", **{option.name: " "})
