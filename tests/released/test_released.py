"""What has been released stays, and nothing joins it by accident.

released.txt lists the latest release's names, and is only ever added to, at a release. added.txt lists those that have
come since. To accept new ones, run this test with DEMSHEP_ACCEPT_NAMES=1, and read what it wrote.
"""

import inspect
import json
import os
import re
import subprocess
from pathlib import Path

import demshep
import pytest
from demshep import _options
from demshep.xarray import _accessor

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


def printed(*command, **keywords):
    return subprocess.check_output(list(map(str, command)), text=True, cwd=ROOT, **keywords)


def go_names():
    return printed("go", "run", HERE / "goapi", "./core/...").splitlines()


def c_names(library):
    header = re.sub(r"/\*.*?\*/", "", (ROOT / "capi/demshep.h").read_text(), flags=re.S)
    yield from re.findall(r"#define (DEMSHEP_\w+ \d+)", header)
    yield from re.findall(r"DEMSHEP_\w+ = \d+", header)
    for declaration in re.findall(r"^(?:DEMSHEP_API|typedef)[^;{]*(?:{.*?}[^;]*)?;", header, flags=re.S | re.M):
        yield " ".join(declaration.split())
    yield from ("symbol " + line.split()[-1] for line in printed("nm", "-D", "--defined-only", library).splitlines())


def parameters(name, function):
    yield name
    for position, p in enumerate(inspect.signature(function).parameters.values()):
        place = position if p.kind <= p.POSITIONAL_OR_KEYWORD else "keyword"
        yield f"{name} {place} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")


def python_names():
    for name, thing in {**{name: getattr(demshep, name) for name in demshep.__all__}, "da": _accessor.Accessor}.items():
        if not isinstance(thing, type):
            yield from parameters(name, thing)
        elif issubclass(thing, Exception):
            yield from (f"{name} is {base.__name__}" for base in thing.__mro__[1:-3])
        else:
            # A pickle finds its class by module and name.
            yield f"{name} in {thing.__module__}"
            yield from (f"{name} field {i} {field}" for i, field in enumerate(getattr(thing, "_fields", ())))
            for member in vars(thing):
                if not member.startswith("_") or member in ("__init__", "__call__"):
                    value = getattr(thing, member)
                    yield from parameters(f"{name}.{member}", value) if callable(value) else [f"{name}.{member}"]
    for name, keywords in vars(_options).items():
        if name.endswith("Options"):
            yield from (f"{name} takes {key}" for key in keywords.__annotations__)


def command_names(desk):
    # The help lists a command for each row of the table of jobs.
    listed = desk.run("--help").stdout.partition("Available Commands:")[2].partition("\nFlags:")[0]
    for command in set(re.findall(r"^  (\S+)", listed, flags=re.M)) - {"help"}:
        flags = desk.run(command, "--help").stdout.partition("\nFlags:")[2]
        yield from (f"{command} {flag}" for flag in re.findall(r"^(?:  -\w, | {6})(--[a-z-]+)", flags, flags=re.M))
    for option in demshep.list_options():
        yield from (f"option {option.name} takes {choice}" for choice in option.choices or ["a value"])


def keys(path, value):
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield f"{path}.{key}"
        for item in inner if isinstance(inner, list) else [inner]:
            yield from keys(f"{path}.{key}", item)


def json_names(desk):
    dem, other = desk.write("dem.tif", desk.rough(90, 90)), desk.write("other.tif", desk.rough(90, 90) + 1)
    for command in (("compare", dem, other), ("assess", dem, "--factor", 2)):
        yield from keys(command[0], json.loads(desk.run(*command, "--json", "-").stdout))


def driver_names(library):
    plugins = {**os.environ, "GDAL_DRIVER_PATH": str(library.parent / "gdalplugins")}
    return re.findall(r'<Option name="(\w+)"', printed("gdalinfo", "--format", "DEMSHEP", env=plugins))


def qgis_names(qgis):
    for algorithm in qgis.algorithms():
        for name, parameter in qgis.describe(algorithm).items():
            yield f"{algorithm} {name}"
            yield from (f"{algorithm} {name} {i} is {choice}" for i, choice in enumerate(parameter["choices"] or ()))


@pytest.mark.parametrize("interface", ["go", "c", "python", "command", "json", "driver", "qgis"])
def test_released_names_stay_and_new_ones_are_meant(interface, request):
    lister = globals()[f"{interface}_names"]
    fixtures = map(request.getfixturevalue, inspect.signature(lister).parameters)
    now = {f"{interface}: {name}".strip() for name in lister(*fixtures)}
    released, added = ((HERE / name).read_text().splitlines() for name in ("released.txt", "added.txt"))
    released, own = ({line for line in lines if line.startswith(f"{interface}:")} for lines in (released, added))
    if os.environ.get("DEMSHEP_ACCEPT_NAMES"):
        (HERE / "added.txt").write_text("".join(f"{line}\n" for line in sorted({*added} - own | now - released)))
        own = now - released
    assert released
    # A parameter that gains a default still takes every call that it took.
    kept = now | {name.partition("=")[0] for name in now if interface == "python"}
    assert sorted(released - kept) == [], "these have been released, and must keep working"
    assert now - released == own, "these differ from added.txt"
