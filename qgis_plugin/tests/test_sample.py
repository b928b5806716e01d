import json
import math

import numpy as np
import pytest
from osgeo import ogr, osr


@pytest.fixture
def write_points(tmp_path):
    def write(geometries, epsg=32630, **properties):
        features = [
            {"type": "Feature", "properties": {"n": n, **properties}, "geometry": g} for n, g in enumerate(geometries)
        ]
        crs = {"type": "name", "properties": {"name": f"EPSG:{epsg}"}}
        (tmp_path / "points.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
        )
        return tmp_path / "points.geojson"

    return write


def point(x, y):
    return {"type": "Point", "coordinates": [x, y]}


def plane_height(x, y):
    return 1000 + (x - 440015) / 3 + (4119985 - y) / 6


@pytest.mark.parametrize("epsg", [32630, 4326])
def test_points_in_any_crs_get_the_planes_height_and_slope(qgis, write_dem, plane, write_points, tmp_path, epsg):
    places = np.random.default_rng(2).uniform((440001, 4119281), (440719, 4119999), (200, 2))
    utm, other = osr.SpatialReference(), osr.SpatialReference()
    utm.ImportFromEPSG(32630)
    other.ImportFromEPSG(epsg)
    other.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    points = write_points(
        [point(x, y) for x, y, _ in osr.CoordinateTransformation(utm, other).TransformPoints(places)], epsg
    )
    result = qgis.run("sample", INPUT=write_dem(plane), POINTS=points, PRODUCT=[0, 3], OUTPUT=tmp_path / "o.gpkg")
    rows = qgis.features(result["OUTPUT"])
    assert (result["EMPTY"], result["warnings"]) == (0, [])
    assert list(rows[0]) == ["fid", "n", "height", "slope", "profile_curvature"]
    assert [row["n"] for row in rows] == list(range(200))
    assert [row["height"] for row in rows] == pytest.approx(plane_height(*places.T), abs=1e-6)
    assert [row["slope"] for row in rows] == pytest.approx([math.degrees(math.atan(math.hypot(1 / 3, 1 / 6)))] * 200)


def test_values_equal_the_commands(qgis, command, dem, write_points, tmp_path):
    points = write_points([point(440100 + 37.3 * k, 4119900 - 9.1 * k) for k in range(40)])
    qgis.run("sample", INPUT=dem, POINTS=points, PRODUCT=[1], METHOD=1, OUTPUT=tmp_path / "qgis.gpkg")
    command("sample", dem, points, tmp_path / "command.gpkg", "--product", "aspect", "--method", "classic")
    assert qgis.features(tmp_path / "qgis.gpkg") == qgis.features(tmp_path / "command.gpkg")


def test_points_without_a_height_stay_and_are_counted(qgis, write_dem, plane, write_points, tmp_path):
    plane[0, 0] = np.nan
    one, two = ({"type": "MultiPoint", "coordinates": [[440315, 4119685]] * count} for count in (1, 2))
    outside, void = ({"type": "MultiPoint", "coordinates": [place]} for place in ([0, 0], [440010, 4119990]))
    points = write_points([outside, void, None, two, one], height="tall")
    result = qgis.run("sample", INPUT=write_dem(plane), POINTS=points, OUTPUT=tmp_path / "o.gpkg")
    rows = qgis.features(result["OUTPUT"])
    assert [(row["height"], row["height_2"]) for row in rows] == [("tall", None)] * 4 + [("tall", 1150)]
    assert result["EMPTY"] == 4
    assert result["warnings"] == [
        f"4 of 5 points left empty: 1 outside {tmp_path}/dem.tif, 1 in voids, 2 without coordinates"
    ]


def test_an_empty_layer_gives_an_empty_layer(qgis, dem, tmp_path):
    result = qgis.run("sample", INPUT=dem, POINTS="memory://Point?crs=EPSG:32630", OUTPUT=tmp_path / "o.gpkg")
    assert (result["EMPTY"], qgis.features(result["OUTPUT"])) == (0, [])


def test_a_failure_leaves_the_old_output(qgis, dem, write_points, tmp_path):
    (tmp_path / "o.csv").write_text("earlier work")
    result = qgis.run("sample", INPUT=dem, POINTS=write_points([point(0, 0)]), BAND=2, OUTPUT=tmp_path / "o.csv")
    assert "has no band 2" in result["error"]
    assert (tmp_path / "o.csv").read_text() == "earlier work"


@pytest.mark.parametrize("step", [25, 2.5])
def test_a_profile_lies_on_the_plane_at_even_distances(qgis, write_dem, plane, write_points, tmp_path, step):
    lines = write_points([{"type": "LineString", "coordinates": [[440100, 4119900], [440400, 4119500]]}], name="A")
    result = qgis.run(
        "profile", INPUT=write_dem(plane), LINES=lines, STEP=step, PRODUCT=[0], OUTPUT=tmp_path / "o.gpkg"
    )
    rows = qgis.features(result["OUTPUT"])
    assert [row["distance"] for row in rows[:3]] == [0, step, 2 * step]
    assert rows[-1]["distance"] == pytest.approx(500, rel=1e-3) and rows[0]["name"] == "A" and "slope" in rows[0]
    assert [row["height"] for row in rows] == pytest.approx(
        [plane_height(row["x"], row["y"]) for row in rows], abs=1e-3
    )


def test_the_dialog_drapes_lines(qgis, write_dem, plane, write_points):
    lines = write_points([{"type": "LineString", "coordinates": [[440015, 4119985], [440315, 4119985]]}])
    output = qgis.dialog("profile", INPUT=write_dem(plane), LINES=lines, STEP=100, DRAPE=True)["results"]["OUTPUT"]
    draped = ogr.Open(output)
    feature = draped.GetLayer().GetNextFeature()
    assert feature.GetGeometryRef().GetEnvelope3D()[4:] == pytest.approx((1000, 1100), abs=0.01)
