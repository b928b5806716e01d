"""Give xarray's DataArray the accessor ``demshep``, whether xarray is imported before this package or after it.

Nothing here imports xarray, rioxarray or Dask until it is needed.
"""

from ._registration import register_with_xarray

# A copy that is vendored under another name, as in the QGIS plugin, leaves its host's xarray alone.
if __name__ == "demshep.xarray":
    register_with_xarray()
