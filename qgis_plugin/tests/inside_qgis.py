"""Runs inside the QGIS desktop, and does there what the tests ask: one JSON line in, one out."""

import json
import os
import runpy
import socket
import sys
import time
import traceback

from qgis.core import (
    NULL,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsLayoutSize,
    QgsMapRendererParallelJob,
    QgsMapSettings,
    QgsPluginLayer,
    QgsPrintLayout,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterRasterLayer,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.gui import QgsOpacityWidget, QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QEventLoop, QModelIndex, QSize, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAction,
    QApplication,
    QCheckBox,
    QDialog,
    QLabel,
    QMessageBox,
    QProgressBar,
    QTextEdit,
    QWidget,
)
from qgis.utils import iface


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"demshep:{name}")


def algorithms():
    return [found.name() for found in QgsApplication.processingRegistry().providerById("demshep").algorithms()]


def install(path):
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(path)


def search(words):
    model = QgsProcessingToolboxProxyModel()
    model.setFilterString(words)

    def below(parent):
        for row in range(model.rowCount(parent)):
            index = model.index(row, 0, parent)
            if found := model.toolboxModel().algorithmForIndex(model.mapToSource(index)):
                yield found.id()
            yield from below(index)

    return list(below(QModelIndex()))


def describe(name):
    found = algorithm(name)
    return {
        p.name(): {
            "advanced": bool(p.flags() & p.Flag.FlagAdvanced),
            "default": p.defaultValue(),
            "preselected": p.defaultValueForGui(),
            "choices": p.options() if p.type() == "enum" else None,
            "help": p.help(),
        }
        for p in found.parameterDefinitions()
    }


class Feedback(QgsProcessingFeedback):
    def __init__(self):
        super().__init__(False)
        self.warnings = []

    def pushWarning(self, text):
        self.warnings.append(text)


def run(name, cancel=False, null=(), remove_layers=False, **parameters):
    """As a script does. The results come with "error" and "warnings"."""
    import processing

    feedback = Feedback()
    parameters.update(dict.fromkeys(null, NULL))
    if remove_layers:
        feedback.progressChanged.connect(lambda _: QgsProject.instance().removeAllMapLayers())
    if cancel:
        feedback.progressChanged.connect(lambda percent: percent > 0 and feedback.cancel())
    try:
        results = {"error": None, **processing.run(algorithm(name), parameters, feedback=feedback)}
    except QgsProcessingException as error:
        results = {"error": str(error)}
    return {**results, "warnings": feedback.warnings}


def run_on_some(name, source, how, condition, **parameters):
    """Runs with a vector layer as INPUT, of which some features are selected, or else left by its filter."""
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(source, "some features"))
    (layer.selectByExpression if how == "select" else layer.setSubsetString)(condition)
    result = run(name, INPUT=QgsProcessingFeatureSourceDefinition(layer.id(), how == "select"), **parameters)
    QgsProject.instance().removeMapLayer(layer)
    return result


def add_layer(source, provider="gdal", crs=None, nodata=None, styled=True, own_nodata=True):
    layer = QgsRasterLayer(source, "a layer", provider, QgsRasterLayer.LayerOptions(styled))
    if crs:
        layer.setCrs(QgsCoordinateReferenceSystem(crs))
    if not own_nodata:
        layer.dataProvider().setUseSourceNoDataValue(1, False)
    if nodata is not None:
        layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(nodata, nodata)])
    return QgsProject.instance().addMapLayer(layer).id()


def source_of(path, suffix):
    """Returns what the plugin makes of a layer with this source, which an older QGIS could not open."""
    from demshep_qgis import layers

    class Suffixed(QgsRasterLayer):
        def source(self):
            return path + suffix

    return layers.source_of(Suffixed(path))


def choose_operation(source, target, pipeline):
    """Sets the project's datum transformation, or with no pipeline forgets all."""
    context = QgsCoordinateTransformContext()
    if pipeline:
        context.addCoordinateOperation(*map(QgsCoordinateReferenceSystem, (source, target)), pipeline)
    QgsProject.instance().setTransformContext(context)


def features(path):
    layer = QgsVectorLayer(path)
    names = layer.fields().names()
    return [dict(zip(names, (None if v == None else v for v in f.attributes()))) for f in layer.getFeatures()]  # noqa: E711


