"""Rasters from file to file."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._grid import Grid, grid_of_json
from ._hosts import new_host
from ._native import Log, Progress
from ._options import FileOptions, Inputs, Path, Product, first_input, native_options, refuse_others

if TYPE_CHECKING:
    from typing_extensions import Unpack


def resample_file(
    src: Inputs, dst: Path, *, progress: Progress | None = None, log: Log | None = None, **options: Unpack[FileOptions]
) -> Grid:
    """Write the raster ``src`` on another grid, exactly as ``demshep resample`` does, and return that grid.

    It needs ``demshep[files]``. It streams, so the rasters may be larger than memory. ``dst`` appears only when it is
    complete: after an error or Ctrl-C, whatever was there is as it was.

    Args:
        src: A path or a URL; or for a mosaic a list of them, a wildcard, or "@" and a file that lists them.
        **options: Those of ``resample``, and ``src_crs``, ``oo``, ``overview``, ``band``,
            ``format``, ``co`` (a dict or a list of "KEY=VALUE")
            and ``overwrite``.

    >>> resample_file("dem.tif", "fine.tif", factor=4, co={"COMPRESS": "DEFLATE"}).width
    96
    """
    refuse_others("resample_file", options, FileOptions)
    return _write(src, dst, options, progress, log)


def derive_file(
    src: Inputs,
    dst: Path,
    product: Product,
    *,
    progress: Progress | None = None,
    log: Log | None = None,
    **options: Unpack[FileOptions],
) -> Grid:
    """Write a product of ``derive`` from file to file, as ``resample_file`` writes heights.

    >>> derive_file("dem.tif", "shade.tif", "hillshade", azimuth=270).width
    24
    """
    refuse_others("derive_file", options, FileOptions)
    return _write(src, dst, {**options, "product": str(product)}, progress, log)


def _write(src: Inputs, dst: Path, options: Mapping[str, Any], progress: Progress | None, log: Log | None) -> Grid:
    first, options = first_input(src, options)
    arguments = _native.text(first), _native.text(dst), native_options(options), _native.Monitor(progress, log)
    return grid_of_json(json.loads(_native.job("resample_file", new_host(), *arguments)[0]))
