"""The loss, and the loop that lowers it."""

from __future__ import annotations

import time

import numpy as np
import torch
from torch import Tensor

from . import interpolation
from .batches import BATCH, Batch, Pool, slope_error
from .crops import SIDE
from .network import Network
from .optimiser import Layer
from .pruning import Pruner

DECAY = 0.02
PRUNING_SHARE = 0.6  # of the steps
WARM_UP = 200  # steps
STEPS_PER_REPORT = 4000
# At a cliff of 100. Nodes that keep the means of its cells need 9 if it is straight, and 13 if it runs in steps.
ALLOWED_OVERSHOOT = {"auto": 6.5, "noise": 6.5, "point": 6.5, "mean": 11}
# Keeping the means of a cliff's cells pulls against the bound, so there it weighs more.
OVERSHOOT_WEIGHT = {"auto": 0.03, "noise": 0.03, "point": 0.03, "mean": 0.12}
PATTERN_WEIGHT = 0.2
STEPS_PER_PATTERN = 4  # the penalty is slow to work out, so it comes seldom and weighs more
NOISY_SLOPE_SHARE = 0.6  # of the error of a noisy crop, since noise harms slopes most
# A terraced crop counts by the logarithm of its error plus this. On smooth ground that error is a small part of
# cubic's, and would otherwise hardly count, although its ripples show the most there.
TERRACE_FLOOR = 0.1


def node_pattern(nodes: Tensor) -> Tensor:
    """Return how much the curvature's size depends on the place in the cell, which a picture shows as a grid."""
    pattern = torch.zeros(())
    inner = nodes[:, 2:-2, 2:-2]
    for curvature in (inner[:, 1:-1].diff(n=2, dim=2), inner[:, :, 1:-1].diff(n=2, dim=1)):
        by_place = curvature.abs().view(len(nodes), SIDE - 2, 3, -1).mean(1).view(len(nodes), 3, -1, 3).mean(2)
        relative = by_place / (by_place.mean((1, 2), keepdim=True) + 1e-3)
        pattern = pattern + (relative.mean(0) - 1).square().mean()
    return pattern


def overshoot(nodes: Tensor, allowed: float) -> Tensor:
    """Return how far a bare cliff's surface goes too far, by a norm that heeds the worst places."""
    dense = interpolation.from_nodes(SIDE, 6, False)
    excess = ((dense @ nodes @ dense.T - 50).abs() - 50 - allowed).relu()
    return (excess.square().square().sum() + 1e-6).pow(1 / 4)


def loss(network: Network, batch: Batch, step: int) -> tuple[Tensor, Tensor]:
    """Return the error over cubic's, and the penalties for overshoot and for a pattern."""
    nodes = network(batch.cells)
    miss = batch.to_rows @ nodes @ batch.to_columns.mT - batch.fine
    errors = miss.abs().mean((1, 2)) / batch.cubic_height_error
    error = errors.sum()
    if len(batch.noisy):
        slopes = slope_error(miss[batch.noisy]) / batch.cubic_slope_error[batch.noisy]
        error = error + NOISY_SLOPE_SHARE * (slopes - errors[batch.noisy]).sum()
    if len(batch.terraced):
        ratios = errors[batch.terraced]
        error = error + ((ratios + TERRACE_FLOOR).log() - ratios).sum()

    penalty = torch.zeros(())
    if step % STEPS_PER_PATTERN == 0:
        penalty = STEPS_PER_PATTERN * PATTERN_WEIGHT * node_pattern(nodes)
    for k in batch.bounded:
        excess = overshoot(nodes[k], ALLOWED_OVERSHOOT[network.cells])
        penalty = penalty + OVERSHOOT_WEIGHT[network.cells] * excess / BATCH
    return error / BATCH, penalty


def fit(network: Network, pool: Pool, steps: int, peak_rate: float, taps: int | None = None) -> None:
    """Train in place. The rate rises quickly, and then falls in a line to zero. Taps, if given, are how many stay."""
    network.train()
    parameters = list(network.parameters())
    # The first layer keeps every tap of the second differences, whose weights must add up to 0.
    layers = [Layer(parameters[0], locked=3 * 9), *map(Layer, parameters[1:])]
    pruner = Pruner(layers, taps, round(PRUNING_SHARE * steps))
    start, errors, penalties = time.process_time(), [], []
    for step in range(steps):
        error, penalty = loss(network, pool.draw(step), step)
        (error + penalty).backward()
        torch.nn.utils.clip_grad_norm_(parameters, 1.0, foreach=True)
        pruner.step(step)
        for layer in layers:
            layer.step(peak_rate * min((step + 1) / WARM_UP, 1 - step / steps), DECAY)
        errors.append(error.item())
        penalties.append(penalty.item())
        if len(errors) == STEPS_PER_REPORT or step == steps - 1:
            print(
                f"{network.cells}: step {step + 1} of {steps}, error {np.mean(errors):.4f}, "
                f"penalty {np.mean(penalties):.4f}, {time.process_time() - start:.0f} s",
                flush=True,
            )
            errors, penalties = [], []
    network.eval()
