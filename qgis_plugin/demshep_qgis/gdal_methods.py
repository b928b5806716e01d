"""GDAL's own resampling methods, on the grid that demshep plans.

At factor 1 demshep returns every cell unchanged. One such copy hands GDAL the heights as floats, with demshep's reading
of bands, packing and voids. Another writes out GDAL's warp, a VRT of the library's. So only the interpolation
differs between methods, and not formats, limits, cancelling or the all-or-nothing output.
"""

from __future__ import annotations

import contextlib
import math
import os
import tempfile
from typing import Any

from osgeo import gdal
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
    reading = _among(options, "source", "fill", "run")
    writing = _among(options, "output", "clip", "run")

    heights = os.path.join(run.enter_context(tempfile.TemporaryDirectory(dir=QgsProcessingUtils.tempFolder())), "z.tif")
    cropped = "bbox" in options or "like" in options
    reading |= _part_under(run, plan, run.plan(source, {"factor": 1, **reading}).grid) if cropped else {"factor": 1}
    reading |= {"dst_nodata": math.nan, "type": "Float64" if plan.dtype.name == "float64" else None}
    placed = run.demshep.resample_file(source, heights, **_COPY, **reading, **run.monitor(0, _READING_SHARE))

    warped = run.virtual_file(known_as=source)
    gdal.FileFromMemBuffer(warped, _warp(run, heights, placed, plan.grid, method, options.get("operation", "")))
    if not math.isnan(plan.nodata):
        writing.setdefault("dst_nodata", plan.nodata)
    # Voids are NaN by now, and no other value may be taken for one.
    writing |= {"factor": 1, "src_nodata": "none"}
    return run.job("resample", [warped, output], writing | _COPY, start=_READING_SHARE).value


def _among(options: dict[str, Any], *groups: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if options_of("resample")[name].group in groups}


def _refuse_input_as_output(run: Run, source: str, output: str) -> None:
    """demshep's own check sees only the virtual raster."""
    if os.path.exists(output):
        files: list[str] = []
        # Whether GDAL raises or returns None is set for all of QGIS, by its version and by other plugins.
        with contextlib.suppress(RuntimeError, AttributeError):
            files = gdal.Open(source).GetFileList() or []
        for path in [source, *files]:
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


def _has_voids(run: Run, heights: str) -> bool:
    dataset = gdal.Open(heights)
    band = dataset.GetRasterBand(1)
    with contextlib.suppress(RuntimeError):  # there is no valid cell, or the job is cancelled
        band.ComputeStatistics(False, callback=lambda *_: not run.feedback.isCanceled())
    return bool(band.GetMetadataItem("STATISTICS_VALID_PERCENT") != "100")


def _warp(run: Run, heights: str, placed: Any, target: Any, method: str, operation: str) -> str:
    """Returns the VRT in which the library has GDAL warp the heights from the grid ``placed`` onto the target."""
    native, copy = run.demshep._native, run.plan(heights, {"factor": 1})
    metadata = [f"{key}={value}" for key, value in copy.metadata.items()]
    source = native.structs.raster(placed, copy.dtype, unit=copy.unit, metadata=metadata)
    source.name = native.text(heights)
    source.description = native.text(copy.description)
    source.has_nodata = _has_voids(run, heights)
    return str(native.job("warped_vrt", source, native.structs.grid(target), *map(native.text, (method, operation)))[0])
