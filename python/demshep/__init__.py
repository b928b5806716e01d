"""Resample, sample and differentiate elevation rasters by multinode Shepard interpolation.

``resample`` and ``derive`` work on arrays, ``resample_file`` and ``derive_file`` on files, and ``read`` makes an array
of files. A ``Surface`` answers at points, as ``sample`` and ``sample_file`` do for a file. ``compare`` and ``assess``
measure accuracy. ``fill`` and ``fill_file`` fill voids.
``grid`` and ``grid_file`` make a DEM of points or contours, by way of a ``ScatteredSurface``.
Options have the names and defaults of the ``demshep`` command's; ``list_options`` describes them.
"""

from . import _native
from . import xarray as xarray
from ._arrays import derive, resample
from ._assess import Scores, assess, compare
from ._contour import contour_file
from ._errors import (
    Cancelled,
    DemshepWarning,
    Error,
    ExistsError,
    FileError,
    ForkedError,
    InputError,
    InternalError,
    LibraryError,
    LimitError,
    UsageError,
)
from ._files import derive_file, resample_file
from ._fill import FillReport, fill, fill_file
from ._grid import Grid
from ._options import Option, list_options
from ._points import sample, sample_file
from ._read import read
from ._scattered import ScatteredSurface, grid, grid_file
from ._surface import Patch, Surface

__version__ = "0.3.0"

__all__ = [
    "Cancelled",
    "DemshepWarning",
    "Error",
    "ExistsError",
    "FileError",
    "FillReport",
    "ForkedError",
    "Grid",
    "InputError",
    "InternalError",
    "LibraryError",
    "LimitError",
    "Option",
    "Patch",
    "ScatteredSurface",
    "Scores",
    "Surface",
    "UsageError",
    "assess",
    "compare",
    "contour_file",
    "derive",
    "derive_file",
    "fill",
    "fill_file",
    "grid",
    "grid_file",
    "library_version",
    "list_options",
    "read",
    "resample",
    "resample_file",
    "sample",
    "sample_file",
]

# Tracebacks then show the name to catch.
for _public in map(globals().get, __all__):
    if isinstance(_public, type) and issubclass(_public, Exception):
        _public.__module__ = __name__


def library_version() -> str:
    """Load libdemshep and return its release, or raise LibraryError.

    >>> library_version() == __version__
    True
    """
    return _native.constant("version")
