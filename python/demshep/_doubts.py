"""Warn where a bare array leaves out something that the result depends on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._messages import Messages

# The attributes by which CF, rioxarray, odc and older versions of xarray declare the value of voids.
NODATA_ATTRIBUTES = ("_FillValue", "missing_value", "fill_value", "nodata", "nodatavals")
# The attributes that pack heights, each with the value that changes nothing.
PACKING_ATTRIBUTES = {"scale_factor": 1, "add_offset": 0, "scales": 1, "offsets": 0}


def warn_of_unit_cells(products: Iterable[str], options: Mapping[str, Any], advice: str, say: Messages) -> None:
    """Warn of products that need the size of the cells, for an array that has none. `z_factor` stands in for it."""
    for product in products:
        if product != "height" and options.get("z_factor") is None:
            say.warn(f"the array has no cell size, so its cells count as one unit of height across; {advice}")


def warn_of_attributes(z: object, options: Mapping[str, Any], say: Messages) -> None:
    """Warn of a DataArray whose bare values are not its heights, since only the accessor reads attributes."""
    attributes = getattr(z, "attrs", None)
    if not isinstance(attributes, Mapping):
        return
    ignored = [
        name for name, none in PACKING_ATTRIBUTES.items() if np.any(np.ravel(attributes.get(name, none)) != none)
    ]
    if options.get("src_nodata") is None:
        ignored += [name for name in NODATA_ATTRIBUTES if nodata_values(attributes.get(name))]
    if ignored:
        say.warn(
            f"only the values of `z` are read, and not its {' and '.join(ignored)}; "
            "open it with mask_and_scale=True, or use z.demshep.resample, which reads attributes"
        )


def nodata_values(attribute: Any) -> list[float]:
    """Return the numbers other than NaN in an attribute, which may hold one, several, None or text."""
    values = []
    for item in np.ravel(np.array(attribute, object)):
        try:
            values.append(float(item))
        except (TypeError, ValueError):
            continue
    return [value for value in values if not np.isnan(value)]
