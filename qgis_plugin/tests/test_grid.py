import json

import numpy as np
import pytest
from osgeo import gdal


def plane_height(x, y):
    return 1000 + (x - 440000) / 3 + (4120000 - y) / 6


@pytest.fixture
def survey(tmp_path):
    """A GeoPackage whose second layer has points on the plane, blunders, and a point without a height."""
    places = np.vstack([[[0, 0], [0, 600], [600, 0], [600, 600]], np.random.default_rng(2).uniform(0, 600, (200, 2))])
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [x, y]},
            "properties": {
                "kind": "bad" if n % 10 == 9 else "good",
                "ground": None if n == 20 else plane_height(x, y) + 50 * (n % 10 == 9),
                "top": 1500.5,
            },
        }
        for n, (x, y) in enumerate((places + np.array([440000, 4119400])).tolist())
    ]
    path = str(tmp_path / "survey & more.gpkg")
    for layer, part, mode in (("other", features[:3], None), ("points", features, "update")):
        text = json.dumps({"type": "FeatureCollection", "features": part})
        gdal.VectorTranslate(path, text, dstSRS="EPSG:32630", reproject=False, layerName=layer, accessMode=mode)
    return path


def departure(read, path):
    cells, (transform, *_) = read(path)
    row, column = np.indices(cells.shape) + 0.5
    return np.nanmax(abs(cells - plane_height(transform[0] + column * transform[1], transform[3] + row * transform[5])))


def test_the_dialog_gives_the_commands_raster(qgis, command, survey, tmp_path, assert_same_raster):
    seen = qgis.dialog("grid", INPUT=f"{survey}|layername=points", Z_FIELD="ground", CELL_SIZE=10, CHECK=True)
    command("grid", survey, tmp_path / "command.tif", "--layer", "points", "--z-field", "ground", "--resolution", 10)
    assert_same_raster(seen["results"]["OUTPUT"], tmp_path / "command.tif")
    assert seen["results"]["LEFT_OUT"] == 1 and seen["results"]["TIN_ERROR"] > 0
    assert "no height in 1 of 204" in seen["log"] and "TIN" in seen["log"] and "vsimem" not in seen["log"]
    assert [name.endswith("(gridded)") for name in seen["layers"]] == [True]


@pytest.mark.parametrize("how", ["select", "filter"])
def test_a_selection_and_a_filter_are_honoured(qgis, survey, tmp_path, read, how):
    parameters = {"Z_FIELD": "ground", "OUTPUT": tmp_path / "dem.tif"}
    result = qgis.run_on_some("grid", f"{survey}|layername=points", how, "kind = 'good'", **parameters)
    assert result["error"] is None and departure(read, tmp_path / "dem.tif") < 1e-3
    assert qgis.run("grid", INPUT=f"{survey}|layername=points", **parameters)["error"] is None
    assert departure(read, tmp_path / "dem.tif") > 30


def test_a_text_layer_in_degrees_joins_with_its_own_field(qgis, survey, tmp_path, read):
    (tmp_path / "spot.csv").write_text("lon,lat,top\n-3.6735,37.2227,2000\n")
    spot = f"delimitedtext://file://{tmp_path}/spot.csv?type=csv&xField=lon&yField=lat&crs=EPSG:4326"
    layers = {"INPUT": f"{survey}|layername=points", "Z_FIELD": "ground", "MORE": spot, "MORE_Z_FIELD": "top"}
    result = qgis.run("grid", **layers, CELL_SIZE=2, OUTPUT=tmp_path / "dem.tif")
    assert result["error"] is None and read(tmp_path / "dem.tif")[0].max() == pytest.approx(2000, abs=30)


def test_an_unclear_field_is_refused_in_the_dialogs_words(qgis, survey, tmp_path):
    error = qgis.run("grid", INPUT=f"{survey}|layername=points", OUTPUT=tmp_path / "dem.tif")["error"]
    assert "“Field of their heights” (Z_FIELD) from: ground, top" in error
    assert not (tmp_path / "dem.tif").exists()
