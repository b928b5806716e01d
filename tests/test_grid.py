"""demshep grid: a DEM from points and contours."""

import json
import re
import signal
import subprocess
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr, osr

WEST, SOUTH, SIDE = 500000, 4099280, 720
UTM = "EPSG:32630"


def hills(x, y):
    return 800 + 40 * np.sin((x - WEST) / 90) * np.cos((y - SOUTH) / 120)


def scattered(count=300, seed=1):
    """Return the corners of the square, and random places in it."""
    places = np.random.default_rng(seed).uniform(0, SIDE, (count, 2))
    return (np.vstack([[[0, 0], [SIDE, 0], [0, SIDE], [SIDE, SIDE]], places]) + np.array([WEST, SOUTH])).T


def write_table(name, *columns, header="x,y,z"):
    np.savetxt(name, np.column_stack(columns), "%.12g", ",", header=header, comments="")
    return name


def write_features(name, features, crs=UTM, layer="heights", **more):
    """Write (geometry, properties) pairs in the format that the name's extension gives."""
    listed = [{"type": "Feature", "geometry": geometry, "properties": fields} for geometry, fields in features]
    text = json.dumps({"type": "FeatureCollection", "features": listed})
    gdal.VectorTranslate(name, text, dstSRS=crs, reproject=False, layerName=layer, **more)
    return name


def points(*columns):
    return [{"type": "Point", "coordinates": row} for row in np.column_stack(columns).tolist()]


def circle(radius, *z):
    angle = np.r_[np.linspace(0, 2 * np.pi, 90, endpoint=False), 0]
    x, y = WEST + SIDE / 2 + radius * np.cos(angle), SOUTH + SIDE / 2 + radius * np.sin(angle)
    return {"type": "LineString", "coordinates": [[a, b, *z] for a, b in zip(x, y)]}


def project(source, target, *columns):
    systems = [osr.SpatialReference(osr.GetUserInputAsWKT(name)) for name in (source, target)]
    for system in systems:
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return np.array(osr.CoordinateTransformation(*systems).TransformPoints(np.column_stack(columns))).T


@pytest.fixture
def grid(desk):
    def run(*arguments, **keywords):
        done = desk.run("grid", *arguments, "out.tif", "--overwrite", **keywords)
        desk.said, desk.printed = done.stderr, done.stdout
        return desk.read("out.tif")

    return run


@pytest.fixture
def refusal(desk):
    """Return the error of a job that must leave the folder as it was."""

    def run(*arguments, output="refused.tif", status=1):
        before = desk.contents()
        message = desk.run("grid", *arguments, output, status=status).stderr
        assert desk.contents() == before
        return message

    return run


@pytest.fixture
def on_plane(desk):
    x, y = scattered()
    return write_table("plane.csv", x, y, desk.plane(x, y))


def test_survey_lines_a_cluster_and_repeats_give_the_plane(desk, grid):
    lines = np.reshape(np.meshgrid(np.arange(0, 721, 2.0), np.arange(0, 721, 120.0)), (2, -1)).T
    cluster = np.random.default_rng(0).normal(300, 0.5, (200, 2))
    x, y = (np.vstack([lines, lines[:50], cluster]) + np.array([WEST, SOUTH])).T
    out = grid(write_table("p.csv", x, y, desk.plane(x, y)), "--src-crs", UTM, "--resolution", 10)
    assert out.transform == (WEST, 10, 0, SOUTH + SIDE, 0, -10)
    desk.assert_on_plane(out)
    assert "averaged with it (50 do)" in desk.said and "warning" not in desk.said
    assert out.dataset.GetMetadataItem("DEMSHEP_METHOD") == "scattered"


def test_stromboli_is_closer_than_a_tin_and_keeps_its_lattice(data, grid):
    out = grid(data / "points" / "stromboli_nodes.csv")
    assert out.transform == (-2, 4, 0, 1638, 0, -4)
    x, y, z = np.loadtxt(data / "points" / "stromboli_checks.csv", delimiter=",").T
    assert np.mean(abs(out.z[::-1][(y / 4).astype(int), (x / 4).astype(int)] - z)) < 0.2  # A TIN has 0.246.


def test_no_mountains_rise_between_ship_tracks(data, grid):
    out = grid(data / "points" / "ship_soundings.xyz", "--src-crs", "EPSG:4326", "--resolution", 0.04)
    assert np.nanmin(out.z) > -8100 and np.nanmax(out.z) < 310  # The soundings run from -7708 to -9.