def loaded_layers():
    def look(layer):
        renderer = layer.renderer()
        if renderer.type() == "singlebandgray":
            limits = renderer.contrastEnhancement().minimumValue(), renderer.contrastEnhancement().maximumValue()
            return {"limits": limits, "colours": None}
        stops = renderer.shader().rasterShaderFunction().colorRampItemList()
        return {"limits": (stops[0].value, stops[-1].value), "colours": [stop.color.name() for stop in stops]}

    layers = QgsProject.instance().mapLayers().values()
    return {layer.name(): look(layer) for layer in layers if isinstance(layer, QgsRasterLayer)}


def dismiss(window):
    """Deletes a dialog as QGIS's event loop would. One that lingers still hears of layers, and crashes QGIS 3.40."""
    window.close()
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def dialog(name, cancel=False, **parameters):
    """Fills in the dialog and presses Run; with cancel, presses Cancel as soon as the progress bar moves."""
    import processing
    from processing.core.ProcessingResults import resultsList

    QgsProject.instance().removeAllMapLayers()
    resultsList.results.clear()
    window = processing.createAlgorithmDialog(algorithm(name), parameters)
    window.show()
    seen = {"refusal": None, "cancelled": False}

    def watch():
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            seen["refusal"] = box.text()
            box.accept()
        if cancel and 0 < window.findChild(QProgressBar, "progressBar").value() < 100:
            window.cancelButton().click()
            seen["cancelled"] = True

    timer = QTimer()
    timer.timeout.connect(watch)
    timer.start(5)
    window.runButton().click()
    while not window.runButton().isEnabled():
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.AllEvents)
        time.sleep(0.005)
    timer.stop()
    seen["log"] = window.findChild(QTextEdit, "txtLog").toPlainText()
    seen["results"] = window.results()
    seen["layers"] = loaded_layers()
    seen["reports"] = [result.filename for result in resultsList.getResults()]
    dismiss(window)
    return seen


def batch(name, rows):
    """Fills in the batch dialog's table and presses Run."""
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    window = BatchAlgorithmDialog(algorithm(name), parent=iface.mainWindow())
    panel, context = window.mainWidget(), QgsProcessingContext()
    panel.clear()
    for number, row in enumerate(rows):
        panel.addRow()
        for key, value in row.items():
            if key == "OUTPUT":
                panel.tblParameters.cellWidget(number + 1, panel.parameter_to_column[key]).setValue(value)
            else:
                panel.wrappers[number][panel.parameter_to_column[key]].setParameterValue(value, context)
    window.runButton().click()
    while not window.runButton().isEnabled():  # newer versions run the rows in the background
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.AllEvents)
        time.sleep(0.005)
    log = window.findChild(QTextEdit, "txtLog").toPlainText()
    dismiss(window)
    return log


def save_model(path):
    """A model that resamples its input DEM to 10 m and derives the slope of that, as its output slope:OUT."""
    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("finer slope")
    model.addModelParameter(QgsProcessingParameterRasterLayer("DEM"), QgsProcessingModelParameter("DEM"))
    fine = QgsProcessingModelChildAlgorithm("demshep:resample")
    fine.setChildId("fine")
    fine.addParameterSources("INPUT", [source.fromModelParameter("DEM")])
    fine.addParameterSources("TARGET_RESOLUTION", [source.fromExpression("5 * 2")])
    slope = QgsProcessingModelChildAlgorithm("demshep:derive")
    slope.setChildId("slope")
    slope.addParameterSources("INPUT", [source.fromChildOutput("fine", "OUTPUT")])
    output = QgsProcessingModelOutput("OUT")
    output.setChildOutputName("OUTPUT")
    slope.setModelOutputs({"OUT": output})
    model.addChildAlgorithm(fine)
    model.addChildAlgorithm(slope)
    model.updateDestinationParameters()
    return model.toFile(path)


def use_gdal_exceptions(use):
    from osgeo import gdal

    was = bool(gdal.GetUseExceptions())
    (gdal.UseExceptions if use else gdal.DontUseExceptions)()
    return was


def virtual_files():
    from osgeo import gdal

    return gdal.ReadDirRecursive("/vsimem/") or []


def hillshades():
    return [layer for layer in QgsProject.instance().mapLayers().values() if isinstance(layer, QgsPluginLayer)]


def show_hillshade(layer_id):
    """Chooses the action on a layer. Returns the names in the Layers panel, and the message bar's texts."""
    iface.messageBar().clearWidgets()
    iface.setActiveLayer(QgsProject.instance().mapLayer(layer_id))
    iface.mainWindow().findChild(QAction, "demshepSmoothHillshade").trigger()
    names = [node.name() for node in QgsProject.instance().layerTreeRoot().findLayers()]
    return names, [item.text() for item in iface.messageBar().items()]


