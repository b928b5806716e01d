"""GDAL's own resampling methods, on the grid that demshep plans.

The warp is a virtual raster. demshep copies it to the output at factor 1, where its surface returns every cell
unchanged, so formats, limits, cancelling and the all-or-nothing output are the same for every method.
"""

from __future__ import annotations

import math
import os
from typing import Any
from xml.etree import ElementTree

from osgeo import gdal

from .job import Job
from .parameters import OUTPUT, THREADS


def resample(job: Job, source: str, output: str, method: str, options: dict[str, Any]) -> Any:
    """Writes the output and returns its grid."""
    plan = job.plan(source, options)
    heights, warped = job.virtual_file(known_as=source), job.virtual_file(known_as=source)
    try:
        dataset = _checked(gdal.Open(source))
        _refuse_input_as_output(job, dataset, output)
        _float_band(dataset, heights, options)
        gdal.FileFromMemBuffer(warped, _warp(heights, plan.grid, method))
    except RuntimeError as error:
        raise job.error(f"GDAL cannot warp {source} ({error}); choose a Shepard method") from None
    writing = {field.name: options[field.name] for field in [*OUTPUT, THREADS] if field.name in options}
    writing.setdefault("type", plan.dtype.name)
    if not math.isnan(plan.nodata):
        writing.setdefault("dst_nodata", plan.nodata)
    return job.demshep.resample_file(warped, output, factor=1, degree=1, overwrite=True, **writing, **job.monitor())


def _checked(dataset: gdal.Dataset | None) -> gdal.Dataset:
    """Whether GDAL raises or returns None is set for all of QGIS, by its version and by other plugins."""
    if dataset is None:
        raise RuntimeError(gdal.GetLastErrorMsg())
    return dataset


def _refuse_input_as_output(job: Job, dataset: gdal.Dataset, output: str) -> None:
    """demshep's own check sees only the virtual raster."""
    for path in dataset.GetFileList() or []:
        if os.path.exists(path) and os.path.exists(output) and os.path.samefile(path, output):
            raise job.error(f"{output} is part of the input, which is never overwritten; give the output another name")


def _float_band(dataset: gdal.Dataset, path: str, options: dict[str, Any]) -> None:
    """Makes a VRT of the heights as floats, since GDAL would round the result for an integer input."""
    bands = [dataset.GetRasterBand(i + 1) for i in range(dataset.RasterCount)]
    # Planning has refused an input where the band is in doubt.
    heights = [band for band in bands if band.GetColorInterpretation() != gdal.GCI_AlphaBand]
    band = bands[int(options["band"]) - 1] if "band" in options else heights[0]
    arguments = ["-of", "VRT", "-b", str(band.GetBand()), "-colorinterp", "gray"]
    arguments += ["-ot", gdal.GetDataTypeName(gdal.DataTypeUnion(band.DataType, gdal.GDT_Float32))]
    for alpha in (other for other in bands if other not in heights and other is not band):
        arguments += ["-mask", str(alpha.GetBand())]
    if "src_nodata" in options:
        arguments += ["-a_nodata", options["src_nodata"]]
    elif band.GetNoDataValue() is None:
        arguments += ["-a_nodata", "nan"]
    _checked(gdal.Translate(path, dataset, options=arguments)).FlushCache()


def _warp(heights: str, grid: Any, method: str) -> str:
    """Returns the VRT that gdalwarp makes, moved onto the grid, which its arguments could not make rotated."""
    arguments = ["-of", "VRT", "-r", method, "-ovr", "NONE", "-novshiftgrid", "-dstnodata", "nan"]
    arguments += ["-ts", str(grid.width), str(grid.height)]
    if grid.crs:
        arguments += ["-t_srs", grid.crs]
    if _checked(gdal.Open(heights)).GetGeoTransform() == (0, 1, 0, 0, 0, 1):
        arguments += ["-to", "SRC_METHOD=NO_GEOTRANSFORM"]
    vrt = ElementTree.fromstring(_checked(gdal.Warp("", heights, options=arguments)).GetMetadata("xml:VRT")[0])
    placed = {"GeoTransform": grid.transform, "DstGeoTransform": grid.transform}
    placed["DstInvGeoTransform"] = gdal.InvGeoTransform(grid.transform)
    for element in vrt.iter():
        if element.tag in placed:
            element.text = ",".join(map(repr, placed[element.tag]))
    return ElementTree.tostring(vrt, encoding="unicode")