def test_real_contours_and_spot_heights_come_near_their_makers_grid(data, desk, grid):
    truth = f"/vsizip/{data}/points/su42_grid.zip/SU42.asc"
    out = grid(data / "points" / "su42_contours.zip", "--layer", "all", "--like", truth)
    assert np.nanmean(abs(out.z - desk.read(truth).z)) < 1.45  # A TIN is 1.79 from it.
    assert "86 points and 327 lines" in desk.said and '"PROP_VALUE"' in desk.said


def test_neither_order_nor_threads_nor_extent_change_a_cell(grid):
    x, y = scattered(3000)
    whole = grid(write_table("a.csv", x, y, hills(x, y)), "--resolution", 2).z
    turned = write_table("b.csv", x[::-1], y[::-1], hills(x, y)[::-1])
    part = grid(turned, "--resolution", 2, "--threads", 1, "--bbox", f"{WEST + 100},{SOUTH},{WEST + 700},{SOUTH + 50}")
    np.testing.assert_array_equal(part.z, whole[-25:, 50:350])


def test_the_cell_size_follows_the_spacing_and_is_told(desk, grid, on_plane):
    assert grid(on_plane).transform == (WEST, 20, 0, SOUTH + SIDE, 0, -20)
    assert "cells measure 20" in desk.said
    assert grid(on_plane, "--factor", 4).transform[1] == 5
    assert grid(on_plane, "--size", "9,8").transform == (WEST, 80, 0, SOUTH + SIDE, 0, -90)


@pytest.mark.parametrize("flags", [(), ("--resolution", 7)])
def test_gridded_points_get_a_cell_each(grid, flags):
    x, y = np.meshgrid(WEST + 3 + 7 * np.arange(30), SOUTH + 1 - 7 * np.arange(20))
    out = grid(write_table("g.csv", x.ravel(), y.ravel(), hills(x, y).ravel()), *flags)
    np.testing.assert_allclose(out.z, hills(x, y), atol=1e-4)


def test_like_dst_crs_and_cutline_work_as_in_resample(desk, grid, on_plane):
    like = desk.write("like.tif", desk.P)
    out = grid(on_plane, "--like", like)
    desk.assert_on_plane(out)
    assert "taken to be in that of --like" in desk.said
    assert out.dataset.GetSpatialRef().GetAuthorityCode(None) == "32630"

    # The cutline has no CRS, so it is in the input's.
    square = f"POLYGON(({WEST} {SOUTH},{WEST + 300} {SOUTH},{WEST + 300} {SOUTH + 300},{WEST} {SOUTH + 300}))"
    flags = "--src-crs", UTM, "--dst-crs", "EPSG:4326", "--resolution", "10m", "--cutline", square
    for more, shape in (((), (72, 72)), (("--crop-to-cutline",), (30, 30))):
        out = grid(on_plane, *flags, *more)
        x, y, _ = project("EPSG:4326", UTM, *(c.ravel() for c in out.centres()))
        assert out.z.shape == pytest.approx(shape, abs=2) and np.isfinite(out.z).sum() == pytest.approx(900, abs=61)
        assert np.nanmax(abs(out.z.ravel() - desk.plane(x, y))) < 0.01


def test_longitudes_are_taken_for_wgs_84_and_find_their_zone(desk, grid):
    x, y = scattered()
    write_table("gps.csv", *project(UTM, "EPSG:4326", x, y)[1::-1], desk.plane(x, y), header="Lat,Lon,Height (m)")
    out = grid("gps.csv", "--dst-crs", "utm", "--resolution", 30)
    assert np.nanmax(abs(out.z - desk.plane(*out.centres()))) < 1e-3 and np.isfinite(out.z).sum() == 24 * 24
    assert "WGS 84" in desk.said and out.band.GetUnitType() == "m"


def test_inputs_in_their_own_crs_make_one_surface(desk, grid):
    x, y = scattered()
    z = desk.plane(x, y)
    write_features("a.shp", [(p, {"id": 1, "KOTE": h}) for p, h in zip(points(x[:100], y[:100]), z)])
    degrees = project(UTM, "EPSG:4326", x[100:200], y[100:200])[:2]
    write_features("b.gpkg", [(p, {"speed": 3}) for p in points(*degrees, z[100:200])], "EPSG:4326")
    write_table("c.csv", x[200:], y[200:], z[200:])
    desk.assert_on_plane(grid("a.shp", "b.gpkg", "c.csv", "--resolution", 20, "--z-field", "kote"))
    assert "from 304 points" in desk.said and "c.csv has no CRS, and is taken to be in that of a.shp" in desk.said


