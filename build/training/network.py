"""The network, and the threefold lattice that it makes of coarse cells."""

from __future__ import annotations

from functools import cache

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import conv2d, pixel_shuffle

from . import features, interpolation

CHANNELS = 32
# Each block is a convolution, a ReLU and a convolution, with these rows and columns, added to its input.
BLOCKS = (((1, 3), (3, 1)), ((3, 1), (1, 3))) * 2
LAST_SCALE = 0.1  # the detail is small beside the hidden layers, and so moves slowly
OFFSETS = (-1 / 3, 0, 1 / 3)  # of the lattice's nodes from their cell's centre
# Where the processor lacks bfloat16, its emulation is many times slower than float32.
HAS_BFLOAT16 = bool(torch.cpu._is_avx512_bf16_supported())


@cache
def polynomial_weights(mean_share: float) -> Tensor:
    """Return the convolution of the second differences that, with the cell's plane, is exact on quartics.

    mean_share is 0 for spot heights and 1 for means.
    """
    powers = [(i, j) for i in range(5) for j in range(5 - i)]
    at = np.arange(-2.0, 3)
    seen, missing = [], []
    for i, j in powers:
        x, y = (
            at**k + mean_share * (((at + 0.5) ** (k + 1) - (at - 0.5) ** (k + 1)) / (k + 1) - at**k) for k in (i, j)
        )
        z = y[:, None] * x[None, :]
        xy = (z[2:, 2:] - z[2:, :-2] - z[:-2, 2:] + z[:-2, :-2]) / 4
        seen.append(np.stack([np.diff(z, 2, axis=1)[1:-1], np.diff(z, 2, axis=0)[:, 1:-1], xy]).ravel())
        slope_x, slope_y = (z[2, 3] - z[2, 1]) / 2, (z[3, 2] - z[1, 2]) / 2
        missing.append([u**i * v**j - (z[2, 2] + slope_x * u + slope_y * v) for v in OFFSETS for u in OFFSETS])
    # Of all exact weights, take those that lean most on the cell's own differences.
    freedom = np.tile(np.outer([0.1, 1, 0.1], [0.1, 1, 0.1]).ravel(), 3)
    weights = np.linalg.lstsq(np.array(seen) * freedom, np.array(missing), rcond=1e-10)[0] * freedom[:, None]
    return torch.from_numpy(weights.T.reshape(9, 3, 3, 3)).float()


def _convolution(inputs: int, outputs: int, shape: tuple[int, int]) -> nn.Conv2d:
    return nn.Conv2d(inputs, outputs, shape, padding=(shape[0] // 2, shape[1] // 2), bias=False)


class Network(nn.Module):
    """Has no biases, so that it scales with the heights and is zero on planes."""

    def __init__(self, cells: str) -> None:
        super().__init__()
        self.cells = cells
        self.first = _convolution(4, CHANNELS, (3, 3))
        self.inner = nn.ModuleList(_convolution(CHANNELS, CHANNELS, shape) for shape, _ in BLOCKS)
        self.outer = nn.ModuleList(_convolution(CHANNELS, CHANNELS, shape) for _, shape in BLOCKS)
        self.last = _convolution(CHANNELS, 9, (3, 3))
        nn.init.zeros_(self.last.weight)

    def first_weights(self) -> Tensor:
        """Return weights that cancel constant curvature, so that smooth ground gets no pattern."""
        curvature, step = self.first.weight[:, :3], self.first.weight[:, 3:]
        return torch.cat([curvature - curvature.mean((2, 3), keepdim=True), step], 1)

    def last_weights(self) -> Tensor:
        """Return weights that leave a spot height as it is."""
        weights = self.last.weight * LAST_SCALE
        return weights * (torch.arange(9) != 4)[:, None, None, None] if self.cells == "point" else weights

    def polynomial(self) -> Tensor:
        """Return the fixed weights to which the network adds its detail."""
        return polynomial_weights({"point": 0.0, "mean": 1.0, "auto": 0.5}[self.cells])

    def detail(self, inputs: Tensor, valid: Tensor | None) -> Tensor:
        """Return what the network adds to the nine nodes of each cell. Every layer is 0 at voids and outside."""

        def masked(layer: Tensor) -> Tensor:
            return layer if valid is None else layer * valid

        with torch.autocast("cpu", torch.bfloat16, enabled=self.training and HAS_BFLOAT16):
            hidden = masked(conv2d(inputs, self.first_weights(), padding=1))
            for inner, outer in zip(self.inner, self.outer):
                hidden = masked(hidden + outer(masked(inner(hidden).relu_())))
            return conv2d(hidden, self.last_weights(), padding=1).float()

    def forward(self, z: Tensor) -> Tensor:
        """Return the lattice of each grid in a batch. Its nodes in a void (NaN) mean nothing."""
        inputs, slope_x, slope_y, step = features.describe(z)
        inputs = inputs.contiguous(memory_format=torch.channels_last)
        valid = z.isfinite()[:, None] if z.isnan().any() else None
        u, v = torch.tensor(OFFSETS * 3)[:, None, None], torch.tensor(OFFSETS).repeat_interleave(3)[:, None, None]
        plane = z.nan_to_num()[:, None] + slope_x[:, None] * u + slope_y[:, None] * v
        base = plane + conv2d(inputs[:, :3], self.polynomial(), padding=1)
        detail = self.detail(inputs, valid)
        if self.cells != "mean":
            return pixel_shuffle(base + detail, 3)[:, 0]
        # A mean that was rounded to a step may move by half of it, and any other not at all.
        wanted = detail.mean(1)
        shift = wanted.clamp(-step / 2, step / 2)
        lattice = pixel_shuffle(base + detail + (shift - wanted)[:, None], 3)[:, 0]
        return keep_means(lattice, z + shift) if valid is None else lattice


def keep_means(lattice: Tensor, z: Tensor) -> Tensor:
    """Lift each cell's nodes so that the surface's mean over the cell is its height."""
    rows, columns = z.shape[1:]
    lacking = z - interpolation.cell_means(rows) @ lattice @ interpolation.cell_means(columns).T
    return lattice + _lift(rows) @ lacking @ _lift(columns).T


@cache
def _lift(cells: int) -> Tensor:
    spread = torch.eye(cells).repeat_interleave(3, 0)
    lift: Tensor = spread @ torch.linalg.inv(interpolation.cell_means(cells) @ spread)
    return lift
