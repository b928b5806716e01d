"""The files that core/internal/refine embeds and is tested against."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import torch

from . import synthetic
from .network import LAST_SCALE, Network

PROOF_WIDTH, PROOF_HEIGHT = 26, 22


@torch.no_grad()
def write_weights(network: Network, path: Path) -> None:
    """Write each convolution as four int32 (outputs, inputs, rows, columns) and its float32, little-endian."""
    blocks = [layer.weight for pair in zip(network.inner, network.outer) for layer in pair]
    with path.open("wb") as file:
        for weights in (network.polynomial(), network.first_weights(), *blocks, network.last_weights()):
            file.write(np.array(weights.shape, "<i4").tobytes())
            file.write(weights.numpy().astype("<f4").tobytes())


@torch.no_grad()
def read_weights(network: Network, path: Path) -> None:
    """Give a network the weights that write_weights wrote."""
    data, blocks = path.read_bytes(), [layer.weight for pair in zip(network.inner, network.outer) for layer in pair]
    for weights in (network.polynomial().clone(), network.first.weight, *blocks, network.last.weight):
        values = np.frombuffer(data, "<f4", weights.numel(), offset=16)
        weights.copy_(torch.from_numpy(values.copy()).view(weights.shape))
        data = data[16 + values.nbytes :]
    network.last.weight /= LAST_SCALE


@torch.no_grad()
def write_proof(network: Network, path: Path) -> None:
    """Write made-up heights with terraces, a wall and voids, and PyTorch's nine nodes for each, as float32."""
    rng = np.random.default_rng(1)
    z = 0.03 * synthetic.hills(rng, 30, 1) + rng.normal(0, 0.3, (30, 30)).astype(np.float32)
    z[:11] = np.round(z[:11])
    z[14:, 18:] += 30
    z[4, 7] = z[13:16, 5:10] = np.nan
    z = z[:PROOF_HEIGHT, :PROOF_WIDTH]
    lattice = network(torch.from_numpy(z)[None])[0].numpy()
    path.write_bytes(z.astype("<f4").tobytes() + lattice.astype("<f4").tobytes())
