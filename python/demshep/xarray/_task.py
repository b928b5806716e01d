"""What a worker runs.

Building a graph loads libdemshep, and the Go runtime in it does not survive a fork. So a worker that was forked from
such a process hands its chunks to a fresh interpreter, one for each of its threads. The two unpickle only what they
have written to each other's pipes.
"""

from __future__ import annotations

import os
import pickle  # nosec B403
import subprocess  # nosec B404
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from .._errors import DemshepWarning, Error, ForkedError, InternalError
from .._grid import Window
from .._native.structs import Piece
from ._job import Job

_thread = threading.local()


def compute_chunk(
    job: Job, window: Window, layer: tuple[int, ...], corners: Sequence[tuple[int, int]], *blocks: NDArray[Any]
) -> NDArray[Any]:
    """Compute a window from one layer of the blocks, which start at these rows and columns of the source."""
    pieces = [(row, column, block[layer]) for (row, column), block in zip(corners, blocks)]
    try:
        cells, said = _fill(job, window, pieces)
    except ForkedError:
        cells, said = _fill_elsewhere(job, window, pieces)
    for text in said:
        warnings.warn(text, DemshepWarning, stacklevel=1)
    return cells.reshape((1,) * len(layer) + cells.shape)


def _fill(job: Job, window: Window, pieces: Sequence[Piece]) -> tuple[NDArray[Any], list[str]]:
    said: list[tuple[str, str]] = []
    cells = job.fill(window, pieces, log=lambda *message: said.append(message))
    return cells, list(dict.fromkeys(text for level, text in said if level == "warning"))


def _fill_elsewhere(job: Job, window: Window, pieces: Sequence[Piece]) -> tuple[NDArray[Any], list[str]]:
    # It is taken while in use, so that one left in the middle of an exchange is never asked again.
    process = vars(_thread).pop(str(os.getpid()), None) or subprocess.Popen(  # nosec B603
        [
            sys.executable,
            "-c",
            f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()",
            *sys.path,
        ],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )
    assert process.stdin and process.stdout
    try:
        pickle.dump((job, window, pieces), process.stdin, pickle.HIGHEST_PROTOCOL)
        process.stdin.flush()
        reply: tuple[NDArray[Any], list[str]] | Error = pickle.load(process.stdout)  # nosec B301
    except (OSError, EOFError, pickle.UnpicklingError) as error:
        process.kill()
        raise InternalError(
            f"the process that computes for this forked worker ended with status {process.wait()}; "
            'start workers with "spawn", as Dask does by default'
        ) from error
    vars(_thread)[str(os.getpid())] = process
    if isinstance(reply, Error):
        raise reply
    return reply


def serve() -> None:
    """Answer on standard output until the worker ends, which closes standard input."""
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        reply: object
        try:
            reply = _fill(*pickle.load(sys.stdin.buffer))  # nosec B301
        except Error as error:
            reply = error
        pickle.dump(reply, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
        sys.stdout.buffer.flush()
