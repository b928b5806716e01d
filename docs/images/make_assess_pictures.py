"""Make the pictures of hillshades and of a report, with the built command, GDAL and Chromium.

Run from the checkout:  PYTHONPATH=build out/venv/bin/python docs/images/make_assess_pictures.py HOLYROOD.tif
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


def hillshades(folder: Path, source: Path, name: str, corner: tuple[int, int], shown: int, step: float) -> None:
    """Coarsen a window of shown cells and a margin, round it to a step unless that is 0, and show it resampled back."""
    original, coarse, side = folder / f"{name}.tif", folder / f"{name}-coarse.tif", shown + 16 * FACTOR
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
    page = f'<body style="margin: 0; display: flex; gap: {GAP}px; font: 13px/24px sans-serif; text-align: center">'
    for label, dem in panels.items():
        shade, picture = dem.with_suffix(".shade.tif"), dem.with_suffix(".png")
        margin, cells = (8, shown // FACTOR) if dem == coarse else (8 * FACTOR, shown)
        run("gdaldem", "hillshade", "-alg", "ZevenbergenThorne", dem, shade)
        run("gdal_translate", "-srcwin", margin, margin, cells, cells, "-a_nodata", "none", shade, picture)
        page += f'<div><img src="{picture.name}" width={PANEL} style="display: block; image-rendering: pixelated">'
        page += f"{label}</div>"
    (folder / f"{name}.html").write_text(page)
    photograph(folder / f"{name}.html", f"{name}.png", len(panels) * (PANEL + GAP) - GAP, PANEL + 24)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        original = write_ridges(folder / "synthetic.tif")
        hillshades(folder, Path(sys.argv[1]), "hillshades", (36, 188), 120, 0)
        hillshades(folder, Path(sys.argv[1]), "terraces", (470, 170), 240, 3)
        run(DEMSHEP, "assess", original, "--factor", 4, "--report", folder / "report.html")
        photograph(folder / "report.html", "report.png", 1000, 875)


if __name__ == "__main__":
    main()