def test_heights_are_converted_to_one_vertical_crs_or_refused(desk, grid, refusal):
    x, y = scattered()
    z = desk.plane(x, y)
    write_features("geoid.gpkg", [(p, {}) for p in points(x[:150], y[:150], z[:150])], f"{UTM}+5773")
    gps = project(f"{UTM}+5773", "EPSG:4979", x[150:], y[150:], z[150:])
    write_features("gps.gpkg", [(p, {}) for p in points(*gps)], "EPSG:4979")
    assert (gps[2] - z[150:]).min() > 40
    out = grid("geoid.gpkg", "gps.gpkg", "--resolution", 20)
    desk.assert_on_plane(out)
    assert "EGM96" in out.dataset.GetProjection() and "gps.gpkg are converted" in desk.said

    out = grid("geoid.gpkg", "--dst-crs", "EPSG:4979", "--resolution", "20m")
    back = project("EPSG:4979", f"{UTM}+5773", *(c[np.isfinite(out.z)] for c in (*out.centres(), out.z)))
    assert abs(back[2] - desk.plane(*back[:2])).max() < 0.01
    assert "us_nga_egm08_25.tif" in refusal("geoid.gpkg", "--dst-crs", f"{UTM}+3855")

    write_table("feet.csv", x[150:], y[150:], z[150:] / 0.3048, header="x,y,elevation (ft)")
    desk.assert_on_plane(grid("geoid.gpkg", "feet.csv", "--resolution", 20))
    assert "feet.csv states no vertical CRS" in desk.said


@pytest.mark.parametrize(
    ("line", "header", "flags"),
    [
        ("{x} {y} {z}", "", ()),
        ("{x};{y};{z}", "X;Y;Cota\n", ()),
        ("7,{y},{x},{z},oak", "Name,Northing,Easting,Elevation,Description\n", ()),
        ("7,{y},{x},{z},3", "", ("--columns", "3,2,4")),
        ("{x},{y},5,{z}", "x,y,slope,dtm_2020\n", ("--z-field", "dtm_2020")),
        ('"POINT Z ({x} {y} {z})",oak', "WKT,kind\n", ()),
    ],
)
def test_tables_are_read_from_a_pipe_however_they_are_laid_out(desk, grid, line, header, flags):
    text = header + "".join(line.format(x=x, y=y, z=desk.plane(x, y)) + "\n" for x, y in scattered(20).T)
    desk.assert_on_plane(grid("-", "--resolution", 20, *flags, input=text.replace(".", ",") if ";" in line else text))


@pytest.mark.parametrize(
    ("text", "flags", "phrase"),
    [
        ("x,y,a,b\n0,0,1,2\n", (), "choose a --z-field from: a, b"),
        ("x,y,z,elevation\n0,0,1,2\n", (), "choose a --z-field from: z, elevation"),
        ("x,y,id\n0,0,1\n", (), "choose a --z-field from: id"),
        ("x,y,z\n0,0,1\n", ("--z-field", "h"), 'no field "h"; choose a --z-field from: z'),
        ("x,y,name\n0,0,oak\n", (), "has no heights"),
        ("1,0,0,5\n2,0,1,5\n", (), "--columns X,Y,Z"),
        ("x,y,z\n0,0,1\n0,1,high\n", (), 'line 3, has "high" in the column "z"'),
        ("x,y,z\n", (), "no point or line with a height"),
        ("x,y,z\n0,0,1\n0,1,2\n1,1,\n", (), "at least three points"),
        ("x,y,z\n0,0,1\n1,1,2\n2,2,3\n", (), "on one line"),
        ("x,y,z\n0,0,1\n0,95,2\n1,1,3\n", ("--src-crs", "EPSG:4326"), "no longitude and latitude"),
        ("x,y,z\n0,0,1\n0,1,2\n1,1,3\n", ("--dst-crs", UTM), "give it with --src-crs"),
        ("x,y,z\n0,0,1\n0,1,2\n1,1,3\n", ("--resolution", 1e-9), "the limit is"),
        ("x,y,z\n0,0,1\n0,1,2\n1,1,3\n", ("--layer", "a"), 'no input has the layer "a"'),
    ],
)
def test_a_table_that_leaves_a_doubt_is_refused_with_the_choices(refusal, text, flags, phrase):
    Path("t.csv").write_text(text)
    assert phrase in refusal("t.csv", *flags)


