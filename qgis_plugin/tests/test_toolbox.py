import demshep
import pytest


@pytest.mark.parametrize("word", ["resample", "warp", "DEM", "spline", "mosaic", "merge", "clip"])
def test_searching_the_toolbox_finds_resample(qgis, word):
    found = qgis.search(word)
    assert "demshep:resample" in found
    assert "native:buffer" not in found


@pytest.mark.parametrize(
    ("algorithm", "front"),
    [
        ("resample", "INPUT CELL_SIZE FACTOR DST_CRS UTM METHOD NOISE OUTPUT"),
        ("derive", "INPUT PRODUCT CELL_SIZE FACTOR DST_CRS UTM METHOD NOISE OUTPUT"),
        ("fill", "INPUT NO_OVERSHOOT FILL_BORDER FILL_WITHIN CUT_OUT OUTPUT FILLED_MASK"),
        ("merge", "INPUT ON_TOP BLEND CELL_SIZE DST_CRS METHOD OUTPUT SOURCE_MAP"),
        ("sample", "INPUT POINTS PRODUCT METHOD NOISE OUTPUT"),
    ],
)
def test_the_front_page_has_what_a_newcomer_needs_and_no_more(qgis, algorithm, front):
    assert [name for name, parameter in qgis.describe(algorithm).items() if not parameter["advanced"]] == front.split()


@pytest.mark.parametrize(
    ("algorithm", "parameter", "released"),
    [
        ("resample", "METHOD", ["smooth", "classic", "Cubic B-spline", "Cubic (", "Lanczos", "Bilinear"]),
        ("resample", "CELLS", ["point", "mean"]),
        ("resample", "TYPE", ["Automatic", "Float32", "Float64", "Byte", "UInt16", "Int16", "UInt32", "Int32"]),
        ("derive", "METHOD", ["Smooth", "Classic"]),
        ("derive", "PRODUCT", ["Slope", "Aspect", "Hillshade", "Profile", "Plan", "dz/dx", "dz/dy"]),
        ("derive", "SLOPE_UNIT", ["Degrees", "Percent"]),
        ("assess", "COARSEN", ["mean", "point"]),
    ],
)
def test_choices_keep_the_positions_that_saved_models_hold(qgis, algorithm, parameter, released):
    choices = qgis.describe(algorithm)[parameter]["choices"]
    assert [word for word, label in zip(released, choices) if word in label] == released


# These come from the layers, the extent and the project, and have no fields.
FROM_LAYERS = {"src_crs", "add_nodata", "oo", "bbox_crs", "operation", "cutline_layer", "cutline_where", "cutline_crs"}


@pytest.mark.parametrize("algorithm", ["resample", "derive", "fill", "compare", "assess"])
def test_every_option_is_a_parameter_with_its_name_and_default(qgis, algorithm):
    parameters = qgis.describe(algorithm)
    for option in demshep.list_options(algorithm):
        if option.name not in {"overwrite", "keep_layers", "overview", "on_top", "source_map", *FROM_LAYERS}:
            parameter = parameters["TARGET_RESOLUTION" if option.name == "resolution" else option.name.upper()]
            default = parameter["default"]
            if parameter["choices"]:
                assert option.default in parameter["choices"][default].lower()
            else:
                assert ("" if default is None else str(default).lower().removesuffix(".0")) == option.default


@pytest.mark.parametrize("algorithm", ["resample", "derive", "fill", "sample", "profile", "compare", "assess"])
def test_every_parameter_has_help(qgis, algorithm):
    assert all(parameter["help"] for parameter in qgis.describe(algorithm).values())


def test_the_dialog_needs_only_an_input_and_a_cell_size(qgis, command, dem, tmp_path, assert_same_raster):
    seen = qgis.dialog("resample", INPUT=dem, TARGET_RESOLUTION=7.5)
    command("resample", dem, tmp_path / "command.tif", "--resolution", 7.5, "--method", "adaptive")
    assert_same_raster(seen["results"]["OUTPUT"], tmp_path / "command.tif")
    assert list(seen["layers"]) == ["relieve ñ (adaptive)"]
    assert "Wrote 256 x 192 cells of 7.5 x 7.5." in seen["log"]


def test_batch_mode_runs_each_row_and_goes_on_after_a_failure(qgis, command, dem, tmp_path, assert_same_raster, read):
    rows = [
        {"TARGET_RESOLUTION": 15, "METHOD": 3},
        {"TARGET_RESOLUTION": 15, "FORMAT": "Nope"},
        {"TARGET_RESOLUTION": 10},
    ]
    log = qgis.batch("resample", [{"INPUT": dem, "OUTPUT": tmp_path / f"{n}.tif", **row} for n, row in enumerate(rows)])
    command("resample", dem, tmp_path / "command.tif", "--resolution", 10, "--method", "adaptive")
    assert read(tmp_path / "0.tif")[0].shape == (96, 128)
    assert "1 executions failed" in log
    assert_same_raster(tmp_path / "2.tif", tmp_path / "command.tif")
