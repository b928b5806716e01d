"""demshep compare, against closed forms, numpy, and the contours of GDAL's own tracer."""

import json
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, gdal_array, ogr, osr

COMMAND = os.environ.get("DEMSHEP_COMMAND", str(Path(__file__).resolve().parents[1] / "out/bin/demshep"))
UTM = (500000, 2, 0, 4100000, 0, -2)
ROW, COLUMN = np.indices((120, 160), dtype=float)
HILLS = 500 + 30 * np.sin(COLUMN / 17) * np.cos(ROW / 13) + 0.2 * COLUMN


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, z, transform=UTM, crs="EPSG:32630", unit="", nodata=None):
    raster = gdal_array.SaveArray(z, name)
    raster.SetGeoTransform(transform)
    raster.SetProjection(crs and osr.GetUserInputAsWKT(crs))
    raster.GetRasterBand(1).SetUnitType(unit)
    if nodata is not None:
        raster.GetRasterBand(1).SetNoDataValue(nodata)


def compare(*flags, status=0):
    done = subprocess.run([COMMAND, "compare", "a.tif", "b.tif", *map(str, flags)], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


def figures(a, b, *flags, **placement):
    save("a.tif", a, **placement)
    save("b.tif", b, **placement)
    return json.loads(compare("--json", "-", *flags).stdout)


def test_vertical_figures_and_the_difference_raster_match_numpy():
    rng = np.random.default_rng(1)
    a = (800 + rng.normal(size=(1300, 900)).cumsum(1)).astype("f4")  # three strips
    b = (a + rng.normal(0.2, 1, a.shape)).astype("f4")
    a[rng.random(a.shape) < 0.1], b[100:700, 5:50] = np.nan, -9999
    found = figures(a, b, "--difference", "d.tif", nodata=-9999)
    difference = np.where(b == -9999, np.nan, b.astype(float) - a)
    d = difference[np.isfinite(difference)]
    assert found["cells"] == d.size
    assert found["vertical"] == {
        "mean": pytest.approx(abs(d).mean()),
        "std": pytest.approx(abs(d).std()),
        "rmse": pytest.approx(np.sqrt((d * d).mean())),
        "bias": pytest.approx(d.mean()),
        "p95": pytest.approx(np.percentile(abs(d), 95), rel=5e-4),
        "max": abs(d).max(),
        "unit": "m",
    }
    written = gdal.Open("d.tif")
    assert written.GetGeoTransform() == UTM
    assert written.GetSpatialRef().GetAuthorityCode(None) == "32630"
    np.testing.assert_array_equal(written.ReadAsArray(), difference.astype("f4"))
    assert json.loads(compare("--json", "-", "--threads", 1).stdout) == found


def test_contours_cross_the_seams_between_strips():
    x = np.tile(2.0 * np.arange(40), (2500, 1))
    found = figures(0.5 * x + 1, 0.5 * (x - 0.3) + 1, "--contour-interval", 10)["horizontal"]
    assert (found["levels"], found["length"], found["mean"]) == pytest.approx((3, 3 * 2499 * 2, 0.3))


@pytest.mark.parametrize(
    ("placement", "metres"),
    [
        ({"transform": (0, 3, 0, 0, 0, 5)}, (3, 5)),
        ({"transform": (0, 1.2, 1.6, 0, 1.6, -1.2), "crs": ""}, (2, 2)),
        ({"transform": (6e6, 10, 0, 2e6, 0, -10), "crs": "EPSG:2227"}, (3.048006, 3.048006)),
        # A degree at 60° north on WGS 84 measures 55800 m along the parallel and 111412 m along the meridian.
        ({"transform": (10, 1e-4, 0, 60.006, 0, -1e-4), "crs": "EPSG:4326"}, (5.5800, 11.1412)),
    ],
    ids=["south-up", "rotated", "feet", "degrees"],
)
def test_plane_moved_by_a_part_of_a_cell_gives_that_many_metres(placement, metres):
    for plane, cell in zip((COLUMN, ROW), metres):
        found = figures(plane + 5, plane + 5 - 0.4, **placement)["horizontal"]
        assert (found["mean"], found["unit"]) == (pytest.approx(0.4 * cell, rel=1e-4), "m")


def test_cone_moved_a_little_gives_two_over_pi():
    cones = (np.maximum(0, 110 - 2 * np.hypot(COLUMN - x, ROW - 60)) for x in (80, 80.25))
    found = figures(*cones, "--contour-interval", 10)["horizontal"]
    assert found["mean"] == pytest.approx(2 * 0.5 / math.pi, rel=0.003)


def test_area_and_length_match_gdal_contours_overlaid_by_geos():
    def ground_above(name, level):
        raster, store = gdal.Open(name), ogr.GetDriverByName("Memory").CreateDataSource("")
        layer = store.CreateLayer("contours")
        gdal.ContourGenerateEx(raster.GetRasterBand(1), layer, [f"FIXED_LEVELS={level}"])
        region = ogr.Geometry(ogr.wkbPolygon)
        for feature in layer:
            ring = ogr.CreateGeometryFromJson(
                json.dumps({"type": "Polygon", "coordinates": [feature.geometry().GetPoints()]})
            )
            region = region.SymDifference(ring)
        return region

    island = np.exp(-(((COLUMN - 80) / 50) ** 4) - ((ROW - 60) / 36) ** 4)  # so that every contour closes
    a = (HILLS - 450) * island
    found = figures(a, a + np.sin(COLUMN / 3 + ROW / 5), "--contour-interval", 20)["horizontal"]
    pairs = [(ground_above("a.tif", level), ground_above("b.tif", level)) for level in (20, 40, 60, 80)]
    areas = np.array([p.SymDifference(q).Area() for p, q in pairs])
    lengths = np.array([(p.Boundary().Length() + q.Boundary().Length()) / 2 for p, q in pairs])
    assert (found["levels"], found["area"], found["length"], found["std"]) == pytest.approx(
        (4, areas.sum(), lengths.sum(), (areas / lengths).std()), rel=1e-3
    )


def test_a_dem_lies_nowhere_from_itself_and_gets_a_round_interval():
    found = figures(HILLS, HILLS, "--report", "r.html")
    assert (found["vertical"]["max"], found["horizontal"]["mean"], found["horizontal"]["interval"]) == (0, 0, 1)


@pytest.mark.parametrize("shape", [(30, 30), (1, 1), (1, 40)])
def test_flat_terrain_has_no_horizontal_discrepancy(shape):
    found = figures(np.full(shape, 410.0), np.full(shape, 410.5))
    assert (found["vertical"]["mean"], found["horizontal"]["mean"], found["horizontal"]["std"]) == (0.5, None, None)
    assert "horizontal discrepancy is not defined" in compare("--report", "r.html").stdout
    assert "horizontal discrepancy is not defined" in Path("r.html").read_text()


def test_heights_in_feet_are_converted_to_the_unit_of_the_reference():
    save("a.tif", HILLS, unit="m")
    save("b.tif", (HILLS + 1) / 0.3048, unit="ft")
    done = compare("--json", "-")
    assert json.loads(done.stdout)["vertical"]["mean"] == pytest.approx(1)
    assert "multiplied by 0.3048" in done.stderr


def test_one_crs_spelled_with_other_axes_is_the_same_grid():
    degrees = (-79, 1e-4, 0, 36, 0, -1e-4)
    save("a.tif", HILLS, degrees, "EPSG:4269")
    gdal.Translate("b.tif", "a.tif", format="VRT", outputSRS="OGC:CRS83").FlushCache()
    assert json.loads(compare("--json", "-").stdout)["cells"] == HILLS.size


def test_undeclared_nodata_is_left_out_with_one_warning():
    holed = HILLS.copy()
    holed[5, 5] = -9999
    save("a.tif", holed)
    save("b.tif", HILLS)
    done = compare("--json", "-", "--report", "r.html")
    assert json.loads(done.stdout)["cells"] == HILLS.size - 1
    assert done.stderr.count("warning") == 1


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"z": HILLS, "transform": (600000, *UTM[1:])}, ["cannot be put on the grid of a.tif"]),
        ({"z": HILLS, "crs": "EPSG:32631"}, ["zone 31N", "cover the same ground"]),
        ({"z": HILLS * np.nan}, ["no valid cell in common"]),
    ],
)
def test_other_that_cannot_be_compared_is_refused_and_leaves_no_file(other, words):
    save("a.tif", HILLS)
    save("b.tif", **other)
    said = compare("--json", "f.json", "--report", "r.html", "--difference", "d.tif", status=1).stderr
    assert all(word in said for word in [*words, "b.tif"]), said
    assert sorted(os.listdir()) == ["a.tif", "b.tif"]


def test_truncated_file_is_named_and_old_outputs_stay():
    figures(HILLS, HILLS + 1, "--difference", "d.tif")
    old = Path("d.tif").read_bytes()
    gdal.Translate("b.tif", "a.tif").FlushCache()
    os.truncate("b.tif", 50000)
    assert "b.tif cannot be read" in compare("--difference", "d.tif", "--overwrite", status=1).stderr
    assert Path("d.tif").read_bytes() == old


def test_outputs_replace_only_what_the_user_allows():
    figures(HILLS, HILLS + 1)
    Path("f.json").write_text("mine")
    assert "--overwrite" in compare("--json", "f.json", status=1).stderr
    assert "never overwritten" in compare("--difference", "b.tif", "--overwrite", status=2).stderr
    assert "two outputs" in compare("--json", "f.json", "--report", "./f.json", "--overwrite", status=2).stderr
    assert "limit is 10000" in compare("--json", "f.json", "--overwrite", "--contour-interval", 1e-9, status=1).stderr
    assert Path("f.json").read_text() == "mine"
    assert compare("--json", "f.json", "--overwrite", "--quiet").stdout == ""
    assert json.loads(Path("f.json").read_text())["vertical"]["bias"] == pytest.approx(1)
