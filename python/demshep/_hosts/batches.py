"""The sections of what demshep.h calls a BATCH of features."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

INTEGER_TYPES = ("Integer", "Integer64")


def pack_numbers(values: Iterable[float], dtype: DTypeLike) -> bytes:
    return np.fromiter(values, dtype).tobytes()


def pack_byte_strings(values: Sequence[bytes]) -> bytes:
    return pack_numbers(map(len, values), np.int64) + b"".join(values)


class Unpacker:
    """Takes sections of ``count`` values off the front of a batch."""

    def __init__(self, batch: memoryview, count: int) -> None:
        self._rest = batch
        self._count = count

    def numbers(self, dtype: DTypeLike) -> list[Any]:
        values = np.frombuffer(self._rest, dtype, self._count)
        self._rest = self._rest[values.nbytes :]
        return list(values.tolist())

    def byte_strings(self) -> list[bytes]:
        bounds = [0, *itertools.accumulate(self.numbers(np.int64))]
        joined = bytes(self._rest[: bounds[-1]])
        self._rest = self._rest[bounds[-1] :]
        return [joined[start:end] for start, end in zip(bounds, bounds[1:])]
