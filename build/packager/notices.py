"""The licences of what is linked into the library, which ask to travel with it."""

from __future__ import annotations

import re
from pathlib import Path

from .commands import run

FILE_NAME = "THIRD_PARTY_LICENSES.txt"
_LICENCE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)", re.IGNORECASE)


def collect(source: Path) -> str:
    template = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}"
    lines = run("go", "list", "-deps", "-f", template, "./capi", cwd=source).splitlines()
    modules = {name: Path(folder) for name, _, folder in (line.partition("\t") for line in sorted(lines) if line)}
    go = Path(run("go", "env", "GOROOT", cwd=source).strip())
    parts = ["libdemshep holds code and data from the following projects."]
    # Homebrew keeps Go's licence one folder up.
    for name, folder in {"Go": go if (go / "LICENSE").exists() else go.parent, **modules}.items():
        files = sorted(path for path in folder.iterdir() if path.is_file() and _LICENCE.match(path.name))
        if not files:
            raise SystemExit(f"{name} has no licence file in {folder}, so the library cannot be passed on with it")
        parts += [f"==== {name}: {path.name}\n\n{path.read_text(encoding='utf-8').strip()}" for path in files]
    return "\n\n".join(parts) + "\n"
