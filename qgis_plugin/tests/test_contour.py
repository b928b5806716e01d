from pathlib import Path

from osgeo import ogr


def lines_of(path):
    file = ogr.Open(str(path))
    return [(f.GetField(0), f["is_index"], f.geometry().ExportToWkb()) for f in file.GetLayer()]


def test_the_front_page_is_plain(qgis):
    front = [name for name, parameter in qgis.describe("contour").items() if not parameter["advanced"]]
    assert front == ["INPUT", "INTERVAL", "MIN_LENGTH", "METHOD", "NOISE", "OUTPUT"]
    assert "demshep:contour" in qgis.search("isoline")


def test_lines_equal_the_commands(qgis, command, dem, tmp_path):
    parameters = {"INTERVAL": 12.5, "OFFSET": -1, "MIN_LENGTH": 200, "TOLERANCE": 3, "UTM": True, "WITH_Z": True}
    result = qgis.run("contour", INPUT=dem, OUTPUT=tmp_path / "qgis.gpkg", **parameters)
    flags = "--interval 12.5 --offset -1 --min-length 200m --tolerance 3m --dst-crs utm --with-z"
    command("contour", dem, tmp_path / "command.gpkg", *flags.split())
    assert lines_of(result["OUTPUT"]) == lines_of(tmp_path / "command.gpkg") != []


def styles():
    """Runs inside QGIS. Returns each layer's width of line and label for each height."""
    from qgis.core import QgsExpression, QgsExpressionContextUtils, QgsProject, QgsRenderContext, QgsVectorLayer

    found = {}
    for layer in QgsProject.instance().mapLayers().values():
        if isinstance(layer, QgsVectorLayer) and layer.labelsEnabled():
            context, renderer = QgsRenderContext(), layer.renderer().clone()
            renderer.startRender(context, layer.fields())
            label = QgsExpression(layer.labeling().settings().fieldName)
            for feature in layer.getFeatures():
                context.setExpressionContext(
                    QgsExpressionContextUtils.createFeatureBasedContext(feature, layer.fields())
                )
                (symbol,) = renderer.symbolsForFeature(feature, context)
                text = label.evaluate(context.expressionContext()) or None
                found.setdefault(layer.name(), {})[f"{feature['height']:g}"] = [symbol.width(), text]
            renderer.stopRender(context)
    return found


def test_the_dialog_needs_only_a_dem_and_loads_heavy_labelled_index_lines(qgis, write_dem, plane):
    seen = qgis.dialog("contour", INPUT=write_dem(plane))
    assert "the interval is 10" in seen["log"]
    style = qgis.call(Path(__file__), "styles")["dem (contours)"]
    assert (style["1150"], style["1160"]) == ([0.4, 1150], [0.15, None])


def test_levels_that_are_listed_all_get_labels(qgis, write_dem, plane):
    qgis.dialog("contour", INPUT=write_dem(plane), LEVELS="1111, 1222.5")
    assert qgis.call(Path(__file__), "styles") == {"dem (contours)": {"1111": [0.15, 1111], "1222.5": [0.15, 1222.5]}}
