"""demshep compare's volumes, levels, cutlines and unlike grids, against closed forms."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

METRE = (500000, 1, 0, 4100000, 0, -1)
ROW, COLUMN = np.indices((100, 120)) + 0.5
SLOPE = 200 + 0.1 * COLUMN + 0.05 * ROW
WEST_HALF = "POLYGON((500000 4099900, 500060 4099900, 500060 4100000, 500000 4100000, 500000 4099900))"


def compare(desk, *arguments):
    return json.loads(desk.run("compare", *arguments, "--json", "-").stdout)


@pytest.fixture
def site(desk):
    """A pit of 200 m² and 2 m, a heap of 100 m² and 3 m, and 5 cm of noise all over."""
    after = SLOPE + 0.05
    after[10:20, 10:30] = SLOPE[10:20, 10:30] - 2
    after[50:60, 90:100] = SLOPE[50:60, 90:100] + 3
    return [desk.write(name, z, dtype="f8", transform=METRE) for name, z in (("a.tif", SLOPE), ("b.tif", after))]


def test_cut_fill_and_their_areas_above_a_threshold(desk, site):
    assert compare(desk, *site, "--threshold", 0.1)["volume"] == pytest.approx(
        {"cut": 400, "fill": 300, "net": -100, "cut_area": 200, "fill_area": 100, "threshold": 0.1}
    )
    assert compare(desk, *site)["volume"]["fill"] == pytest.approx(300 + 0.05 * (12000 - 300))
    table = desk.run("compare", *site, "--threshold", 0.1, "--report", "r.html").stdout
    assert ["net", "-100", "300"] in [line.split() for line in table.splitlines()]
    assert "<td>400</td><td>200</td>" in Path("r.html").read_text()


def test_cutline_limits_every_figure_and_the_difference(desk, site):
    found = compare(desk, *site, "--threshold", 0.1, "--cutline", WEST_HALF, "--difference", "d.tif")
    assert (found["cells"], found["volume"]["cut"], found["volume"]["fill"]) == pytest.approx((6000, 400, 0))
    assert (np.isfinite(desk.read("d.tif").z) == (COLUMN < 60)).all()


def test_cutline_in_another_crs_is_never_replaced(desk, site):
    Path("site.csv").write_text(f'id,WKT\n1,"{WEST_HALF}"\n')
    gdal.VectorTranslate("site.json", "site.csv", format="GeoJSON", srcSRS="EPSG:32630", dstSRS="EPSG:4326")
    assert compare(desk, *site, "--cutline", "site.json")["cells"] == 6000
    said = desk.run("compare", *site, "--cutline", "site.json", "--json", "site.json", "--overwrite", status=2).stderr
    assert "never overwritten" in said


def test_level_gives_the_volume_of_a_conical_lake(desk):
    desk.write("cone.tif", 100 + 0.25 * np.hypot(COLUMN - 60, ROW - 50), transform=METRE)
    volume = compare(desk, "cone.tif", "--level", 110, "--report", "r.html")["volume"]
    assert (volume["fill"], volume["fill_area"]) == pytest.approx((math.pi * 40**2 * 10 / 3, math.pi * 40**2), rel=2e-3)


@pytest.mark.parametrize(
    ("placement", "square_metres"),
    [
        ({"transform": (6e6, 10, 0, 2e6, 0, -10), "crs": "EPSG:2227"}, 3.048006**2),
        # A degree at 60° north on WGS 84 measures 55800 m along the parallel and 111412 m along the meridian.
        ({"transform": (10, 1e-4, 0, 60.005, 0, -1e-4), "crs": "EPSG:4326"}, 5.58 * 11.1412),
        ({"transform": (0, 10, 0, 8400238, 0, -10), "crs": "EPSG:3857"}, 5.0126 * 5.0042),
    ],
    ids=["feet", "degrees", "mercator"],
)
def test_volumes_are_cubic_metres_on_the_ground(desk, placement, square_metres):
    desk.set_unit(desk.write("flat.tif", np.full((100, 120), 50), **placement), "ft")
    volume = compare(desk, "flat.tif", "--level", 40)["volume"]
    assert volume["cut"] == pytest.approx(12000 * square_metres * 3.048, rel=2e-4)


@pytest.mark.parametrize(
    "flags", ["-tr 3 3", "-tr 0.3 0.3", "-t_srs EPSG:4326", "-te 500000.5 4099900 500080.5 4100000"]
)
def test_other_on_an_unlike_grid_is_resampled(desk, flags):
    desk.write("a.tif", SLOPE[20:80, 20:70], transform=(500020, 1, 0, 4099980, 0, -1))
    desk.write("raised.tif", SLOPE + 1, transform=METRE)
    desk.run("resample", *flags.split(), "raised.tif", "b.tif")
    done = desk.run("compare", "a.tif", "b.tif", "--json", "-")
    assert "b.tif is resampled onto the grid of a.tif" in done.stderr
    assert json.loads(done.stdout)["volume"]["fill"] == pytest.approx(3000, rel=1e-3)


def test_unlike_datums_are_told_and_not_converted(desk):
    desk.write("a.tif", SLOPE, transform=METRE, crs="EPSG:32630+5773")
    desk.write("b.tif", SLOPE[:50] / 0.3048006096, transform=METRE, crs="EPSG:32630+6360")
    done = desk.run("compare", "a.tif", "b.tif", "--json", "-")
    assert "compared as they are" in done.stderr
    assert json.loads(done.stdout)["vertical"]["max"] < 1e-3


def test_exactly_one_thing_to_compare_with_is_needed(desk, site):
    assert "or a constant --level" in desk.run("compare", site[0], status=2).stderr
    assert "give only one" in desk.run("compare", *site, "--level", 5, status=2).stderr
    assert "need a --cutline" in desk.run("compare", *site, "--cutline-where", "a=1", status=2).stderr
    far = "POLYGON((0 0, 9 0, 9 9, 0 0))"
    assert "no valid cell inside the cutline" in desk.run("compare", *site, "--cutline", far, status=1).stderr
