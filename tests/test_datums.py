"""Heights go from one vertical CRS to another as PROJ's own do, through every interface."""

import os
import re
import subprocess
import sys

import demshep
import demshep.xarray
import numpy as np
import pytest
import rioxarray
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import osr

PROMISE = 0.005  # metres from PROJ's own
SURVEY_FOOT = 1200 / 3937
GEOID = "EPSG:32630+5773"
LONGLAT = "+proj=longlat +datum=WGS84"
DEGREES = (14, 0.001, 0, 46, 0, -0.001)


def system(definition):
    crs = osr.SpatialReference()
    crs.SetFromUserInput(definition)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def by_proj(start, end, x, y, z):
    """Return PROJ's own x, y and z."""
    points = np.column_stack([np.ravel(v) for v in np.broadcast_arrays(x, y, z)]).astype(float)
    moved = np.array(osr.CoordinateTransformation(system(start), system(end)).TransformPoints(points))
    return moved.T.reshape(3, *np.shape(x))


def undulation(crs, x, y):
    """Return the height of EGM96 above the ellipsoid."""
    longitude, latitude, _ = by_proj(crs, "EPSG:4326", x, y, 0)
    return by_proj("EPSG:4326+5773", "EPSG:4979", longitude, latitude, 0)[2]


def vertical_code(raster):
    return raster.dataset.GetSpatialRef().GetAuthorityCode("VERT_CS")


def own_geoid(desk, name, heights, west, north, step):
    """Write a geoid's grid with its first node at (west, north), and return the CRS of heights above it."""
    transform = (west - step / 2, step, 0, north + step / 2, 0, -step)
    desk.write(name, heights, crs="EPSG:4326", transform=transform, driver="GTX" if name.endswith("gtx") else "GTiff")
    return f"{LONGLAT} +geoidgrids={desk.folder / name}"


@pytest.mark.parametrize(
    ("cell", "flags"),
    [
        (0.0003, ("--dst-crs", "EPSG:4979")),
        (0.5, ("--dst-crs", "EPSG:4979", "--factor", 5)),  # coarser than the geoid's own grid
        (0.5, ("--dst-crs", "EPSG:4979", "--factor", 5, "--method", "adaptive", "--no-overshoot")),
        (0.01, ("--dst-crs", "EPSG:4979", "--factor", 0.25)),
        (0.01, ("-t_srs", "EPSG:32632", "-vshift")),
    ],
)
def test_geoid_heights_become_ellipsoidal_at_each_output_cell(desk, cell, flags):
    transform = (8 - 12 * cell, cell, 0, 46 + 12 * cell, 0, -cell)
    dem = desk.write("dem.tif", np.full((24, 24), 100), dtype="i2", crs="EPSG:4326+5773", transform=transform)
    out = desk.resample(dem, *flags)
    valid = np.isfinite(out.z)
    assert valid.mean() > 0.9
    assert abs(out.z - 100 - undulation(flags[1], *out.centres()))[valid].max() < PROMISE
    assert "WGS 84 to EGM96 height" in desk.said
    assert "EGM96" in out.dataset.GetMetadataItem("DEMSHEP_HEIGHT_OPERATION")
    assert desk.resample("out.tif", output="again.tif").dataset.GetMetadataItem("DEMSHEP_HEIGHT_OPERATION") is None


@pytest.mark.parametrize("name", ["rough.gtx", "rough.tif"])
def test_a_rough_geoid_of_ones_own_leads_to_another(desk, name):
    bumps = np.random.default_rng(1).normal(40, 0.3, (12, 12))
    rough = own_geoid(desk, name, bumps, 13.99, 46.01, 0.004)
    dem = desk.write("dem.tif", np.full((24, 24), 100), crs=None, transform=DEGREES)
    out = desk.resample(dem, "--src-crs", rough, "--dst-crs", "EPSG:4326+5773", "--factor", 12)
    x, y = out.centres()
    expected = by_proj(rough, "EPSG:4979", x, y, 100)[2] - undulation("EPSG:4326", x, y)
    assert np.ptp(expected) > 0.5
    assert abs(out.z - expected).max() < PROMISE


