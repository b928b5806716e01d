"""The accessor on arrays in memory: it agrees with the command, and places its results rightly."""

import doctest
import re
from pathlib import Path

import demshep
import numpy as np
import pytest
import rasterio
import rioxarray
import xarray as xr
from demshep.xarray import _accessor
from osgeo import gdal

ROOT = Path(__file__).resolve().parents[2]
NORTH_UP = (238286.29553975418, 30.1, 0, 4120000.7, 0, -30.1)
SOUTH_UP = (440000, 30, 0, 4120000, 0, 30)
ROTATED = (440000, 24, 18, 4120000, 18, -24)


@pytest.fixture
def holed(rough):
    rough[20:31, 40:47] = rough[0, :9] = -9999
    return rough


@pytest.fixture
def by_command(run_command, tmp_path):
    def run(job, path, **options):
        flags = [f"--{k.replace('_', '-')}={','.join(map(str, np.ravel(v)))}" for k, v in options.items()]
        done = run_command(job, path, tmp_path / "command.tif", "--overwrite", *flags)
        assert done.returncode == 0, done.stderr
        with rioxarray.open_rasterio(tmp_path / "command.tif") as result:
            return result.load()

    return run


def nan_at_voids(array):
    return array.where(array != array.rio.nodata).values


def stored_transform(array):
    return tuple(map(float, array.spatial_ref.GeoTransform.split()))


def tilted(x, y):
    return 500 + 0.2 * (x - 440000) - 0.1 * (y - 4120000)


def centres(array):
    x, y = xr.broadcast(*((array.xc, array.yc) if "xc" in array.coords else (array.x, array.y)))
    return x.transpose(*array.dims[-2:]).values, y.transpose(*array.dims[-2:]).values


@pytest.mark.parametrize("transform", [NORTH_UP, SOUTH_UP, ROTATED])
@pytest.mark.parametrize(
    "options",
    [
        {"factor": 3},
        {"resolution": (23, 17), "method": "classic"},
        {"size": (201, 77), "cells": "mean", "type": "Float64"},
        {"factor": 0.3, "type": "Int16", "dst_nodata": -1},
        {"resolution": 20, "target_aligned_pixels": True, "no_overshoot": True},
        {"factor": 2, "degree": (2, 3), "power": 3, "src_nodata": -9999},
    ],
)
def test_resampling_gives_the_commands_raster(holed, write_dem, by_command, transform, options):
    path = write_dem(holed, transform=transform, nodata=-9999)
    result, expected = (
        rioxarray.open_rasterio(path).demshep.resample(**options),
        by_command("resample", path, **options),
    )
    xr.testing.assert_equal(result, expected)
    assert (result.dtype, result.rio.nodata, result.rio.crs) == (expected.dtype, expected.rio.nodata, expected.rio.crs)
    assert stored_transform(result) == stored_transform(expected)


@pytest.mark.parametrize("transform", [NORTH_UP, SOUTH_UP, ROTATED])
@pytest.mark.parametrize(
    "options",
    [
        {"dst_crs": "EPSG:4326"},
        {"dst_crs": "EPSG:3035", "resolution": 20, "target_aligned_pixels": True},
        {"dst_crs": "EPSG:3857", "factor": 2, "bbox": True},
        {"north_up": True, "resolution": 25},
    ],
)
def test_reprojecting_gives_the_commands_grid_and_heights(holed, write_dem, by_command, transform, options):
    path = write_dem(holed, transform=transform, nodata=-9999)
    if "bbox" in options:
        with rasterio.open(path) as dem:
            (x,), (y,) = rasterio.warp.transform(dem.crs, options["dst_crs"], *([v] for v in dem.xy(45, 65)))
        options = {**options, "bbox": (round(x) - 900, round(y) - 700, round(x) + 3000, round(y) + 800)}
    result, expected = (
        rioxarray.open_rasterio(path).demshep.resample(**options),
        by_command("resample", path, **options),
    )
    assert (result.shape, result.rio.crs) == (expected.shape, expected.rio.crs)
    np.testing.assert_allclose(stored_transform(result), stored_transform(expected), rtol=1e-9)
    np.testing.assert_allclose(result, expected, atol=1e-3)


