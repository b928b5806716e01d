"""The network, and the threefold lattice that it makes of coarse cells."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import conv2d, pixel_shuffle

from . import features, interpolation, water

OFFSETS = (-1 / 3, 0, 1 / 3)  # of the nodes from their cell's centre
MEAN_SHARE = {"point": 0.0, "mean": 1.0, "auto": 0.5, "noise": 0.5}
LAST_SCALE = 0.1  # the detail is small beside the hidden layers, and so moves slowly
# How many nodes beside a shore the network may move. Keeping a shore cell's mean takes more room.
SHORE_NODES = {"auto": 1, "noise": 1, "point": 1, "mean": 2}
# Where the processor lacks bfloat16, its emulation is many times slower than float32.
HAS_BFLOAT16 = bool(torch.cpu._is_avx512_bf16_supported())
CHANNELS = 32
# Each block is a convolution, a ReLU and a convolution, with these rows and columns, added to the trunk.
BLOCKS = (((1, 3), (3, 1)), ((3, 1), (1, 3))) * 2
# How far apart each block's taps lie. Telling noise from relief takes a wider view.
DILATIONS = {"auto": (1, 1, 1, 1), "point": (1, 1, 1, 1), "mean": (1, 1, 1, 1), "noise": (1, 2, 2, 1)}
# The last layer's outputs by the node that they give. The middle one comes last, since spot heights do not need it.
NODE_OF_OUTPUT = (0, 1, 2, 3, 5, 6, 7, 8, 4)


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


class Cells(NamedTuple):
    """A batch of coarse grids, with all that follows from them without the network."""

    z: Tensor  # with 0 at voids
    valid: Tensor | None  # None if there are no voids
    inputs: Tensor
    step: Tensor
    base: Tensor  # the nodes to which the network adds its detail
    free: Tensor  # 1 at the nodes that it may move, and 0 in water


def prepare(z: Tensor, noise: Tensor, cells: str) -> Cells:
    """Describe grids that have NaN at voids, for the network of one kind of cells."""
    inputs, slope_x, slope_y, step = features.describe(z, noise)
    across = torch.tensor(OFFSETS * 3)[:, None, None]
    down = torch.tensor(OFFSETS).repeat_interleave(3)[:, None, None]
    curve = conv2d(inputs[:, :3], polynomial_weights(MEAN_SHARE[cells]), padding=1)
    relief = pixel_shuffle(slope_x[:, None] * across + slope_y[:, None] * down + curve, 3)[:, 0]
    lakes = [water.find(grid) for grid in z.numpy()]
    held = np.stack([water.held_nodes(grid, lake, SHORE_NODES[cells]) for grid, lake in zip(z.numpy(), lakes)])
    free = torch.from_numpy(~held).float()
    return Cells(
        z=z.nan_to_num(),
        valid=z.isfinite()[:, None] if z.isnan().any() else None,
        inputs=inputs.contiguous(memory_format=torch.channels_last),
        step=step * torch.from_numpy(~np.stack(lakes)),
        base=at_nodes(z.nan_to_num()) + relief * free,
        free=free,
    )


def at_nodes(values: Tensor) -> Tensor:
    """Give each cell's value to its nine nodes."""
    return values.repeat_interleave(3, 1).repeat_interleave(3, 2)


