"""The demshep command, which the library runs on Python's GDAL."""

from __future__ import annotations

import ctypes
import os
import signal
import sys

from . import _native
from ._errors import Error
from ._hosts import gdal_adapter, new_host


def main() -> int:
    # The process is the command's own, so GDAL need not keep a twentieth of the memory for blocks.
    os.environ.setdefault("GDAL_CACHEMAX", "128")
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    status = ctypes.c_int(1)
    try:
        if len(sys.argv) > 2 and not {"-h", "--help", "help"} & {*sys.argv}:
            gdal_adapter()  # without a GDAL, say so before anything else
        _native.call("command", new_host(), _native.text_list(sys.argv[1:]), _native.Monitor(), status)
    except KeyboardInterrupt:
        pass  # the command has cleaned up, and said so
    except Error as error:
        print(f"demshep: {error}", file=sys.stderr)
    return status.value


if __name__ == "__main__":
    sys.exit(main())
