"""demshep contour, read back with the real OGR."""

import itertools
import signal
import subprocess
import sys
import time
from typing import NamedTuple

import demshep
import numpy as np
import pytest
from osgeo import gdal, ogr, osr

CELL = 30
TOLERANCE = CELL / 30


class Line(NamedTuple):
    height: float
    is_index: int
    points: np.ndarray

    @property
    def closed(self):
        return (self.points[0] == self.points[-1]).all()

    @property
    def length(self):
        return np.hypot(*np.diff(self.points[:, :2], axis=0).T).sum()

    @property
    def ends(self):
        return self.points[[0, -1]]


def read(path):
    file = ogr.Open(str(path))
    return [Line(f["height"], f["is_index"], np.array(f.geometry().GetPoints())) for f in file.GetLayer()]


def contour(desk, *arguments, output="out.gpkg"):
    """Run the command on inputs and flags, and return its lines."""
    desk.said = desk.run("contour", *arguments, output, "--overwrite").stderr
    assert "please report" not in desk.said
    return read(output)


def heights(lines):
    return sorted(line.height for line in lines)


def assert_same(lines, expected):
    assert [line[:2] for line in lines] == [line[:2] for line in expected]
    np.testing.assert_array_equal(*(np.concatenate([line.points for line in each]) for each in (lines, expected)))


def assert_apart(path):
    """GEOS calls a set of lines simple if none crosses or touches itself or another."""
    file, together = ogr.Open(str(path)), ogr.Geometry(ogr.wkbMultiLineString)
    for feature in file.GetLayer():
        together.AddGeometry(feature.geometry())
    assert together.IsSimple()


def hills(rows, columns):
    row, column = np.indices((rows, columns))
    noise = np.random.default_rng(1).normal(0, 1.5, row.shape)
    return 800 + 60 * np.sin(column / 9) * np.cos(row / 7) + 0.4 * column + noise


def cone(side):
    row, column = np.indices((side, side))
    return 200 - 3 * np.hypot(row - side / 2 + 0.2, column - side / 2 + 0.4)


@pytest.mark.parametrize("transform", [(500000, 30, 0, 4100000, 0, -30), (500000, 30, 0, 4099280, 0, 30)])
def test_a_plane_has_straight_lines_from_border_to_border_with_the_high_side_on_the_right(desk, transform):
    source = desk.write("p.tif", desk.P[:: 1 if transform[5] < 0 else -1], transform=transform)
    lines = contour(desk, source, "--interval", 20)
    assert heights(lines) == list(range(1000, 1341, 20))
    assert heights(line for line in lines if line.is_index) == [1000, 1100, 1200, 1300]
    for line in lines:
        np.testing.assert_allclose(desk.plane(*line.points.T), line.height, atol=0.01)
        assert all(x in (500000, 500720) or y in (4100000, 4099280) for x, y in line.ends)
        east, north = line.points[-1] - line.points[0]
        assert desk.plane(*(line.points[0] + [north, -east])) > line.height


@pytest.mark.parametrize(
    ("options", "tolerance"),
    [({}, TOLERANCE), ({"method": "adaptive"}, TOLERANCE), ({"noise": 2}, TOLERANCE), ({}, 0.2), ({}, 9)],
)
def test_lines_lie_within_the_tolerance_of_the_surface_and_never_cross(desk, options, tolerance):
    z = hills(30, 150)
    z[10:14, 125:131] = np.nan
    source = desk.write("h.tif", z)
    flags = [f"--{name}={value}" for name, value in options.items()]
    lines = contour(desk, source, "--interval", 5, *flags, *([f"--tolerance={tolerance}m"] * (tolerance != TOLERANCE)))
    assert_apart("out.gpkg")
    # The surface must pass through a line's height within a circle around the middle of each segment.
    middles = np.concatenate([(line.points[1:] + line.points[:-1]) / 2 for line in lines])[::3]
    levels = np.concatenate([np.full(len(line.points) - 1, line.height) for line in lines])[::3]
    circle = np.r_[0, tolerance * np.exp(2j * np.pi * np.arange(12) / 12)]
    x, y = middles[:, :1] + circle.real, middles[:, 1:] + circle.imag
    around = demshep.Surface.open(source, **options).sample(x, y)["height"]
    whole = np.isfinite(around).all(1)
    missed = (around.min(1) > levels) | (around.max(1) < levels)
    assert whole.sum() > 500
    assert missed[whole].mean() < 0.001


