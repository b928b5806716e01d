"""What coordinates and heights mean: distances, directions, units, epochs, axes and voids."""

import json
import os
import subprocess
import sys

import numpy as np
import pyproj
import pytest
from osgeo import gdal, osr


def derive(desk, source, product, *flags):
    desk.said = desk.run("derive", source, "out.tif", "--overwrite", "--product", product, *flags).stderr
    return desk.read("out.tif").z


def ramp_on_the_ground(desk, crs, longitude, latitude, azimuth, name="dem.tif", rise=0):
    """Write ground that rises 1 in 2 towards an azimuth, on 10 m map cells."""
    system = pyproj.CRS(crs)
    to_map = pyproj.Transformer.from_crs(system.geodetic_crs, system, always_xy=True)
    x0, y0 = to_map.transform(longitude, latitude)
    x, y = np.meshgrid(x0 + 10 * np.arange(-11.5, 12), y0 - 10 * np.arange(-11.5, 12))
    lon, lat = to_map.transform(x, y, direction="INVERSE")
    bearing, _, distance = system.get_geod().inv(np.full_like(x, longitude), np.full_like(x, latitude), lon, lat)
    z = 1000 + rise + 0.5 * distance * np.cos(np.radians(bearing - azimuth))
    return desk.write(name, z, dtype="f8", crs=system.to_wkt(), transform=(x0 - 120, 10, 0, y0 + 120, 0, -10))


@pytest.mark.parametrize(
    ("crs", "longitude", "latitude"),
    [
        ("EPSG:3857", 10, 60),
        ("EPSG:3395", 10, -50),
        ("+proj=merc +lat_ts=40 +y_0=5000 +datum=WGS84", 10, 70),
        ("EPSG:3031", 0, -90),
        ("EPSG:3413", 30, 55),
        ("EPSG:6933", 20, 65),
        ("ESRI:54008", 100, 50),
        ("EPSG:32630", 20, 10),
        ("+proj=eqc +R=3396190", 30, 60),
    ],
)
def test_slope_is_that_of_the_ground_in_any_projection(desk, crs, longitude, latitude):
    for azimuth in (20, 110):
        dem = ramp_on_the_ground(desk, crs, longitude, latitude, azimuth)
        np.testing.assert_allclose(derive(desk, dem, "slope"), 26.565, atol=0.02)
    x, y = (v[5, 5] for v in desk.read(dem).centres())
    sampled = desk.run("sample", dem, "-", "--product", "slope", input=f"x,y\n{x},{y}\n").stdout
    assert float(sampled.split(",")[-1]) == pytest.approx(26.565, abs=0.02)


@pytest.mark.parametrize("crs", ["EPSG:32630", "EPSG:27700"])
def test_a_national_grid_keeps_its_own_lengths(desk, crs):
    dem = desk.write("dem.tif", desk.P, crs=crs, transform=(200000, 30, 0, 900000, 0, -30))
    np.testing.assert_allclose(derive(desk, dem, "dzdx"), 1 / 3, rtol=1e-6)


@pytest.mark.parametrize(("crs", "longitude", "latitude"), [("EPSG:2053", 29, -26), ("EPSG:5513", 24.83, 49)])
def test_aspect_respects_axes_that_run_west_or_south(desk, crs, longitude, latitude):
    dem = ramp_on_the_ground(desk, crs, longitude, latitude, 20)
    np.testing.assert_allclose(derive(desk, dem, "aspect"), 200, atol=0.1)
    north_up = ramp_on_the_ground(desk, f"+proj=tmerc +lon_0={longitude} +datum=WGS84", longitude, latitude, 20)
    assert np.nanmedian(derive(desk, north_up, "aspect", "--dst-crs", crs)) == pytest.approx(200, abs=0.1)


def test_contours_move_by_metres_of_ground(desk):
    low, high = (ramp_on_the_ground(desk, "EPSG:6933", 20, 65, 70, f"{rise}.tif", rise) for rise in (0, 0.5))
    found = json.loads(desk.run("compare", low, high, "--json", "-").stdout)
    assert found["horizontal"]["mean"] == pytest.approx(1, abs=0.02)


def test_a_pole_has_no_slope(desk):
    slope = derive(desk, desk.write("dem.tif", desk.P, crs="EPSG:4326", transform=(0, 1, 0, 90.5, 0, -1)), "slope")
    assert np.isnan(slope[0]).all() and np.isfinite(slope[1:]).all()


