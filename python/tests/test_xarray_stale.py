"""Attributes that outlive what they describe: the result is right, or comes with a warning."""

import demshep
import numpy as np
import pytest
import rasterio
import rioxarray
import xarray as xr

EXACT = 1e-3  # metres: a plane, through Float32
X, Y = 500015 + 30.0 * np.arange(24), 4000705 - 30.0 * np.arange(24)
AFFINE = [30, 0, 500000, 0, -30, 4000720]


def tilted(array):
    return 1000 + (4000705 - array.y) / 6 + (array.x - 500015) / 3


@pytest.fixture
def dem(plane):
    return xr.DataArray(plane(), coords={"y": Y, "x": X}).rio.write_crs(32633).rio.write_transform()


def heard(array, product=None, **options):
    """Return the result and the warnings."""
    said = []
    options["log"] = lambda level, text: level == "warning" and said.append(text)
    return array.demshep.derive(product, **options) if product else array.demshep.resample(**options), said


@pytest.fixture
def packed(write_dem):
    """A file of heights from 1000 to 4000, stored as half of that, with a valid range of stored values."""
    stored = np.linspace(500, 2000, 400).reshape(20, 20).astype("i2")
    stored[3, 3] = 2500
    with rasterio.open(write_dem(stored, nodata=-32768), "r+") as raster:
        raster.scales = [2]
        raster.update_tags(1, valid_range="{0,2200}")
        return raster.name


def test_coordinates_half_a_cell_off_place_the_array(dem):
    moved = dem[:-1, :-1].assign_coords(x=X[:-1] + 15, y=Y[:-1] - 15)
    moved = moved.copy(data=tilted(moved))
    fine, said = heard(moved, factor=2)
    assert abs(fine - tilted(fine)).max() < EXACT
    assert "taken as centres" in said[0]
    assert heard(moved.rio.write_transform(), factor=2)[1] == []


def test_a_thinned_array_of_stackstacs_is_in_doubt(plane):
    attrs = {"transform": rasterio.Affine(*AFFINE), "crs": "epsg:32633"}
    stack = xr.DataArray(plane(), coords={"y": Y + 15, "x": X - 15}, attrs=attrs).assign_coords(epsg=32633)
    assert heard(stack, factor=2)[1] == []
    assert "xy_coords" in heard(stack[::2, ::2], factor=2)[1][0]
    assert "epsg" not in stack.demshep.resample(dst_crs=4326).coords


@pytest.mark.parametrize("opening", [{}, {"masked": True}, {"mask_and_scale": True}])
def test_a_valid_range_is_of_stored_values_however_the_file_is_opened(packed, opening):
    fine, _ = heard(rioxarray.open_rasterio(packed, **opening), factor=1)
    assert int(fine.isnull().sum()) == 1 and float(fine.max()) == 4000


@pytest.mark.parametrize("chunks", [None, 7])
def test_a_range_that_may_be_stale_voids_cells_only_with_a_warning(packed, chunks):
    changed = rioxarray.open_rasterio(packed, mask_and_scale=True, chunks=chunks).drop_encoding()
    with pytest.warns(demshep.DemshepWarning, match="valid range"):
        changed.demshep.resample(factor=1).compute()


def test_a_scale_is_applied_in_silence_only_to_an_array_as_it_was_opened(packed):
    def opened():
        array = rioxarray.open_rasterio(packed, masked=True).load()
        del array.attrs["valid_range"]
        return array.assign_attrs(scale_factor=0.1)

    assert heard(opened(), factor=2)[1] == []
    in_place = opened()
    in_place *= 0.1
    for unpacked in (in_place, (opened() * 0.1).assign_attrs(opened().attrs)):
        (text,) = heard(unpacked, factor=2)[1]
        assert "scale 0.1" in text


def test_a_unit_that_may_be_stale_is_named_where_it_changes_the_result(dem):
    feet = dem.assign_attrs(units="ft")
    assert "taken to be in ft" in heard(feet, "slope")[1][0]
    assert heard(feet, factor=2)[1] == heard(feet, "slope", z_factor=0.3048)[1] == []
    assert heard(dem.assign_attrs(units="m"), "slope")[1] == []


def test_axes_that_were_converted_and_kept_their_unit(dem):
    stale = dem.assign_coords(x=dem.x.assign_attrs(units="km"), y=dem.y.assign_attrs(units="km"))
    slope, said = heard(stale, "slope")
    np.testing.assert_allclose(slope, dem.demshep.derive("slope"))
    assert "taken as metres" in said[0]
    assert "1000 times smaller" in heard(dem.assign_coords(x=X / 1000, y=Y / 1000), factor=2)[1][0]


def test_voids_that_arithmetic_has_changed_are_named(dem):
    dem[5, 5] = -9999
    assert heard(dem.assign_attrs(_FillValue=-9999), factor=2)[1] == []
    assert "-3047.7" in heard((dem * 0.3048).assign_attrs(_FillValue=-9999), factor=2)[1][0]


