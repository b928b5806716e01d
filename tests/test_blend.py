"""Surveys that overlap: their order, the blend at their rims, the warning of a step, and the map of sources."""

import os
import subprocess

import demshep
import numpy as np
import pyproj
import pytest

WEST, NORTH = 500000, 4100000


def plane(x, y):
    return 1000 + (x - WEST) / 30 + (NORTH - y) / 60


def hills(x, y):
    return 500 + 20 * np.sin(x / 190) * np.cos(y / 210)


def survey(desk, name, ground, cell, box, lift=0, void=None, epsg=32630):
    """Write the ground in a box of left, top, width and height, in metres from the corner of the map."""
    left, top, width, height = box
    to_own = pyproj.Transformer.from_crs(32630, epsg, always_xy=True)
    corner = to_own.transform(WEST + left, NORTH - top)
    side = cell / 111000 if epsg == 4326 else cell
    row, column = np.indices((round(height / cell), round(width / cell))) + 0.5
    x, y = to_own.transform(corner[0] + column * side, corner[1] - row * side, direction="INVERSE")
    z = ground(x, y) + lift
    if void:
        z[void(x - WEST, NORTH - y)] = np.nan
    transform = (corner[0], side, 0, corner[1], 0, -side)
    return desk.write(name, z, crs=f"EPSG:{epsg}", transform=transform, nodata=np.nan)


def merge(desk, inputs, *flags, command="resample"):
    desk.said = desk.run(command, *inputs, "merged.tif", "--overwrite", *flags).stderr
    return desk.read("merged.tif")


def lift_of(raster, ground=plane):
    """Return the heights above the ground, and the cells' places in metres from the corner of the map."""
    x, y = raster.centres()
    return raster.z - ground(x, y), x - WEST, NORTH - y


def steepest(z):
    return max(np.nanmax(abs(np.diff(z, axis=axis))) for axis in (0, 1))


def outside_blob(x, y):
    """A ragged outline within 260 m of the point 600, 600."""
    return np.hypot(x - 600, y - 600) > 200 + 60 * np.sin(5 * np.arctan2(y - 600, x - 600))


def lidar_and_coarse(desk, ground=plane, epsg=32630):
    lidar = survey(desk, "lidar.tif", ground, 4, (301, 302, 600, 600), lift=5, void=outside_blob)
    return [lidar, survey(desk, "coarse.tif", ground, 30, (-60, -60, 1680, 1380), epsg=epsg)]


FINEST = ("--on-top", "finest")
BLEND = (*FINEST, "--blend", "200m")


@pytest.mark.parametrize("epsg", [32630, 32631, 4326])
def test_a_ragged_rim_is_blended_over_the_distance_and_no_farther(desk, epsg):
    inputs = lidar_and_coarse(desk, epsg=epsg)
    lift, x, y = lift_of(
        merge(desk, inputs, *BLEND, "--bbox", f"{WEST + 101},{NORTH - 1102},{WEST + 1101},{NORTH - 102}")
    )
    assert "warning" not in desk.said
    assert abs(lift[~outside_blob(x, y)] - 5).max() < 1e-3
    assert abs(lift[np.hypot(x - 600, y - 600) > 460]).max() < 2e-3
    assert lift.min() > -2e-3 and lift.max() < 5.002 and steepest(lift) < 0.2


@pytest.mark.parametrize("method", ["smooth", "adaptive", "classic"])
def test_the_finest_survey_keeps_every_height_whatever_the_order(desk, method):
    own = desk.rough(50, 60).astype("f4")
    own[20:24, 30:36] = np.nan
    lidar = desk.write("lidar.tif", own, transform=(WEST + 301, 4, 0, NORTH - 302, 0, -4), nodata=np.nan)
    coarse = survey(desk, "coarse.tif", hills, 30, (0, 0, 1200, 900), epsg=4326)
    merged = merge(desk, [lidar, coarse], *BLEND, "--method", method)
    assert merged.dataset.GetSpatialRef().GetAuthorityCode(None) == "32630" and merged.transform[1] == 4
    column, row = (WEST + 301 - merged.transform[0]) / 4, (merged.transform[3] - NORTH + 302) / 4
    assert column == int(column) and row == int(row)
    kept = merged.z[int(row) :, int(column) :][:50, :60]
    assert np.isfinite(kept).all()
    np.testing.assert_array_equal(kept[np.isfinite(own)], own[np.isfinite(own)])
    np.testing.assert_array_equal(merge(desk, [coarse, lidar], *BLEND, "--method", method).z, merged.z)