def test_doubtful_units_get_a_warning(desk):
    derive(desk, desk.write("bare.tif", desk.P, crs=None, transform=(10, 0.001, 0, 45, 0, -0.001)), "slope")
    assert "look like degrees" in desk.said
    for unit, known in (("cubits", False), ("metres above sea level", True)):
        desk.set_unit(desk.write("dem.tif", desk.P), unit)
        derive(desk, "dem.tif", "slope")
        assert ("not known" not in desk.said) == known


@pytest.mark.parametrize(
    ("own", "corner", "other"),
    [("EPSG:2926", (1264000, 232000), "EPSG:4326"), ("EPSG:26910", (55e4, 527e4), "EPSG:2926")],
)
def test_heights_keep_their_unit_in_another_crs(desk, own, corner, other):
    dem = desk.write("dem.tif", desk.P, crs=own, transform=(corner[0], 30, 0, corner[1], 0, -30))
    desk.resample(dem, "--dst-crs", other, output="moved.tif")
    assert np.nanmedian(derive(desk, "moved.tif", "slope")) == pytest.approx(20.44, abs=0.05)


DEGREES = (14, 0.001, 0, 46, 0, -0.001)


def test_heights_without_a_vertical_crs_are_not_called_feet(desk):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:4326", transform=DEGREES)
    assert "states no vertical CRS" in desk.refusal(dem, "--dst-crs", "EPSG:32633+6360", status=2)


def test_an_operation_that_shifts_heights_is_refused(desk):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:4326", transform=DEGREES)
    flags = ("--dst-crs", "EPSG:4326", "--operation", "+proj=affine +zoff=40")
    assert "changes heights" in desk.refusal(dem, *flags, status=2)


@pytest.mark.parametrize(
    ("own", "flags", "words", "vertical"),
    [
        ("EPSG:4326", ("--dst-crs", "EPSG:32633+5773"), "without being shifted", "5773"),
        ("EPSG:4326+5773", ("--dst-crs", "EPSG:32633"), "keep the vertical CRS", "5773"),
        ("EPSG:4326+5773", ("--src-crs", "EPSG:4326+3855"), "without shifting them", "3855"),
        ("EPSG:4326+5773", ("--src-crs", "EPSG:4326"), "--src-crs drops", None),
        ("EPSG:4979", ("--dst-crs", "EPSG:32633"), "no vertical part", None),
    ],
)
def test_what_becomes_of_the_vertical_crs_is_said(desk, own, flags, words, vertical):
    out = desk.resample(desk.write("dem.tif", np.full((24, 24), 700), crs=own, transform=DEGREES), *flags)
    assert words in desk.said
    assert np.nanmin(out.z) == np.nanmax(out.z) == 700
    assert out.dataset.GetSpatialRef().GetAuthorityCode("VERT_CS") == vertical


@pytest.mark.parametrize("own", [None, "EPSG:4326"])
@pytest.mark.parametrize("like", ["EPSG:4979", "EPSG:4326+5773"])
def test_like_lends_no_vertical_crs(desk, own, like):
    desk.write("like.tif", desk.P, crs=like, transform=DEGREES)
    out = desk.resample(desk.write("dem.tif", desk.P, crs=own, transform=DEGREES), "--like", "like.tif")
    np.testing.assert_array_equal(out.z, desk.P)
    assert out.dataset.GetSpatialRef().GetAxesCount() == 2


def test_the_epoch_is_kept_and_used(desk):
    dem = desk.write("dem.tif", desk.P, crs=None, transform=(135, 0.001, 0, -25, 0, -0.001))
    dated = osr.SpatialReference(osr.GetUserInputAsWKT("EPSG:9000"))
    dated.SetCoordinateEpoch(2005)
    gdal.Open(dem, gdal.GA_Update).SetSpatialRef(dated)
    assert desk.resample(dem).dataset.GetSpatialRef().GetCoordinateEpoch() == 2005
    out = desk.resample(dem, "-t_srs", "EPSG:7853")
    x, y = out.centres()
    lon, lat, *_ = pyproj.Transformer.from_crs(7853, 9000, always_xy=True).transform(x, y, 0 * x, 0 * x + 2005)
    assert np.nanmax(abs(out.z - (1000 + 10 * ((lon - 135) * 1e3 - 0.5) + 5 * ((-25 - lat) * 1e3 - 0.5)))) < 0.005


