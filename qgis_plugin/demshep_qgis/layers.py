"""What QGIS knows of a layer and a project beyond their files, in GDAL's terms."""

from __future__ import annotations

import contextlib
import re
from typing import Any, NamedTuple

from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsProcessingException,
    QgsProviderRegistry,
    QgsRasterLayer,
)

from .catalogue import options_of

# From version 3.40, QGIS keeps the keys to a cloud store in a layer's source, as |credential:NAME=VALUE.
_CREDENTIAL = re.compile(r"\|credential:[^|\s]*")
# QGIS hands these parts of a source to GDAL apart from the name. The keys it sets for the whole process.
_BESIDE_THE_NAME = {"openOptions", "credentialOptions", "authcfg"}


class Source(NamedTuple):
    """The name by which GDAL opens a layer, and the options that make it mean what it shows in QGIS."""

    name: str
    options: dict[str, Any]


def without_secrets(text: str) -> str:
    return _CREDENTIAL.sub("", text)


def source_of(layer: QgsRasterLayer, nodata_band: int | None = 1) -> Source:
    """Returns a layer's source. The nodata settings are those of one band, or with None are left out."""
    if layer.providerType() != "gdal":
        raise QgsProcessingException(
            f"{layer.name()} comes from the {layer.providerType()} provider, not from a file that GDAL reads; "
            "save it as a GeoTIFF first (Export > Save As, raw data)"
        )
    registry = QgsProviderRegistry.instance()
    name = layer.source()
    parts = registry.decodeUri("gdal", name)
    if any(parts.get(key) for key in _BESIDE_THE_NAME):
        name = registry.encodeUri("gdal", {key: value for key, value in parts.items() if key not in _BESIDE_THE_NAME})
    options: dict[str, Any] = {"oo": list(parts["openOptions"])} if parts.get("openOptions") else {}
    if layer.crs().isValid() and layer.crs() != layer.dataProvider().crs():
        options["src_crs"] = crs_definition(layer.crs())
    if nodata_band is not None:
        options |= _shown_nodata(layer, nodata_band)
    # An older QGIS leaves the credentials of a newer one's project in the path.
    return Source(without_secrets(name), options)


def doubt_of_contents(name: str) -> str | None:
    """Returns a warning if a raster is one of demshep's own hillshades, slopes or other products."""
    products = set(options_of("derive")["product"].choices) - {"height"}
    with contextlib.suppress(RuntimeError):  # the library says what is wrong when it opens the name
        dataset = gdal.OpenEx(name, gdal.OF_RASTER)
        if dataset is not None and dataset.RasterCount:
            # A format without metadata may still keep the band's description.
            product = dataset.GetMetadataItem("DEMSHEP_PRODUCT") or dataset.GetRasterBand(1).GetDescription()
            if product in products:
                return f"{name} holds {product}, not heights; unless that is meant, choose the DEM that it was made of"
    return None


def crs_definition(crs: QgsCoordinateReferenceSystem) -> str:
    """Returns a CRS as GDAL reads it. GDAL does not know the codes of a user's own CRSs."""
    code: str = crs.authid()
    if code.startswith("EPSG:"):
        return code
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL))


def has_heights(definition: str) -> bool:
    """Tells whether a CRS, as GDAL reads it, is compound or 3D."""
    reference = osr.SpatialReference()
    return bool(definition and reference.SetFromUserInput(definition) == 0 and reference.GetAxesCount() > 2)


def copy_of(layer: QgsRasterLayer) -> QgsRasterLayer:
    """A layer that outlives this one, with its nodata settings, which clone() drops."""
    copy = layer.clone()
    own, copied = layer.dataProvider(), copy.dataProvider()
    for band in range(1, min(layer.bandCount(), copy.bandCount()) + 1):
        copied.setUseSourceNoDataValue(band, own.useSourceNoDataValue(band))
        copied.setUserNoDataValue(band, own.userNoDataValues(band))
    return copy


def _shown_nodata(layer: QgsRasterLayer, band: int) -> dict[str, Any]:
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


def operation(
    chosen: QgsCoordinateTransformContext, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem
) -> dict[str, Any]:
    """Returns the option for a project's datum transformation between two CRSs, if it has chosen one."""
    pipeline = chosen.calculateCoordinateOperation(source, target)
    if not pipeline or source == target:
        return {}
    reverse = chosen.mustReverseCoordinateOperation(source, target)
    return {"operation": _in_authority_order(pipeline, source, target, reverse)}


def _swaps_axes(crs: QgsCoordinateReferenceSystem) -> bool:
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs_definition(crs))
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return bool(reference.GetDataAxisToSRSAxisMapping()[0] == 2)


def _in_authority_order(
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