def test_beyond_the_distance_the_lower_survey_keeps_its_bits(desk):
    lidar, coarse = lidar_and_coarse(desk, hills)
    blended = merge(desk, [lidar, coarse], *BLEND, "--method", "adaptive")
    far = np.hypot(*(place - 600 for place in lift_of(blended)[1:])) > 480
    np.testing.assert_array_equal(merge(desk, [lidar, coarse], *FINEST, "--method", "adaptive").z[far], blended.z[far])


@pytest.mark.parametrize("cell", [30, 20, 90])
def test_holes_are_filled_from_the_other_dem_with_the_whole_step(desk, cell):
    def holes(x, y):
        return (np.hypot(x - 900, y - 900) < 250) | (np.hypot(x - 315, y - 315) < 5)

    def tilted(x, y):
        return plane(x, y) + 12 + (x - WEST) / 500

    other = survey(desk, "other.tif", plane, cell, (0, 0, 1800, 1800))
    srtm = survey(desk, "srtm.tif", tilted, 30, (0, 0, 1800, 1800), void=holes)
    assert abs(lift_of(merge(desk, [other, srtm], "--blend", 300, "--like", srtm), tilted)[0]).max() < 0.005
    assert abs(lift_of(merge(desk, [other, srtm], "--blend", 300, "--resolution", 7), tilted)[0]).max() < 0.03


def test_nothing_is_blended_at_a_coast_or_a_border_where_both_end(desk):
    def sea(x, y):
        return y > 600

    coarse = survey(desk, "coarse.tif", plane, 30, (0, 0, 1200, 900), void=sea)
    lidar = survey(desk, "lidar.tif", plane, 5, (0, 0, 600, 900), lift=5, void=sea)
    for cell in (5, 2):
        lift, x, y = lift_of(merge(desk, [coarse, lidar], "--blend", 200, "--resolution", cell))
        assert (np.isnan(lift) == sea(x, y)).all()
        land = lift[~sea(x, y)[:, 0]]
        assert abs(land[:, x[0] < 595] - 5).max() < 2e-3 and np.ptp(land, axis=0).max() < 0.1


def test_surveys_that_only_abut_are_blended(desk):
    east = survey(desk, "east.tif", plane, 30, (600, 0, 600, 600))
    west = survey(desk, "west.tif", plane, 5, (0, 0, 600, 600), lift=-3)
    lift, x, _ = lift_of(merge(desk, [east, west], "--blend", 200))
    assert abs(lift[x < 600] + 3).max() < 1e-3 and abs(lift[x > 800]).max() < 1e-3 and steepest(lift) < 0.15


def test_each_of_three_layers_meets_those_above_it(desk):
    inputs = [
        survey(desk, "middle.tif", plane, 10, (300, 300, 700, 600), lift=2),
        survey(desk, "top.tif", plane, 4, (800, 500, 300, 200), lift=5),
        survey(desk, "bottom.tif", plane, 30, (0, 0, 1500, 1200)),
    ]
    lift, x, y = lift_of(merge(desk, inputs, *BLEND))
    assert abs(lift[(abs(x - 950) < 150) & (abs(y - 600) < 100)] - 5).max() < 1e-3
    assert abs(lift[(abs(x - 450) < 140) & (abs(y - 600) < 290)] - 2).max() < 1e-3
    assert abs(lift[x < 90]).max() < 1e-3 and steepest(lift) < 0.2


