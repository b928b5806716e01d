"""Run a job of the library's table on files."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from . import _native
from ._hosts import new_host
from ._options import Path, native_settings


class Result(NamedTuple):
    """What a job made or found."""

    value: Any  # its JSON, decoded
    text: str  # what the command prints on standard output


def run(job: str, operands: Sequence[Path], options: Mapping[str, Any], monitor: _native.Monitor) -> Result:
    """Do what the command of the same name does. The library checks the operands and the options."""
    names = _native.text_list([_native.text(name).decode() for name in operands])
    value, text = _native.job("run", new_host(), _native.text(job), names, native_settings(options), monitor)
    return Result(json.loads(value), text)