@pytest.mark.parametrize("product", ["height", "slope"])
def test_cells_that_the_grid_does_not_cover_become_void_and_are_counted(desk, product):
    western = own_geoid(desk, "west.gtx", np.full((8, 3), 40), 13.99, 46.01, 0.01)
    z = desk.P.copy()
    z[:2, -3:] = np.nan
    dem = desk.write("dem.tif", z, crs=None, transform=DEGREES)
    flags = ("--src-crs", western, "--dst-crs", "EPSG:4979", "--fill-voids")
    job = ("resample",) if product == "height" else ("derive", "--product", product)
    said = desk.run(*job, dem, "out.tif", *flags).stderr
    assert_array_equal(np.isnan(desk.read("out.tif").z), np.broadcast_to(np.arange(24) >= 10, (24, 24)))
    assert f"warning: {14 * 24 - 6} cells" in said


def test_a_missing_grid_is_named_with_the_way_to_install_it(desk):
    dem = desk.write("dem.tif", desk.P, crs=GEOID)
    said = desk.refusal(dem, "--dst-crs", "EPSG:32630+3855")
    assert "us_nga_egm08_25.tif" in said and "PROJ_NETWORK=ON" in said
    for grid in ("absent.gtx", "@absent.gtx"):  # PROJ passes over a missing grid that is marked as optional
        said = desk.refusal(dem, "--dst-crs", f"{LONGLAT} +geoidgrids={grid}")
        assert "absent.gtx" in said and "its publisher" in said


def test_datums_that_have_only_a_name_are_not_taken_for_one(desk):
    def tidal(name):
        vertical = f'VERT_CS["{name}",VERT_DATUM["unknown",2005],UNIT["metre",1],AXIS["Up",UP]]'
        return f'COMPD_CS["{name}",{osr.GetUserInputAsWKT("EPSG:32630")},{vertical}]'

    dem = desk.write("dem.tif", desk.P)
    assert "cannot be converted" in desk.refusal(dem, "--src-crs", tidal("MLLW"), "--dst-crs", tidal("MHW"))


def test_ellipsoidal_heights_follow_their_datum(desk):
    """Some of PROJ's candidates between the first two lack a file that only New Zealand needs."""
    dem = desk.write("dem.tif", np.full((24, 24), 4000), crs="EPSG:7912", transform=DEGREES)
    assert np.nanmax(abs(demshep.read(dem, dst_crs="EPSG:4937")[0] - 4000)) < 0.2
    out = desk.resample(dem, "--dst-crs", "EPSG:4937")
    assert np.nanmax(abs(out.z - 4000)) < 0.2 and "ETRS89" in desk.said
    out = desk.resample(dem, "--src-crs", "EPSG:4985", "--dst-crs", "EPSG:4979")
    assert np.nanmax(abs(out.z - by_proj("EPSG:4985", "EPSG:4979", *out.centres(), 4000)[2])) < PROMISE


def test_a_blend_and_a_fill_meet_in_the_converted_heights(desk):
    regional = desk.rough(40, 40)
    regional[4:8, 4:8] = regional[18:22, 18:22] = np.nan
    desk.write("regional.tif", regional, crs=GEOID)
    patch = 503 + desk.P / 100
    patch[10:14, 10:14] = np.nan
    place = (500480, 10, 0, 4099520, 0, -10)
    x, y = desk.read(desk.write("metres.tif", patch, crs=GEOID, transform=place)).centres()
    feet = (patch + undulation("EPSG:32630", x, y)) / 0.3048
    desk.write("feet.tif", feet, crs="+proj=utm +zone=30 +datum=WGS84 +vunits=ft", transform=place)
    options = {"on_top": "finest", "blend": 120, "fill_voids": True, "dst_crs": GEOID}
    expected, _ = demshep.read(["metres.tif", "regional.tif"], **options)
    assert np.isfinite(expected).all()
    assert_allclose(demshep.read(["feet.tif", "regional.tif"], **options)[0], expected, atol=PROMISE)


def test_unrelated_datums_are_refused(desk):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:32630+5703")
    assert "knows no way" in desk.refusal(dem, "--dst-crs", "EPSG:32630+5711")


