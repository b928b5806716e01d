"""Makes the pictures of docs/qgis.md in real QGIS.

python docs/images/make_qgis_pictures.py out/lib/libdemshep.so bigtujunga_srtm_30m.tif docs/images
"""

import shutil
import sys
import tempfile
from pathlib import Path

PANEL = 400, 330  # pixels
CELLS_ACROSS = 44


def inside_qgis(dem: str, folder: str) -> None:
    import processing
    from qgis.core import (
        QgsHillshadeRenderer,
        QgsMapLayer,
        QgsMapRendererSequentialJob,
        QgsMapSettings,
        QgsProject,
        QgsRasterDataProvider,
        QgsRasterLayer,
        QgsRasterPipe,
        QgsRectangle,
    )
    from qgis.PyQt.QtCore import QCoreApplication, QRect, QSize, Qt
    from qgis.PyQt.QtGui import QImage, QPainter
    from qgis.PyQt.QtWidgets import QAction
    from qgis.utils import iface

    def view(shown: QgsMapLayer) -> QImage:
        width = CELLS_ACROSS * layer.rasterUnitsPerPixelX()
        settings = QgsMapSettings()
        settings.setLayers([shown])
        settings.setDestinationCrs(layer.crs())
        settings.setOutputSize(QSize(*PANEL))
        settings.setExtent(QgsRectangle.fromCenterAndSize(layer.extent().center(), width, width * PANEL[1] / PANEL[0]))
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        return job.renderedImage()

    layer = QgsProject.instance().addMapLayer(QgsRasterLayer(dem, "dem"))
    dialog = processing.createAlgorithmDialog("demshep:resample", {"CELL_SIZE": 10})
    dialog.resize(900, 660)
    dialog.show()
    QCoreApplication.processEvents()
    dialog.grab().save(f"{folder}/qgis-resample.png")
    dialog.close()

    layer.setRenderer(QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 45))
    panels = {"QGIS's hillshade": view(layer)}
    layer.setResamplingStage(QgsRasterPipe.ResamplingStage.Provider)
    layer.dataProvider().setZoomedInResamplingMethod(QgsRasterDataProvider.ResamplingMethod.Cubic)
    panels["QGIS's, with early cubic resampling"] = view(layer)
    iface.setActiveLayer(layer)
    iface.mainWindow().findChild(QAction, "demshepSmoothHillshade").trigger()
    panels["Show as Smooth Hillshade"] = view(QgsProject.instance().mapLayersByName("dem (smooth hillshade)")[0])

    gap, caption = 6, 26
    picture = QImage(len(panels) * (PANEL[0] + gap) - gap, PANEL[1] + caption, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.white)
    painter = QPainter(picture)
    for index, (title, panel) in enumerate(panels.items()):
        left = index * (PANEL[0] + gap)
        painter.drawText(QRect(left, 0, PANEL[0], caption), Qt.AlignmentFlag.AlignCenter, title)
        painter.drawImage(left, caption, panel)
    painter.end()
    picture.convertToFormat(QImage.Format.Format_Grayscale8).save(f"{folder}/qgis-hillshade.png")


def main(library: str, dem: str, folder: str) -> None:
    checkout = Path(__file__).resolve().parents[2]
    sys.path += [str(checkout / "tests"), str(checkout / "build")]
    from packager import qgis_zip, targets
    from qgis_desktop import Desktop, Profile

    with tempfile.TemporaryDirectory() as home:
        plugin = qgis_zip.build(checkout, {targets.this_machine(): Path(library).resolve()}, "", Path(home))
        desktop = Desktop(Profile(Path(home)))
        try:
            desktop.install(plugin)
            # QGIS writes statistics beside a raster.
            desktop.call(Path(__file__).resolve(), "inside_qgis", shutil.copy(dem, home), Path(folder).resolve())
        finally:
            desktop.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
