"""Say what Python itself finds doubtful, to the listeners that hear the library."""

from __future__ import annotations

import logging
import sys
import warnings
from typing import Literal

from ._errors import DemshepWarning, UsageError
from ._native import Log

Level = Literal["note", "warning"]


def unheard(_level: str, _text: str) -> None:
    """Drop what a plan says, where another plan says it too."""


class Messages:
    """A ``log`` that passes each text on once, however many plans and layers one call of the user's takes.

    Without the user's ``log``, notes go to logging, and warnings are issued on leaving the ``with`` statement.
    """

    def __init__(self, log: Log | None) -> None:
        if not (log is None or callable(log)):
            raise UsageError(f"`log` takes a function, not {log!r}")
        self._log = log
        self._said: set[str] = set()
        self._waiting: list[str] = []

    def __call__(self, level: Level, text: str) -> None:
        if text in self._said:
            return
        self._said.add(text)
        if self._log is not None:
            self._log(level, text)
        elif level == "note":
            logging.getLogger("demshep").info("%s", text)
        else:
            self._waiting.append(text)

    def warn(self, text: str) -> None:
        self("warning", text)

    def __enter__(self) -> Messages:
        return self

    def __exit__(self, *_: object) -> None:
        # The warnings point at the line that called demshep.
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
            frame = frame.f_back
            level += 1
        while self._waiting:
            warnings.warn(self._waiting.pop(0), DemshepWarning, stacklevel=level)
