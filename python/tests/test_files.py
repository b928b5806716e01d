import json
import re

import demshep
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal, osr


@pytest.fixture(autouse=True, params=[False, True], ids=["statuses", "exceptions"])
def gdal_exceptions(request, capfd):
    """The host's GDAL may be in either mode. It is left in that mode, and prints nothing."""
    before, cache = {module: module.GetUseExceptions() for module in (gdal, osr)}, gdal.GetCacheMax()
    changed = [module for module, on in before.items() if bool(on) != request.param]
    for module in changed:
        module.UseExceptions() if request.param else module.DontUseExceptions()
    yield
    after = bool(gdal.GetUseExceptions()), gdal.GetCacheMax()
    for module in reversed(changed):
        module.DontUseExceptions() if request.param else module.UseExceptions()
    assert after == (request.param, cache)
    assert capfd.readouterr().err == ""


def contents(path):
    info = gdal.Info(str(path), format="json")
    return {**info, "description": "", "files": ""}, gdal.Open(str(path)).ReadAsArray().tobytes()


def flags(options):
    return [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]


@pytest.mark.parametrize(
    ("ending", "options"),
    [
        ("tif", {"factor": 9}),
        ("tif", {"factor": 0.4, "co": "COMPRESS=DEFLATE"}),
        ("tif", {"factor": 9, "co": "TILED=NO", "type": "Int16"}),
        ("tif", {"resolution": 17, "dst_crs": "EPSG:3035", "target_aligned_pixels": True, "method": "classic"}),
        ("tif", {"factor": 2, "cells": "mean", "format": "COG"}),
        ("asc", {"factor": 2, "no_overshoot": True}),
    ],
)
def test_a_file_equals_the_commands(rough, write_dem, tmp_path, run_command, ending, options):
    rough[20:30, 40:60] = -9999
    dem, ours, theirs = write_dem(rough, "dém 1.tif", nodata=-9999), tmp_path / f"a.{ending}", tmp_path / f"b.{ending}"
    assert run_command("resample", dem, theirs, *flags(options)).returncode == 0
    grid = demshep.resample_file(dem, ours, **options)
    assert contents(ours) == contents(theirs)
    assert [grid.width, grid.height] == contents(ours)[0]["size"]
    assert ours.stat().st_size <= 1.01 * theirs.stat().st_size


def test_every_real_format_gets_the_commands_result_or_refusal(test_data, tmp_path, run_command):
    files = sorted((test_data / "formats").iterdir())
    assert files
    for file in files:
        ours, theirs, said = tmp_path / f"a{file.stem}.tif", tmp_path / f"b{file.stem}.tif", []
        done = run_command("resample", file, theirs, "--factor", 1.5)
        try:
            demshep.resample_file(file, ours, factor=1.5, log=lambda _, text, said=said: said.append(text))
            assert contents(ours) == contents(theirs), file
        except demshep.Error as error:
            assert done.returncode != 0, file
            said.append(str(error))
        for text in said:
            assert re.sub(r"`(\w+)`", lambda name: "--" + name[1].replace("_", "-"), text) in done.stderr


def test_the_same_crs_with_its_axes_swapped_is_no_reprojection(rough, write_dem, tmp_path):
    dem = write_dem(rough, transform=(10, 0.01, 0, 46, 0, -0.02), crs="EPSG:4326")
    assert demshep.resample_file(dem, tmp_path / "a.tif", dst_crs="OGC:CRS84", factor=2)[:2] == (260, 180)


def test_points_off_the_map_do_not_stop_a_reprojection(write_dem, tmp_path, run_command):
    world = write_dem(
        np.arange(648, dtype=np.float32).reshape(18, 36), transform=(-180, 10, 0, 90, 0, -10), crs="WGS84"
    )
    options = {"dst_crs": "+proj=ortho +lat_0=40", "bbox": "-7e6,-7e6,7e6,7e6", "size": "40,40"}
    assert run_command("resample", world, tmp_path / "b.tif", *flags(options)).returncode == 0
    demshep.resample_file(world, tmp_path / "a.tif", **options)
    ours, theirs = (gdal.Open(str(tmp_path / name)).ReadAsArray() for name in ("a.tif", "b.tif"))
    assert_array_equal(ours, theirs)
    assert 0.2 < np.isnan(ours).mean() < 0.5


