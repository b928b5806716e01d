"""Train the four networks on a folder of DEMs, and write them where the library embeds them from."""

from __future__ import annotations

import argparse
import copy
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from . import crops, export, fit, score
from .batches import Pool
from .network import Network

PACKAGE = Path(__file__).resolve().parents[2] / "core" / "internal" / "refine"
WHOLE_RATE, PRUNING_RATE = 0.002, 0.0015


class Plan(NamedTuple):
    """How one network is made. It is trained whole, and is then pruned while its whole self teaches it."""

    whole_steps: int
    pruning_steps: int
    taps: int  # that stay; each costs the library four multiplications for every cell


# The network that is not told what cells are comes first, and the others start from it.
PLANS = {
    "auto": Plan(whole_steps=70_000, pruning_steps=90_000, taps=2950),
    "mean": Plan(whole_steps=40_000, pruning_steps=43_000, taps=2950),
    "point": Plan(whole_steps=22_000, pruning_steps=26_000, taps=2750),
    # Its wider halo takes time, which fewer taps win back.
    "noise": Plan(whole_steps=6_000, pruning_steps=30_000, taps=2550),
}


def arguments() -> argparse.Namespace:
    """Parse the command line."""
    parser = argparse.ArgumentParser(prog="build/train", description=__doc__)
    parser.add_argument("folder", type=Path, help="fine DEMs, in any format that GDAL reads")
    parser.add_argument("--hold-out", nargs="+", default=[], metavar="PREFIX", help="score on these DEMs, not train")
    parser.add_argument("--length", type=float, default=1, help="scale the count of steps (1 takes some hours)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--output", type=Path, default=PACKAGE, help="the folder for weights/ and testdata/")
    parsed = parser.parse_args()
    if not parsed.folder.is_dir():
        parser.error(f"{parsed.folder} is not a folder; give one that holds DEMs")
    return parsed


def main() -> None:
    """Train, score and write each network in turn."""
    given = arguments()
    dems = crops.read_folder(given.folder)
    held_out = [dem for dem in dems if dem.name.startswith(tuple(given.hold_out))]
    dems = [dem for dem in dems if not dem.name.startswith(tuple(given.hold_out))]
    if not any(min(dem.z.shape) >= crops.SIDE * max(crops.FACTORS) for dem in dems):
        raise SystemExit(f"{given.folder} has no DEM of {crops.SIDE * max(crops.FACTORS)} cells a side to train on")
    for folder in ("weights", "testdata"):
        (given.output / folder).mkdir(parents=True, exist_ok=True)

    # One thread adds up in one order, which makes a run repeatable.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(given.seed)
    rng = np.random.default_rng(given.seed)
    first = None
    for cells, plan in PLANS.items():
        sampler = crops.Sampler(dems, cells, rng)
        teacher = Network(cells)
        if first is not None:
            teacher.load_state_dict(first.state_dict())
        fit.fit(teacher, Pool(sampler), math.ceil(plan.whole_steps * given.length), WHOLE_RATE)
        first = first or teacher
        network = copy.deepcopy(teacher)
        pruning_steps = math.ceil(plan.pruning_steps * given.length)
        fit.fit(network, Pool(sampler, teacher), pruning_steps, PRUNING_RATE, plan.taps)
        export.write_weights(network, given.output / "weights" / f"{cells}.bin")
        export.write_proof(network, given.output / "testdata" / f"{cells}.bin")
        if held_out:
            score.report(network, held_out)


if __name__ == "__main__":
    main()
