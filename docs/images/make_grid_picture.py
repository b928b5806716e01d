"""Draws grid.png: synthetic terrain, and what a TIN and demshep make of its contours.

Run it from the checkout after build/test, as: PYTHONPATH=build out/venv/bin/python docs/images/make_grid_picture.py
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import cv2
import numpy as np
from benchmarks import bench_grid, terrain
from benchmarks.bench_grid import Array
from benchmarks.harness import Bench
from scipy import ndimage

SIDE, MARGIN, ZOOM, CAPTION = 230, 20, 1.6, 28


def hillshade(z: Array, scale: float) -> Array:
    """Light from the north-west, 45° high."""
    southward, eastward = np.gradient(z * scale)
    light = (np.sqrt(0.5) + (eastward + southward) / 2) / np.sqrt(1 + eastward**2 + southward**2)
    return np.asarray(255 * np.nan_to_num(light).clip(0, 1))


def panel(shade: Array, caption: str) -> Array:
    picture = cv2.resize(shade[MARGIN:-MARGIN, MARGIN:-MARGIN], None, fx=ZOOM, fy=ZOOM, interpolation=cv2.INTER_CUBIC)
    framed = np.pad(picture.clip(0, 255), ((0, CAPTION), (3, 3)), constant_values=255).astype(np.uint8)
    cv2.putText(framed, caption, (4, len(framed) - 9), cv2.FONT_HERSHEY_SIMPLEX, 0.5, (0,), 1, cv2.LINE_AA)
    return np.asarray(framed)


def main() -> None:
    z = ndimage.gaussian_filter(terrain.fractal(SIDE, SIDE, seed=4, roughness=2.2).astype(float), 1.5)
    scale = 0.45 / np.hypot(*np.gradient(z)).mean()
    with tempfile.TemporaryDirectory() as folder:
        source, vertices = bench_grid.contours(z, Path(folder))
        ours = bench_grid.by_demshep(Bench(Path(folder)), source, z.shape)
    ground = hillshade(z, scale)
    ground[(SIDE - vertices[:, 1]).astype(int).clip(0, SIDE - 1), vertices[:, 0].astype(int).clip(0, SIDE - 1)] *= 0.5
    panels = (
        panel(ground, "Synthetic ground, and its contours"),
        panel(hillshade(bench_grid.by_tin(vertices, z.shape), scale), "TIN"),
        panel(hillshade(ours, scale), "demshep grid"),
    )
    cv2.imwrite(str(Path(__file__).with_name("grid.png")), np.hstack(panels), [cv2.IMWRITE_PNG_COMPRESSION, 9])


if __name__ == "__main__":
    main()
