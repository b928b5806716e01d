"""Cell sizes on the ground and the choice of a UTM zone, through a real PROJ."""

import demshep
import numpy as np
import pyproj
import pytest
import rioxarray
from osgeo import gdal

DEGREES = {"crs": "EPSG:4326", "transform": (9.8, 1 / 3600, 0, 46.8, 0, -1 / 3600)}


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "utm", "EPSG:3413", "+proj=utm +zone=32 +units=us-ft"])
def test_ten_metres_are_ten_metres_in_any_crs(desk, crs):
    out = desk.resample(
        desk.write("dem.tif", desk.rough(30, 30), **DEGREES), "--dst-crs", crs, "--resolution", "10m,20m"
    )
    to_degrees = pyproj.Transformer.from_crs(out.dataset.GetProjection(), 4326, always_xy=True)
    lon, lat = to_degrees.transform(*(v[[5, 5, 6], [5, 6, 5]] for v in out.centres()))
    sides = [pyproj.Geod(ellps="WGS84").inv(lon[0], lat[0], lon[k], lat[k])[2] for k in (1, 2)]
    np.testing.assert_allclose(sides, [10, 20], rtol=0.003)  # Web Mercator's scale differs by this between its axes


def test_every_interface_takes_metres_and_utm(desk):
    dem = desk.write("dem.tif", desk.rough(30, 30), **DEGREES)
    expected = desk.resample(dem, "--dst-crs", "EPSG:32632", "--resolution", 10)
    options = {"dst_crs": "utm", "resolution": "10m"}
    demshep.resample_file(dem, "python.tif", **options)
    assert desk.read("python.tif").dataset.GetSpatialRef().GetAuthorityCode(None) == "32632"
    results = [
        desk.read("python.tif").z,
        demshep.resample(gdal.Open(dem).ReadAsArray(), **DEGREES, **options)[0],
        rioxarray.open_rasterio(dem, chunks=16).squeeze().demshep.resample(**options).values,
    ]
    for z in results:
        np.testing.assert_allclose(z, expected.z, atol=1e-3)


def test_the_zone_is_that_of_the_part_asked_for(desk):
    world = desk.write("world.tif", np.ones((18, 36)), crs="EPSG:4326", transform=(-180, 10, 0, 90, 0, -10))
    assert "--bbox-crs" in desk.refusal(world, "--dst-crs", "utm")
    for part in (
        ["--bbox", "-71,-34,-70,-33", "--bbox-crs", "EPSG:4326"],
        ["--cutline", "POLYGON((-71 -34,-70 -34,-70 -33))", "--crop-to-cutline"],
    ):
        out = desk.resample(world, "--dst-crs", "UTM", "--resolution", "5km", *part)
        assert out.dataset.GetSpatialRef().GetAuthorityCode(None) == "32719" and out.transform[1] == 5000
