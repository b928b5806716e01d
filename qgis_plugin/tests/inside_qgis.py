"""Runs inside the QGIS desktop, and does there what the tests ask: one JSON line in, one out."""

import json
import os
import socket
import time
import traceback

from qgis.core import (
    NULL,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsProcessingContext,
    QgsProcessingException,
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
    QgsVectorLayer,
)
from qgis.gui import QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QEventLoop, QModelIndex, QTimer
from qgis.PyQt.QtWidgets import QApplication, QMessageBox, QProgressBar, QTextEdit
from qgis.utils import iface


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"demshep:{name}")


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
            "advanced": bool(p.flags() & p.FlagAdvanced),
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


def add_layer(source, provider="gdal", crs=None, nodata=None, styled=True, own_nodata=True):
    layer = QgsRasterLayer(source, "a layer", provider, QgsRasterLayer.LayerOptions(styled))
    if crs:
        layer.setCrs(QgsCoordinateReferenceSystem(crs))
    if not own_nodata:
        layer.dataProvider().setUseSourceNoDataValue(1, False)
    if nodata is not None:
        layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(nodata, nodata)])
    return QgsProject.instance().addMapLayer(layer).id()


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


def serve():
    channel = socket.socket(fileno=int(os.environ["DEMSHEP_TEST_CHANNEL"])).makefile("rw")
    for line in channel:
        function, arguments, keywords = json.loads(line)
        try:
            reply = globals()[function](*arguments, **keywords), None
        except Exception:
            reply = None, traceback.format_exc()
        print(json.dumps(reply, default=str), file=channel, flush=True)
    os._exit(0)


QTimer.singleShot(0, serve)
