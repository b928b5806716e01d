"""The files that core/internal/refine embeds and is tested against."""

from __future__ import annotations

import struct
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import pad

from . import synthetic
from .network import DILATIONS, MEAN_SHARE, NODE_OF_OUTPUT, Network, polynomial_weights, prepare
from .pruning import GROUP

PROOF_WIDTH, PROOF_HEIGHT = 40, 34
PROOF_NOISE = 0.25


def _layer(sources: dict[int, Tensor], residual: int = 0, rectified: bool = False, dilation: int = 1) -> bytes:
    """Pack the convolutions of some earlier layers, which are added up. Layer 0 is the network's inputs."""
    groups = len(next(iter(sources.values()))) // GROUP
    packed = struct.pack("<3i", groups, residual, rectified)
    for group in range(groups):
        taps = []
        for source, weights in sources.items():
            own = weights[GROUP * group : GROUP * (group + 1)]
            rows, columns = own.shape[2:]
            for channel, row, column in own.any(0).nonzero().tolist():
                place = source, channel, dilation * (column - columns // 2), dilation * (row - rows // 2)
                taps.append(struct.pack(f"<4b{GROUP}f", *place, *own[:, channel, row, column].tolist()))
        packed += struct.pack("<i", len(taps)) + b"".join(taps)
    return packed


@torch.no_grad()
def write_weights(network: Network, path: Path) -> None:
    """Write a count of layers, and then each layer, all little-endian.

    A layer is three int32: its groups of four outputs, the layer that is added to it or 0, and whether a ReLU follows.
    Each group is then a count of taps as an int32. A tap is four int8 (the layer and channel that it reads, and its
    offset in columns and rows) and a float32 weight for each of the group's outputs.
    """
    layers = [_layer({0: network.first_weights()})]
    for inner, outer, dilation in zip(network.inner, network.outer, DILATIONS[network.cells]):
        trunk = len(layers)
        layers.append(_layer({trunk: inner.weight}, rectified=True, dilation=dilation))
        layers.append(_layer({trunk + 1: outer.weight}, residual=trunk, dilation=dilation))

    def whole_groups(weights: Tensor) -> Tensor:
        return pad(weights, (0, 0, 0, 0, 0, 0, 0, -len(weights) % GROUP))

    detail = network.last_weights()
    if network.cells == "mean":
        detail = torch.cat([detail, detail.mean(0, keepdim=True)])  # how far the cell's mean would move
    polynomial = polynomial_weights(MEAN_SHARE[network.cells])[list(NODE_OF_OUTPUT)]
    polynomial = polynomial * (polynomial.abs() > 1e-9)  # the rest is the rounding of a 0
    layers.append(_layer({len(layers): whole_groups(detail), 0: whole_groups(polynomial)}))
    path.write_bytes(struct.pack("<i", len(layers)) + b"".join(layers))


@torch.no_grad()
def write_proof(network: Network, path: Path) -> None:
    """Write made-up heights with terraces, a lake, a wall and voids, and PyTorch's nine nodes for each, as float32."""
    rng, side = np.random.default_rng(1), PROOF_WIDTH
    z = 0.03 * synthetic.hills(rng, side, 1) + rng.normal(0, 0.3, (side, side)).astype(np.float32)
    z[:11] = np.round(z[:11])
    z[:7, 24:] = np.arange(side - 24) // 7
    z[14:, 18:] += 30
    z[22:31, 3:14] = z[25, 14:20] = -9
    z[4, 7] = z[13:16, 5:10] = z[26, 3] = np.nan
    z = z[:PROOF_HEIGHT]
    noise = torch.tensor([PROOF_NOISE if network.cells == "noise" else 0.0])
    nodes = network(prepare(torch.from_numpy(z)[None], noise, network.cells), lift=False)[0].numpy()
    path.write_bytes(z.astype("<f4").tobytes() + nodes.astype("<f4").tobytes())
