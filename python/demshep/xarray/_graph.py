"""A lazy result: one task for each chunk, which depends on just the source chunks that it reads."""

from __future__ import annotations

import itertools
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import partial
from typing import Any

import dask.array
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from dask.utils import parse_bytes

from .._errors import LimitError
from .._grid import Window
from ._job import Job
from ._task import compute_chunk

# Below this side, a chunk takes less time to compute than to plan and schedule.
_LEAST_SIDE = 1024
# Dask's scheduler keeps a few kilobytes for each task.
MAX_CHUNKS = 2_000_000


def lazy(job: Job, source: Any, dtype: np.dtype[Any], wanted: Sequence[int | None]) -> Any:
    """Return the result of a job with a settled target, on a Dask array whose last axes are rows and columns."""
    if _plans_queries():
        source = source.optimize()  # which settles the names of its chunks
    # Dask runs as many tasks at once as there are cores.
    job = job.having(threads=job.options.get("threads", 1))
    target, layers = job.target, source.shape[:-2]
    assert target is not None
    with job.plan() as plan:
        height, width = (a or b for a, b in zip(wanted, _chunk_shape(source, dtype, plan.steps())))
        rows, columns = range(0, target.height, height), range(0, target.width, width)
        if (count := math.prod(layers) * len(rows) * len(columns)) > MAX_CHUNKS:
            raise LimitError(
                f"a result of {target.width} x {target.height} cells would have {count} chunks, and the limit is "
                f"{MAX_CHUNKS}; check the cell size's unit, or give larger `chunks` or a smaller `bbox`"
            )
        name = f"demshep-{tokenize(source.name, repr(job), height, width)}"
        edges = [[0, *itertools.accumulate(sizes)] for sizes in source.chunks]
        holders = {index: _holder(edges, index) for index in np.ndindex(*layers)}
        tasks = {}
        for (j, y), (i, x) in itertools.product(enumerate(rows), enumerate(columns)):
            window = Window(x, y, min(width, target.width - x), min(height, target.height - y))
            blocks = _blocks(edges[-2], edges[-1], plan.needs(window))
            corners = [(edges[-2][row], edges[-1][column]) for row, column in blocks]
            for index, (block, within) in holders.items():
                keys = ((source.name, *block, *place) for place in blocks)
                tasks[(name, *index, j, i)] = (partial(compute_chunk, job, window, within, corners), *keys)
    shape = (*layers, target.height, target.width)
    chunks = dask.array.core.normalize_chunks((*(1 for _ in layers), height, width), shape)
    return _array(name, tasks, source, chunks, meta=np.empty((0,) * len(shape), dtype))


def _plans_queries() -> bool:
    """Tell whether Dask's arrays are expressions, as its setting ``array.query-planning`` makes them."""
    return hasattr(dask.array.Array, "expr")


def _array(name: str, tasks: dict[Any, Any], source: Any, chunks: Any, meta: Any) -> Any:
    if not _plans_queries():
        graph = HighLevelGraph.from_collections(name, tasks, dependencies=[source])
        return dask.array.Array(graph, name, chunks, meta=meta)
    # An expression has no public constructor from a graph. This is the one that its persist() uses.
    from_graph, _ = source.__dask_postpersist__()
    return from_graph({**source.__dask_graph__(), **tasks}, meta, chunks, list(tasks), name)


def _chunk_shape(source: Any, dtype: np.dtype[Any], steps: tuple[float, float]) -> tuple[int, int]:
    """Return sides that are powers of two, so that chunks are whole tiles of a store.

    A chunk covers about as much ground as one of the source, but neither it nor the cells that it reads
    outgrow Dask's ``array.chunk-size``.
    """
    budget = parse_bytes(dask.config.get("array.chunk-size"))
    most_read, most_made = (math.sqrt(budget / kind.itemsize) for kind in (source.dtype, dtype))
    read = math.sqrt(math.prod(max(sizes) for sizes in source.chunks[-2:]))
    sides = (min(max(read / step, _LEAST_SIDE / max(step, 1)), most_made, most_read / step) for step in steps)
    # Rounding in the steps must not halve a side.
    height, width = (2 ** int(math.log2(max(side, 1) * 1.001)) for side in sides)
    return height, width


def _holder(edges: Sequence[list[int]], index: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Return the block that holds a layer, and the layer's index in it."""
    block = tuple(bisect_right(starts, i) - 1 for starts, i in zip(edges, index))
    return block, tuple(i - starts[b] for starts, i, b in zip(edges, index, block))


def _blocks(rows: list[int], columns: list[int], windows: Sequence[Window]) -> list[tuple[int, int]]:
    def touched(edges: list[int], start: int, length: int) -> list[int]:
        span = range(bisect_right(edges, start) - 1, bisect_left(edges, start + length))
        return [block for block in span if edges[block] < edges[block + 1]]

    found = (itertools.product(touched(rows, w.y, w.height), touched(columns, w.x, w.width)) for w in windows)
    return sorted(set().union(*found))
