"""The binding to libdemshep. Only this package, and _hosts for GDAL, touch ctypes."""

from . import abi, platforms, structs
from .callbacks import Host, Log, Monitor, Progress, Request
from .calls import Handle, call, constant, job, listed, text, text_list
from .library import load

__all__ = [
    "Handle",
    "Host",
    "Log",
    "Monitor",
    "Progress",
    "Request",
    "abi",
    "call",
    "constant",
    "job",
    "listed",
    "load",
    "platforms",
    "structs",
    "text",
    "text_list",
]