def edit_hillshade(keep=True, opacity=None, picture=None, **values):
    """Sets fields in the layer's properties, and presses OK or Cancel. Returns what the dialog remarked."""
    iface.showLayerProperties(hillshades()[0])
    (window,) = (w for w in iface.mainWindow().findChildren(QDialog) if w.isVisible())
    for name, value in values.items():
        field = window.findChild(QWidget, name)
        field.setCurrentIndex(field.findData(value)) if isinstance(value, str) else field.setValue(value)
    if opacity is not None:
        window.findChild(QgsOpacityWidget).setOpacity(opacity)
        window.findChild(QCheckBox).toggle()
    remark = " ".join(label.text() for label in window.findChildren(QLabel) if label.wordWrap())
    if picture:
        QCoreApplication.processEvents()
        window.grab().save(picture)
    window.accept() if keep else window.reject()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return remark


def map_settings(extent, size, crs="EPSG:32630", rotation=0, density=1):
    settings = QgsMapSettings()
    settings.setLayers(hillshades())
    settings.setDestinationCrs(QgsCoordinateReferenceSystem(crs))
    settings.setBackgroundColor(QColor(0, 0, 0, 0))
    settings.setOutputSize(QSize(*size))
    settings.setExtent(QgsRectangle(*extent))
    settings.setRotation(rotation)
    settings.setDevicePixelRatio(density)
    return settings


def draw(path, *view, **more):
    """Draws the hillshade as the canvas does. Returns the log's complaints, and the map's places of three corners."""
    settings, complaints = map_settings(*view, **more), []

    def hear(text, tag, level):
        complaints.append(text)

    QgsApplication.messageLog().messageReceived.connect(hear)
    job = QgsMapRendererParallelJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(path)
    QCoreApplication.processEvents()
    QgsApplication.messageLog().messageReceived.disconnect(hear)
    size = settings.outputSize()
    corners = (settings.mapToPixel().toMapCoordinates(*at) for at in ((0, 0), (size.width(), 0), (0, size.height())))
    return sorted(set(complaints)), [(corner.x(), corner.y()) for corner in corners]


def draw_and_cancel(*view):
    """Starts to draw, removes the layer and cancels. Returns if it was under way, and the opacity at the bottom."""
    job = QgsMapRendererParallelJob(map_settings(*view))
    job.start()
    time.sleep(0.1)
    QCoreApplication.processEvents()
    under_way = job.isActive()
    QgsProject.instance().removeAllMapLayers()
    job.cancel()
    image = job.renderedImage()
    return under_way, image.pixelColor(image.width() // 2, image.height() - 1).alpha()


def print_layout(path, extent, dpi):
    """Exports a page of 4 x 3 inches that one map fills."""
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(101.6, 76.2))
    item = QgsLayoutItemMap(layout)
    item.attemptResize(QgsLayoutSize(101.6, 76.2))
    item.setCrs(hillshades()[0].crs())
    item.setLayers(hillshades())
    item.setExtent(QgsRectangle(*extent))
    layout.addLayoutItem(item)
    exporter = QgsLayoutExporter(layout)
    settings = exporter.PdfExportSettings() if path.endswith("pdf") else exporter.ImageExportSettings()
    settings.dpi = dpi
    return int((exporter.exportToPdf if path.endswith("pdf") else exporter.exportToImage)(path, settings))


def project(verb, *arguments):
    return getattr(QgsProject.instance(), verb)(*arguments)


def duplicate_hillshade():
    """Replaces the layer by its clone."""
    (layer,) = hillshades()
    QgsProject.instance().addMapLayer(layer.clone())
    QgsProject.instance().removeMapLayer(layer)


def call(script, function, *arguments):
    return runpy.run_path(script)[function](*arguments)


def serve():
    # QGIS would show an exception from a slot or a virtual method in a dialog, and wait for someone to close it.
    uncaught = []
    sys.excepthook = lambda *error: uncaught.append("".join(traceback.format_exception(*error)))
    channel = socket.socket(fileno=int(os.environ["DEMSHEP_TEST_CHANNEL"])).makefile("rw")
    for line in channel:
        function, arguments, keywords = json.loads(line)
        try:
            reply = globals()[function](*arguments, **keywords), "".join(uncaught)
        except Exception:
            reply = None, traceback.format_exc() + "".join(uncaught)
        uncaught.clear()
        print(json.dumps(reply, default=str), file=channel, flush=True)
    os._exit(0)


QTimer.singleShot(0, serve)