def test_a_raster_is_sent_to_resample(desk, refusal):
    assert "use resample" in refusal(desk.write("dem.tif", desk.P))


def test_metres_for_degrees_are_refused(refusal):
    write_table("d.csv", [0, 0.1, 0], [40, 40, 40.1], [1, 2, 3], header="lon,lat,z")
    assert "--resolution 10m" in refusal("d.csv", "--resolution", 10, status=2)


def test_missing_heights_are_left_out_and_counted(desk, grid, on_plane):
    with open(on_plane, "a") as table:
        table.write(f"{WEST + 9},{SOUTH + 9},\n{WEST + 99},{SOUTH + 9},NA\n{WEST + 50},{SOUTH + 70},-9999\n,,1\n")
    desk.assert_on_plane(grid(on_plane))
    assert "no height in 3 of 307 features" in desk.said and "--src-nodata -9999" in desk.said
    assert "no coordinates in 1 feature" in desk.said
    assert grid(on_plane, "--src-nodata", "none").z.min() < -5000

    x, y = scattered()
    heights = [None if k % 10 == 9 else z for k, z in enumerate(desk.plane(x, y))]
    desk.assert_on_plane(grid(write_features("p.gpkg", [(p, {"elev": z}) for p, z in zip(points(x, y), heights)])))
    assert "no height in 30 of 304 features" in desk.said


def test_a_zero_far_from_all_heights_is_doubted(desk, grid, on_plane):
    with open(on_plane, "a") as table:
        table.write(f"{WEST + 9},{SOUTH + 9},0\n")
    grid(on_plane)
    assert "--src-nodata 0" in desk.said
    desk.assert_on_plane(grid(on_plane, "--src-nodata", 0))


def test_a_stray_point_is_named(desk, grid, on_plane):
    with open(on_plane, "a") as table:
        table.write(f"{WEST - 90000},{SOUTH},1000\n")
    grid(on_plane)
    assert f"1 point far from all others, as at x = {WEST - 90000}" in desk.said


def test_z_and_a_field_must_agree_unless_z_is_zero(desk, grid, refusal):
    x, y = scattered(20)
    z = desk.plane(x, y)
    write_features("differ.gpkg", [(p, {"height": 12.0}) for p in points(x, y, z)])
    assert "choose a --z-field from: geometry, height" in refusal("differ.gpkg")
    desk.assert_on_plane(grid("differ.gpkg", "--z-field", "geometry", "--resolution", 20))

    write_features("flat.shp", [(p, {"ELEV": h}) for p, h in zip(points(x, y, 0 * z), z)])
    desk.assert_on_plane(grid("flat.shp", "--resolution", 20))
    write_features("unnamed.shp", [(p, {"a": h, "b": 1}) for p, h in zip(points(x, y, 0 * z), z)])
    assert "no Z other than 0; choose a --z-field from: a, b" in refusal("unnamed.shp")


def test_layers_are_listed_chosen_and_filtered(desk, grid, refusal):
    x, y = scattered(20)
    z = desk.plane(x, y)
    good, bad = [(p, {"class": 2}) for p in points(x, y, z)], [(p, {"class": 5}) for p in points(x + 1, y, z + 9)]
    write_features("two.gpkg", good + bad, layer="all_returns")
    write_features("two.gpkg", good, layer="ground", accessMode="update")
    assert "all_returns (48 points)\n  ground (24 points)" in refusal("two.gpkg")
    desk.assert_on_plane(grid("two.gpkg", "--layer", "ground", "--resolution", 20))
    desk.assert_on_plane(grid("two.gpkg", "--layer", "all", "--where", "class = 2", "--resolution", 20))
    assert "from 48 points" in desk.said
    assert "--where" in refusal("two.gpkg", "--layer", "ground", "--where", "kind = 2")

    write_features("ground.shp", good)
    with zipfile.ZipFile("download.zip", "w") as archive:
        for part in Path().glob("ground.*"):
            archive.write(part, f"data/{part}")
    desk.assert_on_plane(grid("download.zip", "--resolution", 20))