def test_every_declared_nodata_value_is_a_void(dem):
    dem[5, 5], dem[9, 9], dem[12, 2] = -1, -2, -3
    fine = dem.assign_attrs(_FillValue=-1, missing_value=[-2, -3]).demshep.resample(factor=2, dst_nodata=np.nan)
    assert int(fine.isnull().sum()) == 12 and abs(fine - tilted(fine)).max() < EXACT


@pytest.mark.parametrize(("registration", "origin"), [("pixel", (500000, 4000720)), ("node", (500015, 4000705))])
def test_zarrs_attributes_place_an_array_and_are_updated(plane, registration, origin):
    attrs = {
        "zarr_conventions": [{"name": "proj:"}, {"name": "spatial:"}],
        "proj:code": "EPSG:32633",
        "spatial:dimensions": ["north", "east"],
        "spatial:transform": [30, 0, origin[0], 0, -30, origin[1]],
        "spatial:shape": [24, 24],
        "spatial:registration": registration,
    }
    stored = xr.DataArray(plane(), dims=("north", "east"), attrs=attrs)
    fine = stored.demshep.resample(factor=2)
    np.testing.assert_allclose(fine, tilted(fine.rename(east="x", north="y")), atol=EXACT)
    assert fine.attrs == {
        **attrs,
        "spatial:transform": [15, 0, 500000, 0, -15, 4000720],
        "spatial:shape": [48, 48],
        "spatial:bbox": [500000, 4000000, 500720, 4000720],
        "spatial:registration": "pixel",
    }
    slope = stored.demshep.derive("slope", dst_crs=4326)
    assert (slope.attrs["proj:code"], slope.attrs["spatial:dimensions"], slope.rio.crs) == (
        "EPSG:4326",
        ["y", "x"],
        4326,
    )
    with pytest.raises(demshep.InputError, match="before slicing"):
        stored[2:].demshep.resample(factor=2)


def test_a_warning_is_given_once_and_its_advice_is_taken(plane):
    axis = np.arange(24) / 1200
    stack = xr.DataArray([plane()] * 2, coords={"time": [1, 2], "lat": 46 + axis, "lon": 8 + axis})
    stack[:, 3, 3] = -9999
    said = heard(stack, "slope")[1]
    assert len(said) == 2 and sum("no CRS" in text for text in said) == 1
    assert "`src_crs`" in heard(stack[0, 9:].rename(lat="y", lon="x"), "slope")[1][0]
    slope, said = heard(stack[0, 9:], "slope", src_crs="EPSG:4326")
    assert said == [] and slope.max() < 15


def test_axes_are_even_by_the_librarys_rule_and_may_cross_180_degrees(dem):
    dem = dem.drop_vars("spatial_ref")
    jitter = 30 * (-1) ** np.arange(24)
    assert dem.assign_coords(x=X + 0.015 * jitter).demshep.resample(factor=1).rio.resolution()[0] == pytest.approx(
        30, 1e-3
    )
    with pytest.raises(demshep.InputError, match="not evenly spaced"):
        dem.assign_coords(x=X + 0.03 * jitter).demshep.resample(factor=1)
    across = dem.assign_coords(x=(np.arange(24) + 350.5) % 360 - 180, y=np.arange(24.0)).rio.write_crs(4326)
    assert across.demshep.resample(factor=2).rio.bounds()[::2] == (170, 194)


def test_slope_of_an_array_without_coordinates_warns(plane):
    assert "no cell size" in heard(xr.DataArray(plane(), dims=("y", "x")), "slope")[1][0]


def test_like_follows_the_coordinates_outside_the_accessor_too(dem, write_dem, tmp_path):
    path = write_dem(dem.values, transform=dem.rio.transform().to_gdal(), crs="EPSG:32633")
    for model in (dem.coarsen(x=2, y=2).mean(), dem.sortby("y")):
        z, _ = demshep.resample(dem.values, transform=dem.rio.transform(), crs=32633, like=model)
        np.testing.assert_allclose(z, model, atol=EXACT)
        np.testing.assert_allclose(demshep.read(path, like=model)[0], model, atol=EXACT)


def test_array_functions_say_that_they_ignore_attributes(dem):
    for function in (demshep.Surface, lambda z: demshep.resample(z, factor=2)):
        with pytest.warns(demshep.DemshepWarning, match="scale_factor and _FillValue"):
            function(dem.assign_attrs(_FillValue=-1, scale_factor=0.1, add_offset=0))


def test_dasks_query_planning_gives_the_same_bits(run_python):
    script = """
        import demshep, numpy as np, xarray as xr
        z = np.random.default_rng(1).normal(size=(40, 50))
        dem = xr.DataArray(z, coords={"y": np.arange(40), "x": np.arange(50)})
        lazy = (dem.chunk(16) + 1).demshep.resample(factor=2, chunks=30)
        print(hasattr(lazy.data, "expr"), (lazy.data.compute() == (dem + 1).demshep.resample(factor=2).data).all())
    """
    assert run_python(script, DASK_ARRAY__QUERY_PLANNING="True") == "True True\n"
