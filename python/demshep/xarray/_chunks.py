"""The ways to give a result's chunks."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Mapping
from typing import Any, Union

from .._errors import UsageError

Chunks = Union[int, tuple[int, int], Mapping[Any, int], None]


def chunk_sides(chunks: Any, dims: tuple[Hashable, Hashable]) -> list[int | None]:
    """Return the rows and columns of a chunk, with None for those left open."""
    if isinstance(chunks, Mapping):
        sides = [chunks.get(dim) for dim in dims] if chunks.keys() <= set(dims) else []
    else:
        sides = list(chunks) if isinstance(chunks, (tuple, list)) else [chunks] * 2
    if len(sides) != 2 or not all(s is None or (isinstance(s, numbers.Integral) and int(s) > 0) for s in sides):
        raise UsageError(f"`chunks` takes a side above 0, (rows, columns) or a dict of {dims}, not {chunks!r}")
    return [side and int(side) for side in sides]
