"""Turn keyword arguments into the library's options, which it parses and checks."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._errors import UsageError
from ._foreign import geojson, grid_like
from ._grid import crs_text
from ._keywords import POLYGONS, REPEATED
from ._keywords import ArrayOptions as ArrayOptions
from ._keywords import FileOptions as FileOptions
from ._keywords import FileSurfaceOptions as FileSurfaceOptions
from ._keywords import Inputs as Inputs
from ._keywords import Path as Path
from ._keywords import Product as Product
from ._keywords import SurfaceOptions as SurfaceOptions


class Option(NamedTuple):
    """One keyword argument. ``value`` shows what it takes, and is empty for a switch."""

    name: str
    group: str
    value: str
    choices: tuple[str, ...]
    default: str
    help: str


def list_options(job: str | None = None) -> list[Option]:
    """Describe the options of rasters and surfaces, or those of a job such as "assess", with defaults and help.

    >>> [option.default for option in list_options() if option.name == "method"]
    ['smooth']
    """
    return [
        Option(
            name=row["name"].replace("-", "_"),
            group=row["group"],
            value=row["value"],
            choices=tuple(row["choices"] or ()),
            default=row["default"],
            help=row["help"],
        )
        for row in table_of(job)
    ]


def table_of(job: str | None = None) -> list[dict[str, Any]]:
    """Return the rows of a table of options, with every key that ``demshep_options_list`` gives."""
    listed = _native.constant("options_list") if job is None else _native.constant("settings_list", _native.text(job))
    return list(json.loads(listed))


def refuse_others(function: str, options: Mapping[str, object], kind: Any) -> None:
    """Refuse an option that the TypedDict ``kind`` lacks, since it would have no effect."""
    accepted: Collection[str] = kind.__annotations__
    for name, value in options.items():
        if name not in accepted and value is not None:
            raise UsageError(f"{function} has no option `{name}`; its options are {', '.join(sorted(accepted))}")


def native_options(options: Mapping[str, Any]) -> _native.Handle:
    handle = _native.Handle("options_new", None)
    for name, value in with_cutline_crs(options).items():
        if name == "like" and not isinstance(value, (str, os.PathLike, type(None))):
            _native.call("options_set_grid", handle, _native.structs.grid(grid_like(value)))
        else:
            for text in texts(name, value):
                _native.call("options_set", handle, _native.text(name), _native.text(text))
    return handle


def native_settings(options: Mapping[str, Any]) -> object:
    """Return the options as the "name=value" texts that a job takes."""
    given = with_cutline_crs(options).items()
    return _native.text_list([f"{name}={text}" for name, value in given for text in texts(name, value)])


def texts(name: str, value: Any) -> Iterator[str]:
    """Yield what the command would be given for an option: nothing for None, and several texts for one that repeats."""
    if value is None:
        return
    if name in REPEATED and isinstance(value, Mapping):
        yield from (f"{key}={_text(item)}" for key, item in value.items())
    elif name in REPEATED and isinstance(value, (list, tuple)):
        yield from map(_text, value)
    elif name in POLYGONS and not isinstance(value, (str, os.PathLike)):
        yield geojson(name, value)
    elif name.endswith("_crs"):
        yield crs_text(value)
    elif name == "type":
        yield _type_name(value)
    else:
        yield _text(value)


def with_cutline_crs(options: Mapping[str, Any]) -> Mapping[str, Any]:
    """Add the CRS of a cutline that knows its own, as a GeoDataFrame does."""
    own = getattr(options.get("cutline"), "crs", None)
    return options if own is None or options.get("cutline_crs") else {**options, "cutline_crs": own}


def listed(inputs: Inputs) -> list[Any]:
    """Return one name, or several, as a list."""
    if isinstance(inputs, (str, bytes, os.PathLike)) or not isinstance(inputs, Iterable):
        return [inputs]
    return list(inputs)


def first_input(src: Inputs, options: Mapping[str, Any]) -> tuple[Path, Mapping[str, Any]]:
    """Return the first of the inputs, and the options with the others."""
    names = listed(src) + listed(options.get("add_input") or [])
    if not names:
        raise UsageError("the list of inputs is empty; give at least one raster")
    return names[0], {**options, "add_input": names[1:]}


def _text(value: object) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, (tuple, list)):
        return ",".join(map(_text, value))
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return repr(float(value))  # a float32 nodata must keep all the digits that it has as a double
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def _type_name(value: Any) -> str:
    try:
        name = value if isinstance(value, str) else np.dtype(value).name
    except TypeError:
        name = str(value)
    return "Byte" if name.lower() == "uint8" else name