@pytest.mark.parametrize(
    ("product", "unit"), [("slope", "degree"), ("hillshade", None), ("profile-curvature", "1/m"), ("dzdy", None)]
)
def test_products_are_the_commands_and_say_what_they_are(holed, write_dem, by_command, product, unit):
    path = write_dem(holed, transform=(-3, 0.001, 0, 60, 0, -0.001), crs="EPSG:4326", nodata=-9999)
    dem = rioxarray.open_rasterio(path).assign_attrs(units="m", survey="of heights")
    result = dem.demshep.derive(product)
    np.testing.assert_array_equal(nan_at_voids(result), nan_at_voids(by_command("derive", path, product=product)))
    xr.align(result, dem, join="exact")
    assert (result.name, result.attrs.get("units")) == (product.replace("-", "_"), unit)
    assert "survey" not in result.attrs and result.x.units == "degrees_east"


@pytest.mark.parametrize("opening", [{}, {"masked": True}, {"mask_and_scale": True}])
def test_packed_heights_are_unpacked_once_and_saved_as_they_are(plane, write_dem, tmp_path, opening):
    stored = plane().astype(np.int16)
    stored[5, 5] = -32768
    raster = gdal.Open(str(write_dem(stored, nodata=-32768)), gdal.GA_Update)
    band = raster.GetRasterBand(1)
    band.SetScale(0.1), band.SetOffset(100), band.SetUnitType("m"), band.ComputeStatistics(False)
    raster.SetMetadataItem("SURVEY", "lidar")
    del band, raster
    result = rioxarray.open_rasterio(tmp_path / "dem.tif", **opening).demshep.resample(factor=5)
    assert result.attrs == {"AREA_OR_POINT": "Area", "SURVEY": "lidar", "units": "m"}
    result.rio.to_raster(tmp_path / "fine.tif")
    expected = 100 + plane(5) / 10
    expected[25:30, 25:30] = np.nan
    with rasterio.open(tmp_path / "fine.tif") as saved:
        np.testing.assert_allclose(saved.read(1), expected, atol=1e-3)
        assert (saved.scales, saved.offsets, saved.res, np.isnan(saved.nodata)) == ((1,), (0,), (6, 6), True)


def test_a_masked_array_stays_masked(holed, write_dem):
    path = write_dem(holed, nodata=-9999)
    masked, plain = (rioxarray.open_rasterio(path, masked=m).demshep.resample(factor=2) for m in (True, False))
    assert np.isnan(masked.rio.nodata) and int(masked.isnull().sum()) == 4 * (77 + 9)
    np.testing.assert_array_equal(masked, nan_at_voids(plain))


@pytest.mark.parametrize("transform", [(440000, 30, 0, 4120000, 0, -30), ROTATED])
@pytest.mark.parametrize(
    "change",
    [
        lambda dem: dem[0, 5:20, 3:],
        lambda dem: dem[:, ::-1, 1::3],
        lambda dem: dem[:, :, ::-2].squeeze(drop=True),
        lambda dem: dem.coarsen(x=2, y=3).mean(),
        lambda dem: dem.transpose("band", "x", "y"),
        lambda dem: dem[0].drop_vars("spatial_ref"),
    ],
)
def test_the_coordinates_place_an_array_whose_stored_transform_is_stale(write_dem, transform, change):
    dem = rioxarray.open_rasterio(write_dem(np.zeros((24, 24)), transform=transform))
    dem = change(dem.copy(data=tilted(*centres(dem))[None]))
    result = dem.demshep.resample(factor=2)
    assert result.dims == dem.dims and result.size == 4 * dem.size
    np.testing.assert_allclose(result.squeeze(), tilted(*centres(result)), atol=1e-4)
    np.testing.assert_allclose([v.mean() for v in centres(result)], [v.mean() for v in centres(dem)], atol=1e-6, rtol=0)
    x, y = centres(result.transpose(..., "y", "x"))
    assert rasterio.transform.xy(result.rio.transform(), 1, 2) == pytest.approx((x[1, 2], y[1, 2]), abs=1e-6)


def test_a_slice_has_the_wholes_bits_away_from_its_border(rough, write_dem):
    dem = rioxarray.open_rasterio(write_dem(rough, transform=NORTH_UP))
    whole, part = dem.demshep.resample(factor=3), dem[:, 7:, 11:].demshep.resample(factor=3)
    np.testing.assert_array_equal(part[:, 30:, 30:], whole[:, 51:, 63:])


def test_halving_an_odd_size_averages_as_the_command_does(rough, write_dem, by_command):
    path = write_dem(rough[:21, :21])
    xr.testing.assert_equal(
        rioxarray.open_rasterio(path).demshep.resample(factor=0.5), by_command("resample", path, factor=0.5)
    )


def test_one_row_takes_its_cell_size_from_the_stored_transform(plane, write_dem):
    result = rioxarray.open_rasterio(write_dem(plane()))[0, 4:5].demshep.resample(factor=2)
    assert result.y.values.tolist() == [4120000 - 127.5, 4120000 - 142.5]


