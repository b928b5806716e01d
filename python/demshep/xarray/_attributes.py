"""What a DataArray's attributes say of its cells, and which of them hold for a result.

xarray keeps attributes through arithmetic, so ``dem * 0.3048`` still says that it is in feet. It drops the encoding,
however, which every reader fills. So an attribute that changes the result is trusted in silence only on an array that
has an encoding; on others it is followed with a warning.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from xarray import DataArray

from .._doubts import NODATA_ATTRIBUTES, PACKING_ATTRIBUTES, nodata_values
from .._errors import InputError
from .._messages import Messages
from .._plan import Plan
from . import _zarr
from ._axes import METRES_IN
from ._voids import Voids

# These tell of the stored values or of the old grid. The library knows which of GDAL's keys are stale.
_STALE = {
    *NODATA_ATTRIBUTES,
    *PACKING_ATTRIBUTES,
    *("_Unsigned", "valid_range", "valid_min", "valid_max", "actual_range"),
    *("transform", "res", "resolution", "bounds", "crs", "grid_mapping", "coordinates", "is_tiled", "spec"),
}
# The library names in this item what it does to convert the heights.
HEIGHT_OPERATION = "DEMSHEP_HEIGHT_OPERATION"
_UNPACKED = (1.0, 0.0)
# The side of the block of cells that shows whether an array still holds whole numbers.
_SAMPLE_SIDE = 64


def _as_opened(array: DataArray) -> bool:
    return "dtype" in array.encoding or "rasterio_dtype" in array.encoding


def _stored_as_integers(array: DataArray) -> bool:
    stored = array.encoding.get("rasterio_dtype", array.encoding.get("dtype", array.dtype))
    return np.dtype(stored).kind in "iu"


def _scale_and_offset(array: DataArray, where: Mapping[Any, Any]) -> tuple[float, float]:
    scale = _of_bands(array, where, "scales" if "scales" in where else "scale_factor", 1)
    offset = _of_bands(array, where, "offsets" if "offsets" in where else "add_offset", 0)
    return float(scale), float(offset)


def packing(array: DataArray, say: Messages) -> tuple[float, float]:
    """Return the scale and offset that are still to be applied. Those that have been are in the encoding."""
    if array.dtype.kind == "i" and str(array.attrs.get("_Unsigned")).lower() == "true":
        raise InputError("the array holds unsigned values in a signed type; open it with mask_and_scale=True")
    scale, offset = _scale_and_offset(array, array.attrs)
    if (scale, offset) != _UNPACKED and _may_be_unpacked(array, scale, offset):
        say.warn(
            f"the scale {scale:g} and offset {offset:g} among the array's attributes are applied, though xarray keeps "
            "them through arithmetic; if the values are heights already, drop scale_factor and add_offset, "
            "and otherwise open the array with mask_and_scale=True"
        )
    return scale, offset


def _may_be_unpacked(array: DataArray, scale: float, offset: float) -> bool:
    if array.dtype.kind != "f":
        return not _as_opened(array) and scale.is_integer() and offset.is_integer()
    if not _as_opened(array):
        return True
    if array.chunks is not None or not _stored_as_integers(array):
        return False
    # Arithmetic in place keeps the encoding, but leaves fractions among what were whole numbers.
    middle = {dim: slice(size // 2, size // 2 + _SAMPLE_SIDE) for dim, size in array.sizes.items()}
    sample = array.variable.isel(middle).values
    return bool((sample[np.isfinite(sample)] % 1).any())


def unit(array: DataArray, matters: bool, say: Messages) -> str:
    """Return the unit of the heights. It ``matters`` to a product, unless `z_factor` stands in for it."""
    name = str(_of_bands(array, array.attrs, "units", "") or "")
    if matters and name and METRES_IN.get(name.lower()) != 1 and not _as_opened(array):
        say.warn(
            f"the heights are taken to be in {name}, as the array's units say, though xarray keeps those through "
            "arithmetic; if they have been converted, set units, and otherwise give `z_factor`"
        )
    return name


def voids(array: DataArray, own_nodata: bool) -> Voids:
    """Return all that the array declares void; its nodata values only if ``own_nodata``."""
    declared = [array.rio.nodata, *(array.attrs.get(name) for name in NODATA_ATTRIBUTES if name != "nodatavals")]
    declared.append(_by_band(array, array.attrs.get("nodatavals")))
    values = [value for attribute in declared for value in nodata_values(attribute)] if own_nodata else []
    low, high, in_doubt = _valid_range(array)
    return Voids(
        nodata=tuple(dict.fromkeys(values)),
        low=low,
        high=high,
        range_in_doubt=in_doubt,
        nodata_in_doubt=not _as_opened(array),
    )


def _valid_range(array: DataArray) -> tuple[float, float, bool]:
    """Return the least and the greatest valid value in the terms of the cells, and whether they are in doubt."""
    attrs = array.attrs
    stated = np.ravel(attrs.get("valid_range", [attrs[name] for name in ("valid_min", "valid_max") if name in attrs]))
    if not stated.size:
        return -math.inf, math.inf, False
    try:
        low, high = map(float, stated if "valid_range" in attrs else _open_range(attrs))
    except (TypeError, ValueError):
        raise InputError(f"the array's valid range, {stated}, is not two numbers; mend or drop it") from None

    # CF gives the range in stored values, unless it has the type of the unpacked ones. GDAL forgets that type.
    type_is_lost = "rasterio_dtype" in array.encoding
    unpacked_type = stated.dtype.kind == "f" and not (type_is_lost and (stated == stated.round()).all())
    of_heights = unpacked_type and _stored_as_integers(array)
    applied, pending = _scale_and_offset(array, array.encoding), _scale_and_offset(array, attrs)
    if applied != _UNPACKED and not of_heights:
        # Half a stored step covers the rounding of the unpacked values.
        margin = 0.5 if _stored_as_integers(array) else 0
        low, high = sorted(value * applied[0] + applied[1] for value in (low - margin, high + margin))
    elif pending != _UNPACKED and pending[0] and of_heights:
        low, high = sorted((value - pending[1]) / pending[0] for value in (low, high))
        low, high = low - 0.5, high + 0.5
    is_packed = applied != _UNPACKED or pending != _UNPACKED
    return low, high, not _as_opened(array) or (is_packed and stated.dtype.kind == "f")


def _open_range(attrs: Mapping[Any, Any]) -> tuple[Any, Any]:
    return attrs.get("valid_min", -math.inf), attrs.get("valid_max", math.inf)


def _of_bands(array: DataArray, where: Mapping[Any, Any], name: str, default: object) -> Any:
    values = set(_by_band(array, where.get(name, default)))
    if len(values) != 1:
        raise InputError(f"the array's bands differ in their {name}, {where[name]}; choose one with `band`")
    return values.pop()


def _by_band(array: DataArray, value: object) -> list[Any]:
    """rioxarray lists a value for each band of the file, and selecting bands does not shorten the list."""
    values: list[Any] = np.ravel(np.array(value, object)).tolist()
    bands: list[Any] = list(np.ravel(array["band"].values)) if "band" in array.coords else []
    if bands and all(band in range(1, len(values) + 1) for band in bands):
        return [values[int(band) - 1] for band in bands]
    return values


def _text(value: object) -> str:
    """Return an attribute as the library sees it: text as it is, and anything else by its name alone."""
    return value if isinstance(value, str) and value.isprintable() else ""


def metadata(array: DataArray) -> list[str]:
    """Return the attributes as a plan takes them, for it to keep those that still hold."""
    lasting = (key for key in array.attrs if key not in _STALE and not _zarr.is_placement(key))
    return [f"{key}={_text(array.attrs[key])}" for key in lasting]


def of_result(array: DataArray, plan: Plan, product: str) -> dict[Hashable, Any]:
    kept = {}
    for key, value in array.attrs.items():
        name, odd, _ = str(key).partition("=")
        if name in plan.metadata:
            kept[key] = value if odd or plan.metadata[name] == _text(value) else plan.metadata[name]
    if isinstance(kept.get("long_name"), tuple):
        names = _by_band(array, kept["long_name"])
        kept["long_name"] = tuple(names) if len(names) > 1 else names[0]
    if product != "height":
        kept["long_name"] = product
    if HEIGHT_OPERATION in plan.metadata:
        kept[HEIGHT_OPERATION] = plan.metadata[HEIGHT_OPERATION]
    kept.pop("units", None)
    return {**kept, "units": plan.unit} if plan.unit else kept
