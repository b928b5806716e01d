"""Turn keyword arguments into the library's options, which it parses and checks."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypedDict, Union

import numpy as np
from numpy.typing import DTypeLike

from . import _native
from ._errors import UsageError
from ._grid import Grid, crs_text, geotransform

Path = Union[str, "os.PathLike[str]"]
# One raster, a wildcard, "@" and a file that lists rasters, or several of these.
Inputs = Union[Path, Iterable[Path]]
Product = Literal["height", "slope", "aspect", "hillshade", "profile-curvature", "plan-curvature", "dzdx", "dzdy"]


class Option(NamedTuple):
    """One keyword argument. ``value`` shows what it takes, and is empty for a switch."""

    name: str
    group: str
    value: str
    choices: tuple[str, ...]
    default: str
    help: str


class SurfaceOptions(TypedDict, total=False):
    """The options of a surface over an array."""

    method: Literal["smooth", "classic", "adaptive"] | None
    degree: int | tuple[int, int] | None
    power: float | None
    cells: Literal["point", "mean", "auto"] | None
    no_overshoot: bool | None
    src_nodata: float | Literal["none"] | None
    add_nodata: float | None
    slope_unit: Literal["degrees", "percent"] | None
    azimuth: float | None
    altitude: float | None
    z_factor: float | None
    threads: int | None


class FileSurfaceOptions(SurfaceOptions, total=False):
    """The options of a surface over a file."""

    band: int | None
    src_crs: Any
    add_input: Inputs | None
    oo: Mapping[str, object] | Sequence[str] | None


class ArrayOptions(SurfaceOptions, total=False):
    """The options that make an array of an array."""

    factor: float | None
    resolution: float | tuple[float, float] | None
    size: tuple[int, int] | None
    like: Any
    bbox: Sequence[float] | None
    bbox_crs: Any
    dst_crs: Any
    operation: str | None
    cutline: Any
    cutline_layer: str | None
    cutline_where: str | None
    cutline_crs: Any
    crop_to_cutline: bool | None
    target_aligned_pixels: bool | None
    north_up: bool | None
    type: DTypeLike | None
    dst_nodata: float | Literal["none"] | None


class FileOptions(ArrayOptions, FileSurfaceOptions, total=False):
    """The options that make a file of a file."""

    overview: int | str | None
    format: str | None
    co: Mapping[str, object] | Sequence[str] | None
    overwrite: bool | None


def list_options(job: Literal["compare", "assess"] | None = None) -> list[Option]:
    """Describe the options of rasters and surfaces, or those of ``compare`` or ``assess``, with defaults and help.

    >>> [option.default for option in list_options() if option.name == "method"]
    ['smooth']
    """
    listed = _native.constant("options_list") if job is None else _native.constant("settings_list", _native.text(job))
    return [
        Option(
            name=entry["name"].replace("-", "_"),
            group=entry["group"],
            value=entry["value"],
            choices=tuple(entry["choices"] or ()),
            default=entry["default"],
            help=entry["help"],
        )
        for entry in json.loads(listed)
    ]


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
    return _native.text_list([f"{name}={text}" for name, value in options.items() for text in texts(name, value)])


def grid_like(model: Any) -> Grid:
    """Return the grid of a Grid, an open rasterio dataset or the ``rio`` of a DataArray."""
    model = getattr(model, "rio", model)
    try:
        transform = model.transform() if callable(model.transform) else model.transform
        return Grid(int(model.width), int(model.height), geotransform(transform), crs_text(model.crs))
    except AttributeError:
        raise UsageError(
            f"`like` takes a path, a Grid or an object with width, height, transform and crs, not {type(model)}"
        ) from None


def texts(name: str, value: Any) -> Iterator[str]:
    """Yield what the command would be given for an option: nothing for None, and several texts for one that repeats."""
    if value is None:
        return
    if name in ("co", "oo") and isinstance(value, Mapping):
        yield from (f"{key}={_text(item)}" for key, item in value.items())
    elif name in ("co", "oo", "add_input") and isinstance(value, (list, tuple)):
        yield from map(_text, value)
    elif name == "cutline" and not isinstance(value, (str, os.PathLike)):
        yield _geojson(value)
    elif name.endswith("_crs"):
        yield crs_text(value)
    elif name == "type":
        yield _type_name(value)
    else:
        yield _text(value)


def _geojson(value: Any) -> str:
    """Return a geometry, a feature, a collection or a list of those as text."""

    def plain(part: Any) -> Any:
        return (
            part.tolist()
            if isinstance(part, (np.ndarray, np.generic))
            else dict(getattr(part, "__geo_interface__", part))
        )

    try:
        return json.dumps(
            {"type": "GeometryCollection", "geometries": value if isinstance(value, (list, tuple)) else [value]},
            default=plain,
        )
    except (TypeError, ValueError):
        raise UsageError(f"`cutline` takes a path or a GeoJSON-like geometry, not {type(value)}") from None


def with_cutline_crs(options: Mapping[str, Any]) -> Mapping[str, Any]:
    """Add the CRS of a cutline that knows its own, as a GeoDataFrame does."""
    own = getattr(options.get("cutline"), "crs", None)
    return options if own is None or options.get("cutline_crs") else {**options, "cutline_crs": own}


def first_input(src: Inputs, options: Mapping[str, Any]) -> tuple[Path, Mapping[str, Any]]:
    """Return the first of the inputs, and the options with the others."""

    def listed(inputs: Inputs | None) -> list[Any]:
        return (
            [inputs]
            if isinstance(inputs, (str, bytes, os.PathLike)) or not isinstance(inputs, Iterable)
            else list(inputs)
        )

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
