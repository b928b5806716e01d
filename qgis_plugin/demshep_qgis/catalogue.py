"""The library's tables of options, which the packaging copies to options.json so that QGIS starts without it."""

from __future__ import annotations

import functools
import json
from pathlib import Path
from typing import NamedTuple

# Stored models hold a choice by its position, and tests/released by its label.
_CHOICE_LABELS = {
    "point": "Heights at their centres (point)",
    "mean": "Means over their areas (mean)",
    "min": "Lowest heights, which keeps channels (min)",
    "max": "Highest heights, which keeps levees (max)",
    "always": "Always, with a 2D CRS taken to mean its ellipsoid",
    "dzdx": "dz/dx",
    "dzdy": "dz/dy",
}


class Option(NamedTuple):
    """One row of a table. ``kind`` is the type of its value, as core/internal/option/kind.go lists them."""

    name: str  # as Python spells it
    label: str
    help: str
    kind: str
    group: str = ""
    value: str = ""  # what it takes, such as "W,H"
    choices: tuple[str, ...] = ()
    default: str = ""

    def choice_label(self, word: str) -> str:
        if (self.name, word) == ("cells", "auto"):
            return "Unknown (auto)"
        return _CHOICE_LABELS.get(word) or sentence(word.replace("-", " "))


@functools.cache
def options_of(job: str) -> dict[str, Option]:
    """Returns the options of one of the library's jobs, by name and in the order of its table."""
    tables = json.loads(Path(__file__).with_name("options.json").read_text(encoding="utf-8"))
    options = (
        Option(
            name=row["name"].replace("-", "_"),
            label=row["label"],
            help=row["help"],
            kind=row["kind"],
            group=row["group"],
            value=row["value"],
            choices=tuple(row["choices"] or ()),
            default=row["default"],
        )
        for row in tables[job]
    )
    return {option.name: option for option in options}


def parameter_id(option_name: str) -> str:
    """Returns the id of an option's parameter. The cell size goes by the id that QGIS's own algorithms give it."""
    return "TARGET_RESOLUTION" if option_name == "resolution" else option_name.upper()


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
