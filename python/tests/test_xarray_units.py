"""What a DataArray's attributes say of its axes and its values."""

import demshep  # noqa: F401
import numpy as np
import pytest
import rasterio
import rioxarray  # noqa: F401
import xarray as xr

STEPS = np.arange(12.0)


def ramp(x, y, rise, units=("", "")):
    coordinates = {"y": ("y", y, {"units": units[1]}), "x": ("x", x, {"units": units[0]})}
    return xr.DataArray(np.tile(rise * STEPS[:, None], 12), coordinates, ("y", "x"))


@pytest.mark.parametrize("crs", [None, "EPSG:32630"])
def test_axes_in_kilometres(crs):
    dem = ramp(500 + STEPS / 10, 4100 + STEPS / 10, 10, ("km", "km"))
    slope = (dem.rio.write_crs(crs) if crs else dem).demshep.derive("slope", factor=2)
    np.testing.assert_allclose(slope, 5.7106, atol=1e-3)
    assert slope.x.units == "km" and float(slope.x[0]) == pytest.approx(499.975)


def test_axes_in_degrees_need_no_crs():
    dem = ramp(150 + STEPS / 1000, -35 + STEPS / 1000, 11.094, ("degrees_east", "degrees_north"))
    np.testing.assert_allclose(dem.demshep.derive("slope"), 5.7106, atol=2e-3)


@pytest.mark.filterwarnings("ignore:values outside")
@pytest.mark.parametrize("chunks", [None, 5])
@pytest.mark.parametrize("attrs", [{"valid_range": [0, 500]}, {"valid_max": 500}])
def test_values_outside_the_valid_range_are_voids(attrs, chunks):
    dem = ramp(STEPS, STEPS, 10).astype("i2").assign_attrs(attrs)
    dem[4, 4] = 777
    fine = (dem.chunk(chunks) if chunks else dem).demshep.resample(factor=2)
    assert int(fine.isnull().sum()) == 4 and float(abs(fine - 10 * fine.y).max()) < 1e-4


@pytest.mark.parametrize("first", [0, 3])
def test_coordinates_at_corners_as_stackstac_makes_them(first):
    transform = rasterio.Affine(30, 0, 500000, 0, -30, 4100000)
    dem = ramp(500000 + 30 * STEPS, 4100000 - 30 * STEPS, 10).assign_attrs(transform=transform, crs="epsg:32630")
    dem = dem.assign_coords(epsg=32630)
    for factor in (1, 2):
        fine = dem[first:, first:].demshep.resample(factor=factor)
        assert fine.rio.bounds()[0] == 500000 + 30 * first
        assert float(abs(fine - (4099985 - fine.y) / 3).max()) < 1e-6
