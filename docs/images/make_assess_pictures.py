"""Make hillshades.png and report.png from synthetic terrain, with the built command, GDAL and Chromium.

Run from the checkout:  PYTHONPATH=build out/venv/bin/python docs/images/make_assess_pictures.py
"""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from benchmarks import terrain
from benchmarks.harness import DEMSHEP

HERE = Path(__file__).resolve().parent
SIDE, CELL, FACTOR, PANEL, GAP = 384, 8, 4, 192, 6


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


def hillshades(folder: Path, original: Path) -> None:
    coarse = folder / "coarse.tif"
    run("gdalwarp", "-r", "average", "-tr", CELL * FACTOR, CELL * FACTOR, original, coarse)
    panels = {f"input, {FACTOR} times coarser": coarse}
    for label, command in {
        "GDAL cubicspline": ["gdalwarp", "-r", "cubicspline"],
        "GDAL cubic": ["gdalwarp", "-r", "cubic"],
        "demshep --cells mean": [str(DEMSHEP), "resample", "--cells", "mean"],
    }.items():
        panels[label] = folder / f"{len(panels)}.tif"
        run(*command, "-tr", CELL, CELL, coarse, panels[label])
    panels["synthetic original"] = original
    page = f'<body style="margin: 0; display: flex; gap: {GAP}px; font: 14px/24px sans-serif; text-align: center">'
    for label, dem in panels.items():
        shade, picture = dem.with_suffix(".shade.tif"), dem.with_suffix(".png")
        cells = PANEL // FACTOR if dem == coarse else PANEL
        run("gdaldem", "hillshade", "-alg", "ZevenbergenThorne", dem, shade)
        run("gdal_translate", "-srcwin", cells // 2, cells // 2, cells, cells, "-a_nodata", "none", shade, picture)
        page += f'<div><img src="{picture.name}" width={PANEL} style="display: block; image-rendering: pixelated">'
        page += f"{label}</div>"
    (folder / "hillshades.html").write_text(page)
    photograph(folder / "hillshades.html", "hillshades.png", len(panels) * (PANEL + GAP) - GAP, PANEL + 24)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        original = write_ridges(folder / "synthetic.tif")
        hillshades(folder, original)
        run(DEMSHEP, "assess", original, "--factor", 4, "--report", folder / "report.html")
        photograph(folder / "report.html", "report.png", 1000, 875)


if __name__ == "__main__":
    main()