def test_failures_name_the_file_and_leave_the_output_as_it_was(rough, write_dem, tmp_path):
    dem, cut, out = write_dem(rough), tmp_path / "cut.tif", tmp_path / "out.tif"
    gdal.Translate(str(cut), str(dem))
    cut.write_bytes(cut.read_bytes()[:30000])
    out.write_text("precious")
    for source, options, error, words in [
        (dem, {"overwrite": False}, FileExistsError, "out.tif.*`overwrite`"),
        (cut, {}, demshep.FileError, "cut.tif cannot be read"),
        (tmp_path / "none.tif", {}, demshep.FileError, "none.tif does not exist"),
        (out, {}, demshep.InputError, "out.tif cannot be opened"),
        (dem, {"dst_crs": "EPSG:1"}, demshep.UsageError, "`dst_crs`"),
        (dem, {"co": {"BLOCKXSIZE": 7}}, demshep.FileError, "out.tif"),
        (dem, {"progress": lambda done: done < 0.3}, demshep.Cancelled, "cancelled"),
        (dem, {"progress": lambda done: done <= 0.5, "format": "COG"}, demshep.Cancelled, "cancelled"),
        (dem, {"progress": lambda done: done <= 0.5 or 1 / 0, "format": "COG"}, ZeroDivisionError, "zero"),
        (rough, {}, demshep.UsageError, "not a name or a path"),
    ]:
        with pytest.raises(error, match=words):
            demshep.resample_file(source, out, **{"factor": 8, "overwrite": True, **options})
        assert out.read_text() == "precious"
        assert sorted(path.name for path in tmp_path.iterdir()) == ["cut.tif", "dem.tif", "out.tif"]


def test_a_warning_of_gdals_is_heard_once(rough, write_dem, tmp_path):
    with pytest.warns(demshep.DemshepWarning, match="GDAL: .*NO_SUCH") as heard:
        demshep.resample_file(write_dem(rough), tmp_path / "out.tif", factor=2, co=["NO_SUCH=1"])
    assert len(heard) == 1


def test_progress_rises_to_one_through_a_copy(rough, write_dem, tmp_path):
    seen = []
    demshep.resample_file(write_dem(rough), tmp_path / "out.tif", factor=8, format="COG", progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1 and any(0.5 < done < 1 for done in seen)


def test_compare_measures_a_shifted_plane(plane, write_dem, tmp_path):
    shift = 3 * np.hypot(10, 5) / 30  # the rise over 3 m along the gradient
    files = write_dem(plane()), write_dem(plane() + shift, "other.tif")
    scores = demshep.compare(*files, contour_interval=20, difference=tmp_path / "difference.tif")
    assert (scores["vertical"]["mean"], scores["horizontal"]["mean"]) == pytest.approx((shift, 3), rel=1e-3)
    assert_allclose(gdal.Open(str(tmp_path / "difference.tif")).ReadAsArray(), shift, atol=1e-3)


def test_assess_gives_the_commands_figures_and_table(rough, write_dem, tmp_path, run_command):
    dem = write_dem(rough)
    done = run_command("assess", dem, "--factor", "2,3", "--json", tmp_path / "theirs.json")
    scores = demshep.assess(dem, factor=(2, 3), report=tmp_path / "report.html")
    assert scores == json.loads((tmp_path / "theirs.json").read_text())
    assert str(scores) == done.stdout
    assert scores["best"] in (tmp_path / "report.html").read_text()


def test_sample_converts_the_points_and_counts_the_empty_ones(plane, write_dem):
    local = "+proj=tmerc +lon_0=-3 +k=0.9996 +x_0=60000 +y_0=-4120000 +ellps=GRS80"  # the raster's, from its corner
    with pytest.warns(demshep.DemshepWarning, match="1 of 3 points"):
        values = demshep.sample(write_dem(plane()), [15, 90, -5], -45, ["height", "dzdx"], points_crs=local)
    assert_allclose(values["height"], [1005, 1030, np.nan], atol=1e-3)
    assert_allclose(values["dzdx"], [1 / 3, 1 / 3, np.nan])


def test_sample_file_equals_the_commands(plane, write_dem, tmp_path, run_command):
    dem, points, ours, theirs = write_dem(plane()), tmp_path / "p.csv", tmp_path / "a.csv", tmp_path / "b.csv"
    points.write_text("name;a;b\n=well;440045,5;4119955\nfar;0;0\n")
    run_command("sample", dem, points, theirs, "--product=slope,aspect", "--columns=a,b", "--keep-formulas")
    options = {"product": ["slope", "aspect"], "columns": ("a", "b"), "keep_formulas": True}
    counts = demshep.sample_file(dem, points, ours, log=print, **options)
    assert counts == {"points": 2, "outside": 1, "void": 0, "unplaced": 0}
    assert_array_equal(ours.read_text().splitlines(), theirs.read_text().splitlines())


def test_signed_bytes_keep_their_sign(tmp_path):
    source = str(tmp_path / "signed.tif")
    kind, options = (gdal.GDT_Int8, []) if hasattr(gdal, "GDT_Int8") else (gdal.GDT_Byte, ["PIXELTYPE=SIGNEDBYTE"])
    gdal.GetDriverByName("GTiff").Create(source, 3, 3, 1, kind, options).WriteRaster(0, 0, 3, 3, b"\xfb" * 9)
    with demshep.Surface.open(source) as surface:
        assert surface(1.5, 1.5) == -5
