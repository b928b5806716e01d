"""demshep grid: its error beside those of a TIN and of GMT's surface, and its time and memory beside gdal_grid's.

The rows of ten million points run only when they are asked for, as in `build/bench grid:ten`.
"""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, gdal_array, ogr
from scipy import interpolate, ndimage, stats

from . import terrain
from .bench_accuracy import read, real_dems
from .harness import DEMSHEP, THREADS, Bench, Command, peer

Array = NDArray[np.float64]
# Writes an input for demshep into a folder, and returns it with its vertices as rows of x, y and z.
Sampling = Callable[[Array, Path], tuple[Path, Array]]

SHARE_OF_CELLS = 0.06
RISES_IN_AN_INTERVAL = 8
SIDE = 2000
MEGABYTES = 500


def write_table(path: Path, points: Array) -> Path:
    np.savetxt(path, points, "%.3f", ",", header="x,y,z", comments="")
    return path


def random_cells(z: Array, folder: Path) -> tuple[Path, Array]:
    """Coordinates count cells, with y upward."""
    rows, columns = np.nonzero((np.random.default_rng(1).random(z.shape) < SHARE_OF_CELLS) & np.isfinite(z))
    points = np.c_[columns + 0.5, len(z) - rows - 0.5, z[rows, columns]]
    return write_table(folder / "points.csv", points), points


def contours(z: Array, folder: Path) -> tuple[Path, Array]:
    interval = RISES_IN_AN_INTERVAL * np.nanmean(np.hypot(*np.gradient(z)))
    raster = gdal_array.OpenArray(np.nan_to_num(z, nan=terrain.NODATA))
    raster.SetGeoTransform((0, 1, 0, len(z), 0, -1))
    path = folder / "contours.shp"
    file = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(path))
    layer = file.CreateLayer("contours", geom_type=ogr.wkbLineString25D)
    gdal.ContourGenerate(raster.GetRasterBand(1), interval, 0, [], 1, terrain.NODATA, layer, -1, -1)
    vertices = np.vstack([feature.GetGeometryRef().GetPoints() for feature in layer])
    file.FlushCache()
    return path, vertices


def by_demshep(bench: Bench, source: Path, shape: tuple[int, ...]) -> Array:
    flags = "--resolution", "1", "--bbox", f"0,0,{shape[1]},{shape[0]}"
    subprocess.run([DEMSHEP, "grid", "-q", source, bench.output, "--overwrite", *flags], check=True)
    return read(bench.output)


def by_tin(points: Array, shape: tuple[int, ...]) -> Array:
    rows, columns = np.indices(shape)
    flat = interpolate.LinearNDInterpolator(points[:, :2], points[:, 2])
    return np.asarray(flat(columns + 0.5, shape[0] - rows - 0.5))


def by_gmt(bench: Bench, points: Array, shape: tuple[int, ...]) -> Array:
    """GMT's minimum curvature, after the block means that its manual asks for, and with room to converge."""
    grid = f"-R0.5/{shape[1] - 0.5}/0.5/{shape[0] - 0.5}", "-I1"

    def gmt(*arguments: str, given: bytes) -> bytes:
        command = ["gmt", *arguments, *grid, "-bi3d"]
        return subprocess.run(command, input=given, cwd=bench.folder, capture_output=True, check=True).stdout

    gmt("surface", "-T0", "-N1000", "-Ggmt.nc", given=gmt("blockmean", "-bo3d", given=points.tobytes()))
    return read(bench.folder / "gmt.nc")


def mean_errors(z: Array, results: dict[str, Array]) -> dict[str, float]:
    """Return each mean error over that of the TIN, in the cells that all results have."""
    everywhere = np.isfinite(z + sum(results.values()))
    errors = {name: float(np.abs(result - z)[everywhere].mean()) for name, result in results.items()}
    return {name: error / errors["TIN"] for name, error in errors.items() if name != "TIN"}


