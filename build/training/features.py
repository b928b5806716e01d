"""What the network sees of the coarse cells. core/internal/refine computes the same."""

from __future__ import annotations

from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn.functional import pad

STEP_REACH = 4
TREND_REACH = 2
ROUNDING = 2.0**-21  # a difference below this share of the height is the rounding of a float32
LARGEST_LONE_STEP = 3.3  # a metre in feet; between just two levels, anything higher is a cliff
FAR = 1e30
NOISE_PER_ROUGHNESS = 2  # the most noise that the network is told of, so that smooth ground is left alone
# The network's inputs, in order.
XX, YY, XY, LEAN_X, LEAN_Y, ROUGHNESS, STEP, NOISE = range(8)
INPUTS = 8


def _slide(values: Tensor, axis: int, size: int) -> Tensor:
    """Return the greatest of each run of size values."""
    width = 1
    while width < size:
        shift = min(width, size - width)
        length = values.shape[axis] - shift
        values = torch.maximum(values.narrow(axis, 0, length), values.narrow(axis, shift, length))
        width += shift
    return values


def _greatest(values: Tensor, reach: int) -> Tensor:
    """Return the greatest value within reach of each cell. NaN does not count."""
    values = pad(values.nan_to_num(-FAR), (reach,) * 4, value=-FAR)
    return _slide(_slide(values, -1, 2 * reach + 1), -2, 2 * reach + 1)


def _shared_rise(z: Tensor) -> Tensor:
    """Return the rise along the rows that all neighbours near each cell share: the least, if they agree in sign."""
    rises = pad(z, (TREND_REACH,) * 4, value=torch.nan).diff(dim=-1)
    extremes = _slide(
        _slide(torch.stack([rises, -rises]).nan_to_num(-FAR), -1, 2 * TREND_REACH), -2, 2 * TREND_REACH + 1
    )
    return extremes[0].clamp(max=0) - extremes[1].clamp(max=0)


def height_step(z: Tensor, differences: Tensor) -> Tensor:
    """Return the step of which all differences nearby are multiples, or 0 where there is none."""
    sizes = differences.abs()
    real = torch.where(sizes > ROUNDING * z.abs()[:, None], sizes, FAR)
    step = -_greatest(-real.amin(1), STEP_REACH)
    multiples = sizes / step[:, None]
    misfit = _greatest((multiples - multiples.round()).abs().amax(1), 1)
    two_levels = _greatest(z, STEP_REACH) + _greatest(-z, STEP_REACH) < 1.5 * step
    return torch.where(two_levels & (step > LARGEST_LONE_STEP), 0, step * (2 - 20 * misfit).clamp(0, 1))


class Features(NamedTuple):
    """What is known of each cell. All of it is 0 at a void."""

    inputs: Tensor  # of the network
    slope_x: Tensor
    slope_y: Tensor
    step: Tensor


def describe(z: Tensor, noise: Tensor) -> Features:
    """Describe a batch of grids, with NaN at voids, and the stated noise of each."""
    around, trend_x, trend_y = pad(z, (1,) * 4, value=torch.nan), _shared_rise(z), _shared_rise(z.mT).mT

    def rise(i: int, j: int) -> Tensor:
        """Return the rise to a neighbour. A missing one continues the shared trend."""
        found = around[:, 1 + j : 1 + j + z.shape[1], 1 + i : 1 + i + z.shape[2]] - z
        return torch.where(found.isnan(), i * trend_x + j * trend_y, found).masked_fill(z.isnan(), 0)

    left, right, up, down = rise(-1, 0), rise(1, 0), rise(0, -1), rise(0, 1)
    xx, yy, xy = left + right, up + down, (rise(1, 1) - rise(-1, 1) - rise(1, -1) + rise(-1, -1)) / 4
    across, along = pad(xx, (1, 1)).diff(dim=-1).abs(), pad(yy, (0, 0, 1, 1)).diff(dim=-2).abs()
    roughness = (across[:, :, :-1] + across[:, :, 1:] + along[:, :-1] + along[:, 1:]).masked_fill(z.isnan(), 0)
    step = height_step(z, torch.stack([right, down, xx, yy], 1)).masked_fill(z.isnan(), 0)
    slope_x, slope_y = (right - left) / 2, (down - up) / 2
    # All but the second differences fade with the roughness, and so are 0 on planes and paraboloids.
    fade = roughness / (roughness + slope_x.abs() + slope_y.abs() + 1 / FAR)
    told = noise[:, None, None].minimum(NOISE_PER_ROUGHNESS * roughness)
    inputs = [xx, yy, xy, fade * slope_x, fade * slope_y, roughness / 4, step.minimum(roughness), told]
    return Features(torch.stack(inputs, 1), slope_x, slope_y, step)