def test_surveys_side_by_side_both_keep_their_heights(desk):
    inputs = [
        survey(desk, "coarse.tif", plane, 30, (0, 0, 1200, 900)),
        survey(desk, "west.tif", plane, 4, (300, 300, 200, 300), lift=4),
        survey(desk, "east.tif", plane, 5, (600, 300, 200, 300), lift=6),
    ]
    lift, x, y = lift_of(merge(desk, inputs, *BLEND))
    middle = abs(y - 450) < 100
    for centre, height in ((400, 4), (700, 6)):
        assert abs(lift[middle & (abs(x - centre) < 95)] - height).max() < 1e-3
    assert abs(lift[(abs(y - 450) < 20) & (abs(x - 550) < 3)] - 5).max() < 0.15 and steepest(lift) < 0.25


def test_tiles_with_buffers_are_one_survey(desk):
    coarse = survey(desk, "coarse.tif", hills, 30, (0, 0, 1200, 900))
    whole = survey(desk, "whole.tif", hills, 4, (300, 300, 600, 300), lift=5)
    tiles = [survey(desk, f"{left}.tif", hills, 4, (left, 300, 320, 300), lift=5) for left in (300, 580)]
    np.testing.assert_array_equal(merge(desk, [*tiles, coarse], *BLEND).z, merge(desk, [whole, coarse], *BLEND).z)


def test_a_narrow_overlap_is_blended_if_there_is_nothing_else(desk):
    west = survey(desk, "west.tif", plane, 10, (0, 0, 640, 300))
    east = survey(desk, "east.tif", plane, 10, (600, 0, 600, 300), lift=3)
    assert steepest(lift_of(merge(desk, [west, east], "--blend", 300))[0]) < 0.2
    merge(desk, [west, survey(desk, "next.tif", plane, 10, (640, 0, 600, 300))], "--blend", 300)
    assert "--blend has no effect" in desk.said


@pytest.mark.parametrize("flags", ["", "--resolution 25", "-t_srs EPSG:25830 -tr 6 6", "--product hillshade"])
def test_the_bits_do_not_depend_on_threads_or_extent(desk, flags):
    inputs = lidar_and_coarse(desk, hills, epsg=4326)
    command = "derive" if "product" in flags else "resample"
    whole = merge(desk, inputs, *BLEND, *flags.split(), "--threads", 3, command=command)
    west, cell, _, north, _, _ = whole.transform
    first, count = round(400 / cell), round(350 / cell)
    box = west + first * cell, north - (first + count) * cell, west + (first + count) * cell, north - first * cell
    part = merge(
        desk, inputs, *BLEND, *flags.split(), "--threads", 1, "--bbox", ",".join(map(str, box)), command=command
    )
    np.testing.assert_array_equal(part.z, whole.z[first : first + count, first : first + count])


def test_products_and_points_are_those_of_the_blended_heights(desk):
    inputs = lidar_and_coarse(desk, hills, epsg=32631)
    frame = ("--bbox", f"{WEST + 101},{NORTH - 1102},{WEST + 1101},{NORTH - 102}", "--type", "Float64")
    heights = merge(desk, inputs, *BLEND, *frame)
    (desk.folder / "merged.tif").rename("heights.tif")
    x, y = heights.centres()
    products = ["height", "slope", "dzdy", "profile-curvature"]
    points = demshep.sample(inputs, x[100], y[100], products=products, on_top="finest", blend="200m")
    np.testing.assert_allclose(points["height"], heights.z[100], atol=1e-3)
    _, across, down = lift_of(heights)
    apron = outside_blob(across, down) & (np.hypot(across - 600, down - 600) < 380)
    for product in products[1:]:
        derived = merge(desk, inputs, *BLEND, *frame, "--product", product, command="derive").z
        np.testing.assert_allclose(points[product], derived[100], rtol=0.01, atol=1e-3 * np.median(abs(derived)))
        of_heights = merge(desk, ["heights.tif"], "--product", product, command="derive").z
        unblended = merge(desk, inputs, *FINEST, *frame, "--product", product, command="derive").z
        assert np.median(abs(derived - of_heights)[apron]) < 0.2 * np.median(abs(unblended - of_heights)[apron])


def test_coarse_cells_are_means_of_the_blended_heights(desk):
    inputs = lidar_and_coarse(desk, hills)
    frame = ("--bbox", f"{WEST + 101},{NORTH - 1102},{WEST + 1101},{NORTH - 102}")
    fine = merge(desk, inputs, *BLEND, *frame).z
    coarse = merge(desk, inputs, *BLEND, *frame, "--resolution", 100).z
    assert abs(coarse - fine.reshape(10, 25, 10, 25).mean((1, 3))).max() < 0.3