def test_like_lends_its_coordinates_dimensions_and_crs(write_dem, tmp_path):
    dem = rioxarray.open_rasterio(write_dem(np.zeros((90, 90)), transform=(440000, 30, 0, 4120000, 0, -30)))[0]
    dem = dem.copy(data=tilted(*centres(dem)))
    lon, lat = np.linspace(-3.67, -3.655, 31), np.linspace(37.21, 37.22, 21)
    model = xr.DataArray(np.zeros((21, 31)), coords={"latitude": lat, "longitude": lon}).rio.write_crs(4258)
    result = dem.demshep.resample(like=model)
    xr.align(result, model, join="exact")
    x, y = rasterio.warp.transform("EPSG:4258", "EPSG:25830", *(v.ravel() for v in np.meshgrid(lon, lat)))
    np.testing.assert_allclose(result.values.ravel(), tilted(np.array(x), np.array(y)), atol=0.01)
    assert (result.dims, result.rio.crs) == (model.dims, model.rio.crs)
    model.rio.to_raster(tmp_path / "model.tif")
    for same in (tmp_path / "model.tif", model.to_dataset(name="zero")):
        np.testing.assert_allclose(dem.demshep.resample(like=same), result, atol=1e-6)


def test_layers_are_resampled_alone_and_keep_their_labels(plane):
    axis = np.arange(24) + 0.5
    stack = xr.DataArray(
        plane()[:, None] + np.array([0, 50, 70])[:, None],
        coords={"y": axis, "year": [1990, 2005, 2020], "x": axis},
        name="ice",
    ).assign_coords(site="north", distance=("x", axis))
    shares = []
    result = stack.demshep.resample(factor=2, progress=shares.append)
    assert (result.dims, result.name, set(result.coords)) == (stack.dims, "ice", {*stack.dims, "site", "spatial_ref"})
    np.testing.assert_allclose(result.sel(year=2005), plane(2) + 50)
    xr.testing.assert_identical(stack.demshep.resample(factor=2, band=3), result.sel(year=2020))
    assert shares == sorted(shares) and shares[-1] == 1 and result.rio.crs is None


@pytest.mark.filterwarnings("ignore:the scale")
def test_each_band_has_its_own_scale(plane):
    axis = np.arange(24) + 0.5
    bands = xr.DataArray([plane()] * 2, coords={"band": [1, 2], "y": axis, "x": axis}, attrs={"scales": (1, 0.5)})
    np.testing.assert_allclose(bands.sel(band=2).demshep.resample(factor=2), plane(2) / 2)
    with pytest.raises(demshep.InputError, match=r"differ in their scales.*`band`"):
        bands.demshep.resample(factor=2)


def test_an_array_without_coordinates_gets_none(plane):
    result = xr.DataArray(plane(), dims=("y", "x")).demshep.resample(factor=2)
    np.testing.assert_allclose(result, plane(2))
    assert not result.coords


def test_single_precision_degrees_are_even_enough_and_need_a_crs_for_slope():
    lat, lon = 46 + np.arange(50) / 1200, 170 + np.arange(60) / 1200
    dem = xr.DataArray(np.outer(lat * 111151, np.ones(60)), coords={"lat": lat.astype("f4"), "lon": lon.astype("f4")})
    with pytest.warns(demshep.DemshepWarning, match="no CRS") as caught:
        dem.demshep.derive("slope")
    assert "write_crs" in str(caught[0].message)
    assert caught[0].filename == __file__
    slope = dem.rio.write_crs(4326).demshep.derive("slope")
    np.testing.assert_allclose(slope, 45, atol=0.02)  # a degree of latitude is 111151 m there
    assert (slope.rio.x_dim, slope.lon.dtype) == ("lon", np.float32)


def test_the_input_is_left_as_it_was(holed, write_dem):
    dem = rioxarray.open_rasterio(write_dem(holed, nodata=-9999))
    before = dem.copy(deep=True)
    dem.demshep.derive("slope"), dem.demshep.resample(dst_crs=4326)
    xr.testing.assert_identical(dem, before)


