import json

import numpy as np
import pytest


def test_fill_voids_is_the_commands_fill_with_its_counts_and_mask(qgis, command, dem, tmp_path, assert_same_raster):
    seen = qgis.run("fill", INPUT=dem, OUTPUT=tmp_path / "out.tif", FILLED_MASK=tmp_path / "mask.tif")
    command("fill", dem, tmp_path / "command.tif", "--filled-mask", tmp_path / "command_mask.tif")
    assert_same_raster(tmp_path / "out.tif", tmp_path / "command.tif")
    assert_same_raster(seen["FILLED_MASK"], tmp_path / "command_mask.tif")
    assert [seen[name] for name in ("FILLED_VOIDS", "FILLED_CELLS", "LEFT_VOIDS")] == [1, 12, 0]


def test_the_dialog_needs_only_a_dem(qgis, dem):
    assert "demshep:fill" in qgis.search("nodata")
    seen = qgis.dialog("fill", INPUT=dem)
    assert list(seen["layers"]) == ["relieve ñ (filled)"]
    assert "filled 1 void of 12 cells" in seen["log"]


@pytest.mark.parametrize("method", [0, 3], ids=["smooth", "built-in cubic"])
def test_resample_fills_first_with_any_method(qgis, dem, tmp_path, read, method):
    qgis.run("resample", INPUT=dem, OUTPUT=tmp_path / "out.tif", FACTOR=2, METHOD=method, FILL_VOIDS=True)
    assert np.all(read(tmp_path / "out.tif")[0] > 0)


def test_polygons_are_cut_out_where_they_lie_though_the_job_reprojects(qgis, write_dem, plane, tmp_path, read):
    bridge = plane.copy()
    bridge[10:12, 10:12] += 500
    ring = [[440270, 4119730], [440390, 4119730], [440390, 4119610], [440270, 4119610], [440270, 4119730]]
    crs = {"type": "name", "properties": {"name": "EPSG:32630"}}
    (tmp_path / "bridge.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring], "crs": crs}))
    parameters = {"DST_CRS": "EPSG:4326", "FILL_VOIDS": True, "CUT_OUT": tmp_path / "bridge.geojson"}
    qgis.run("resample", INPUT=write_dem(bridge), OUTPUT=tmp_path / "out.tif", **parameters)
    assert np.nanmax(read(tmp_path / "out.tif")[0]) < plane.max() + 10
