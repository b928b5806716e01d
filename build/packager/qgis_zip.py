"""The zip for QGIS's "Install from ZIP": the provider, the Python package and a library for each platform."""

from __future__ import annotations

import json
import re
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path

from . import notices
from .commands import run
from .targets import Target, this_machine

PLUGIN = "demshep_qgis"  # not "demshep", which would hide an installed package of that name

_DESCRIBE = """
import demshep, json, sys
print(json.dumps([demshep.library_version(), {job: demshep._options.table_of(job) for job in sys.argv[1:]}]))
"""


def build(source: Path, libraries: Mapping[Target, Path], licences: str, folder: Path) -> Path:
    """Writes the zip into folder. One of the libraries must be this machine's, which is asked for its options."""
    library = {"PYTHONPATH": str(source / "python"), "DEMSHEP_LIBRARY": str(libraries[this_machine()])}
    version, options = json.loads(run(sys.executable, "-B", "-c", _DESCRIBE, *sorted(_jobs(source)), env=library))
    files = _tree(source / "qgis_plugin" / PLUGIN, "") | _tree(source / "python/demshep", "demshep/")
    files |= {f"libraries/{target}/{path.resolve().name}": path.read_bytes() for target, path in libraries.items()}
    files["metadata.txt"] = files["metadata.txt"].replace(b"@VERSION@", version.encode())
    files["options.json"] = json.dumps(options, indent=1).encode()
    files["LICENSE"] = (source / "LICENSE").read_bytes()
    files[notices.FILE_NAME] = licences.encode()
    path = folder / f"demshep-qgis-{version}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(f"{PLUGIN}/{name}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path


def _jobs(source: Path) -> set[str]:
    """Returns the library's jobs that the plugin's algorithms name."""
    code = "".join(path.read_text(encoding="utf-8") for path in (source / "qgis_plugin" / PLUGIN).glob("*.py"))
    return set(re.findall(r'\bjob = "([\w-]+)"', code))


def _tree(folder: Path, prefix: str) -> dict[str, bytes]:
    paths = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {prefix + path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
