import json

import pytest
from osgeo import gdal

# EPSG:9707 is WGS 84 with EGM96 heights. At this corner the geoid lies 49.407 m above the ellipsoid.
DEGREES = (-3.6, 0.0001, 0, 37.2, 0, -0.0001)
ELLIPSOIDAL = 1049.407


@pytest.fixture
def geoid_dem(write_dem, plane):
    return write_dem(plane, transform=DEGREES, epsg=9707)


def test_a_target_crs_converts_the_heights(qgis, geoid_dem, tmp_path):
    out = tmp_path / "out.tif"
    assert qgis.run("resample", INPUT=geoid_dem, DST_CRS="EPSG:4979", OUTPUT=out)["error"] is None
    assert gdal.Open(str(out)).ReadAsArray()[0, 0] == pytest.approx(ELLIPSOIDAL, abs=0.005)
    cubic = qgis.run("resample", INPUT=geoid_dem, DST_CRS="EPSG:4979", METHOD=3, OUTPUT=tmp_path / "cubic.tif")
    assert "do not convert heights" in cubic["error"]


def test_vertical_crss_are_typed_beside_the_horizontal_ones(qgis, write_dem, plane, tmp_path):
    out = tmp_path / "out.tif"
    typed = {"SRC_VERTICAL": "EPSG:6360", "DST_VERTICAL": "EPSG:5703", "UTM": True}
    assert qgis.run("resample", INPUT=write_dem(plane), OUTPUT=out, **typed)["error"] is None
    assert gdal.Open(str(out)).ReadAsArray() == pytest.approx(plane * 1200 / 3937)


@pytest.mark.parametrize(("own", "asked"), [("EPSG:4326", {"DST_CRS": "EPSG:4979"}), ("EPSG:4979", {})])
def test_points_get_heights_in_the_crs_asked_for_or_in_their_own(qgis, geoid_dem, tmp_path, own, asked):
    geometry = {"type": "Point", "coordinates": [-3.59995, 37.19995, 0]}
    point = {"type": "Feature", "properties": {}, "geometry": geometry}
    crs = {"type": "name", "properties": {"name": own}}
    points = tmp_path / "points.geojson"
    points.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [point]}))
    result = qgis.run("sample", INPUT=geoid_dem, POINTS=points, OUTPUT=tmp_path / "out.gpkg", **asked)
    assert qgis.features(result["OUTPUT"])[0]["height"] == pytest.approx(ELLIPSOIDAL, abs=0.005)