@pytest.mark.parametrize(
    ("change", "options", "error", "message"),
    [
        (lambda d: d.isel(x=[0, 1, 5]), {}, demshep.InputError, "not evenly spaced.*Surface"),
        (lambda d: d.assign_coords(x=np.zeros(24)), {}, demshep.InputError, "not evenly spaced"),
        (lambda d: d.sel(y=slice(0, 9e6)), {}, demshep.InputError, "24 x 0 cells.*descend"),
        (lambda d: d[:0], {}, demshep.InputError, "no layers"),
        (lambda d: d.isel(x=0), {}, demshep.InputError, "which are x and y"),
        (lambda d: d.astype(complex), {}, demshep.UsageError, "real numbers"),
        (lambda d: d.drop_vars("spatial_ref"), {"dst_crs": 4326}, demshep.InputError, "no CRS"),
        (lambda d: d, {"dst_crs": "EPSG:1"}, demshep.UsageError, "`dst_crs`"),
        (lambda d: d, {"band": 2}, demshep.UsageError, "from 1 to 1"),
        (lambda d: d, {"overwrite": True}, demshep.UsageError, "no option `overwrite`"),
        (lambda d: d, {"like": "missing.tif", "factor": None}, demshep.FileError, "missing.tif"),
        (lambda d: d, {"chunks": 0}, demshep.UsageError, "`chunks`"),
        (lambda d: d, {"chunks": {"z": 5}}, demshep.UsageError, "`chunks`"),
        (lambda d: d, {"chunks": 1, "factor": 100}, demshep.LimitError, "5760000 chunks"),
        (lambda d: d, {"factor": 1e5}, demshep.LimitError, "memory"),
        (lambda d: d.chunk(), {"progress": print}, demshep.UsageError, "lazy"),
        (lambda d: d.chunk(), {"method": "cubic"}, demshep.UsageError, "smooth"),
    ],
)
def test_bad_input_is_refused_at_once_with_the_way_out(plane, write_dem, change, options, error, message):
    with pytest.raises(error, match=message):
        change(rioxarray.open_rasterio(write_dem(plane()))).demshep.resample(**{"factor": 2, **options})


def test_the_keywords_are_the_librarys_options_but_for_those_of_files():
    names = {option.name for option in demshep.list_options()}
    of_files = {row["name"].replace("-", "_") for row in demshep._options.table_of() if row["files_only"]} - {"band"}
    assert names - set(_accessor.Options.__annotations__) == {"product", *of_files}


@pytest.mark.filterwarnings("ignore::demshep.DemshepWarning", "ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    "name",
    [
        "dems/eno_piedmont_10m.tif",
        "formats/dted0_n43.dt0",
        "formats/nc_scale_offset_bathy.nc",
        "formats/tif_compound_crs_rome.tif",
        "formats/tif_fltmin_nodata_eudem.tif",
        "formats/tif_mask_band.tif",
        "formats/tif_pixelispoint_nonsquare.tif",
        "formats/tif_rotated.tif",
    ],
)
def test_real_rasters_give_the_commands_bits(test_data, by_command, name):
    dem = rioxarray.open_rasterio(test_data / name, masked=True, chunks=100)
    for job, options in (("resample", {"factor": 1.5}), ("derive", {"product": "slope"})):
        result, expected = getattr(dem.demshep, job)(**options), by_command(job, test_data / name, **options)
        np.testing.assert_array_equal(result, nan_at_voids(expected))
        assert stored_transform(result) == stored_transform(expected) and result.rio.crs == dem.rio.crs


@pytest.mark.parametrize("imports", ["demshep, xarray", "xarray, demshep"])
def test_the_accessor_is_there_in_either_order_of_imports(run_python, imports):
    script = f"""
        import sys, importlib.util, importlib.resources
        import {imports.split(",")[0]}
        assert "xarray" not in sys.modules or "demshep" not in sys.modules
        assert importlib.util.find_spec("xarray").loader.is_package("xarray")
        import {imports}
        assert type(xarray.__loader__) is type(xarray.__spec__.loader) is type(demshep.__loader__)
        assert not {{"rasterio", "osgeo", "dask.array"}} & set(sys.modules)
        assert "libdemshep" not in open("/proc/self/maps").read()
        sys.modules["osgeo"] = None
        dem = xarray.DataArray([[7, 7]] * 2, coords={{"y": [1, 0], "x": [0, 1]}}, attrs={{"crs": "EPSG:4326"}})
        print(float(dem.demshep.resample(dst_crs=3857, factor=2).mean()))
    """
    assert run_python(script) == "7.0\n"


def test_the_examples_run(plane, write_dem, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_dem(plane().astype(np.float32), nodata=-9999)
    examples = doctest.testmod(_accessor)
    assert examples.failed == 0 and examples.attempted >= 8
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "xarray.md").read_text(), re.DOTALL)
    exec("\n".join(block for block in blocks if "Client" not in block), {})
    saved = xr.open_zarr("fine.zarr", decode_coords="all", consolidated=False).height
    np.testing.assert_allclose(saved.squeeze(), plane(30), atol=1e-3)
    assert saved.rio.crs == "EPSG:25830" and saved.rio.resolution() == (1, -1)