@pytest.mark.parametrize(
    ("own", "unit", "asked", "gain"),
    [
        ("EPSG:26917+6360", "", "EPSG:26917+5703", SURVEY_FOOT),
        ("EPSG:26917+6360", "ft", "EPSG:5703", SURVEY_FOOT),
        ("EPSG:26917+5703", "cm", "EPSG:6360", 0.01 / SURVEY_FOOT),
        ("EPSG:26917+5715", "", "EPSG:5714", -1),
    ],
)
def test_units_and_depths_need_no_grid_and_slopes_stay(desk, own, unit, asked, gain):
    dem = desk.write("dem.tif", desk.P, crs=own)
    if unit:
        desk.set_unit(dem, unit)
    out = desk.resample(dem, "--dst-crs", asked)
    assert_allclose(out.z, gain * desk.P, rtol=2e-7)
    assert vertical_code(out) == asked[-4:]
    assert out.band.GetUnitType() == ("US survey foot" if asked.endswith("6360") else "m")
    before = demshep.read(dem, "dzdx")[0]
    assert_allclose(demshep.read(dem, "dzdx", dst_crs=asked)[0], np.sign(gain) * before, rtol=1e-4)
    assert_allclose(demshep.read("out.tif", "dzdx")[0], np.sign(gain) * before, rtol=1e-4)


def test_the_highest_ground_is_the_least_depth(desk):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:32630+5715")
    out = desk.resample(dem, "--dst-crs", "EPSG:5714", "--factor", 0.25, "--coarsen", "max", "--type", "Int16")
    assert_array_equal(out.z, -desk.P[::4, ::4])


@pytest.mark.parametrize("method", ["smooth", "adaptive"])
def test_derivatives_include_the_tilt_of_the_geoid(desk, method):
    tilted = own_geoid(desk, "tilted.gtx", np.tile(5.0 * np.arange(8), (8, 1)), 13.99, 46.01, 0.01)
    lake = desk.write("lake.tif", np.full((24, 24), 100), crs=None, transform=DEGREES)
    options = {"src_crs": tilted, "dst_crs": "EPSG:4979", "method": method}
    rise = 5 / 774.7  # a hundredth of a degree spans 774.7 m here
    assert_allclose(demshep.read(lake, "dzdx", factor=2, **options)[0], rise, rtol=2e-3)
    at_point = demshep.sample(lake, [14.011], [45.99], ["dzdx", "height"], **options)
    assert_allclose([*at_point["dzdx"], *at_point["height"]], [rise, 110.5], rtol=2e-3)


@pytest.mark.parametrize("options", [{}, {"noise": 2}, {"no_overshoot": True}])
@pytest.mark.parametrize("beside", [[], ["other.tif"]])
def test_the_adaptive_method_still_sees_level_water_and_whole_metres(desk, options, beside):
    coast = np.maximum(np.round(desk.rough(40, 40) - 500), 0)
    coast[:, :15] = 0
    dem = desk.write("dem.tif", coast, dtype="i2", crs=GEOID)
    desk.write("other.tif", desk.P, crs="EPSG:4979", transform=(-2.9, 0.001, 0, 37, 0, -0.001))
    options = {"method": "adaptive", "resolution": 10, "bbox": (500000, 4098800, 501200, 4100000), **options}
    own, _ = demshep.read([dem, *beside], **options)
    converted, grid = demshep.read([dem, *beside], dst_crs="EPSG:32630", convert_heights="always", **options)
    x, y = np.meshgrid(500005 + 10 * np.arange(grid.width), 4099995 - 10 * np.arange(grid.height))
    assert (own[:, :40] == 0).all()
    assert abs(converted - own - undulation("EPSG:32630", x, y)).max() < PROMISE


def test_like_lends_its_vertical_crs_unless_told_not_to(desk):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:4979", transform=DEGREES)
    desk.write("like.tif", desk.P, crs="EPSG:4326+5773", transform=DEGREES)
    out = desk.resample(dem, "--like", "like.tif")
    assert_allclose(out.z, desk.P - undulation("EPSG:4326", *out.centres()), atol=PROMISE)
    assert vertical_code(out) == "5773"
    out = desk.resample(dem, "--like", "like.tif", "--convert-heights", "never")
    assert_array_equal(out.z, desk.P)
    assert vertical_code(out) is None and "not shifted" in desk.said


@pytest.mark.parametrize("host", ["built", "osgeo", "rasterio"])
def test_a_compound_crs_with_a_code_of_its_own_is_written_with_the_codes_of_its_parts(desk, host):
    dem = desk.write("dem.tif", desk.P, crs=None, transform=(150000, 30, 0, 450000, 0, -30))
    command = [desk.command] if host == "built" else [sys.executable, "-m", "demshep"]
    line = [*command, "resample", dem, "out.tif", "--src-crs", "EPSG:7415", "--factor", "2"]
    said = subprocess.run(line, env={**os.environ, "DEMSHEP_HOST": host}, capture_output=True, text=True, check=True)
    out = desk.read("out.tif")
    assert out.dataset.GetSpatialRef().GetAuthorityCode("PROJCS") == "28992"
    assert vertical_code(out) == "5709"
    assert "warning" not in said.stderr


