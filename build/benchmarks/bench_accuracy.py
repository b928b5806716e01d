"""Accuracy on the real DEMs in $DEMSHEP_TEST_DATA/dems: the tables of docs/accuracy.md.

The first tables are those of `demshep assess`. The ratios to gdalwarp are worked out here, from the two
commands' own files, so they share no code with it.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal
from scipy import ndimage

from .harness import DEMSHEP, Bench

Heights = NDArray[np.float64]

FACTOR = 4
SURFACES = {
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


def print_assessments(dems: Sequence[Path], coarsen: str) -> None:
    """Print vertical / horizontal mean discrepancies as a Markdown table, and their ratios to cubic's."""
    rows = []
    for dem in dems:
        command = [DEMSHEP, "assess", dem, "--coarsen", coarsen, "--json", "-"]
        results = json.loads(subprocess.check_output(list(map(str, command))))["results"]
        for factor in (4, 8):
            means = {
                r["method"]: (r["vertical"]["mean"], r["horizontal"]["mean"]) for r in results if r["factor"] == factor
            }
            rows.append((dem.stem, factor, means))
    methods = list(rows[0][2])
    print(
        f"\n  coarsened by {coarsen}s\n\n| DEM | factor | {' | '.join(methods)} |\n|---|{'---:|' * (len(methods) + 1)}"
    )
    for name, factor, means in rows:
        best = min(vertical for vertical, _ in means.values())
        cells = [f"{f'**{v:.3f}**' if v == best else f'{v:.3f}'} / {h:.2f}" for v, h in means.values()]
        print(f"| {name} | {factor} | {' | '.join(cells)} |")
    relative = [
        " / ".join(f"{statistics.geometric_mean(m[method][k] / m['cubic'][k] for *_, m in rows):.2f}" for k in (0, 1))
        for method in methods
    ]
    print(f"| ratio to cubic | both | {' | '.join(relative)} |\n")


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
    for coarsen in ("mean", "point"):
        print_assessments(dems, coarsen)
    each = [ratios_on(bench, dem) for dem in dems]
    print(f"  error / gdalwarp cubic's at factor {FACTOR}, geometric mean of {len(dems)} DEMs")
    for coarsen, where in each[0]:
        for surface in SURFACES:
            found = [dem[coarsen, where][surface] for dem in each]
            name = f"{coarsen}s, {where}: {surface}"
            bench.report(name, statistics.geometric_mean(found), GOALS.get((coarsen, where, surface)))
            print("      each DEM:", *(f"{ratio:.3f}" for ratio in found))