def test_a_fill_joins_the_blended_heights(desk):
    def gap(x, y):
        return np.hypot(x - 680, y - 450) < 40

    coarse = survey(desk, "coarse.tif", plane, 30, (0, 0, 1200, 900), void=gap)
    lidar = survey(desk, "lidar.tif", plane, 5, (300, 300, 300, 300), lift=5)
    lift, x, y = lift_of(merge(desk, [coarse, lidar], "--blend", 400, "--source-map", "sources.tif", command="fill"))
    assert np.isfinite(lift).all() and steepest(lift) < 0.25
    assert np.isnan(desk.read("sources.tif").z[np.hypot(x - 680, y - 450) < 15]).all()


def test_a_bare_distance_is_in_the_unit_of_the_output(desk):
    inputs = [
        survey(desk, "coarse.tif", plane, 30, (0, 0, 1500, 1200), epsg=4326),
        survey(desk, "fine.tif", plane, 10, (400, 400, 400, 300), lift=5, epsg=4326),
    ]
    on_ground = merge(desk, inputs, "--blend", "200m", "-t_srs", "EPSG:32630").z
    np.testing.assert_array_equal(merge(desk, inputs, "--blend", 200, "-t_srs", "EPSG:32630").z, on_ground)
    assert "as in 200m" in desk.run("resample", *inputs, "never.tif", "--blend", 200, status=1).stderr


@pytest.mark.parametrize(("cell", "lift", "phrase"), [(5, 5, "lies above"), (30, -0.4, "lies below"), (5, 0, None)])
def test_a_step_gets_a_warning_with_its_median(desk, cell, lift, phrase):
    inputs = [
        survey(desk, "coarse.tif", hills, 30, (0, 0, 1200, 1200)),
        survey(desk, "patch.tif", hills, cell, (300, 300, 600, 600), lift=lift, void=outside_blob),
    ]
    (desk.folder / "points.csv").write_text(f"x,y\n{WEST + 200},{NORTH - 200}\n{WEST + 700},{NORTH - 700}\n")
    for job in (["resample", *inputs, "a.tif"], ["derive", *inputs, "b.tif", "--product", "slope"],
                ["sample", *inputs, "points.csv", "-"]):  # fmt: skip
        said = desk.run(*job).stderr
        assert (
            f"patch.tif {phrase} coarse.tif, with a median step of {abs(lift):.2f} m" in said
            if phrase
            else ("warning" not in said)
        )


def test_the_source_map_numbers_the_inputs_as_they_were_given(desk):
    inputs = lidar_and_coarse(desk)
    inputs.append(survey(desk, "beside.tif", plane, 4, (1001, 302, 100, 100)))
    merged = merge(desk, inputs, *BLEND, "--source-map", "sources.tif", "--bbox", "499801,4098798,501201,4099998")
    sources = desk.read("sources.tif")
    _, x, y = lift_of(merged)
    expected = np.where(outside_blob(x, y), 2.0, 1)
    expected[(abs(x - 1051) < 50) & (abs(y - 352) < 50)] = 3
    expected[np.isnan(merged.z)] = np.nan
    assert sources.transform == merged.transform and np.isnan(expected).any()
    np.testing.assert_array_equal(sources.z, expected)
    assert sources.dataset.GetMetadataItem("SOURCE_3") == "beside.tif"


def test_the_source_map_of_one_input_follows_its_voids_and_the_cutline(desk):
    lidar, _ = lidar_and_coarse(desk)
    triangle = "POLYGON((500300 4099700,500900 4099700,500300 4099100,500300 4099700))"
    merged = merge(desk, [lidar], "--factor", 1.5, "--cutline", triangle, "--source-map", "sources.tif")
    np.testing.assert_array_equal(desk.read("sources.tif").z, np.where(np.isnan(merged.z), np.nan, 1))


