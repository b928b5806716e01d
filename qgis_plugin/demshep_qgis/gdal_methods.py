"""GDAL's own resampling methods, on the grid that demshep plans.

At factor 1 demshep returns every cell unchanged. One such copy hands GDAL the heights as floats, with demshep's reading
of bands, packing and voids. Another writes out GDAL's warp, which is a virtual raster. So only the interpolation
differs between methods, and not formats, limits, cancelling or the all-or-nothing output.
"""

from __future__ import annotations

import contextlib
import math
import os
import re
import tempfile
from collections.abc import Sequence
from typing import Any

from osgeo import gdal, osr
from qgis.core import QgsProcessingUtils

from .catalogue import options_of
from .layers import Source
from .run import Run

_COPY = {"degree": 1}
_READING_SHARE = 0.1  # of the progress bar
_WIDEST_KERNEL = 3  # Lanczos's radius, in cells of the coarser grid


def without_effect(options: dict[str, Any]) -> list[str]:
    """Returns those of the options that shape demshep's surface."""
    known = options_of("resample")
    return [name for name in options if known[name].group == "surface" or name == "coarsen"]


def resample(run: Run, request: Source, output: str, method: str) -> Any:
    """Writes the output and returns its layout."""
    source, options = request
    plan = run.plan(source, options)
    if "APPEND_SUBDATASET=YES" not in map(str.upper, options.get("co", [])):
        for name in (source, *options.get("add_input", [])):
            _refuse_input_as_output(run, name, output)
    reading = _among(options, "source", "run")
    writing = _among(options, "output", "clip", "run")

    heights = os.path.join(run.enter_context(tempfile.TemporaryDirectory(dir=QgsProcessingUtils.tempFolder())), "z.tif")
    cropped = "bbox" in options or "like" in options
    reading |= _part_under(run, plan, run.plan(source, {"factor": 1, **reading}).grid) if cropped else {"factor": 1}
    reading |= {"dst_nodata": math.nan, "type": "Float64" if plan.dtype.name == "float64" else None}
    run.demshep.resample_file(source, heights, **_COPY, **reading, **run.monitor(0, _READING_SHARE))

    warped = run.virtual_file(known_as=source)
    try:
        gdal.FileFromMemBuffer(warped, _warp(run, heights, plan.grid, method, options.get("operation")))
    except RuntimeError as error:
        raise run.error(f"GDAL cannot warp {source} ({error}); choose a Shepard method") from None
    if not math.isnan(plan.nodata):
        writing.setdefault("dst_nodata", plan.nodata)
    # Voids are NaN by now, and no other value may be taken for one.
    writing |= {"factor": 1, "src_nodata": "none"}
    return run.job("resample", [warped, output], writing | _COPY, start=_READING_SHARE).value


def _among(options: dict[str, Any], *groups: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if options_of("resample")[name].group in groups}


def _checked(dataset: gdal.Dataset | None) -> gdal.Dataset:
    """Whether GDAL raises or returns None is set for all of QGIS, by its version and by other plugins."""
    if dataset is None:
        raise RuntimeError(gdal.GetLastErrorMsg())
    return dataset


def _refuse_input_as_output(run: Run, source: str, output: str) -> None:
    """demshep's own check sees only the virtual raster."""
    if os.path.exists(output):
        for path in [source, *(_checked(gdal.Open(source)).GetFileList() or [])]:
            if os.path.exists(path) and os.path.samefile(path, output):
                raise run.error(
                    f"{output} is part of the input, which is never overwritten; give the output another name"
                )


def _part_under(run: Run, plan: Any, source: Any) -> dict[str, Any]:
    """The options that copy only the cells which the target needs, so that a corner of a large mosaic stays quick."""
    target = plan.grid
    needed = plan.needs(run.demshep._plan.Window(0, 0, target.width, target.height))
    if len(needed) != 1 or not any(source.transform):
        return {"factor": 1}
    x, y, width, height = needed[0]
    margin = _WIDEST_KERNEL * math.ceil(max(width / target.width, height / target.height) + 1)
    left, top = max(x - margin, 0), max(y - margin, 0)
    right, bottom = min(x + width + margin, source.width), min(y + height + margin, source.height)
    east, north = gdal.ApplyGeoTransform(source.transform, left, top)
    transform = (east, *source.transform[1:3], north, *source.transform[4:])
    return {"like": run.demshep.Grid(right - left, bottom - top, transform, source.crs)}


def _has_voids(run: Run, band: gdal.Band) -> bool:
    with contextlib.suppress(RuntimeError):  # there is no valid cell, or the job is cancelled
        band.ComputeStatistics(False, callback=lambda *_: not run.feedback.isCanceled())
    return bool(band.GetMetadataItem("STATISTICS_VALID_PERCENT") != "100")


def _same_crs(a: str, b: str) -> bool:
    return not (a and b) or bool(osr.SpatialReference(a).IsSame(osr.SpatialReference(osr.GetUserInputAsWKT(b))))


def _scales(source: Sequence[float], target: Sequence[float]) -> list[str]:
    """Tells GDAL how much it coarsens. In a VRT, version 3.10 guesses otherwise than gdalwarp, and blurs."""
    if any(source[k] or target[k] for k in (2, 4)):
        return []
    scales = {"XSCALE": abs(source[1] / target[1]), "YSCALE": abs(source[5] / target[5])}
    if min(scales.values()) >= 1:
        return []
    return [word for name, scale in scales.items() for word in ("-wo", f"{name}={scale!r}")]


def _warp(run: Run, heights: str, grid: Any, method: str, operation: str | None) -> str:
    """Returns the VRT that gdalwarp makes, moved onto the grid, which its arguments could not make rotated."""
    source = _checked(gdal.Open(heights))
    arguments = ["-of", "VRT", "-r", method, "-novshiftgrid", "-ts", str(grid.width), str(grid.height)]
    if not _has_voids(run, source.GetRasterBand(1)):
        # Any nodata value would keep GDAL from its fast kernels.
        arguments += ["-srcnodata", "None", "-dstnodata", "None", "-wo", "INIT_DEST=nan"]
    if grid.crs:
        arguments += ["-t_srs", grid.crs]
    if operation:
        arguments += ["-ct", operation]
    if _same_crs(source.GetProjection(), grid.crs):
        arguments += _scales(source.GetGeoTransform(), grid.transform)
    if source.GetGeoTransform() == (0, 1, 0, 0, 0, 1):
        arguments += ["-to", "SRC_METHOD=NO_GEOTRANSFORM"]
    vrt: str = _checked(gdal.Warp("", source, options=arguments)).GetMetadata("xml:VRT")[0]
    placed = {"GeoTransform": grid.transform, "DstGeoTransform": grid.transform}
    placed["DstInvGeoTransform"] = gdal.InvGeoTransform(grid.transform)
    for tag, numbers in placed.items():
        vrt = re.sub(f"<{tag}>[^<]*", f"<{tag}>{','.join(map(repr, numbers))}", vrt)
    return vrt
