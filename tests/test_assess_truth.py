"""demshep assess --truth, against the same commands run by hand."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

COARSE = (500000, 30, 0, 4100000, 0, -30)
FINE = (500600, 7.5, 0, 4099400, 0, -7.5)


def ground(transform, shape):
    """Low hills, with a scarp of 40 m."""
    row, column = np.indices(shape) + 0.5
    x, y = transform[0] + column * transform[1] - 500000, 4100000 - transform[3] - row * transform[5]
    return 300 + 15 * np.sin(x / 310) * np.cos(y / 270) + 20 * np.tanh((x - 0.3 * y - 900) / 40)


def write_pair(desk, noise, offset=0, **keywords):
    desk.write("fine.tif", ground(FINE, (150, 170)), transform=FINE)
    heights = ground(COARSE, (80, 90)) + offset + np.random.default_rng(1).normal(0, noise, (80, 90))
    desk.write("dem.tif", heights, transform=COARSE, **keywords)


def assess(desk, *flags, dem="dem.tif"):
    found = json.loads(desk.run("assess", dem, "--truth", "fine.tif", "--json", "-", *flags).stdout)
    return found, {result["method"]: result for result in found["results"]}


def slopes(z):
    across = np.diff(z, axis=1)
    down = np.diff(z, axis=0)
    return np.degrees(np.arctan(np.hypot(across[1:] + across[:-1], down[:, 1:] + down[:, :-1]) / (2 * 7.5)))


def test_noisy_dem_gets_a_level_of_noise_whose_flags_give_its_figures(desk):
    write_pair(desk, noise=3, offset=47)
    found, results = assess(desk)
    assert found["dem"] == {"name": "dem.tif", "offset": pytest.approx(47, abs=0.2)}
    assert found["best"].startswith("noise-")
    assert results[found["best"]]["vertical"]["mean"] < 0.7 * results["cubic"]["vertical"]["mean"]

    truth = desk.read("fine.tif")
    by_hand = {found["best"]: desk.resample("dem.tif", "--like", "fine.tif", *found["flags"].split()).z}
    extent = ["-te", "500600", "4098275", "501875", "4099400", "-tr", "7.5", "7.5"]
    subprocess.run(["gdalwarp", "-q", "-r", "cubic", *extent, "dem.tif", "cubic.tif"], check=True)
    by_hand["cubic"] = desk.read("cubic.tif").z
    for method, z in by_hand.items():
        miss = abs(z - found["dem"]["offset"] - truth.z)
        assert results[method]["vertical"]["mean"] == pytest.approx(miss.mean(), rel=1e-4)
        assert results[method]["slope"] == pytest.approx(abs(slopes(z) - slopes(truth.z)).mean(), rel=1e-4)


def test_clean_dem_is_not_told_to_remove_much_noise(desk):
    write_pair(desk, noise=0)
    found, _ = assess(desk)
    assert float(found["flags"].partition("--noise")[2] or 0) < 0.1


def test_dem_in_degrees_and_feet_gets_its_noise_in_feet(desk):
    write_pair(desk, noise=3, offset=-5)
    desk.run("resample", "dem.tif", "degrees.tif", "--dst-crs", "EPSG:4326")
    metres = desk.read("degrees.tif")
    desk.set_unit(desk.write("feet.tif", metres.z / 0.3048, transform=metres.transform, crs="EPSG:4326"), "ft")
    desk.set_unit("fine.tif", "m")
    in_metres, expected = assess(desk, dem="degrees.tif")
    in_feet, results = assess(desk, dem="feet.tif")
    assert in_feet["dem"]["offset"] == pytest.approx(in_metres["dem"]["offset"], abs=1e-3)
    for method in ("adaptive", "cubic"):
        assert results[method]["vertical"]["mean"] == pytest.approx(expected[method]["vertical"]["mean"], rel=1e-3)
    assert 2 <= float(in_feet["flags"].split()[-1]) / float(in_metres["flags"].split()[-1]) <= 4


def test_table_and_report_give_the_offset_and_the_flags(desk):
    write_pair(desk, noise=3, offset=-20)
    table = desk.run("assess", "dem.tif", "--truth", "fine.tif", "--report", "r.html", "--json", "f.json").stdout
    found = json.loads(Path("f.json").read_text())
    for text in (table, re.sub("</?code>", "", Path("r.html").read_text())):
        assert f"{-found['dem']['offset']:.3f} m below the survey" in text
        assert f"the flags {found['flags']}." in text
    assert "cannot show" in desk.run("assess", "fine.tif", "--factor", 4).stdout


def test_pairs_that_cannot_be_assessed_say_why(desk):
    write_pair(desk, noise=1)
    assert "give the coarse DEM first" in desk.run("assess", "fine.tif", "--truth", "dem.tif", status=1).stderr
    assert "round trips" in desk.run("assess", "dem.tif", "--truth", "fine.tif", "--factor", 2, status=2).stderr
    said = desk.run("assess", "dem.tif", "--truth", "fine.tif", "--json", "fine.tif", "--overwrite", status=2).stderr
    assert "never overwritten" in said
    desk.write("far.tif", ground(FINE, (50, 50)), transform=(700000, *FINE[1:]))
    assert "far.tif" in desk.run("assess", "dem.tif", "--truth", "far.tif", status=1).stderr
    desk.write("void.tif", np.full((80, 90), np.nan), transform=COARSE)
    assert "no valid cell in common" in desk.run("assess", "void.tif", "--truth", "fine.tif", status=1).stderr