def accuracy(bench: Bench, dems: list[Path], label: str, sampling: Sampling, goal: float) -> None:
    ratios = []
    for dem in dems:
        z = read(dem)
        source, points = sampling(z, bench.folder)
        results = {"demshep": by_demshep(bench, source, z.shape), "TIN": by_tin(points, z.shape)}
        if shutil.which("gmt"):
            results["gmt surface"] = by_gmt(bench, points, z.shape)
        ratios.append(mean_errors(z, results))
        print(f"    {dem.stem:<40}", *(f"{name} {ratio:.3f}" for name, ratio in ratios[-1].items()), flush=True)
    for name in ratios[0]:
        mean = stats.gmean([ratio[name] for ratio in ratios])
        bench.report(f"{label}, error over a TIN's: {name}", mean, goal if name == "demshep" else None)
    bench.report(f"{label}, error over a TIN's: demshep's worst DEM", max(ratio["demshep"] for ratio in ratios))


def stromboli(bench: Bench, folder: Path) -> None:
    """The nodes and the check points all lie on one lattice of 4 m."""
    nodes, checks = (np.loadtxt(folder / f"stromboli_{name}.csv", delimiter=",") for name in ("nodes", "checks"))
    flags = "--resolution", "4", "--bbox=-2,-2,4122,1638"
    source = folder / "stromboli_nodes.csv"
    subprocess.run([DEMSHEP, "grid", "-q", source, bench.output, "--overwrite", *flags], check=True)
    columns, rows = (checks[:, :2] / 4).astype(int).T
    tin = interpolate.LinearNDInterpolator(nodes[:, :2], nodes[:, 2])(checks[:, :2])
    for name, heights in (("demshep", read(bench.output)[::-1][rows, columns]), ("TIN", tin)):
        bench.report(f"Stromboli, mean error in cm: {name}", 100 * np.nanmean(np.abs(heights - checks[:, 2])))


def random_points(bench: Bench, count: int) -> Command:
    """Write points on synthetic terrain, and return the command that grids them."""
    places = np.random.default_rng(count).uniform(0, SIDE, (count, 2))
    heights = ndimage.map_coordinates(terrain.fractal(SIDE, SIDE), places.T, order=1, mode="nearest")
    source = write_table(bench.folder / f"{count}.csv", np.c_[places, heights])
    flags = "--resolution", 1, "--bbox", f"0,0,{SIDE},{SIDE}", "--threads", THREADS
    return [DEMSHEP, "grid", "-q", source, bench.output, *flags]


def gdal_grid(bench: Bench, count: int) -> Command:
    layer = bench.folder / "points.vrt"
    layer.write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="{count}"><SrcDataSource relativeToVRT="1">{count}.csv</SrcDataSource>'
        '<GeometryField encoding="PointFromColumns" x="x" y="y" z="z"/></OGRVRTLayer></OGRVRTDataSource>'
    )
    grid = "-txe", 0, SIDE, "-tye", 0, SIDE, "-outsize", SIDE, SIDE, "-ot", "Float32"
    threads = "--config", "GDAL_NUM_THREADS", THREADS
    return [peer("gdal_grid"), "-q", *threads, "-a", "linear:radius=0", *grid, layer, bench.output]


def run(bench: Bench) -> None:
    million = 10**6
    if bench.wants("a million points"):
        costs = bench.race({"demshep": random_points(bench, million), "gdal_grid": gdal_grid(bench, million)}, rounds=1)
        seconds = costs["demshep"].seconds / costs["gdal_grid"].seconds
        bench.report(f"a million points onto {SIDE}² cells, time over gdal_grid's", seconds, 0.5)
        bench.report("… peak MB", costs["demshep"].megabytes, MEGABYTES)
        bench.report("… peak MB of gdal_grid", costs["gdal_grid"].megabytes)
    if bench.rows and bench.wants("ten"):
        costs = bench.race({"one": random_points(bench, million), "ten": random_points(bench, 10 * million)}, rounds=1)
        bench.report("ten million points, time over one million's", costs["ten"].seconds / costs["one"].seconds, 13)
        bench.report("… peak MB", costs["ten"].megabytes)

    dems = real_dems()
    if not dems:
        return
    if not shutil.which("gmt"):
        print("  GMT's rows are skipped, since gmt is not installed.")
    for label, sampling, goal in (("6% of the cells", random_cells, 0.82), ("contours", contours, 0.92)):
        if bench.wants(label):
            accuracy(bench, dems, label, sampling, goal)
    if bench.wants("Stromboli"):
        stromboli(bench, dems[0].parents[1] / "points")
