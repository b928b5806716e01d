"""Accuracy on the real DEMs in $DEMSHEP_TEST_DATA/dems, over whole rasters and beside borders and voids."""

from __future__ import annotations

import os
import statistics
import subprocess
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal
from scipy import ndimage

from .harness import DEMSHEP, Bench

Heights = NDArray[np.float64]

FACTOR = 4
SURFACES = {
    "adaptive": ["--method", "adaptive"],
    "adaptive --cells mean": ["--method", "adaptive", "--cells", "mean"],
    "smooth": [],
    "classic": ["--method", "classic"],
    "--cells mean": ["--cells", "mean"],
    "--no-overshoot": ["--no-overshoot"],
}
GOALS = {
    ("mean", "whole raster", "smooth"): 1.0,
    ("point", "whole raster", "smooth"): 1.0,
    ("mean", "whole raster", "--cells mean"): 0.85,
    ("mean", "beside borders and voids", "smooth"): 0.85,
    ("mean", "beside borders and punched voids", "smooth"): 0.85,
    ("mean", "averaged back", "--cells mean"): 0.1,
}


def read(path: Path) -> Heights:
    raster = gdal.Open(str(path))
    band = raster.GetRasterBand(1)
    z: Heights = np.where(band.GetMaskBand().ReadAsArray() > 0, band.ReadAsArray().astype(float), np.nan)
    return z


def block_means(z: Heights) -> Heights:
    means: Heights = z.reshape(z.shape[0] // FACTOR, FACTOR, -1, FACTOR).mean(axis=(1, 3))
    return means


def punch(coarse: Heights) -> Heights:
    """Void about a twentieth of the cells, as lone cells and as blobs."""
    rng = np.random.default_rng(1)
    blobs = ndimage.gaussian_filter(rng.standard_normal(coarse.shape), 2.5)
    return np.where((blobs > np.quantile(blobs, 0.955)) | (rng.random(coarse.shape) < 0.005), np.nan, coarse)


def resample_back(bench: Bench, dem: Path, coarse: Heights, shift: float) -> dict[str, Heights]:
    """Resample with gdalwarp's cubic and with each surface. The coarse corner lies shift fine cells in."""
    reference = gdal.Open(str(dem))
    x, dx, _, y, _, dy = reference.GetGeoTransform()
    rows, columns = coarse.shape
    source = bench.folder / "coarse.tif"
    raster = gdal.GetDriverByName("GTiff").Create(str(source), columns, rows, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((x + shift * dx, dx * FACTOR, 0, y + shift * dy, 0, dy * FACTOR))
    raster.SetProjection(reference.GetProjection())
    if np.isnan(coarse).any():
        raster.GetRasterBand(1).SetNoDataValue(np.nan)
    raster.GetRasterBand(1).WriteArray(coarse)
    del raster
    extent = (x, y + rows * FACTOR * dy, x + columns * FACTOR * dx, y)
    grid = ["-q", "-overwrite", "-dstnodata", "nan", "-te", *extent, "-ts", columns * FACTOR, rows * FACTOR]
    commands = {"cubic": ["gdalwarp", "-r", "cubic"]}
    commands.update({name: [str(DEMSHEP), "resample", *flags] for name, flags in SURFACES.items()})
    results = {}
    for name, command in commands.items():
        subprocess.run([*command, *map(str, [*grid, source, bench.output])], check=True)
        results[name] = read(bench.output)
    return results


def ratios(results: Mapping[str, Heights], truth: Heights, where: NDArray[np.bool_] | bool = True) -> dict[str, float]:
    """Divide mean absolute errors by cubic's, over the cells that all results have."""
    scored = where & np.isfinite(truth + sum(results.values()))
    errors = {name: float(np.abs(z - truth)[scored].mean()) for name, z in results.items()}
    return {name: errors[name] / errors["cubic"] for name in SURFACES}


def near(void: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Mark the fine cells within one coarse cell of a void or of the frame."""
    ring: NDArray[np.bool_] = ndimage.binary_dilation(void, np.ones((3, 3)), border_value=True)
    return ring.repeat(FACTOR, axis=0).repeat(FACTOR, axis=1)


def ratios_on(bench: Bench, dem: Path) -> dict[tuple[str, str], dict[str, float]]:
    z = read(dem)
    z = z[: z.shape[0] // FACTOR * FACTOR, : z.shape[1] // FACTOR * FACTOR]
    means, points = block_means(z), z[FACTOR // 2 :: FACTOR, FACTOR // 2 :: FACTOR]
    holed = punch(means)
    from_means, from_holed = resample_back(bench, dem, means, 0), resample_back(bench, dem, holed, 0)
    return {
        ("mean", "whole raster"): ratios(from_means, z),
        ("point", "whole raster"): ratios(resample_back(bench, dem, points, 0.5), z),
        ("mean", "beside borders and voids"): ratios(from_means, z, near(np.isnan(means))),
        ("mean", "beside borders and punched voids"): ratios(from_holed, z, near(np.isnan(holed))),
        ("mean", "averaged back"): ratios({name: block_means(fine) for name, fine in from_means.items()}, means),
    }


def real_dems() -> list[Path]:
    folder = os.environ.get("DEMSHEP_TEST_DATA")
    dems = sorted(p for p in Path(folder, "dems").glob("*") if p.suffix in (".tif", ".flt")) if folder else []
    if not dems:
        print("  skipped: set DEMSHEP_TEST_DATA to a folder whose dems/ holds fine north-up DEMs")
    return dems


def run(bench: Bench) -> None:
    dems = real_dems()
    if not dems:
        return
    each = [ratios_on(bench, dem) for dem in dems]
    print(f"  error / gdalwarp cubic's at factor {FACTOR}, geometric mean of {len(dems)} DEMs")
    for coarsen, where in each[0]:
        for surface in SURFACES:
            found = [dem[coarsen, where][surface] for dem in each]
            name = f"{coarsen}s, {where}: {surface}"
            bench.report(name, statistics.geometric_mean(found), GOALS.get((coarsen, where, surface)))
            print("      each DEM:", *(f"{ratio:.3f}" for ratio in found))
