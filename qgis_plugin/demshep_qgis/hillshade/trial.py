"""Finds out at once what would keep a hillshade from being drawn, since a renderer has nobody to tell."""

from __future__ import annotations

import re

from qgis.core import QgsProcessingException

from .. import engine
from ..catalogue import options_of
from ..layers import Source


def try_out(request: Source) -> list[str]:
    """Shades one cell, and returns the library's warnings or raises its error."""
    demshep = engine.load()
    warnings: list[str] = []

    def hear(level: str, text: str) -> None:
        if level == "warning":
            warnings.append(_labelled(text))

    try:
        with demshep._plan.Plan.open(request.name, {**request.options, "product": "hillshade"}, log=hear) as plan:
            plan.fill(demshep._plan.Window(0, 0, 1, 1), log=hear)
    except demshep.Error as error:
        raise QgsProcessingException(_labelled(str(error))) from None
    return warnings


def _labelled(message: str) -> str:
    options = options_of("derive")
    return re.sub(r"`(\w+)`", lambda name: f"“{options[name[1]].label}”" if name[1] in options else name[0], message)