def _convolution(inputs: int, outputs: int, shape: tuple[int, int], dilation: int = 1) -> nn.Conv2d:
    padding = (shape[0] // 2 * dilation, shape[1] // 2 * dilation)
    return nn.Conv2d(inputs, outputs, shape, padding=padding, dilation=dilation, bias=False)


class Network(nn.Module):
    """Has no biases, so that it scales with the heights and is zero on planes."""

    def __init__(self, cells: str) -> None:
        super().__init__()
        self.cells = cells
        self.first = _convolution(features.INPUTS, CHANNELS, (3, 3))
        self.inner, self.outer = nn.ModuleList(), nn.ModuleList()
        for (inner, outer), dilation in zip(BLOCKS, DILATIONS[cells]):
            self.inner.append(_convolution(CHANNELS, CHANNELS, inner, dilation))
            self.outer.append(_convolution(CHANNELS, CHANNELS, outer, dilation))
        self.last = _convolution(CHANNELS, 9, (3, 3))
        nn.init.normal_(self.last.weight, std=1e-4)
        self.is_curvature = (torch.arange(features.INPUTS) <= features.XY)[:, None, None]

    def first_weights(self) -> Tensor:
        """Return weights that cancel constant curvature, so that smooth ground gets no pattern."""
        weights = self.first.weight
        return weights - weights.mean((2, 3), keepdim=True) * self.is_curvature

    def last_weights(self) -> Tensor:
        """Return weights that leave a spot height as it is."""
        weights = self.last.weight * LAST_SCALE
        return weights * (torch.tensor(NODE_OF_OUTPUT) != 4)[:, None, None, None] if self.cells == "point" else weights

    def detail(self, inputs: Tensor, valid: Tensor | None) -> Tensor:
        """Return what the network adds to the nine nodes of each cell. Every layer is 0 at voids and outside."""

        def masked(layer: Tensor) -> Tensor:
            return layer if valid is None else layer * valid

        with torch.autocast("cpu", torch.bfloat16, enabled=self.training and HAS_BFLOAT16):
            trunk = masked(conv2d(inputs, self.first_weights(), padding=1))
            for inner, outer in zip(self.inner, self.outer):
                trunk = masked(trunk + outer(masked(inner(trunk).relu_())))
            by_node = self.last_weights()[torch.tensor(NODE_OF_OUTPUT).argsort()]
            return conv2d(trunk, by_node, padding=1).float()

    def forward(self, cells: Cells, lift: bool = True) -> Tensor:
        """Return the nodes of each grid. Those in a void mean nothing."""
        detail = self.detail(cells.inputs, cells.valid)
        batch, _, rows, columns = detail.shape
        by_place = detail.view(batch, 3, 3, rows, columns).permute(0, 3, 1, 4, 2).reshape(cells.base.shape)
        nodes = torch.addcmul(cells.base, by_place, cells.free)
        if self.cells != "mean" or not lift:
            return nodes
        # A mean that was rounded to a step may move by half of it, and any other not at all.
        shift = detail.mean(1).clamp(-cells.step / 2, cells.step / 2)
        return keep_means(nodes, cells.z + shift, cells)


def keep_means(nodes: Tensor, means: Tensor, cells: Cells) -> Tensor:
    """Lift each cell's free nodes so that the surface has the given mean over the cell."""
    rows, columns = means.shape[1:]
    valid = 1 if cells.valid is None else cells.valid[:, 0]
    free_share = _cell_sums(cells.free).clamp(min=1) / 9

    def lifted(by: Tensor) -> Tensor:
        return torch.addcmul(nodes, at_nodes(by * valid / free_share), cells.free)

    # The second lift is not exact beside water. The first leaves it little to do, or the network would abuse that.
    nodes = lifted(means - _cell_sums(nodes) / 9)
    lacking = means - interpolation.cell_means(rows) @ nodes @ interpolation.cell_means(columns).T
    return lifted(_lift(rows) @ (lacking * valid) @ _lift(columns).T)


def _cell_sums(nodes: Tensor) -> Tensor:
    batch, rows, columns = nodes.shape
    return nodes.view(batch, rows // 3, 3, columns).sum(2).view(batch, rows // 3, columns // 3, 3).sum(3)


@cache
def _lift(cells: int) -> Tensor:
    """Return the matrix that takes what each cell's mean lacks to how far its nodes must rise."""
    lift: Tensor = torch.linalg.inv(interpolation.cell_means(cells) @ torch.eye(cells).repeat_interleave(3, 0))
    return lift