@pytest.mark.parametrize(("name", "status"), [("coarse.tif", 2), ("out.tif", 2), ("absent/sources.tif", 1)])
def test_a_source_map_that_cannot_be_written_leaves_no_output(desk, name, status):
    inputs = lidar_and_coarse(desk)
    before = desk.contents()
    said = desk.run("resample", *inputs, "out.tif", "--overwrite", "--source-map", name, status=status).stderr
    assert desk.contents() == before and name.split("/")[0] in said


def test_heights_are_converted_before_they_are_blended(desk):
    def in_feet(x, y):
        return (plane(x, y) + 5) / 0.3048

    inputs = [
        survey(desk, "coarse.tif", plane, 30, (0, 0, 900, 900)),
        survey(desk, "lidar.tif", in_feet, 5, (300, 300, 300, 300)),
    ]
    desk.set_unit("coarse.tif", "m")
    desk.set_unit("lidar.tif", "ft")
    merge(desk, inputs, *FINEST)
    assert "median step of 5.00 m" in desk.said
    metres = merge(desk, inputs, "--blend", 200)
    assert steepest(lift_of(metres)[0]) < 0.25
    np.testing.assert_allclose(merge(desk, inputs, *BLEND).z * 0.3048, metres.z, atol=2e-3)
    slope = np.gradient(metres.z, 5, axis=1)
    for order in ((), FINEST):
        derived = merge(desk, inputs, *order, "--blend", 200, "--product", "dzdx", command="derive").z
        assert abs(derived - slope).mean() < 1e-4


def test_noise_is_not_taken_out_of_a_finer_survey(desk):
    own = desk.rough(40, 40).astype("f4")
    lidar = desk.write("lidar.tif", own, transform=(WEST + 300, 5, 0, NORTH - 300, 0, -5))
    coarse = desk.write("coarse.tif", desk.rough(30, 30))
    denoised = merge(desk, [lidar, coarse], *BLEND, "--noise", 4).z
    np.testing.assert_array_equal(denoised[60:100, 60:100], own)
    assert abs(denoised - merge(desk, [lidar, coarse], *BLEND, "--method", "adaptive").z).max() > 0.1


def test_a_blend_runs_on_across_180_degrees(desk):
    globe = desk.write("globe.tif", np.zeros((90, 180)), crs="EPSG:4326", transform=(-180, 2, 0, 90, 0, -2))
    patch = desk.write("patch.tif", np.full((20, 20), 5), crs="EPSG:4326", transform=(175, 0.5, 0, 5, 0, -0.5))
    z = merge(desk, [globe, patch], "--blend", "1000km", "--bbox", "-180,-20,180,20").z
    np.testing.assert_allclose(z, z[:, ::-1], atol=0.2)
    assert z[40, 0] == 5 and 1 < z[40, 18] < 4


def test_a_tile_just_beside_the_target_is_left_out(desk):
    inputs = [
        survey(desk, "west.tif", plane, 30, (0, 0, 900, 900)),
        survey(desk, "east.tif", plane, 5, (1000, 0, 900, 900)),
    ]
    merged = merge(desk, inputs, "--bbox", f"{WEST},{NORTH - 900},{WEST + 940},{NORTH}")
    assert np.nanmax(abs(lift_of(merged)[0])) < 1e-3


def test_python_and_the_driver_give_the_commands_cells(desk, library):
    inputs = lidar_and_coarse(desk, hills)
    expected = merge(desk, inputs, *BLEND, "--source-map", "expected.tif").z
    demshep.resample_file(inputs, "python.tif", on_top="finest", blend="200m", source_map="sources.tif")
    np.testing.assert_array_equal(desk.read("python.tif").z, expected)
    np.testing.assert_array_equal(desk.read("sources.tif").z, desk.read("expected.tif").z)
    np.testing.assert_array_equal(demshep.read(inputs, on_top="finest", blend=200)[0], expected)
    name = 'DEMSHEP:"lidar.tif":add-input=coarse.tif:on-top=finest:blend=200m'
    with_driver = {**os.environ, "GDAL_DRIVER_PATH": str(library.parent / "gdalplugins")}
    subprocess.run(["gdal_translate", "-q", name, "driver.tif"], env=with_driver, check=True)
    np.testing.assert_array_equal(desk.read("driver.tif").z, expected)
