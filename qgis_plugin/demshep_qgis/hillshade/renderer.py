"""Draws one view of a hillshade, on a thread of QGIS's."""

from __future__ import annotations

import contextlib
import math
import uuid
from collections.abc import Iterator
from typing import Any, NamedTuple

from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsMapLayerRenderer,
    QgsMessageLog,
    QgsRenderContext,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QImage, QPainter, qRgba

from .. import engine
from ..layers import Source, crs_definition, operation

# A hillshade is 0 at voids, which stay transparent.
_GREYS = [qRgba(0, 0, 0, 0), *(qRgba(grey, grey, grey, 255) for grey in range(1, 256))]
# A screen is computed whole, and a large print in strips of this many pixels.
_STRIP_PIXELS = 1 << 24


class Renderer(QgsMapLayerRenderer):  # type: ignore[misc]
    """Takes all that it needs when it is made, on the main thread, since the layer may be gone before it is done."""

    def __init__(self, layer: QgsMapLayer, context: QgsRenderContext, source: Source) -> None:
        super().__init__(layer.id(), context)
        self._name = layer.name()
        self._extent = layer.extent()
        self._source = source
        self._translucent = layer.opacity() < 1
        self._crs = context.coordinateTransform().destinationCrs()
        if not (self._crs.isValid() and layer.crs().isValid()):
            self._crs = layer.crs()
        self._operation = operation(context.transformContext(), layer.crs(), self._crs)

    def forceRasterRender(self) -> bool:
        """Asks for an image of the layer's own, to which QGIS applies the opacity in a layout too."""
        return bool(self._translucent)

    def render(self) -> bool:
        context = self.renderContext()
        if not context.extent().intersects(self._extent) and not self._crs.isGeographic():
            return True
        try:
            demshep = engine.load()
        except Exception as error:  # an exception that left this thread would bring up a dialog for each view
            return self._fail(error)
        try:
            self._draw(demshep, context)
        except demshep.Cancelled:
            pass
        except demshep.Error as error:
            return self._fail(error)
        return True

    def _fail(self, error: Exception) -> bool:
        QgsMessageLog.logMessage(f"{self._name} cannot be drawn: {error}", "demshep", Qgis.MessageLevel.Warning)
        return False

    def _draw(self, demshep: Any, context: QgsRenderContext) -> None:
        view = _View.of(context)
        grid = demshep.Grid(view.width, view.height, view.transform, _wkt(self._crs))
        options = {**self._source.options, **self._operation, "product": "hillshade", "like": grid}
        options["convert_heights"] = "never"  # The map's vertical CRS has no say in a picture, and may lack its grid.
        rows = max(_STRIP_PIXELS // view.width, 1)

        def go_on(_done: float) -> bool:
            return not context.renderingStopped()

        with _plan(demshep, self._source.name, options) as plan:
            for top in range(0, view.height, rows):
                window = demshep._plan.Window(0, top, view.width, min(rows, view.height - top))
                _paint(context.painter(), plan.fill(window, progress=go_on, log=_unheard), top, view.density)


class _View(NamedTuple):
    """The grid of the pixels that the map is drawn on, which is rotated if the map is."""

    width: int
    height: int
    transform: tuple[float, ...]
    density: float  # pixels to one unit of the painter's, which is above 1 on a fine screen

    @classmethod
    def of(cls, context: QgsRenderContext) -> _View:
        to_map = context.mapToPixel()
        density = context.painter().device().devicePixelRatioF()
        width = max(math.ceil(to_map.mapWidth() * density), 1)
        height = max(math.ceil(to_map.mapHeight() * density), 1)
        corner = to_map.toMapCoordinatesF(0.0, 0.0)
        across = (to_map.toMapCoordinatesF(width / density, 0.0) - corner) / width
        down = (to_map.toMapCoordinatesF(0.0, height / density) - corner) / height
        transform = corner.x(), across.x(), down.x(), corner.y(), across.y(), down.y()
        return cls(width=width, height=height, transform=transform, density=density)


@contextlib.contextmanager
def _plan(demshep: Any, name: str, options: dict[str, Any]) -> Iterator[Any]:
    """Plans a view. Far out, GDAL thins the DEM or reads its overviews, so that the work is bounded by the pixels."""
    with demshep._plan.Plan.open(name, options, log=_unheard) as plan:
        stride = plan.stride()
        thinned = _thinned(name, options.get("oo", []), stride) if stride > 1 else None
        if thinned is None:
            yield plan
            return
    try:
        with demshep._plan.Plan.open(thinned, {**options, "oo": None}, log=_unheard) as plan:
            yield plan
    finally:
        gdal.Unlink(thinned)


def _thinned(name: str, open_options: list[str], stride: int) -> str | None:
    """Returns a VRT in memory with one cell in ``stride`` each way, or None if GDAL cannot make one."""
    path = f"/vsimem/demshep-{uuid.uuid4().hex}.vrt"
    with contextlib.suppress(RuntimeError):
        dem = gdal.OpenEx(name, gdal.OF_RASTER, open_options=open_options)
        if dem is not None:
            gdal.Translate(path, dem, format="VRT", width=dem.RasterXSize // stride, height=dem.RasterYSize // stride)
    return path if gdal.VSIStatL(path) else None


def _wkt(crs: QgsCoordinateReferenceSystem) -> str:
    return str(engine.load()._hosts.wkt(crs_definition(crs))) if crs.isValid() else ""


def _unheard(_level: str, _text: str) -> None:
    """Drops what would be said again for each view. The action says it once."""


def _paint(painter: QPainter, shade: Any, top: int, density: float) -> None:
    height, width = shade.shape
    cells = shade.tobytes()  # which must outlive the image
    image = QImage(cells, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable(_GREYS)
    place = QRectF(0, top / density, width / density, height / density)
    painter.drawImage(place, image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied))