def test_novshift_keeps_the_numbers_and_says_so(desk):
    out = desk.resample(desk.write("dem.tif", desk.P, crs=GEOID), "-t_srs", "EPSG:32630+3855", "-novshift")
    assert_array_equal(out.z, desk.P)
    assert vertical_code(out) == "3855" and "without being shifted" in desk.said


def test_a_slope_is_not_taken_for_heights(desk):
    desk.run("derive", "slope", desk.write("dem.tif", desk.P, crs=GEOID), "slope.tif")
    slope = np.nanmean(desk.read("slope.tif").z)
    assert np.nanmean(desk.resample("slope.tif", "--dst-crs", "EPSG:4979").z) == pytest.approx(slope)
    lazy = rioxarray.open_rasterio("slope.tif", masked=True, chunks=10).demshep.resample(dst_crs="EPSG:4979")
    assert float(lazy.mean()) == pytest.approx(slope)


def test_a_vertical_crs_alone_completes_either_end(desk):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:4326", transform=DEGREES)
    out = desk.resample(dem, "--src-crs", "EPSG:5773", "--dst-crs", "EPSG:4979")
    assert_allclose(out.z, desk.P + undulation("EPSG:4326", *out.centres()), atol=PROMISE)
    zoned = desk.resample("out.tif", "--dst-crs", "utm+5773", output="utm.tif")
    assert zoned.dataset.GetSpatialRef().IsSame(system("EPSG:32633+5773"))
    assert abs(np.nanmean(zoned.z) - desk.P.mean()) < 2

    options = {"src_crs": "EPSG:5773", "dst_crs": "EPSG:4979"}
    assert_array_equal(demshep.resample(desk.P.astype("f4"), transform=DEGREES, crs=4326, **options)[0], out.z)
    assert_array_equal(rioxarray.open_rasterio(dem).demshep.resample(**options)[0], out.z)


@pytest.mark.parametrize("flags", [(), ("--dst-crs", "EPSG:32630+5773"), ("--dst-crs", "EPSG:32630", "-vshift")])
def test_each_tile_is_converted_from_its_own_vertical_crs(desk, flags):
    """The first tile has geoid heights but does not say so, and the second has ellipsoidal ones in feet."""
    desk.write("a.tif", desk.P)
    transform = (-2.9925, 0.0002, 0, 37.0462, 0, -0.0002)
    longitude, latitude = desk.read(desk.write("b.tif", np.zeros((32, 32)), transform=transform)).centres()
    x, y, _ = by_proj("EPSG:4326", "EPSG:32630", longitude, latitude, 0)
    feet = (desk.plane(x, y) + undulation("EPSG:32630", x, y)) / 0.3048
    desk.set_unit(desk.write("b.tif", feet, crs="EPSG:4979", transform=transform), "ft")

    assert "--src-crs EPSG:5773" in desk.refusal("a.tif", "--add-input", "b.tif")
    out = desk.resample("a.tif", "--add-input", "b.tif", "--src-crs", "EPSG:5773", *flags)
    x, y = out.centres()
    expected = desk.plane(x, y) + ("-vshift" in flags) * undulation("EPSG:32630", x, y)
    assert np.isfinite(out.z).mean() > 0.85 and np.nanmax(abs(out.z - expected)) < PROMISE
    if not flags:
        points = demshep.sample(["a.tif", "b.tif"], x[20], y[20], ["height", "dzdx"], src_crs="EPSG:5773")
        assert_allclose(points["height"], out.z[20], atol=PROMISE)
        assert np.nanmax(abs(points["dzdx"] - 1 / 3)) < 1e-3


def test_tiles_on_one_lattice_may_differ_in_unit(desk):
    desk.write("feet.tif", desk.P[:, :12] / SURVEY_FOOT, crs="EPSG:26917+6360")
    desk.write("metres.tif", desk.P[:, 12:], crs="EPSG:26917+5703", transform=(500360, 30, 0, 4100000, 0, -30))
    assert_allclose(desk.resample("feet.tif", "--add-input", "metres.tif").z, desk.P / SURVEY_FOOT, atol=1e-3)
    assert_allclose(desk.resample("metres.tif", "--add-input", "feet.tif").z, desk.P, atol=1e-3)
    assert_allclose(demshep.read(["metres.tif", "feet.tif"], "dzdx")[0], 1 / 3, rtol=1e-3)
    assert "unit" in desk.refusal("feet.tif", "--add-input", "metres.tif", "-novshift")


