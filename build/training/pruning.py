"""Thinning a trained network, since the library spends time only on the taps that stay.

The library computes outputs in groups, so a tap (one input channel at one offset) goes for a whole group at once. The
tap that goes is the one whose loss the group's other taps can best make up for, and they then do so. This is Hassibi
and Stork's optimal brain surgeon, with the loss's curvature taken as the product of two covariances of the gradient.
"""

from __future__ import annotations

from collections.abc import Sequence

import torch
from torch import Tensor

from .optimiser import Layer

GROUP = 4  # kernel.LayerGroup
MEMORY = 0.995
DAMPING = 1e-3
WAITING_SHARE = 0.1  # of the steps pass before the first tap goes, in which the covariances settle
MOST_AT_ONCE = 16


class _Curvature:
    """The covariances of one layer's gradient between outputs and between taps, pruned ones included."""

    def __init__(self, layer: Layer) -> None:
        self.layer = layer
        self.of_outputs = torch.zeros_like(layer.left)
        self.of_taps = torch.zeros_like(layer.right)

    def observe(self) -> None:
        """Take in the gradient of a step."""
        assert self.layer.weights.grad is not None
        gradient = self.layer.weights.grad.flatten(1)
        self.of_outputs.addmm_(gradient, gradient.T, beta=MEMORY)
        self.of_taps.addmm_(gradient.T, gradient, beta=MEMORY)

    def cheapest(self, group: slice) -> tuple[float, int, Tensor] | None:
        """Return the least loss that dropping one of a group's taps costs, that tap, and the weights without it."""
        taps = self.layer.kept[group.start].nonzero()[:, 0]
        if len(taps) <= self.layer.locked:
            return None
        scale = self.of_taps.diagonal().mean() + 1e-20
        inverse = torch.linalg.inv(self.of_taps[taps][:, taps] / scale + DAMPING * torch.eye(len(taps)))
        weights = self.layer.weights.flatten(1)[group].clone()
        own = weights[:, taps]
        costs = (self.of_outputs[group, group] @ own * own).sum(0) / inverse.diagonal() / len(self.of_taps)
        costs[taps < self.layer.locked] = torch.inf
        k = int(costs.argmin())
        weights[:, taps] -= own[:, k, None] * inverse[k] / inverse[k, k]
        weights[:, taps[k]] = 0
        return float(costs[k]), int(taps[k]), weights


class Pruner:
    """Drops taps over a number of steps, quickly at first and ever more slowly, until so many stay."""

    def __init__(self, layers: Sequence[Layer], taps: int | None, steps: int) -> None:
        self.curvatures = [_Curvature(layer) for layer in layers]
        self.groups = [
            (curvature, slice(first, first + GROUP))
            for curvature in self.curvatures
            for first in range(0, len(curvature.of_outputs), GROUP)
        ]
        self.at_first = self.left = sum(
            int(curvature.layer.kept[group.start].sum()) for curvature, group in self.groups
        )
        self.at_last = self.at_first if taps is None else taps
        self.steps = steps

    @torch.no_grad()
    def step(self, step: int) -> None:
        """Drop the taps that are due. The layers must hold their gradients."""
        if self.left <= self.at_last:
            return
        for curvature in self.curvatures:
            curvature.observe()
        to_go = max(0, 1 - (step / self.steps - WAITING_SHARE) / (1 - WAITING_SHARE))
        due = self.left - self.at_last - int((self.at_first - self.at_last) * to_go**3)
        if due < min(MOST_AT_ONCE, self.left - self.at_last):
            return
        offers = [(offer, c.layer, group) for c, group in self.groups if (offer := c.cheapest(group))]
        offers.sort(key=lambda entry: entry[0][0])
        for (_, tap, weights), layer, group in offers[: min(due, MOST_AT_ONCE)]:
            layer.weights.view(len(layer.weights), -1)[group] = weights
            layer.kept[group, tap] = 0
            self.left -= 1
