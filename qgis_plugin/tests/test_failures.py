import numpy as np
import pytest

BOTH_KINDS = pytest.mark.parametrize("method", [0, 3], ids=["smooth", "cubic"])


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir() if ".aux" not in path.name}


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({}, "“Cell size in metres” (CELL_SIZE)"),
        ({"FACTOR": 2, "TARGET_RESOLUTION": 5}, "“Times finer” (FACTOR) and “Cell size in the units of"),
        ({"CELL_SIZE": 5, "TARGET_RESOLUTION": 5}, "(CELL_SIZE) and “Cell size in the units of"),
        ({"DST_CRS": "EPSG:4326", "UTM": True}, "(UTM) both set the CRS"),
        ({"TARGET_RESOLUTION_Y": 5}, "(TARGET_RESOLUTION) too"),
        ({"TARGET_RESOLUTION": 0.00001}, "the unit is the metre"),
        ({"FACTOR": 2, "DEGREE": "9"}, "(DEGREE) takes"),
        ({"FACTOR": 2, "DST_CRS": "EPSG:999999"}, "“Target CRS” (DST_CRS)"),
        ({"FACTOR": 2, "BBOX": "0,10,0,10"}, "lies outside"),
        ({"FACTOR": 2, "BAND": 3}, "has no band 3"),
        ({"FACTOR": 2, "CELLS": 1, "NO_OVERSHOOT": True}, "exclude each other"),
    ],
)
def test_a_wrong_parameter_is_named_as_the_dialog_names_it(qgis, dem, tmp_path, parameters, words):
    assert words in qgis.run("resample", INPUT=dem, OUTPUT=tmp_path / "o.tif", **parameters)["error"]
    assert not (tmp_path / "o.tif").exists()


def test_the_dialog_asks_for_a_cell_size_before_it_starts(qgis, dem):
    assert "“Cell size in metres”" in qgis.dialog("resample", INPUT=dem)["refusal"]


@BOTH_KINDS
@pytest.mark.parametrize("relabelled", [False, True])
def test_the_input_is_never_overwritten(qgis, dem, tmp_path, method, relabelled):
    layer = qgis.add_layer(dem, crs="EPSG:25830") if relabelled else dem
    before = contents(tmp_path)
    assert "never overwritten" in qgis.run("resample", INPUT=layer, FACTOR=2, METHOD=method, OUTPUT=dem)["error"]
    assert contents(tmp_path) == before


@BOTH_KINDS
@pytest.mark.parametrize("exceptions", [False, True])
def test_a_truncated_input_is_named_and_the_old_output_stays(qgis, write_dem, tmp_path, method, exceptions):
    dem = write_dem(np.ones((300, 300), np.float32))
    dem.write_bytes(dem.read_bytes()[:100_000])
    (tmp_path / "o.tif").write_text("earlier work")
    before = contents(tmp_path)
    qgis.use_gdal_exceptions(exceptions)
    error = qgis.run("resample", INPUT=dem, FACTOR=2, METHOD=method, OUTPUT=tmp_path / "o.tif")["error"]
    assert qgis.use_gdal_exceptions(False) == exceptions
    assert f"{dem} cannot be read" in error
    assert contents(tmp_path) == before


@BOTH_KINDS
def test_the_window_answers_cancel_and_the_old_output_stays(qgis, dem, tmp_path, method):
    (tmp_path / "o.tif").write_text("earlier work")
    before = contents(tmp_path)
    seen = qgis.dialog("resample", cancel=True, INPUT=dem, FACTOR=401, METHOD=method, OUTPUT=tmp_path / "o.tif")
    assert seen["cancelled"]
    assert "Traceback" not in seen["log"]
    assert (seen["layers"], contents(tmp_path)) == ({}, before)


def test_an_error_in_the_run_reaches_the_log_without_a_traceback(qgis, dem, tmp_path):
    log = qgis.dialog("resample", INPUT=dem, FACTOR=2, FORMAT="<b>Nope", OUTPUT=tmp_path / "o.tif")["log"]
    assert '“Format” (FORMAT) "<b>Nope" is not a format' in log
    assert "Traceback" not in log


def test_a_layer_that_is_not_a_file_is_refused(qgis, tmp_path):
    tiles = qgis.add_layer(f"type=xyz&url=file://{tmp_path}/{{z}}/{{x}}/{{y}}.png", provider="wms")
    assert "save it as a GeoTIFF" in qgis.run("resample", INPUT=tiles, FACTOR=2, OUTPUT=tmp_path / "o.tif")["error"]