def test_points_get_heights_in_their_own_crs_or_in_the_one_asked_for(desk):
    dem = desk.write("dem.tif", desk.P, crs=GEOID)
    longitude, latitude, ellipsoidal = by_proj(GEOID, "EPSG:4979", 500105, 4099895, 1045)

    def height(point, *flags):
        return float(re.split(r"[ ,]", desk.run("sample", dem, "-", *flags, input=point).stdout)[-1])

    gps = f"{longitude} {latitude}"
    assert height(gps, "--points-crs", "EPSG:4979") == pytest.approx(ellipsoidal, abs=PROMISE)
    assert height(gps, "--points-crs", "EPSG:4979", "--convert-heights", "never") == pytest.approx(1045)
    assert height(gps, "--points-crs", "EPSG:4326") == pytest.approx(1045)
    assert height("500105 4099895", "--dst-crs", "EPSG:4979") == pytest.approx(ellipsoidal, abs=PROMISE)
    with demshep.Surface.open(dem, dst_crs="EPSG:4979") as surface:
        assert surface(500105, 4099895) == pytest.approx(ellipsoidal, abs=1e-6)


def test_all_interfaces_and_any_chunks_give_the_same_bits(desk, library):
    dem = desk.write("dem.tif", desk.rough(48, 64), crs=GEOID)
    flags = ("--dst-crs", "EPSG:4979", "--factor", "4", "--dst-nodata", "nan")
    options = {"dst_crs": "EPSG:4979", "factor": 4}
    expected = desk.resample(dem, *flags).z
    assert_array_equal(demshep.read(dem, **options)[0], expected)
    lazy = rioxarray.open_rasterio(dem, chunks=17).demshep.resample(**options, chunks=45)
    assert_array_equal(lazy[0], expected)
    assert lazy.rio.crs.to_epsg() == 4979 and "EGM96" in lazy.attrs["DEMSHEP_HEIGHT_OPERATION"]

    name = f'DEMSHEP:{dem}:dst-crs="EPSG:4979":factor=4'
    with_driver = {**os.environ, "GDAL_DRIVER_PATH": str(library.parent / "gdalplugins")}
    subprocess.run(["gdal_translate", "-q", name, "driver.tif"], env=with_driver, check=True)
    assert_array_equal(desk.read("driver.tif").z, expected)
    with_rasterio = {**os.environ, "DEMSHEP_HOST": "rasterio"}
    subprocess.run([sys.executable, "-m", "demshep", "resample", dem, "pip.tif", *flags], env=with_rasterio, check=True)
    assert_array_equal(desk.read("pip.tif").z, expected)


@pytest.mark.parametrize("host", ["built", "osgeo", "rasterio"])
def test_a_grid_is_found_where_the_error_says_to_put_it(desk, host):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:4979", transform=DEGREES)
    os.mkdir("grids")
    environment = {**os.environ, "DEMSHEP_HOST": host, "PROJ_USER_WRITABLE_DIRECTORY": str(desk.folder / "grids")}
    if "PROJ_DATA" in environment and host != "rasterio":
        # GDAL then names that folder, into which a test must not write.
        environment["PROJ_DATA"] = f"{desk.folder / 'grids'}{os.pathsep}{environment['PROJ_DATA']}"
    command = [desk.command] if host == "built" else [sys.executable, "-m", "demshep"]
    line = [*command, "resample", dem, "out.tif", "--dst-crs", "EPSG:4326+3855"]
    said = subprocess.run(line, env=environment, capture_output=True, text=True, check=False).stderr
    grid, folder = re.search(r"the grid (\S+); .* into (.+), by hand", said).groups()
    assert folder == environment["PROJ_USER_WRITABLE_DIRECTORY"]
    own_geoid(desk, f"{folder}/{grid}", np.full((8, 3), 40), 13.99, 46.01, 0.01)
    said = subprocess.run(line, env=environment, capture_output=True, text=True, check=True).stderr
    assert_array_equal(desk.read("out.tif").z, np.where(np.arange(24) < 10, desk.P - 40, np.nan))
    assert said.count("warning") == 1 and f"{14 * 24} cells" in said
