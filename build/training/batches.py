"""Examples made ready for the loss, and a pool that uses each several times, since it is slow to make."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from . import interpolation
from .crops import SIDE, Example, Sampler, coarsen
from .network import Cells, Network, at_nodes, prepare

BATCH = 6
PAIRS = 48  # of neighbouring fine rows, and of columns, on which a crop is scored
# The share of a crop's target that a teacher gives. It leaves out detail that nobody could infer, so steps err less.
TAUGHT_SHARE = 0.6
POOL = 300
STEPS_PER_NEW_BATCH = 12


class Batch(NamedTuple):
    """Crops, and the fine heights at some of their rows and columns."""

    cells: Cells
    to_rows: Tensor  # takes nodes to those rows
    to_columns: Tensor
    fine: Tensor
    cubic_height_error: Tensor
    cubic_slope_error: Tensor
    noisy: Tensor  # the indices of the crops that have noise
    terraced: Tensor  # of those in wide terraces
    bounded: list[int]  # and of those that are bare cliffs


def slope_error(miss: Tensor) -> Tensor:
    """Return the mean error of the rises within pairs of rows and columns."""
    across = miss[:, :, 1::2] - miss[:, :, ::2]
    down = miss[:, 1::2] - miss[:, ::2]
    return across.abs().mean((1, 2)) + down.abs().mean((1, 2))


@torch.no_grad()
def teach(teacher: Network, coarse: Tensor, cells: Cells, rng: np.random.Generator) -> Tensor:
    """Return the teacher's nodes for grids that it sees turned at random, whose mean is better than any one of them."""
    flips = [axis for axis in (1, 2) if rng.random() < 0.5]
    swap = (0, 2, 1) if rng.random() < 0.5 else (0, 1, 2)
    turned = coarse.permute(swap).flip(flips).contiguous()
    nodes = teacher(prepare(turned, torch.zeros(len(coarse)), teacher.cells)).flip(flips).permute(swap)
    return torch.where(cells.free > 0, nodes, cells.base)


def make(examples: Sequence[Example], kind: str, teacher: Network | None, rng: np.random.Generator) -> Batch:
    """Prepare examples that share a factor."""
    coarse = torch.from_numpy(np.stack([e.coarse for e in examples]))
    fine = torch.from_numpy(np.stack([e.fine for e in examples]))
    factor = fine.shape[-1] // SIDE
    noise = torch.tensor([float(e.noise) for e in examples])
    cells, holed = prepare(coarse, noise, kind), coarse
    if cells.valid is not None:
        # Voids are given their true nodes, and hide nothing from cubic.
        void = at_nodes(coarse.isnan())
        cells = cells._replace(base=torch.where(void, fine, cells.base), free=cells.free * ~void)
        whole = torch.from_numpy(np.stack([coarsen(e.fine, factor, e.spot) for e in examples]))
        coarse = torch.where(coarse.isnan(), whole, coarse)

    firsts = [rng.choice(SIDE * factor - 1, PAIRS, replace=False) for _ in range(2)]
    rows, columns = (torch.from_numpy((first[:, None] + (0, 1)).ravel()) for first in firsts)
    fine = fine[:, rows][:, :, columns]
    cubic = torch.stack([interpolation.by_cubic(SIDE, factor, e.spot) for e in examples])
    smooth = torch.stack([interpolation.from_nodes(SIDE, factor, e.spot) for e in examples])
    miss = cubic[:, rows] @ coarse @ cubic[:, columns].mT - fine
    # Where cubic is all but exact, the floor keeps one crop from drowning the others.
    floor = 1e-3 + sum(0.03 * coarse.diff(n=2, dim=axis).abs().mean((1, 2)) for axis in (1, 2))
    if teacher is not None:
        lesson = smooth[:, rows] @ teach(teacher, holed, cells, rng) @ smooth[:, columns].mT
        # What is asked at cliffs, on terraces and of noise, the student must find out for itself.
        is_taught = torch.tensor([not (e.bounded or e.terraced or e.noise) for e in examples])
        fine = fine.lerp(lesson, TAUGHT_SHARE * is_taught[:, None, None])
    return Batch(
        cells=cells,
        to_rows=smooth[:, rows],
        to_columns=smooth[:, columns],
        fine=fine,
        cubic_height_error=miss.abs().mean((1, 2)).maximum(floor),
        cubic_slope_error=slope_error(miss).maximum(floor),
        noisy=noise.nonzero()[:, 0],
        terraced=torch.tensor([e.terraced for e in examples]).nonzero()[:, 0],
        bounded=[k for k, e in enumerate(examples) if e.bounded],
    )


class Pool:
    """The latest batches."""

    def __init__(self, sampler: Sampler, teacher: Network | None = None) -> None:
        self.sampler, self.teacher = sampler, teacher
        self.batches = [self._fresh() for _ in range(POOL)]

    def _fresh(self) -> Batch:
        return make(self.sampler.batch(BATCH), self.sampler.cells, self.teacher, self.sampler.rng)

    def draw(self, step: int) -> Batch:
        """Return any batch, and now and then replace the oldest."""
        if step % STEPS_PER_NEW_BATCH == 0:
            self.batches = [*self.batches[1:], self._fresh()]
        return self.batches[self.sampler.rng.integers(POOL)]
