"""What a DataArray's attributes say of its cells, and which of them hold for a result."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
from xarray import DataArray

from .._errors import InputError
from .._plan import Plan

_NODATA = ("_FillValue", "missing_value", "fill_value", "nodata", "nodatavals")
# These tell of the stored values or of the old grid. The library knows which of GDAL's keys are stale.
_STALE = {
    *_NODATA,
    *("scale_factor", "add_offset", "scales", "offsets", "_Unsigned"),
    *("valid_range", "valid_min", "valid_max", "actual_range"),
    *("transform", "res", "resolution", "bounds", "crs", "grid_mapping", "coordinates", "is_tiled", "spec"),
}


def nodata(array: DataArray) -> float | None:
    """Return the value that marks voids, which is NaN in a masked array."""
    declared = [array.rio.nodata, *(np.ravel(array.attrs[name])[0] for name in _NODATA if name in array.attrs)]
    values = [float(value) for value in declared if value is not None]
    # xarray gives any float variable that it writes a fill value of NaN, beside the nodata that it has.
    return next((value for value in values if not math.isnan(value)), math.nan if values else None)


def packing(array: DataArray) -> tuple[float, float]:
    """Return the scale and offset that are still to be applied. Those that have been are in the encoding."""
    if array.dtype.kind == "i" and str(array.attrs.get("_Unsigned")).lower() == "true":
        raise InputError("the array holds unsigned values in a signed type; open it with mask_and_scale=True")
    scale = _of_bands(array, "scales" if "scales" in array.attrs else "scale_factor", 1)
    return float(scale), float(_of_bands(array, "offsets" if "offsets" in array.attrs else "add_offset", 0))


def within_valid_range(array: DataArray) -> DataArray:
    """Return the array with voids in place of the values that it declares invalid."""
    attrs = array.attrs
    low, high = np.ravel(
        attrs.get("valid_range", (attrs.get("valid_min", -math.inf), attrs.get("valid_max", math.inf)))
    )
    if (low, high) == (-math.inf, math.inf):
        return array
    # The range is that of the stored values, unless it has the type of the unpacked ones.
    stated = np.asarray(attrs.get("valid_range", attrs.get("valid_min", attrs.get("valid_max"))))
    scale, offset = (float(array.encoding.get(name, none)) for name, none in (("scale_factor", 1), ("add_offset", 0)))
    if (scale, offset) != (1, 0) and stated.dtype.kind != "f":
        low, high = sorted(((low - 0.5) * scale + offset, (high + 0.5) * scale + offset))
    valid = (array.variable >= low) & (array.variable <= high)
    void = nodata(array)
    return array.copy(data=array.variable.where(valid, math.nan if void is None else void).data)


def unit(array: DataArray) -> str:
    return str(_of_bands(array, "units", "") or "")


def _of_bands(array: DataArray, name: str, default: object) -> Any:
    values = set(_by_band(array, array.attrs.get(name, default)))
    if len(values) != 1:
        raise InputError(f"the array's bands differ in their {name}, {array.attrs[name]}; choose one with `band`")
    return values.pop()


def _by_band(array: DataArray, value: object) -> list[Any]:
    """rioxarray lists a value for each band of the file, and selecting bands does not shorten the list."""
    values: list[Any] = np.ravel(np.array(value, object)).tolist()
    bands: list[Any] = list(np.ravel(array["band"].values)) if "band" in array.coords else []
    if bands and all(band in range(1, len(values) + 1) for band in bands):
        return [values[int(band) - 1] for band in bands]
    return values


def metadata(array: DataArray) -> list[str]:
    """Return the attributes' names as a plan takes them, for it to keep those that still hold."""
    return [f"{key}=" for key in array.attrs if key not in _STALE]


def of_result(array: DataArray, plan: Plan, product: str) -> dict[Hashable, Any]:
    kept = {key: value for key, value in array.attrs.items() if str(key).partition("=")[0] in plan.metadata}
    if isinstance(kept.get("long_name"), tuple):
        names = _by_band(array, kept["long_name"])
        kept["long_name"] = tuple(names) if len(names) > 1 else names[0]
    if product != "height":
        kept["long_name"] = product
    kept.pop("units", None)
    return {**kept, "units": plan.unit} if plan.unit else kept
