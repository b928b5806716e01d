"""What QGIS knows of a layer and a project beyond their files, in GDAL's terms."""

from __future__ import annotations

from typing import Any

from osgeo import osr
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException, QgsRasterLayer

from .parameters import crs_definition


def copy_of(layer: QgsRasterLayer) -> QgsRasterLayer:
    """A layer that outlives this one, with its nodata settings, which clone() drops."""
    copy = layer.clone()
    own, copied = layer.dataProvider(), copy.dataProvider()
    for band in range(1, min(layer.bandCount(), copy.bandCount()) + 1):
        copied.setUseSourceNoDataValue(band, own.useSourceNoDataValue(band))
        copied.setUserNoDataValue(band, own.userNoDataValues(band))
    return copy


def shown_nodata(layer: QgsRasterLayer, band: int) -> dict[str, Any]:
    """The option for a nodata value that has been unticked or added in the layer's Transparency tab."""
    provider = layer.dataProvider()
    if not 1 <= band <= layer.bandCount():
        return {}
    declared = provider.sourceHasNoDataValue(band)
    own = [provider.sourceNoDataValue(band)] if declared and provider.useSourceNoDataValue(band) else []
    added = [span for span in provider.userNoDataValues(band) if [span.min(), span.max()] != own * 2]
    if not added:
        return {"src_nodata": "none"} if declared and not own else {}
    if len(added) > 1 or added[0].min() != added[0].max():
        raise QgsProcessingException(
            f"{layer.name()} has a range of additional nodata values in QGIS, and demshep takes single ones; "
            "save the layer as a GeoTIFF first (Export > Save As, raw data)"
        )
    # QGIS compares the unpacked height, and the option the stored value.
    stored = (added[0].min() - provider.bandOffset(band)) / provider.bandScale(band)
    return {"add_nodata" if own else "src_nodata": float(f"{stored:.15g}")}


def _swaps_axes(crs: QgsCoordinateReferenceSystem) -> bool:
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs_definition(crs))
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return bool(reference.GetDataAxisToSRSAxisMapping()[0] == 2)


def in_authority_order(
    pipeline: str, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem, reverse: bool
) -> str:
    """Rewrites an operation of QGIS's, which has x east at both ends, for GDAL, which has each CRS's own order."""
    shared, *steps = pipeline.split("+step") if "+proj=pipeline" in pipeline else ("+proj=pipeline", pipeline)
    if reverse:
        steps = [step.replace("+inv ", "") if "+inv " in step else f"+inv {step}" for step in reversed(steps)]
    swap = ["+proj=axisswap +order=2,1"]
    return " +step ".join(
        part.strip() for part in [shared, *swap * _swaps_axes(source), *steps, *swap * _swaps_axes(target)]
    )
