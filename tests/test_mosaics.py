"""Several inputs as one surface."""

import resource
import zipfile

import demshep
import numpy as np
import pyproj
import pytest
from osgeo import gdal


def cut(desk, z, side, shared=0, **keywords):
    return [
        desk.write(
            f"tile_{j:04}_{i:04}.tif",
            z[j : j + side + shared, i : i + side + shared],
            transform=(500000 + 30 * i, 30, 0, 4100000 - 30 * j, 0, -30),
            **keywords,
        )
        for j in range(0, len(z) - shared, side)
        for i in range(0, z.shape[1] - shared, side)
    ]


def merge(desk, inputs, *flags, command="resample", **keywords):
    desk.said = desk.run(command, *inputs, "mosaic.tif", "--overwrite", *flags, **keywords).stderr
    return desk.read("mosaic.tif")


@pytest.mark.parametrize("shared", [0, 1])
@pytest.mark.parametrize("flags", ["--factor 3 --method adaptive", "-t_srs EPSG:25829", "--factor 0.2"])
def test_tiles_on_one_lattice_give_the_bits_of_the_merged_file(desk, shared, flags):
    z = desk.rough(61, 81)
    z[18:23, 30] = -9999
    out = merge(desk, cut(desk, z, 20, shared, nodata=-9999)[::-1], *flags.split())
    expected = desk.resample(desk.write("whole.tif", z, nodata=-9999), *flags.split())
    assert out.transform == expected.transform and out.band.GetNoDataValue() == -9999
    np.testing.assert_array_equal(out.z, expected.z)


def test_gaps_are_voids_and_the_later_valid_cell_wins(desk):
    tiles = cut(desk, desk.P, 12)[:3]
    desk.assert_on_plane(merge(desk, tiles, "--factor", 2), voids=24 * 24)
    patch = desk.write("patch.tif", [[7, -1], [8, 9]], dtype="i2", nodata=-1)
    assert merge(desk, [*tiles, patch]).z[:2, :2].tolist() == [[7, 1010], [8, 9]]
    assert merge(desk, [patch, *tiles]).z[0, 0] == 1000


def test_a_list_a_wildcard_sample_and_python_take_the_same_tiles(desk):
    tiles = cut(desk, desk.P, 12)
    (desk.folder / "list.txt").write_text("# tiles\r\n" + "\r\n".join(f'"{t}"' for t in tiles), encoding="utf-16")
    for name in ("@list.txt", "tile_*.tif"):
        desk.assert_on_plane(merge(desk, [name], "--factor", 2))
    demshep.resample_file(tiles, "python.tif", factor=2)
    desk.assert_on_plane(desk.read("python.tif"))
    assert desk.run("sample", *tiles, "-", input="x,y\n500360,4099640\n").stdout.endswith(",1172.5\n")
    assert demshep.sample(tiles, [500360], [4099640])["height"][0] == pytest.approx(1172.5)


def test_many_tiles_need_few_handles_and_only_those_under_the_target_are_read(desk):
    z = desk.rough(100, 100)
    tiles = cut(desk, z, 5)
    few = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (100, 100))}
    np.testing.assert_array_equal(merge(desk, tiles, **few).z, z.astype("f4"))
    last = desk.folder / tiles[-1]
    last.write_bytes(last.read_bytes()[:-50])
    assert merge(desk, tiles, "--bbox", "500000,4099400,500600,4100000").z.shape == (20, 20)
    assert last.name in desk.run("resample", *tiles, "never.tif", status=1).stderr


def tile(desk, name, ground, epsg, transform, shape):
    row, column = np.indices(shape) + 0.5
    x, y = transform[0] + column * transform[1], transform[3] + row * transform[5]
    z = ground(*pyproj.Transformer.from_crs(epsg, 32630, always_xy=True).transform(x, y))
    return desk.write(name, z, dtype="f8", crs=f"EPSG:{epsg}", transform=transform)


