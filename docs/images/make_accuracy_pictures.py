"""Make the pictures of hillshades and of a report, with the built command, GDAL and Chromium.

Run from the checkout:  PYTHONPATH=build out/venv/bin/python docs/images/make_accuracy_pictures.py TEST_DATA
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from benchmarks import terrain
from benchmarks.harness import DEMSHEP
from osgeo import gdal

HERE = Path(__file__).resolve().parent
SIDE, CELL, FACTOR, PANEL, GAP = 384, 8, 4, 240, 6


def run(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


def write_ridges(path: Path) -> Path:
    """Fold fractals about their median, which makes crests and valley floors for a method to keep or lose."""
    fields = [terrain.fractal(SIDE, SIDE, seed, roughness=2.3) for seed in range(6)]
    folds = [(-1) ** i * np.abs(z - np.median(z)) for i, z in enumerate(fields)]
    return terrain.write(path, (1500 + 0.14 * np.sum(folds, axis=0)).astype(np.float32), CELL)


def photograph(page: Path, name: str, width: int, height: int) -> None:
    flags = ["--headless", "--no-sandbox", "--hide-scrollbars", "--disable-background-networking"]
    shot = page.with_suffix(".png")
    size = f"--window-size={width},{height + 200}"
    run("chromium", *flags, f"--user-data-dir={page.parent}/profile", size, f"--screenshot={shot}", page.as_uri())
    run("gdal_translate", "--config", "GDAL_PAM_ENABLED", "NO", "-srcwin", 0, 0, width, height, shot, HERE / name)


def side_by_side(folder: Path, name: str, panels: dict[str, Path], margin: float, exaggeration: float = 1) -> None:
    """Photograph the hillshades of DEMs that cover one square, less a share of its side on each edge."""
    page = f'<body style="margin: 0; display: flex; gap: {GAP}px; font: 13px/24px sans-serif; text-align: center">'
    for label, dem in panels.items():
        shade, picture = dem.with_suffix(".shade.tif"), dem.with_suffix(".png")
        side = gdal.Open(str(dem)).RasterXSize
        skipped = round(margin * side)
        shown = side - 2 * skipped
        run("gdaldem", "hillshade", "-alg", "ZevenbergenThorne", "-z", exaggeration, dem, shade)
        run("gdal_translate", "-srcwin", skipped, skipped, shown, shown, "-a_nodata", "none", shade, picture)
        rendering = "pixelated" if label.startswith("input") else "auto"
        page += f'<div><img src="{picture.name}" width={PANEL} style="display: block; image-rendering: {rendering}">'
        page += f"{label}</div>"
    (folder / f"{name}.html").write_text(page)
    photograph(folder / f"{name}.html", f"{name}.png", len(panels) * (PANEL + GAP) - GAP, PANEL + 24)


def round_trip(folder: Path, source: Path, name: str, corner: tuple[int, int], shown: int, step: float) -> None:
    """Coarsen a window of shown cells and a margin, round it to a step unless that is 0, and show it resampled back."""
    margin = 8 * FACTOR
    original, coarse, side = folder / f"{name}.tif", folder / f"{name}-coarse.tif", shown + 2 * margin
    run("gdal_translate", "-srcwin", *corner, side, side, source, original)
    run("gdal_translate", "-r", "average", "-outsize", side // FACTOR, side // FACTOR, original, coarse)
    if step:
        raster = gdal.Open(str(coarse), gdal.GA_Update)
        raster.GetRasterBand(1).WriteArray(np.round(raster.ReadAsArray() / step) * step)
        del raster
    panels = {f"input, {FACTOR} times coarser" + (f", in {step:g} m steps" if step else ""): coarse}
    for label, command in {
        "gdalwarp -r cubic": ["gdalwarp", "-r", "cubic"],
        "demshep --method adaptive": [str(DEMSHEP), "resample", "--method", "adaptive"],
    }.items():
        panels[label] = folder / f"{name}{len(panels)}.tif"
        run(*command, "-ts", side, side, coarse, panels[label])
    panels["original"] = original
    side_by_side(folder, name, panels, margin / side)


def published(folder: Path, dem: Path, name: str, exaggeration: float) -> None:
    """Show a published DEM as it is, resampled onto the largest square of its finer survey."""
    survey = gdal.Open(str(dem.with_suffix(".truth.tif")))
    side = min(survey.RasterXSize, survey.RasterYSize)
    square = folder / f"{name}.tif"
    run("gdal_translate", "-srcwin", 0, 0, side, side, survey.GetDescription(), square)
    west, cell, _, north, _, _ = survey.GetGeoTransform()
    grid = ["-t_srs", survey.GetProjection(), "-te", west, north - side * cell, west + side * cell, north]
    panels: dict[str, Path] = {}
    for label, command in {
        "SRTM, gdalwarp -r cubic": ["gdalwarp", "-r", "cubic"],
        "gdalwarp -r cubicspline": ["gdalwarp", "-r", "cubicspline"],
        "demshep --noise 4": [str(DEMSHEP), "resample", "--noise", "4"],
    }.items():
        panels[label] = folder / f"{name}{len(panels)}.tif"
        run(*command, *grid, "-ts", side, side, "-ot", "Float32", "-et", 0, "-novshift", dem, panels[label])
    panels["the finer survey"] = square
    side_by_side(folder, name, panels, 0.03, exaggeration)


def main() -> None:
    data = Path(sys.argv[1])
    holyrood = data / "dems" / "holyrood_cliffs_dsm_2p5m.tif"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        published(folder, data / "pairs" / "duebendorf_srtm3.tif", "srtm", exaggeration=3)
        round_trip(folder, holyrood, "hillshades", (36, 188), 120, 0)
        round_trip(folder, holyrood, "terraces", (470, 170), 240, 3)
        original = write_ridges(folder / "synthetic.tif")
        run(DEMSHEP, "assess", original, "--factor", 4, "--report", folder / "report.html")
        photograph(folder / "report.html", "report.png", 1000, 900)


if __name__ == "__main__":
    main()
