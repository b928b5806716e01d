"""DEMs from points and contours: arrays, files, and the surface at points."""

import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import demshep
import numpy as np
import pytest
from osgeo import gdal, ogr, osr

ROOT = Path(__file__).resolve().parents[2]


def slanted(x, y):
    return 1000 + (x - 440000) / 3 - (y - 4119000) / 6


@pytest.fixture
def points():
    """Return x, y and z of hills on a square kilometre, with its corners."""
    places = np.vstack([[[0, 0], [0, 1], [1, 0], [1, 1]], np.random.default_rng(3).random((500, 2))])
    x, y = (1000 * places + [440000, 4119000]).T
    return x, y, slanted(x, y) + 30 * np.sin(x / 90) * np.cos(y / 130)


@pytest.fixture
def table(points, tmp_path):
    np.savetxt(tmp_path / "points.csv", np.column_stack(points), "%.17g", ",")
    return tmp_path / "points.csv"


def test_arrays_files_and_the_command_give_the_same_bits(points, table, run_command, tmp_path):
    options = {"resolution": 8, "noise": 0.5, "max_distance": "40m"}
    flags = "--resolution", 8, "--noise", 0.5, "--max-distance", "40m", "--src-crs", "EPSG:25830"
    assert run_command("grid", table, tmp_path / "command.tif", *flags).returncode == 0
    expected, where = demshep.read(tmp_path / "command.tif")
    assert 0 < np.isnan(expected).mean() < 0.2

    written = demshep.grid_file([table], tmp_path / "python.tif", src_crs=25830, check=True, **options)
    assert (written["points"], written["width"]) == (504, 125) and "TIN" in str(written)
    for z, grid in (
        demshep.grid(*points, crs=25830, **options),
        demshep.grid(table, crs=25830, **options),
        demshep.read(tmp_path / "python.tif"),
    ):
        np.testing.assert_array_equal(z, expected)
        assert grid[:3] == where[:3] and "25830" in grid.crs


def test_the_surface_meets_its_points_and_its_raster_from_many_threads(points):
    x, y, z = points
    with demshep.ScatteredSurface(x, y, z, resolution=10, type="float64") as surface:
        np.testing.assert_allclose(surface(x, y), z, atol=1e-5)
        cells, _ = surface.raster()
        centres = 440005 + 10 * np.arange(100), 4119995 - 10 * np.arange(100)[:, None]
        with ThreadPoolExecutor(3) as pool:
            for heights in pool.map(lambda _: surface(*centres), range(3)):
                np.testing.assert_array_equal(heights, cells)
        assert np.isnan(surface(np.nan, 0)) and surface([], []).shape == (0,)
        with pytest.raises(TypeError, match="cannot be pickled"):
            pickle.dumps(surface)
    with pytest.raises(demshep.UsageError, match="closed"):
        surface(x, y)


def test_missing_points_are_left_out_and_the_arrays_stay_as_they_were(points):
    x, y, _ = points
    z = np.ma.masked_array(slanted(x, y), np.arange(len(x)) == 9)
    z[10], x[11] = np.nan, np.inf
    before = z.copy()
    with pytest.warns(demshep.DemshepWarning, match="3 of 504"):
        surface = demshep.ScatteredSurface(x, y, z)
    assert surface.report["left_out"] == 3 and surface(440500, 4119600) == pytest.approx(slanted(440500, 4119600))
    np.testing.assert_array_equal(z, before)


def test_contours_and_a_spot_height_make_one_hill():
    angle = np.r_[np.linspace(0, 2 * np.pi, 60, endpoint=False), 0]
    lines = [np.c_[r * np.cos(angle), r * np.sin(angle), np.full(61, z)] for r, z in ((50, 120), (100, 110))]
    surface = demshep.ScatteredSurface(0, 0, 127, lines=lines)
    heights = surface(np.arange(0, 100, 5), 0)
    assert heights[0] == pytest.approx(127) and (np.diff(heights) < 0).all() and surface.report["lines"] == 2
    assert demshep.grid(lines=lines, resolution=10)[0].shape == (20, 20)


