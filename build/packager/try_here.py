"""Tries packages that were built elsewhere on this machine, be it Linux, Windows or a Mac.

Run `python -m packager.try_here FOLDER PACKAGE...` in build/. It needs numpy, and what a user of each package needs.
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from . import c_checks, qgis_checks, wheel_checks
from .python_packages import version_in
from .targets import this_machine

CHECKOUT = Path(__file__).resolve().parents[2]


def main() -> None:
    target = this_machine()
    version = version_in(CHECKOUT)
    patterns = {
        "c": f"demshep-{version}-{target}.*",
        "wheel": f"demshep-{version}-py3-none-{target.wheel_tag}.whl",
        "sdist": f"demshep-{version}.tar.gz",
        "qgis": f"demshep-qgis-{version}.zip",
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="what build/package made")
    parser.add_argument("packages", nargs="+", choices=list(patterns))
    arguments = parser.parse_args()
    for kind in arguments.packages:
        found = list(arguments.folder.resolve().glob(patterns[kind]))
        if len(found) != 1:
            raise SystemExit(f"{arguments.folder} should hold one {patterns[kind]}, and holds {len(found)}")
        with tempfile.TemporaryDirectory(prefix="demshep-") as work:
            if kind == "c":
                c_checks.check(CHECKOUT, found[0], target, [], Path(work))
            elif kind == "qgis":
                qgis_checks.check(found[0], Path(work))
            else:
                wheel_checks.install_and_try(found[0], Path(work))


if __name__ == "__main__":
    main()
