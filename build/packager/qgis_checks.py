"""Checks the QGIS zip in the machine's own QGIS, on any system, with a profile that is thrown away."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

import numpy as np

from .commands import run, say
from .qgis_zip import PLUGIN

_SIDE = 24
_HEADER = f"ncols {_SIDE}\nnrows {_SIDE}\nxllcorner 440000\nyllcorner 4120000\ncellsize 30"


def find_qgis_process() -> str | None:
    path = shutil.which("qgis_process")
    # Debian's wrapper around qgis_process passes a flag that the program rejects.
    return path and (shutil.which(f"{path}.bin") or path)


def check(plugin_zip: Path, work: Path) -> None:
    program = find_qgis_process()
    if program is None:
        raise SystemExit("qgis_process is not on PATH, so the QGIS zip cannot be tried")
    shutil.unpack_archive(plugin_zip, work / "profiles/default/python/plugins")
    environment = {"QGIS_CUSTOM_CONFIG_PATH": str(work), "QT_QPA_PLATFORM": "offscreen", "PROJ_NETWORK": "OFF"}
    environment["PYTHONPATH"] = os.environ.get("PYTHONPATH", "")  # on which conda's QGIS has its bindings
    coarse = work / "coarse.asc"
    fine = work / "fine.xyz"
    np.savetxt(coarse, _plane(1), header=_HEADER, comments="")
    run(program, "plugins", "enable", PLUGIN, env=environment)
    run(program, "run", "demshep:resample", "--", f"INPUT={coarse}", "FACTOR=2", f"OUTPUT={fine}", env=environment)
    if not np.allclose(np.loadtxt(fine, usecols=2), _plane(2).ravel(), rtol=0, atol=0.01):
        raise SystemExit(f"{plugin_zip.name} did not give a plane back in {program}")
    say(f"{plugin_zip.name} resamples a DEM in {program}")


def _plane(factor: int) -> np.typing.NDArray[np.float64]:
    """Returns the heights of a plane whose cells are each split factor times along both axes."""
    centres = (np.arange(_SIDE * factor, dtype=np.float64) + 0.5) / factor - 0.5
    return np.add.outer(1000 + 5 * centres, 10 * centres)
