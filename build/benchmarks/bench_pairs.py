"""Accuracy on published DEMs, against finer and independent surveys of the same ground.

$DEMSHEP_TEST_DATA/pairs holds each DEM as NAME.tif, and its survey as NAME.truth.tif on a north-up grid in metres.
"""

from __future__ import annotations

import os
import statistics
import subprocess
from pathlib import Path

import numpy as np
from osgeo import gdal
from scipy import ndimage

from .bench_accuracy import Heights, read
from .harness import DEMSHEP, Bench

MARGIN = 9  # cells of the survey beside borders and voids that are not scored
CONTENDERS = ("--noise 4", "--noise 2", "--method adaptive", "--method smooth", "-r cubicspline", "-r lanczos")
SRTM_GOALS = {("--noise 4", "height"): 0.99, ("--noise 4", "slope"): 0.93}


def resampled(bench: Bench, survey: Path, flags: str) -> Heights:
    """Put a pair's DEM on the grid of its survey, with demshep's flags or with gdalwarp's -r."""
    dem = survey.with_name(survey.name.replace(".truth", ""))
    if flags.startswith("-r"):
        target = gdal.Translate(str(bench.output), str(survey), outputType=gdal.GDT_Float32, noData=np.nan)
        target.GetRasterBand(1).Fill(np.nan)
        gdal.Warp(target, str(dem), options=f"{flags} -et 0 -wt Float32 -novshift")
        del target
    else:
        command = [DEMSHEP, "resample", dem, bench.output, "--like", survey, "--overwrite", "-q", *flags.split()]
        subprocess.run(list(map(str, command)), check=True)
    return read(bench.output)


def ratios(bench: Bench, survey: Path) -> dict[tuple[str, str], float]:
    """Return each contender's mean errors of height and of slope, over cubic's."""
    truth, cell = read(survey), gdal.Open(str(survey)).GetGeoTransform()[1]
    results = {flags: resampled(bench, survey, flags) for flags in ("-r cubic", *CONTENDERS)}
    valid = np.isfinite(truth + results["-r cubic"])
    scored = ndimage.distance_transform_edt(np.pad(valid, 1))[1:-1, 1:-1] > MARGIN

    def angles(z: Heights) -> Heights:
        down, across = np.gradient(z, cell)
        return np.asarray(np.arctan(np.hypot(down, across))[scored])

    errors = {}
    for flags, z in results.items():
        off = (z - truth)[scored]
        errors[flags, "height"] = float(np.abs(off - np.median(off)).mean())  # the two may have unlike datums
        errors[flags, "slope"] = float(np.abs(angles(z) - angles(truth)).mean())
    return {(flags, measure): error / errors["-r cubic", measure] for (flags, measure), error in errors.items()}


def run(bench: Bench) -> None:
    folder = os.environ.get("DEMSHEP_TEST_DATA")
    surveys = sorted(Path(folder, "pairs").glob("*.truth.tif")) if folder else []
    if not surveys:
        print("  skipped: set DEMSHEP_TEST_DATA to a folder whose pairs/ holds DEMs and their surveys")
        return
    each = {survey.name.partition(".")[0]: ratios(bench, survey) for survey in surveys}
    srtm = [name for name in each if "srtm" in name]
    others = [name for name in each if name not in srtm]
    for names, goals in ((srtm, SRTM_GOALS), (others, {})):
        if not names:
            continue
        print(f"  error / gdalwarp cubic's, in geometric mean of {', '.join(names)}")
        for flags in CONTENDERS:
            for measure in ("height", "slope"):
                found = [each[name][flags, measure] for name in names]
                bench.report(f"{flags}, {measure}", statistics.geometric_mean(found), goals.get((flags, measure)))
                print("      each DEM:", *(f"{ratio:.3f}" for ratio in found))
