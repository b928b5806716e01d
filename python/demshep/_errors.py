"""One family of exceptions, with a member for each status of the C library."""

from __future__ import annotations


class Error(Exception):
    """The base of all that demshep raises."""


class UsageError(Error, ValueError):
    """An option or argument is wrong, whatever the data."""


class InputError(Error, ValueError):
    """The data cannot be used, or not with these options."""


class FileError(Error, OSError):
    """Reading or writing failed."""


class LimitError(Error):
    """The job exceeds a stated limit, the memory or the disk."""


class Cancelled(Error):
    """The progress callback returned False."""


class ExistsError(FileError, FileExistsError):
    """The output is there already, and ``overwrite`` was not given."""


class InternalError(Error):
    """A fault in demshep."""


class ForkedError(Error):
    """This process was forked after demshep was first used."""


class LibraryError(Error, ImportError):
    """libdemshep, or the GDAL that this call needs, cannot be loaded."""


class DemshepWarning(UserWarning):
    """Something in the data is doubtful."""


BY_STATUS: dict[int, type[Error]] = {
    1: UsageError,
    2: InputError,
    3: FileError,
    4: LimitError,
    5: Cancelled,
    6: ExistsError,
    7: InternalError,
    8: ForkedError,
}
