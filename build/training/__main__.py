"""Train the three networks on a folder of DEMs, and write them where the library embeds them from."""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import torch

from . import crops, export, fit, score
from .network import Network

PACKAGE = Path(__file__).resolve().parents[2] / "core" / "internal" / "refine"
# Steps and peak rate. The network that is not told what cells are comes first, and the others start from it.
SCHEDULE = {"auto": (18_000, 0.002), "mean": (8_000, 0.0015), "point": (6_000, 0.0015)}


def arguments() -> argparse.Namespace:
    """Parse the command line."""
    parser = argparse.ArgumentParser(prog="build/train", description=__doc__)
    parser.add_argument("folder", type=Path, help="fine DEMs, in any format that GDAL reads")
    parser.add_argument("--hold-out", nargs="+", default=[], metavar="PREFIX", help="score on these DEMs, not train")
    parser.add_argument("--length", type=float, default=1, help="scale the count of steps (1 takes 15 to 90 minutes)")
    parser.add_argument("--resume", nargs="+", choices=SCHEDULE, help="train only these, on from the embedded weights")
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
    if not dems:
        raise SystemExit(f"{given.folder} has no DEM of {crops.SIDE * max(crops.FACTORS)} cells a side to train on")
    for folder in ("weights", "testdata"):
        (given.output / folder).mkdir(parents=True, exist_ok=True)

    # One thread adds up in one order, which makes a run repeatable.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(given.seed)
    rng, first = np.random.default_rng(given.seed), None
    for cells, (steps, rate) in SCHEDULE.items():
        network = Network(cells)
        if given.resume and cells not in given.resume:
            continue
        if given.resume:
            export.read_weights(network, PACKAGE / "weights" / f"{cells}.bin")
        elif first is not None:
            network.load_state_dict(first.state_dict())
        fit.fit(network, crops.Sampler(dems, cells, rng), max(1, round(steps * given.length)), rate)
        first = first or network
        export.write_weights(network, given.output / "weights" / f"{cells}.bin")
        export.write_proof(network, given.output / "testdata" / f"{cells}.bin")
        if held_out:
            score.report(network, held_out)


if __name__ == "__main__":
    main()