def test_tiles_and_threads_change_no_bit_and_lines_run_across_both(desk):
    z = cone(300)
    whole = contour(desk, desk.write("whole.tif", z), "--interval", 50, "--threads", 1)
    assert heights(line for line in whole if line.closed) == list(range(-200, 151, 50))
    for name, (row, column) in zip("abcd", itertools.product((0, 150), repeat=2)):
        corner = (500000 + CELL * column, CELL, 0, 4100000 - CELL * row, 0, -CELL)
        desk.write(f"tile_{name}.tif", z[row : row + 150, column : column + 150], transform=corner)
    assert_same(contour(desk, "tile_*.tif", "--interval", 50, "--threads", 3), whole)


def test_lines_run_across_tiles_of_unlike_cells(desk):
    desk.write("coarse.tif", cone(160))
    fine = gdal.Translate("fine.tif", "coarse.tif", srcWin=[70, 0, 90, 90], width=135, height=135, resampleAlg="cubic")
    del fine
    lines = contour(desk, "coarse.tif", "fine.tif", "--levels", "0,50,100")
    assert [(line.height, line.closed) for line in sorted(lines)] == [(0, True), (50, True), (100, True)]


def test_lines_run_across_180_degrees(desk):
    z = cone(40)
    desk.write("west.tif", z[:, :20], transform=(179.8, 0.01, 0, -16, 0, -0.01), crs="EPSG:4326")
    desk.write("east.tif", z[:, 20:], transform=(-180, 0.01, 0, -16, 0, -0.01), crs="EPSG:4326")
    for flags in ([], ["--dst-crs", "EPSG:32760"]):
        (line,) = contour(desk, "west.tif", "east.tif", "--levels", 160, *flags)
        assert line.closed


def test_around_the_globe_lines_end_on_both_sides_of_the_seam_at_one_latitude(desk):
    longitude, latitude = np.radians(np.meshgrid(np.arange(-179, 180, 2), np.arange(89, -90, -2)))
    z = 900 * latitude + 200 * np.sin(7 * longitude + 1)
    lines = contour(desk, desk.write("g.tif", z, transform=(-180, 2, 0, 90, 0, -2), crs="EPSG:4326"), "--levels=0,500")
    assert len(lines) == 2
    for line in lines:
        assert sorted(line.ends[:, 0]) == [-180, 180]
        assert line.ends[0, 1] == pytest.approx(line.ends[1, 1], abs=1e-9)


def test_lines_end_on_the_edge_of_a_void_unless_it_is_filled(desk):
    z = desk.P.copy()
    z[8:12, 8:14] = -9999
    source = desk.write("p.tif", z, nodata=-9999)
    lines = contour(desk, source, "--levels", 1150)
    assert sorted(y for line in lines for y in line.ends[:, 1]) == [4099280, 4099640, 4099760, 4100000]
    assert len(contour(desk, source, "--levels", 1150, "--fill-voids")) == 1


@pytest.mark.parametrize("method", ["smooth", "adaptive"])
@pytest.mark.parametrize("water", [0, 412.1, 412.15])
def test_water_at_or_near_a_level_has_its_shore_and_no_ripples(desk, method, water):
    island = np.maximum(4 * (cone(160) - 20), 0)
    level = round(water - 0.01, 1)
    lines = contour(desk, desk.write("i.tif", water + island), "--levels", level, "--method", method)
    if level != water:
        assert lines == []
        return
    (shore,) = lines
    radii = np.hypot(*(shore.points - [500000 + 80.1 * CELL, 4100000 - 80.3 * CELL]).T) / CELL
    assert shore.closed
    assert 59.3 < radii.min() < radii.max() < 61


@pytest.mark.parametrize("method", ["smooth", "adaptive"])
def test_whole_metres_give_one_line_for_each_terrace(desk, method):
    row, column = np.indices((40, 40))
    source = desk.write("t.tif", np.round(100 + 0.2 * column + 0.07 * row), dtype="i2")
    lines = contour(desk, source, "--levels", "103,104,105,106", "--method", method)
    assert heights(lines) == [103, 104, 105, 106]


def test_an_interval_is_chosen_also_for_an_island_that_the_probes_miss(desk):
    assert set(heights(contour(desk, desk.write("p.tif", desk.P)))) == set(range(1000, 1351, 10))
    assert "the interval is 10" in desk.said
    sea = np.full((400, 400), np.nan)
    sea[:12, :12] = desk.P[:12, :12]
    contour(desk, desk.write("sea.tif", sea))
    assert "the interval is 5" in desk.said


