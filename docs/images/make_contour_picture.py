"""Make the picture of docs/contour.md, with the built command and GDAL.

Run from the checkout:  PYTHONPATH=build out/venv/bin/python docs/images/make_contour_picture.py SRTM.tif SURVEY.tif
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
from benchmarks.bench_contour import GDAL, Lines, traced
from numpy.typing import NDArray
from osgeo import gdal

INTERVAL, INDEX = 10, 50
PANEL, CAPTION, GAP = 400, 28, 8  # pixels
OVERSAMPLING = 4
INSET = 0.1  # of the survey's side, on each side
BROWN, BLACK, WHITE = (31, 80, 132), (0, 0, 0), 255  # as blue, green and red


def panel(title: str, lines: Lines, survey: gdal.Dataset) -> NDArray[np.uint8]:
    """Draw the lines over the largest square in the middle of the survey."""
    west, cell, _, north, _, _ = survey.GetGeoTransform()
    middle = west + cell * survey.RasterXSize / 2, north - cell * survey.RasterYSize / 2
    side = cell * min(survey.RasterXSize, survey.RasterYSize) * (1 - 2 * INSET)
    pixels = PANEL * OVERSAMPLING
    drawing = np.full((pixels, pixels, 3), WHITE, np.uint8)
    for height, parts in lines.items():
        placed = [np.round(pixels * (0.5 + (part - middle) * [1, -1] / side)).astype(np.int32) for part in parts]
        cv2.polylines(drawing, placed, False, BROWN, 6 if height % INDEX == 0 else 2, cv2.LINE_AA)
    picture = np.full((CAPTION + PANEL, PANEL + GAP, 3), WHITE, np.uint8)
    picture[CAPTION:, :PANEL] = cv2.resize(drawing, (PANEL, PANEL), interpolation=cv2.INTER_AREA)
    cv2.putText(picture, title, (4, CAPTION - 9), cv2.FONT_HERSHEY_SIMPLEX, 0.5, BLACK, 1, cv2.LINE_AA)
    return picture


def main(dem: Path, survey_path: Path) -> None:
    survey = gdal.Open(str(survey_path))
    contents = {
        "SRTM: gdal_contour": (GDAL, dem),
        "SRTM: demshep contour --method adaptive": ("--method adaptive", dem),
        "LiDAR of the same ground": ("--method smooth", survey_path),
    }
    with tempfile.TemporaryDirectory() as folder:
        panels = [
            panel(title, traced(contender, source, Path(folder), "-i", INTERVAL, crs=survey.GetProjection()), survey)
            for title, (contender, source) in contents.items()
        ]
    sixteen_shades = np.hstack(panels)[:, :-GAP] | 15  # which halves the file
    cv2.imwrite(str(Path(__file__).with_name("contours.png")), sixteen_shades, [cv2.IMWRITE_PNG_COMPRESSION, 9])


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
