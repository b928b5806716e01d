import pytest

PRODUCTS = ["slope", "aspect", "hillshade", "profile-curvature", "plan-curvature", "dzdx", "dzdy"]


@pytest.mark.parametrize(
    ("product", "parameters", "flags"),
    [
        *((product, {}, "") for product in PRODUCTS),
        (
            "slope",
            {"SLOPE_UNIT": 1, "Z_FACTOR": 0.3048, "METHOD": 1},
            "--slope-unit percent --z-factor 0.3048 --method classic",
        ),
        (
            "hillshade",
            {"AZIMUTH": 0, "ALTITUDE": 20, "TARGET_RESOLUTION": 10},
            "--azimuth 0 --altitude 20 --resolution 10",
        ),
    ],
)
def test_pixels_equal_the_commands(qgis, command, dem, tmp_path, assert_same_raster, product, parameters, flags):
    result = qgis.run("derive", INPUT=dem, PRODUCT=PRODUCTS.index(product), OUTPUT=tmp_path / "qgis.tif", **parameters)
    command("derive", dem, tmp_path / "command.tif", "--product", product, *flags.split())
    assert_same_raster(result["OUTPUT"], tmp_path / "command.tif")


@pytest.mark.parametrize(
    ("product", "limits"),
    # The plane rises 1/3 to the east and 1/6 to the south, which is a slope of 20.4 degrees. It has no curvature.
    [
        ("slope", [0, 20]),
        ("aspect", [0, 360]),
        ("hillshade", [0, 255]),
        ("dzdy", [-0.17, 0.17]),
        ("plan-curvature", None),
    ],
)
def test_a_layer_loads_with_its_products_name_and_style(qgis, write_dem, plane, product, limits):
    style = qgis.dialog("derive", INPUT=write_dem(plane), PRODUCT=PRODUCTS.index(product))["layers"][f"dem ({product})"]
    assert style["limits"] == limits if limits else -style["limits"][0] == style["limits"][1] > 0
    assert (style["colours"] is None) == (product == "hillshade")
    if product == "aspect":
        assert style["colours"][0] == style["colours"][-1]
