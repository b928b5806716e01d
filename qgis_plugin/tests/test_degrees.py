"""A newcomer with a DEM in degrees succeeds from the front page alone."""

import pytest

ARC_SECOND = 1 / 3600


@pytest.fixture
def srtm(write_dem, hills):
    return write_dem(hills.astype("i2"), transform=(10, ARC_SECOND, 0, 46, 0, -ARC_SECOND), epsg=4326)


@pytest.mark.parametrize(
    ("algorithm", "parameters", "flags"),
    [
        ("resample", {"CELL_SIZE": 10}, "--resolution 10m"),
        ("resample", {"CELL_SIZE": 10, "UTM": True}, "--resolution 10m --dst-crs utm"),
        ("resample", {"CELL_SIZE": 10, "NOISE": 4}, "--resolution 10m --noise 4"),
        ("derive", {"CELL_SIZE": 7.5, "DST_CRS": "EPSG:3035"}, "--resolution 7.5m --dst-crs EPSG:3035 --product slope"),
        (
            "resample",
            {"FACTOR": 2, "UTM": True, "BBOX": "10.002,10.01,45.99,45.998 [EPSG:4326]"},
            "--factor 2 --dst-crs utm --bbox 10.002,45.99,10.01,45.998 --bbox-crs EPSG:4326",
        ),
    ],
)
def test_the_dialog_gives_the_commands_raster(
    qgis, command, srtm, tmp_path, assert_same_raster, algorithm, parameters, flags
):
    seen = qgis.dialog(algorithm, INPUT=srtm, **parameters)
    command(algorithm, srtm, tmp_path / "command.tif", "--method", "adaptive", *flags.split())
    assert_same_raster(seen["results"]["OUTPUT"], tmp_path / "command.tif")
    assert (" degrees.\n" in seen["log"]) == ("--dst-crs" not in flags)


def test_a_size_in_degrees_that_was_meant_as_metres_is_pointed_to_the_fields(qgis, srtm, tmp_path):
    error = qgis.run("resample", INPUT=srtm, TARGET_RESOLUTION=5, OUTPUT=tmp_path / "o.tif")["error"]
    assert "“Cell size in metres” (CELL_SIZE) 5" in error and "UTM zone” (UTM)" in error