def unlike_tiles(desk, ground, kind):
    west = tile(desk, "west.tif", ground, 32630, (500000, 30, 0, 4100000, 0, -30), (40, 30))
    if kind == "cell size":
        return [west, tile(desk, "east.tif", ground, 32630, (500900, 45, 0, 4100000, 0, -30), (40, 20))]
    x, y = pyproj.Transformer.from_crs(32630, 32631, always_xy=True).transform(500700, 4100200)
    return [west, tile(desk, "east.tif", ground, 32631, (x, 30, 0, y, 0, -30), (55, 45))]


FRAME = ("--bbox", "500000,4098800,501800,4100000", "--resolution", 5)


@pytest.mark.parametrize("kind", ["cell size", "CRS"])
@pytest.mark.parametrize("method", ["smooth", "adaptive"])
def test_a_plane_over_unlike_tiles_stays_a_plane(desk, kind, method):
    tiles = unlike_tiles(desk, desk.plane, kind)
    desk.assert_on_plane(merge(desk, tiles, *FRAME, "--method", method))
    slope = merge(desk, tiles, *FRAME, "--method", method, "--product", "dzdx", command="derive").z
    np.testing.assert_allclose(slope, 1 / 3, atol=2e-3)  # the zones' scales differ by 0.4%


@pytest.mark.parametrize("kind", ["cell size", "CRS"])
def test_unlike_tiles_join_without_a_step_and_points_agree(desk, kind):
    def waves(x, y):
        return 500 + 20 * np.sin(x / 90) * np.cos(y / 110)

    tiles = unlike_tiles(desk, waves, kind)
    out = merge(desk, tiles, *FRAME)
    error = (out.z - waves(*out.centres()))[20:-20, 20:-30]
    assert abs(error).max() < 0.4 and abs(np.diff(error)).max() < 0.1
    x, y = (v[100] for v in out.centres())
    np.testing.assert_allclose(demshep.sample(tiles, x, y)["height"], out.z[100], atol=2e-3)
    assert np.isfinite(merge(desk, tiles, "-t_srs", "EPSG:4326").z).mean() > 0.6


@pytest.mark.parametrize(("crs", "unit", "phrase"), [("EPSG:32630", "ft", "unit"), ("EPSG:32630+5773", "", "vertical")])
def test_unlike_heights_are_refused(desk, crs, unit, phrase):
    desk.set_unit(desk.write("b.tif", desk.P, crs=crs), unit)
    assert phrase in desk.run("resample", desk.write("a.tif", desk.P), "b.tif", "out.tif", status=1).stderr


def test_a_vrts_gaps_are_voids_and_its_resampling_gets_a_warning(desk):
    gdal.BuildVRT("inner.vrt", cut(desk, desk.P, 12)[:3]).FlushCache()
    gdal.BuildVRT("outer.vrt", ["inner.vrt"]).FlushCache()
    for name in ("inner.vrt", "outer.vrt"):
        desk.assert_on_plane(desk.resample(name, "--factor", 2), voids=24 * 24)
        assert "warning" not in desk.said
    gdal.BuildVRT("mixed.vrt", unlike_tiles(desk, desk.plane, "cell size")).FlushCache()
    desk.resample("mixed.vrt")
    assert "nearest neighbour" in desk.said


def test_the_advice_on_vertical_crss_moves_no_tile(desk):
    desk.write("a.tif", desk.P, crs="EPSG:32630+5773")
    desk.write("b.tif", desk.P + 1000, crs="EPSG:32631")
    assert "--src-crs EPSG:5773" in desk.run("resample", "a.tif", "b.tif", "out.tif", status=1).stderr
    desk.assert_on_plane(desk.resample("a.tif", "--add-input", "b.tif", "--src-crs", "EPSG:5773", "--like", "a.tif"))