def test_like_takes_a_grid_and_integers_are_masked(points):
    like = demshep.Grid(30, 20, (439900.5, 50, 0, 4120000, 0, -50), osr.GetUserInputAsWKT("EPSG:25830"))
    z, where = demshep.grid(*points, crs=25830, like=like, type="int16")
    assert where[:3] == like[:3] and z.dtype == np.int16 and z.count() == 20 * 20


@pytest.mark.parametrize(
    ("arguments", "options", "error", "phrase"),
    [
        (([0, 1, 0], [0, 0, 1], [1, 2]), {}, demshep.UsageError, "do not broadcast"),
        (([0, 1], [0, 0], [1, 2]), {}, demshep.InputError, "at least three"),
        (([0, 1, 0], [0, 0, 1], 5), {"z_field": "z"}, demshep.UsageError, "`z_field` has no effect"),
        (([0, 1, 0], [0, 0, 1], 5), {"method": "adaptive"}, demshep.UsageError, "no option `method`"),
        ((), {"lines": [[[0, 0], [1, 1]]]}, demshep.UsageError, "a row of x, y and z"),
        (("in.csv", "out.tif"), {}, demshep.UsageError, "grid_file"),
        (("missing.csv",), {}, demshep.FileError, "does not exist"),
        (([0, 1, 0], [0, 0, 1], 5), {"progress": lambda _: False}, demshep.Cancelled, "cancelled"),
    ],
)
def test_a_wrong_call_says_what_to_do(arguments, options, error, phrase):
    with pytest.raises(error, match=phrase):
        demshep.grid(*arguments, **options)


def test_contours_in_a_vector_file_are_read_through_pips_gdal(points, run_python, tmp_path):
    x, y, z = points
    np.savetxt(tmp_path / "p.csv", np.c_[x, y, z], "%.17g", ",", header="x,y,z", comments="")
    dem = tmp_path / "dem.tif"
    demshep.grid_file(tmp_path / "p.csv", dem, src_crs=25830, resolution=20)
    lines = ogr.GetDriverByName("GPKG").CreateDataSource(str(tmp_path / "contours.gpkg"))
    raster = gdal.Open(str(dem))
    layer = lines.CreateLayer("contours", raster.GetSpatialRef(), ogr.wkbLineString)
    layer.CreateField(ogr.FieldDefn("ELEV", ogr.OFTReal))
    gdal.ContourGenerate(raster.GetRasterBand(1), 20, 0, [], 0, 0, layer, -1, 0)
    del layer, lines
    script = """
        import demshep, numpy
        numpy.save("z.npy", demshep.grid("contours.gpkg", like="dem.tif")[0])
    """
    run_python(script, DEMSHEP_HOST="rasterio")
    gridded = np.load(tmp_path / "z.npy")
    np.testing.assert_array_equal(gridded, demshep.grid(tmp_path / "contours.gpkg", like=dem)[0])
    assert np.nanmean(abs(gridded - demshep.read(dem)[0])) < 1


def test_the_manuals_recipe_grids_the_ground_of_a_laz_file(points, tmp_path, monkeypatch):
    import laspy
    import pyproj

    x, y, _ = points
    cloud = laspy.create(point_format=6)
    cloud.header.add_crs(pyproj.CRS.from_epsg(25830))
    cloud.header.offsets, cloud.header.scales = [440000, 4119000, 0], [0.001] * 3
    trees = np.arange(len(x)) % 5 == 4
    cloud.x, cloud.y, cloud.z = x, y, slanted(x, y) + 20 * trees
    cloud.classification = np.where(trees, 5, 2)
    monkeypatch.chdir(tmp_path)
    cloud.write("cloud.laz")

    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "grid.md").read_text(), re.DOTALL)
    exec(next(block for block in blocks if "laspy" in block), {})
    z, where = demshep.read("dtm.tif", resolution=50)
    centres = 440025 + 50 * np.arange(20), 4119975 - 50 * np.arange(20)[:, None]
    assert abs(z - slanted(*centres)).max() < 0.01 and "25830" in where.crs
