"""Round trips on whole DEMs that training did not see, for choosing between networks."""

from __future__ import annotations

import statistics
from collections.abc import Sequence

import numpy as np
import torch

from . import interpolation, synthetic
from .crops import Dem, Heights, coarsen
from .network import Network, prepare

FACTOR = 5
MOST_CELLS = 200  # coarse cells along a side
MARGIN = 7  # coarse cells beside the border and voids that are not scored
TRIPS = {
    "point": ("spot heights",),
    "mean": ("means", "rounded"),
    "auto": ("spot heights", "means", "rounded"),
    "noise": ("noisy",),
}


def terrace_step(coarse: Heights) -> float:
    """Return the step at which rounding makes 60% of neighbours equal."""
    low, high = 1e-6, float(np.ptp(coarse))
    for _ in range(30):
        step = (low * high) ** 0.5
        if np.mean(np.diff(np.round(coarse / step)) == 0) < 0.6:
            low = step
        else:
            high = step
    return high


@torch.no_grad()
def ratio(network: Network, dem: Dem, trip: str) -> float:
    """Return the mean absolute error over cubic's."""
    rows, columns = (min(side // FACTOR, MOST_CELLS) for side in dem.z.shape)
    fine = dem.z[: rows * FACTOR, : columns * FACTOR] - np.nanmean(dem.z).round()
    voids = torch.from_numpy(np.isnan(coarsen(fine, FACTOR, spot=False))).float()
    near = torch.max_pool2d(torch.nn.functional.pad(voids, (MARGIN,) * 4, value=1)[None], 2 * MARGIN + 1, 1)[0]
    scored = (near == 0).repeat_interleave(FACTOR, 0).repeat_interleave(FACTOR, 1)
    fine = np.nan_to_num(fine)
    coarse = coarsen(fine, FACTOR, spot=trip == "spot heights")
    if trip == "rounded":
        step = terrace_step(coarse)
        coarse, fine = np.round(coarse / step), fine / step
    noise = 0.0
    if trip == "noisy":
        noise = float(np.abs(np.diff(coarse, 2))[near[:, 1:-1].numpy() == 0].mean())
        speckle = synthetic.speckle(np.random.default_rng(1), max(rows, columns))
        coarse = coarse + np.float32(noise) * speckle[:rows, :columns]
    z, truth = torch.from_numpy(coarse), torch.from_numpy(fine)
    refined = network(prepare(z[None], torch.tensor([noise]), network.cells))[0]
    errors = [
        (matrix(rows, FACTOR, False) @ nodes @ matrix(columns, FACTOR, False).T - truth).abs()[scored].mean()
        for matrix, nodes in ((interpolation.from_nodes, refined), (interpolation.by_cubic, z))
    ]
    return float(errors[0] / errors[1])


def report(network: Network, dems: Sequence[Dem]) -> None:
    """Print the geometric mean, and each DEM's ratio, for the trips that the network is meant for."""
    for trip in TRIPS[network.cells]:
        ratios = [ratio(network, dem, trip) for dem in dems]
        each = " ".join(f"{value:.3f}" for value in ratios)
        print(f"{network.cells} on {trip}: {statistics.geometric_mean(ratios):.4f} ({each})", flush=True)
