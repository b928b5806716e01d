import json
from pathlib import Path

import numpy as np
import pytest


def test_compare_measures_a_raised_plane_and_lists_its_report(qgis, write_dem, plane, tmp_path, read):
    reference, other = write_dem(plane), write_dem(plane + 2, "raised.tif")
    seen = qgis.dialog("compare", REFERENCE=reference, OTHER=other, CONTOUR_INTERVAL=20, DIFFERENCE="TEMPORARY_OUTPUT")
    results = seen["results"]
    assert (results["VERTICAL_MEAN"], results["VERTICAL_BIAS"], results["VERTICAL_STD"]) == (2, 2, 0)
    assert results["HORIZONTAL_MEAN"] == pytest.approx(2 / np.hypot(1 / 3, 1 / 6), rel=0.01)
    assert (read(results["DIFFERENCE"])[0] == 2).all()
    assert seen["reports"] == [results["REPORT"]]
    assert seen["layers"]["Difference"]["limits"] == [-2, 2]
    assert "raised.tif" in Path(results["REPORT"]).read_text()


def test_compare_leaves_the_horizontal_figure_empty_on_flat_ground(qgis, write_dem, tmp_path):
    flat = write_dem(np.full((9, 9), 5, np.float32))
    result = qgis.run("compare", REFERENCE=flat, OTHER=flat, REPORT=tmp_path / "r.html")
    assert (result["VERTICAL_MAX"], result["HORIZONTAL_MEAN"]) == (0, None)


def test_compare_gives_the_volume_under_a_level(qgis, write_dem, tmp_path):
    flat = write_dem(np.full((10, 10), 5, np.float32))
    result = qgis.run("compare", REFERENCE=flat, LEVEL=-1, THRESHOLD=2, REPORT=tmp_path / "r.html")
    assert (result["VOLUME_CUT"], result["VOLUME_CUT_AREA"], result["VOLUME_FILL"]) == (540000, 90000, 0)
    assert "(LEVEL)" in qgis.run("compare", REFERENCE=flat, REPORT=tmp_path / "other.html")["error"]


def test_assess_takes_a_finer_survey_from_the_front_page(qgis, command, write_dem, hills, tmp_path):
    fine = write_dem(hills)
    command("resample", fine, tmp_path / "coarse.tif", "--factor", 0.5)
    seen = qgis.dialog("assess", REFERENCE=tmp_path / "coarse.tif", TRUTH=fine)
    assert "noise-" in seen["log"]
    assert seen["results"]["FLAGS"].startswith("--method")


def test_assess_gives_the_commands_figures_and_lists_its_report(qgis, command, write_dem, hills, tmp_path):
    dem = write_dem(hills)
    seen = qgis.dialog("assess", REFERENCE=dem, FACTOR="2,3", COARSEN=1, BORDER=1, JSON=tmp_path / "qgis.json")
    command("assess", dem, "--factor", "2,3", "--coarsen", "point", "--border", 1, "--json", tmp_path / "command.json")
    expected = json.loads((tmp_path / "command.json").read_text())
    assert json.loads((tmp_path / "qgis.json").read_text()) == expected
    assert seen["results"]["BEST"] == expected["best"]
    assert seen["reports"] == [seen["results"]["REPORT"]]
    assert "lanczos" in seen["log"]


def test_a_cancelled_assessment_leaves_no_report(qgis, write_dem, hills, tmp_path):
    result = qgis.run("assess", cancel=True, REFERENCE=write_dem(np.tile(hills, (20, 20))), REPORT=tmp_path / "r.html")
    assert result == {"error": None, "warnings": []}
    assert [path.name for path in tmp_path.iterdir() if not path.name.startswith("dem.tif")] == []
