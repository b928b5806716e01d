"""demshep contour beside gdal_contour: time, and the distance to the contours of a finer survey.

The surveys are those of bench_pairs.
"""

from __future__ import annotations

import os
import shlex
import statistics
import subprocess
from collections import defaultdict
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, ogr
from scipy import ndimage, spatial

from . import terrain
from .bench_accuracy import read
from .bench_pairs import MARGIN, resampled
from .harness import DEMSHEP, GDALWARP, THREADS, Bench, Command, peer
from .rows import MEGABYTES

Points = NDArray[np.float64]
Lines = dict[float, list[Points]]  # by height

SIDE, INTERVAL = 1500, 10  # of the timed terrain
FINER = 4  # times, for gdalwarp
LEVELS = 15  # on each survey
GDAL, WARPED = "gdal_contour", "gdalwarp cubic and gdal_contour"
OURS = ("--method smooth", "--method adaptive", "--noise 4")


def command(contender: str, dem: Path, output: Path, *flags: object) -> Command:
    """Return the line of a contender, which is GDAL, WARPED or flags of demshep. The other flags are gdal_contour's."""
    flags = ("-q", "-a", "height", *flags)
    if contender == GDAL:
        return [peer("gdal_contour"), *flags, dem, output]
    if contender != WARPED:
        return [DEMSHEP, "contour", "--threads", THREADS, *contender.split(), *flags, dem, output]
    source, between = gdal.Open(str(dem)), output.with_suffix(".finer.tif")
    size = ["-ts", FINER * source.RasterXSize, FINER * source.RasterYSize]
    warp = [*GDALWARP, "-overwrite", "-r", "cubic", "-ot", "Float32", *size, dem, between]
    steps = (warp, [peer("gdal_contour"), *flags, between, output])
    return ["sh", "-c", " && ".join(shlex.join(map(str, step)) for step in steps)]


def traced(contender: str, dem: Path, folder: Path, *flags: object, crs: str | None = None) -> Lines:
    """Run a contender, and return its lines in a CRS."""
    output = folder / "lines.gpkg"
    output.unlink(missing_ok=True)
    subprocess.run(list(map(str, command(contender, dem, output, *flags))), check=True)
    file = gdal.VectorTranslate("", str(output), format="Memory", dstSRS=crs) if crs else ogr.Open(str(output))
    lines: Lines = defaultdict(list)
    for feature in file.GetLayer():
        lines[feature["height"]].append(np.array(feature.geometry().GetPoints()))
    return lines


def along(lines: list[Points], step: float) -> Points:
    """Return points at even steps along some lines."""
    parts = [np.empty((0, 2))]
    for line in lines:
        reached = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
        stations = np.arange(0, reached[-1], step)
        parts.append(np.column_stack([np.interp(stations, reached, axis) for axis in line.T]))
    return np.concatenate(parts)


def distances(bench: Bench, survey: Path) -> dict[str, float]:
    """Return each contender's mean distance to the survey's line of the same level, taken both ways."""
    dem = survey.with_name(survey.name.replace(".truth", ""))
    raster, truth = gdal.Open(str(survey)), read(survey)
    west, cell, _, north, _, _ = raster.GetGeoTransform()
    off = resampled(bench, survey, "-r cubic") - truth
    scored = ndimage.distance_transform_edt(np.pad(np.isfinite(off), 1))[1:-1, 1:-1] > MARGIN
    datum = float(np.median(off[scored]))  # the two may have unlike datums
    levels = np.percentile(truth[scored], np.linspace(10, 90, LEVELS))

    def by_level(contender: str, source: Path, heights: Points) -> list[Points]:
        lines = traced(contender, source, bench.folder, "-fl", *heights, crs=raster.GetProjection())
        nearest = [min(lines, key=lambda height: abs(height - wanted)) for wanted in heights]
        return [along(lines[height], cell / 4) for height in nearest]

    def to_nearest(points: Points, others: Points) -> Points:
        places = [(north - points[:, 1]) / cell - 0.5, (points[:, 0] - west) / cell - 0.5]
        inside = ndimage.map_coordinates(scored, places, order=0)
        return np.asarray(spatial.KDTree(others).query(points[inside])[0])

    surveyed = by_level(GDAL, survey, levels)
    means = {}
    for contender in (GDAL, WARPED, *OURS):
        pairs = list(zip(by_level(contender, dem, levels + datum), surveyed))
        there = np.concatenate([to_nearest(ours, theirs) for ours, theirs in pairs])
        back = np.concatenate([to_nearest(theirs, ours) for ours, theirs in pairs])
        means[contender] = float(there.mean() + back.mean()) / 2
    return means


def report_distances(bench: Bench) -> None:
    folder = os.environ.get("DEMSHEP_TEST_DATA")
    surveys = sorted(Path(folder, "pairs").glob("*srtm*.truth.tif")) if folder else []
    if not surveys:
        print("  distances skipped: set DEMSHEP_TEST_DATA to a folder whose pairs/ holds DEMs and their surveys")
        return
    each = [distances(bench, survey) for survey in surveys]
    print("    gdal_contour's metres:", *(f"{means[GDAL]:.1f}" for means in each))
    for contender in (*OURS, WARPED):
        ratios = [means[contender] / means[GDAL] for means in each]
        bench.report(f"Distance, {contender}", statistics.geometric_mean(ratios))
        print("      each DEM:", *(f"{ratio:.3f}" for ratio in ratios))


def report_times(bench: Bench) -> None:
    dem = terrain.write_tiled(bench.folder / "contoured.tif", SIDE)
    rasters, bench.output = bench.output, bench.folder / "output.gpkg"
    contenders = (*OURS[:2], WARPED)
    costs = bench.race({name: command(name, dem, bench.output, "-i", INTERVAL) for name in (GDAL, *contenders)}, 3)
    bench.output = rasters
    for name in contenders:
        bench.report(f"Time, {name}", costs[name].seconds / costs[GDAL].seconds)
    bench.report("Peak MB, --method smooth", costs[OURS[0]].megabytes, MEGABYTES)


def run(bench: Bench) -> None:
    if bench.wants("Time"):
        report_times(bench)
    if bench.wants("Distance"):
        report_distances(bench)