def test_offset_index_and_units_of_the_interval(desk):
    source = desk.write("p.tif", desk.P)
    lines = contour(desk, source, "--interval", 100, "--offset", 25.5, "--index", 2)
    assert sorted(line[:2] for line in lines) == [(1025.5, 1), (1125.5, 0), (1225.5, 1), (1325.5, 0)]
    lines = contour(desk, source, "--interval", "500ft")
    assert heights(lines) == [3500, 4000]
    np.testing.assert_allclose(desk.plane(*lines[0].points.T), lines[0].height * 0.3048, atol=0.01)
    desk.set_unit(source, "ft")
    assert heights(contour(desk, source, "--interval", "100m")) == [400]


def test_a_least_length_is_measured_on_the_ground(desk):
    # Cells are 100 m high and 50 m wide, so the rings are 4.84 times 100 m long for each cell of their radius.
    source = desk.write("c.tif", cone(40), transform=(10, 0.0009, 0, 60, 0, -0.0009), crs="EPSG:4326")
    assert heights(contour(desk, source, "--levels", "170,185", "--min-length", "2.3km")) == [170, 185]
    assert heights(contour(desk, source, "--levels", "170,185", "--min-length", "2.5km")) == [170]
    assert "--min-length 50m" in desk.run("contour", source, "o.gpkg", "--min-length", 50, status=2).stderr


def test_a_speck_around_a_summit_is_kept_only_on_request(desk):
    source = desk.write("c.tif", np.pad([[1.02]], 5))
    assert contour(desk, source, "--levels", 1) == []
    assert "too short" in desk.said
    assert len(contour(desk, source, "--levels", 1, "--min-length", 0)) == 1


def test_reprojected_lines_lie_on_the_same_ground(desk):
    lines = contour(desk, desk.write("p.tif", desk.P), "--interval", 50, "--dst-crs", "EPSG:3035")
    file = ogr.Open("out.gpkg")
    own, utm = file.GetLayer().GetSpatialRef(), osr.SpatialReference()
    utm.ImportFromEPSG(32630)
    assert own.GetAuthorityCode(None) == "3035"
    assert set(heights(lines)) == set(range(1000, 1351, 50))
    for line in lines:
        x, y, _ = np.transpose(osr.CoordinateTransformation(own, utm).TransformPoints(line.points))
        np.testing.assert_allclose(desk.plane(x, y), line.height, atol=0.03)


def test_lines_keep_within_an_extent_or_a_cutline(desk):
    source = desk.write("p.tif", desk.P)
    (line,) = contour(desk, source, "--levels", 1150, "--bbox", "500101,4099403,500607,4099911")
    np.testing.assert_allclose(line.ends[:, 1], [4099403, 4099911], atol=1e-6, rtol=0)
    triangle = "POLYGON((500000 4099403, 500700 4099403, 500400 4099990, 500000 4099403))"
    (line,) = contour(desk, source, "--levels", 1150, "--cutline", triangle)
    for end in line.ends:
        point = ogr.CreateGeometryFromWkt(f"POINT({end[0]} {end[1]})")
        assert ogr.CreateGeometryFromWkt(triangle).Boundary().Distance(point) < CELL / 5


@pytest.mark.parametrize("name", ["c.shp", "c.geojson", "c.fgb", "c.sqlite", "c.gml"])
def test_formats_keep_the_lines_the_fields_and_the_crs(desk, name):
    source = desk.write("p.tif", desk.P, crs="EPSG:32630+5773")
    expected = contour(desk, source, "--interval", 50, "--with-z")
    lines = contour(desk, source, "--interval", 50, "--with-z", output=name)
    assert [line[:2] for line in lines] == [line[:2] for line in expected]
    assert all((line.points[:, 2] == line.height).all() for line in lines)
    file = ogr.Open(name)
    assert file.GetLayer().GetSpatialRef().GetUTMZone() == 30


def test_a_crs_that_geojson_cannot_name_is_not_lost_in_silence(desk):
    contour(desk, desk.write("p.tif", desk.P, crs="+proj=laea +lat_0=41 +lon_0=3 +ellps=GRS80"), output="c.geojson")
    assert "c.geojson cannot state the CRS" in desk.said


def test_heights_are_shifted_before_they_are_traced(desk):
    source = desk.write("p.tif", desk.P, crs="EPSG:32630+5703")
    (line,) = contour(desk, source, "--levels", 4000, "--dst-crs", "EPSG:32630+6360")
    np.testing.assert_allclose(desk.plane(*line.points.T), 4000 * 1200 / 3937, atol=0.01)


