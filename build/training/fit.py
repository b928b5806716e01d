"""The loss, and the loop that lowers it."""

from __future__ import annotations

import time
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from . import interpolation
from .crops import SIDE, Example, Sampler, coarsen
from .network import Network
from .optimiser import Layer

BATCH = 8
DECAY = 0.02
ALLOWED_OVERSHOOT = 6.5  # at a cliff of 100
# Keeping the means of a cliff's cells pulls against the bound, so there it weighs more.
OVERSHOOT_WEIGHT = {"auto": 0.03, "point": 0.03, "mean": 0.1}
PATTERN_WEIGHT = 0.2


def lattice_pattern(lattice: Tensor) -> Tensor:
    """Return how much the curvature's size depends on the place in the cell, which a picture shows as a grid."""
    pattern = torch.zeros(())
    inner = lattice[:, 2:-2, 2:-2]
    for curvature in (inner[:, 1:-1].diff(n=2, dim=2), inner[:, :, 1:-1].diff(n=2, dim=1)):
        by_place = curvature.abs().view(len(lattice), SIDE - 2, 3, SIDE - 2, 3).mean((1, 3))
        relative = by_place / (by_place.mean((1, 2), keepdim=True) + 1e-3)
        pattern = pattern + (relative.mean(0) - 1).square().mean()
    return pattern


def cubic_error(examples: Sequence[Example], fine: Tensor, factor: int) -> Tensor:
    """Return each example's mean absolute error by cubic. Voids hide nothing from it."""
    coarse = torch.from_numpy(
        np.stack([np.where(np.isnan(e.coarse), coarsen(e.fine, factor, e.spot), e.coarse) for e in examples])
    )
    cubic = torch.stack([interpolation.by_cubic(SIDE, factor, e.spot) for e in examples])
    # Where cubic is all but exact, the floor keeps one crop from drowning the others.
    floor = 1e-3 + sum(0.03 * coarse.diff(n=2, dim=axis).abs().mean((1, 2)) for axis in (1, 2))
    return (cubic @ coarse @ cubic.mT - fine).abs_().mean((1, 2)).maximum(floor)


def overshoot(surface: Tensor) -> Tensor:
    """Return how far a bare cliff's surface goes too far, by a norm that heeds the worst places."""
    excess = ((surface - 50).abs() - 50 - ALLOWED_OVERSHOOT).relu()
    return (excess.pow(4).sum() + 1e-6).pow(1 / 4)


def loss(network: Network, examples: Sequence[Example]) -> tuple[Tensor, Tensor]:
    """Return the error over cubic's, and the penalties for overshoot and for a pattern."""
    coarse = torch.from_numpy(np.stack([e.coarse for e in examples]))
    fine = torch.from_numpy(np.stack([e.fine for e in examples]))
    factor = fine.shape[-1] // SIDE
    lattice = network(coarse)
    if coarse.isnan().any():
        lattice = torch.where(coarse.isnan().repeat_interleave(3, 1).repeat_interleave(3, 2), fine, lattice)
    smooth = torch.stack([interpolation.from_lattice(SIDE, factor, e.spot) for e in examples])
    errors = (smooth @ lattice @ smooth.mT - fine).abs().mean((1, 2))

    penalty = PATTERN_WEIGHT * lattice_pattern(lattice)
    dense = interpolation.from_lattice(SIDE, 9, False)
    for k, example in enumerate(examples):
        if example.bounded:
            penalty = penalty + OVERSHOOT_WEIGHT[network.cells] * overshoot(dense @ lattice[k] @ dense.T) / len(
                examples
            )
    return (errors / cubic_error(examples, fine, factor)).mean(), penalty


def fit(network: Network, sampler: Sampler, steps: int, peak_rate: float) -> None:
    """Train in place. The rate rises quickly, and then falls in a line to zero."""
    network.train()
    layers = [Layer(weights) for weights in network.parameters()]
    start, errors, penalties = time.monotonic(), [], []
    for step in range(steps):
        error, penalty = loss(network, sampler.batch(BATCH))
        (error + penalty).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        for layer in layers:
            layer.step(peak_rate * min((step + 1) / 200, 1 - step / steps), DECAY)
        errors.append(error.item())
        penalties.append(penalty.item())
        if len(errors) == 2000 or step == steps - 1:
            print(
                f"{network.cells}: step {step + 1} of {steps}, error {np.mean(errors):.4f}, "
                f"penalty {np.mean(penalties):.4f}, {time.monotonic() - start:.0f} s",
                flush=True,
            )
            errors, penalties = [], []
    network.eval()