@pytest.mark.parametrize("cell", [0.02, 0.025])
@pytest.mark.parametrize("flags", ["", "-t_srs EPSG:32760"])
def test_tiles_on_both_sides_of_180_lie_side_by_side(desk, cell, flags):
    tiles = []
    for west, size in ((-180, cell), (179, 0.02)):
        row, column = np.indices((round(1 / size),) * 2) + 0.5
        z = 100 * ((west + column * size) % 360 - 179) + 10 * (-16 - row * size)
        tiles.append(desk.write(f"{west + 180}.tif", z, crs="EPSG:4326", transform=(west, size, 0, -16, 0, -size)))
    out = merge(desk, tiles, *flags.split())
    lon, lat = pyproj.Transformer.from_crs(out.dataset.GetProjection(), 4326, always_xy=True).transform(*out.centres())
    assert out.z.shape[1] < 110 and np.isfinite(out.z).mean() > 0.9
    assert np.nanmax(abs(out.z - 100 * (lon % 360 - 179) - 10 * lat)) < 0.01
    heights = demshep.sample(tiles, [179.5, -179.5, 180.5], [-16.5] * 3)["height"]
    np.testing.assert_allclose(heights, [-115, -15, -15], atol=1e-3)


@pytest.mark.parametrize("method", ["smooth", "adaptive"])
def test_the_outer_border_of_unlike_tiles_has_heights(desk, method):
    tiles = unlike_tiles(desk, desk.plane, "cell size")
    x, y = np.array([[501800, 4099000], [500300, 4098800], [500000, 4100000], [501800, 4098800]], float).T
    np.testing.assert_allclose(demshep.sample(tiles, x, y, method=method)["height"], desk.plane(x, y), atol=2e-3)
    on_borders = ("--bbox", "499995,4098795,501805,4100005", "--resolution", 10)
    desk.assert_on_plane(merge(desk, tiles, *on_borders, "--method", method))


def test_a_fine_tile_beneath_a_coarse_one_gets_a_warning(desk):
    fine = tile(desk, "lidar.tif", desk.plane, 32630, (500210, 5, 0, 4099790, 0, -5), (20, 20))
    coarse = desk.write("coarse.tif", desk.P)
    merge(desk, [fine, coarse])
    assert "lidar.tif is hidden" in desk.said
    merge(desk, [coarse, fine])
    assert "warning" not in desk.said


def test_each_tile_is_read_at_the_overview_that_suits_it(desk):
    tiles = cut(desk, desk.rough(64, 192), 64)
    for name, levels in zip(tiles, ([2, 4], [16, 32], [8, 2])):
        with_levels = gdal.Open(name, gdal.GA_Update)
        with_levels.BuildOverviews("AVERAGE", levels)
        for k, level in enumerate(levels):
            with_levels.GetRasterBand(1).GetOverview(k).Fill(level)  # marks which one is read
        del with_levels
    exact = merge(desk, tiles, "--resolution", 120).z
    z = merge(desk, tiles, "--resolution", 120, "--overview", "auto").z
    np.testing.assert_allclose([z[8, 8], z[8, 24], z[8, 40]], [4, exact[8, 24], 2], atol=1e-3)


def test_a_wildcard_reaches_into_a_zip(desk):
    with zipfile.ZipFile("tiles.zip", "w") as archive:
        for name in cut(desk, desk.P, 12):
            archive.write(name, f"dem [v2]/{name}")
    desk.assert_on_plane(merge(desk, ["tiles.zip/dem [v2]/tile_00??_*.tif"]))
    assert desk.read("mosaic.tif").z.shape == (24, 24)


def test_a_levee_on_a_seam_survives_coarsening_and_hidden_ground_does_not(desk):
    below = np.zeros((24, 24))
    below[10, 10] = 50
    above = np.ones((39, 39))
    above[20, 38] = 9
    tiles = [desk.write("below.tif", below), desk.write("above.tif", above, transform=(500000, 13, 0, 4100000, 0, -13))]
    z = merge(desk, tiles, "--resolution", 120, "--coarsen", "max").z
    assert z[2, 2] == 1 and z[2, 4] == 9 and z[5, 5] == 0