@pytest.mark.parametrize("name", ["cone.dxf", "cone.shp"])
def test_contours_give_an_even_slope_and_a_summit(desk, grid, name):
    levels = range(100, 160, 10)
    if name.endswith("dxf"):  # In a drawing, the road lies at 0.
        features = [(circle(5 * (168 - z), z), {}) for z in levels] + [(circle(200, 0), {})]
    else:
        features = [(circle(5 * (168 - z)), {"ELEV": z}) for z in levels] + [(circle(200), {"ELEV": None})]
    out = grid(write_features(name, features), "--resolution", 5)
    assert "no height in 1 of 7 features" in desk.said
    x, y = out.centres()
    radius = np.hypot(x - WEST - SIDE / 2, y - SOUTH - SIDE / 2)
    flank = (radius > 90) & (radius < 335)
    assert abs(out.z - (168 - radius / 5))[flank].max() < 0.6
    assert np.hypot(*np.gradient(out.z, 5))[(radius > 100) & (radius < 325)].min() > 0.15  # The cone's slope is 0.2.
    assert 155 < np.nanmax(out.z) < 160 and np.isnan(out.z[radius > 341]).all()


def test_max_distance_voids_a_gap_but_not_the_ground_along_a_line(desk, grid):
    ends = [[(WEST + x, SOUTH + y) for x in (0, SIDE)] for y in (0, 100, SIDE)]
    lines = [{"type": "LineString", "coordinates": [[*p, desk.plane(*p)] for p in line]} for line in ends]
    write_features("lines.gpkg", [(line, {}) for line in lines])
    out = grid("lines.gpkg", "--resolution", 10, "--max-distance", "60m")
    north = out.centres()[1] - SOUTH
    np.testing.assert_array_equal(np.isnan(out.z), (north > 160) & (north < SIDE - 60))


def test_noise_and_no_overshoot_reach_the_surface(grid):
    x, y = scattered(2000)
    write_table("noisy.csv", x, y, hills(x, y) + np.random.default_rng(2).normal(0, 2, x.shape))
    rough, smooth = (grid("noisy.csv", *flags) for flags in ((), ("--noise", 2)))
    truth = hills(*rough.centres())
    assert abs(smooth.z - truth).mean() < 0.6 * abs(rough.z - truth).mean()

    write_table("cliff.csv", x, y, 100.0 * (x > WEST + 300))
    assert grid("cliff.csv").z.min() < -0.5
    z = grid("cliff.csv", "--no-overshoot").z
    assert (z.min(), z.max()) == (0, 100)


def test_check_prints_the_error_beside_a_tins_and_changes_no_cell(desk, grid):
    x, y = scattered(1000)
    plain = grid(write_table("h.csv", x, y, hills(x, y))).z
    np.testing.assert_array_equal(grid("h.csv", "--check").z, plain)
    ours, tin = (float(re.search(rf"^{name} +(\S+)", desk.printed, re.MULTILINE)[1]) for name in ("demshep", "TIN"))
    assert 0 < ours < tin / 2 and 70 < int(re.search(r"at (\d+) points", desk.printed)[1]) < 130


def test_an_input_is_never_replaced(refusal, on_plane):
    Path("a.xyz").write_text("0 0 1\n0 1 2\n1 1 3\n")
    Path("b.xyz").write_text("5 5 1\n5 6 2\n6 6 3\n")
    assert "one more input" in refusal("a.xyz", "--overwrite", output="b.xyz", status=2)
    assert "part of the input" in refusal("a.xyz", on_plane, "--overwrite", output="a.xyz", status=2)
    assert "exists" in refusal(on_plane, output="b.xyz")


def test_too_many_features_are_refused_before_they_are_read(refusal):
    write_features("many.gpkg", [(p, {}) for p in points([0, 0, 1], [0, 1, 1], [1, 2, 3])])
    ogr.Open("many.gpkg", 1).ExecuteSQL("UPDATE gpkg_ogr_contents SET feature_count = 50000001")
    assert "more than 50000000 points" in refusal("many.gpkg")


def test_ctrl_c_leaves_nothing(desk, on_plane):
    job = subprocess.Popen([desk.command, "grid", on_plane, "huge.tif", "--resolution", "0.15"], stderr=subprocess.PIPE)
    while job.poll() is None and not list(desk.folder.glob(".demshep-*/**/huge.tif")):
        time.sleep(0.01)
    job.send_signal(signal.SIGINT)
    assert b"nothing was written" in job.communicate(timeout=20)[1]
    assert [path.name for path in desk.folder.iterdir()] == [on_plane]
