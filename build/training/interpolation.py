"""Interpolation along one axis as matrices, so that a loss can be taken on the final surface."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

Weights = NDArray[np.float64]
NODES = np.arange(-3, 5)  # around a point between nodes 0 and 1


@cache
def smooth_weights(fraction: float) -> Weights:
    """Return the smooth operator's weights, summed along the other axis, on which they hardly depend."""
    squared = (NODES[None, :] - fraction) ** 2 + (NODES[:, None] - 0.25) ** 2
    weights = np.zeros(len(NODES))
    for first in range(len(NODES) - 3):
        own = NODES[first : first + 4]
        share = sum(1 / squared[row : row + 4, first : first + 4].prod() for row in range(len(NODES) - 3))
        for k, node in enumerate(own):
            weights[first + k] += share * np.prod(
                [(fraction - other) / (node - other) for other in own if other != node]
            )
    normalised: Weights = weights / weights.sum()
    return normalised


def cubic_weights(fraction: float) -> Weights:
    """Return the weights of GDAL's cubic."""
    d = np.abs(NODES - fraction)
    return np.where(d < 1, (1.5 * d - 2.5) * d * d + 1, np.where(d < 2, ((2.5 - 0.5 * d) * d - 4) * d + 2, 0))


def _matrix(weights: Callable[[float], Weights], positions: Weights, nodes: int) -> Tensor:
    """Return a row for each position. Nodes past the ends are odd reflections."""
    matrix = np.zeros((len(positions), nodes))
    for row, position in zip(matrix, positions):
        cell = int(np.floor(position))
        for node, weight in zip(NODES + cell, weights(round(position - cell, 9))):
            edge = min(max(node, 0), nodes - 1)
            row[edge] += 2 * weight
            row[2 * edge - node] -= weight
    return torch.from_numpy(matrix).float()


def _fine_positions(cells: int, factor: int, spot: bool) -> Weights:
    return (np.arange(cells * factor) - (factor // 2 if spot else (factor - 1) / 2)) / factor


@cache
def from_nodes(cells: int, factor: int, spot: bool) -> Tensor:
    """Return the matrix that takes the threefold nodes to the fine cells."""
    return _matrix(smooth_weights, 3 * _fine_positions(cells, factor, spot) + 1, 3 * cells)


@cache
def by_cubic(cells: int, factor: int, spot: bool) -> Tensor:
    """Return the matrix that takes the coarse cells to the fine ones, by the peer."""
    return _matrix(cubic_weights, _fine_positions(cells, factor, spot), cells)


@cache
def cell_means(cells: int) -> Tensor:
    """Return the matrix that takes the nodes to the surface's mean over each coarse cell."""
    samples = 36
    return from_nodes(cells, samples, False).reshape(cells, samples, -1).mean(1)
