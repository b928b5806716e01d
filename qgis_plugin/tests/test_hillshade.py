"""The hillshade layer: each view has the pixels that the command gives for the same grid."""

import shutil

import numpy as np
import pytest
from osgeo import gdal

VIEW = [440300, 4119100, 441100, 4119700], [400, 300]
GRID = "--bbox", "440300,4119100,441100,4119700", "--resolution", 2
ROUNDING = 1  # of a grey, where the two grids differ in their last digits


@pytest.fixture
def shown(qgis, dem):
    """Returns the id of the DEM's layer, which is shown as a hillshade."""
    qgis.project("clear")
    layer = qgis.add_layer(dem)
    assert qgis.show_hillshade(layer) == [["a layer (smooth hillshade)", "a layer"], []]
    yield layer
    qgis.project("clear")


@pytest.fixture
def drawn(qgis, tmp_path):
    """Returns red, green, blue and alpha."""

    def draw(*view, **more):
        complaints, _ = qgis.draw(tmp_path / "map.png", *(view or VIEW), **more)
        assert complaints == []
        return gdal.Open(str(tmp_path / "map.png")).ReadAsArray().astype(int)

    return draw


@pytest.fixture
def shade(command, dem, tmp_path, read):
    def run(*flags):
        command(
            "derive", dem, tmp_path / "shade.tif", "--product=hillshade", "--method=adaptive", "--overwrite", *flags
        )
        return read(tmp_path / "shade.tif")[0].astype(int)

    return run


@pytest.mark.parametrize(
    ("view", "more"),
    [
        (VIEW, {}),
        (VIEW, {"density": 2}),
        (VIEW, {"rotation": 30}),
        (([440500, 4119500, 440504, 4119503], [400, 300]), {}),
        (([436000, 4116000, 444000, 4122000], [160, 120]), {}),
        (([-3.675, 37.212, -3.655, 37.227], [400, 300]), {"crs": "EPSG:4326"}),
    ],
    ids=["plain", "fine screen", "rotated", "within a cell", "zoomed out", "reprojected"],
)
def test_a_view_has_the_commands_pixels_and_voids_are_clear(qgis, shown, shade, write_dem, tmp_path, view, more):
    complaints, (corner, right, below) = qgis.draw(tmp_path / "map.png", *view, **more)
    grey, _, _, alpha = gdal.Open(str(tmp_path / "map.png")).ReadAsArray()
    across, down = np.subtract(right, corner) / grey.shape[1], np.subtract(below, corner) / grey.shape[0]
    transform = corner[0], across[0], down[0], corner[1], across[1], down[1]
    like = write_dem(np.zeros(grey.shape, "f4"), "like.tif", transform=transform, epsg=4326 if "crs" in more else 32630)
    expected = shade("--like", like)
    assert complaints == [] and grey.shape[1] == view[1][0] * more.get("density", 1) and np.ptp(expected) > ROUNDING
    np.testing.assert_array_equal(alpha > 0, expected > 0)
    np.testing.assert_allclose(grey.astype(int), expected, atol=ROUNDING)


def test_far_out_a_huge_dem_is_thinned(qgis, write_dem, plane, drawn, tmp_path):
    """Reading all of these ten billion cells would take minutes."""
    qgis.project("clear")
    gdal.Translate(
        str(tmp_path / "huge.vrt"), str(write_dem(plane)), width=100_000, height=100_000, resampleAlg="cubic"
    )
    qgis.show_hillshade(qgis.add_layer(tmp_path / "huge.vrt", styled=False))
    grey, _, _, alpha = drawn([440000, 4119280, 440720, 4120000], [20, 20])
    # The plane rises 1/3 to the east and 1/6 to the south, and the light comes from the north-west at 45 degrees.
    lit = (1 + (1 / 3 + 1 / 6) / np.sqrt(2)) / np.sqrt(2) / np.sqrt(1 + 1 / 9 + 1 / 36)
    assert alpha.all() and abs(np.median(grey) - (1 + 254 * lit)) <= ROUNDING
    qgis.project("clear")


def test_a_view_off_the_dem_is_empty(shown, drawn):
    assert not drawn([0, 0, 400, 300], [40, 30]).any()
    assert not drawn([100, 0, 104, 3], [40, 30], crs="EPSG:4326").any()


def test_the_dialog_sets_the_light_and_cancel_takes_it_back(qgis, shown, drawn, shade):
    assert "inferred, not measured" in qgis.edit_hillshade(azimuth=90, altitude=30, exaggeration=2)
    qgis.edit_hillshade(keep=False, azimuth=0, method="smooth")
    assert "has no band 2" in qgis.edit_hillshade(keep=False, band=2)
    np.testing.assert_allclose(
        drawn()[0], shade(*GRID, "--azimuth", 90, "--altitude", 30, "--exaggeration", 2), atol=ROUNDING
    )


def test_it_survives_cloning_saving_moving_and_the_loss_of_the_dems_layer(qgis, dem, drawn, tmp_path):
    qgis.project("clear")
    (tmp_path / "old").mkdir()
    layer = qgis.add_layer(shutil.copy(dem, tmp_path / "old"))
    qgis.show_hillshade(layer)
    qgis.edit_hillshade(azimuth=90, opacity=0.5)
    before = drawn()
    qgis.duplicate_hillshade()
    qgis.project("removeMapLayer", layer)
    assert qgis.project("write", tmp_path / "old/map.qgz")
    qgis.project("clear")
    (tmp_path / "old").rename(tmp_path / "new")
    assert qgis.project("read", tmp_path / "new/map.qgz")
    np.testing.assert_array_equal(drawn(), before)
    assert before[3].max() in (127, 128)

    (tmp_path / "new" / dem.name).unlink()
    (complaint,), _ = qgis.draw(tmp_path / "map.png", *VIEW)
    assert "cannot be drawn" in complaint and dem.name in complaint
    qgis.project("clear")


def test_it_prints_at_the_layouts_resolution(qgis, shown, shade, tmp_path):
    assert (
        qgis.print_layout(tmp_path / "page.png", VIEW[0], 100)
        == qgis.print_layout(tmp_path / "a.pdf", VIEW[0], 100)
        == 0
    )
    page, expected = gdal.Open(str(tmp_path / "page.png")).ReadAsArray()[0].astype(int), shade(*GRID)
    assert abs(page - expected)[expected > 0].mean() < ROUNDING
    assert b"/Subtype /Image\n/Width 400\n/Height 300" in (tmp_path / "a.pdf").read_bytes()


def test_it_draws_in_the_background_and_stops_when_cancelled(qgis, shown):
    assert qgis.draw_and_cancel(VIEW[0], [4000, 4000]) == [True, 0]


def test_the_action_says_what_is_wrong_with_a_layer(qgis, shade, tmp_path):
    qgis.project("clear")
    shade()
    (said,) = qgis.show_hillshade(qgis.add_layer(tmp_path / "shade.tif"))[1]
    assert "holds hillshade, not heights" in said
    qgis.project("clear")
    tiles = qgis.add_layer(f"type=xyz&url=file://{tmp_path}/{{z}}/{{x}}/{{y}}.png", provider="wms")
    names, (said,) = qgis.show_hillshade(tiles)
    assert names == ["a layer"] and "save it as a GeoTIFF" in said
    qgis.project("clear")