def test_a_datasets_own_axis_mapping_is_used(desk):
    dem = desk.write("dem.tif", desk.P, crs="EPSG:4326", transform=(10, 0.001, 0, 45, 0, -0.001))
    text = gdal.Translate("", dem, format="VRT").GetMetadata("xml:VRT")[0].replace('Mapping="2,1"', 'Mapping="1,2"')
    before, _, after = text.replace("</GeoTransform>", "<GeoTransform>").split("<GeoTransform>")
    (desk.folder / "dem.vrt").write_text(f"{before}<GeoTransform>45,0,-0.001,10,0.001,0</GeoTransform>{after}")
    expected = desk.resample(dem, "-t_srs", "EPSG:32632", output="expected.tif")
    np.testing.assert_allclose(desk.resample("dem.vrt", "--like", "expected.tif").z, expected.z, atol=1e-3)


@pytest.mark.parametrize("marker", [-9999.9, -8888, -99999.99, -32000, -12345, 88888, 1e10, -3e15, 2**31 - 1, -999.9])
def test_any_marker_becomes_a_void_with_a_warning(desk, marker):
    z = desk.P.copy()
    z[5:15, 5:15] = marker
    desk.assert_on_plane(desk.resample(desk.write("dem.tif", z), "--factor", 1), voids=100)
    assert "--src-nodata" in desk.said


def test_a_pit_that_may_be_real_stays_with_a_warning_and_deep_ground_with_none(desk):
    z = desk.P.copy()
    z[5:15, 5:15] = -500
    assert desk.resample(desk.write("pit.tif", z), "--factor", 1).z.min() == -500 and "--src-nodata -500" in desk.said
    assert np.isfinite(desk.resample(desk.write("feet.tif", -20 * desk.P)).z).all() and "warning" not in desk.said


def test_nodata_is_matched_as_gdal_matches_it(desk):
    z = desk.P.astype("f4")
    z[5, 5] = -77.7
    desk.assert_on_plane(desk.resample(desk.write("dem.tif", z, dtype="f8", nodata=-77.7), "--factor", 2), voids=4)


def write_netcdf(x, y, kind):
    file = gdal.GetDriverByName("netCDF").CreateMultiDimensional("dem.nc")
    root, dimensions = file.GetRootGroup(), []
    for name, values, unit in (("lat", y, "degrees_north"), ("lon", x, "degrees_east")):
        dimensions.append(root.CreateDimension(name, None, None, len(values)))
        axis = root.CreateMDArray(name, dimensions[-1:], gdal.ExtendedDataType.Create(kind))
        axis.WriteArray(values)
        axis.SetUnit(unit)
    z = root.CreateMDArray("z", dimensions, gdal.ExtendedDataType.Create(gdal.GDT_Float32))
    z.WriteArray(1e4 * (x - 150) + 2e4 * (y[:, None] + 35))
    return "dem.nc"


@pytest.mark.parametrize("step", [1 / 3600, 1 / 18000])
@pytest.mark.parametrize("order", [1, -1])
def test_even_netcdf_axes_in_float32_keep_their_place(desk, step, order):
    x, y = 150.01 + step * np.arange(300), -35.02 + step * np.arange(200)[::order]
    out = desk.resample(write_netcdf(x, y, gdal.GDT_Float32), "--factor", 1)
    lon, lat = out.centres()
    assert abs(out.z - 1e4 * (lon - 150) - 2e4 * (lat + 35)).max() < 0.02
    assert out.dataset.GetSpatialRef().IsGeographic()
    # Which way GDAL turns the rows is not documented, so the newer one in rasterio's wheel is held to it too.
    pip_command = [sys.executable, "-m", "demshep", "resample", "dem.nc", "pip.tif", "--factor", "1"]
    subprocess.run(pip_command, env={**os.environ, "DEMSHEP_HOST": "rasterio"}, check=True)
    np.testing.assert_array_equal(desk.read("pip.tif").z, out.z)
    assert desk.read("pip.tif").transform == pytest.approx(out.transform, abs=1e-9)


def test_uneven_netcdf_axes_are_refused(desk):
    x = 150 + np.cumsum([0.02] * 20 + [0.005] * 30 + [0.02] * 100)
    assert "not evenly spaced" in desk.refusal(write_netcdf(x, -35 + 0.02 * np.arange(50), gdal.GDT_Float64))