def test_formats_with_ways_of_their_own_keep_the_heights(desk):
    source = desk.write("p.tif", desk.P)
    desk.run("contour", source, "c.dxf", "--interval", 50)
    drawing = ogr.Open("c.dxf")
    layers = {f.geometry().GetZ(): f["Layer"] for f in drawing.GetLayer()}
    assert (layers[1200], layers[1250]) == ("contour", "index_contour")
    desk.run("contour", source, "c.gpx", "--levels", 1150, "--dst-crs", "EPSG:4326")
    assert "<name>1150</name>" in (desk.folder / "c.gpx").read_text()
    assert heights(contour(desk, source, "--levels", 1150, output="c.tab")) == [1150]
    desk.run("contour", source, "c.csv", "--levels", 1150)
    assert (desk.folder / "c.csv").read_text().startswith('WKT,height,is_index\n"LINESTRING (')


@pytest.mark.parametrize("flags", ["-i 50 -off 7 -3d -b 1 -q", "-fl 1101 1202.5 -fl 1303 -snodata 1000 -f GPKG"])
def test_gdal_contours_lines_give_its_levels_directions_and_field(desk, flags):
    source = desk.write("p.tif", desk.P)
    desk.run("contour", *flags.split(), "-a", "elev", source, "ours.gpkg")
    subprocess.run(["gdal_contour", *flags.split(), "-a", "elev", source, "gdal.gpkg"], check=True, capture_output=True)

    def northward(path):
        file = ogr.Open(path)
        lines = {f["elev"]: f.geometry().GetPoints() for f in file.GetLayer()}
        return {height: (len(points[0]), points[-1][1] > points[0][1]) for height, points in lines.items()}

    assert northward("ours.gpkg") == northward("gdal.gpkg") != {}


@pytest.mark.parametrize(
    ("line", "status", "phrase"),
    [
        ("o.gpkg --interval 0.001", 1, "choose a wider one, such as 10"),
        ("o.gpkg --interval 0", 2, "a number above 0"),
        ("o.gpkg --interval 2,5", 2, "a point for decimals"),
        ("o.gpkg --interval 5 --levels 1,2", 2, "leave out --interval"),
        ("o.gpkg --tolerance 1e-6", 1, "choose a wider one"),
        ("o.gpkg --field is_index", 2, "another name"),
        ("o.shp --field height_above_sea", 2, "shorter name"),
        ("o.gpkg -p -i 10", 2, "gdal_contour -p"),
        ("o.gpkg -e 2", 2, "--levels"),
        ("o.gpkg --factor 2", 2, "--factor"),
        ("o.xlsx", 2, "spreadsheet"),
        ("o.gpx", 2, "--dst-crs EPSG:4326"),
        ("o.tif", 2, "no vector format"),
        ("-", 2, "standard output"),
        ("kept.gpkg", 1, "--overwrite"),
    ],
)
def test_refusals_name_the_way_out_and_leave_no_trace(desk, line, status, phrase):
    source = desk.write("p.tif", desk.P)
    (desk.folder / "kept.gpkg").write_text("precious")
    before = desk.contents()
    assert phrase in desk.run("contour", source, *line.split(), status=status).stderr
    assert desk.contents() == before


@pytest.mark.parametrize(
    ("z", "phrase"), [([[np.nan] * 3] * 3, "no valid cell"), ([[7]], "from about 7 to 7"), ([[1, 2, 3]], "no level")]
)
def test_a_file_without_lines_comes_with_the_reason(desk, z, phrase):
    assert contour(desk, desk.write("z.tif", z), "--interval", 10) == []
    assert phrase in desk.said


def test_an_interrupt_leaves_nothing(desk):
    source = desk.write("h.tif", hills(400, 400))
    before = desk.contents()
    job = subprocess.Popen([desk.command, "contour", source, "o.gpkg", "--tolerance", "0.04"], stderr=subprocess.PIPE)
    while job.poll() is None and not list(desk.folder.glob(".*/**/o.gpkg")):
        time.sleep(0.01)
    job.send_signal(signal.SIGINT)
    assert b"interrupted" in job.communicate()[1]
    assert desk.contents() == before


@pytest.mark.parametrize("host", ["osgeo", "rasterio"])
def test_python_writes_the_commands_lines_on_each_gdal(desk, host, monkeypatch):
    source = desk.write("h.tif", hills(30, 40))
    expected = contour(desk, source, "--levels", "790,812.5", "--min-length", "200m", "--noise", 2)
    monkeypatch.setenv("DEMSHEP_HOST", host)
    script = "import demshep; print(demshep.contour_file('h.tif', 'py.gpkg', levels=[790, 812.5], min_length='200m', "
    printed = subprocess.check_output([sys.executable, "-c", script + "noise=2)['lines'])"])
    assert int(printed) == len(expected)
    assert_same(read("py.gpkg"), expected)
