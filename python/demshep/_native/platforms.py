"""What differs from system to system in loading libdemshep: its names, and the reasons for which it is refused."""

from __future__ import annotations

import platform
import shlex
import sys
import sysconfig

from . import abi

_QUARANTINED = "macOS blocks it because it was downloaded; if you trust it, run `xattr -d com.apple.quarantine {path}`"
_OTHER_TEAM = (
    "macOS lets this program load only libraries that its own makers signed, so reinstalling or rebuilding demshep "
    "will not help; use a build of the program without that rule, such as conda-forge's QGIS or Python"
)
_BLOCKED = (
    "Windows blocks it, through an antivirus program or a policy against unsigned code; ask whoever administers "
    "this computer to allow it"
)
_UNFIT = "it is damaged or made for another platform; install demshep's package for {platform} anew"
_NOT_EXECUTABLE = "its disk may be mounted with noexec; install demshep on one that may hold programs"
_MUSL = "it cannot be loaded on musl, as in Alpine Linux; use a system with glibc"

# The loaders of macOS and Linux give their reasons only as text.
_REMEDIES_BY_TEXT = {
    "disallowed by system policy": _QUARANTINED,
    "different Team IDs": _OTHER_TEAM,
    "mapped file has no Team ID": _OTHER_TEAM,
    "mapped file has no cdhash": _OTHER_TEAM,  # which the Intel library gets, since it has no signature
    "code signature invalid": _UNFIT,
    "incompatible architecture": _UNFIT,
    "not a mach-o file": _UNFIT,
    "wrong ELF class": _UNFIT,
    "invalid ELF header": _UNFIT,
    "file too short": _UNFIT,
    "failed to map segment": _NOT_EXECUTABLE,
    "initial-exec TLS resolves to dynamic definition": _MUSL,
}
# Windows translates its text, so its reasons are known by number.
_REMEDIES_BY_WINDOWS_ERROR = {
    193: _UNFIT,  # ERROR_BAD_EXE_FORMAT
    225: _BLOCKED,  # ERROR_VIRUS_INFECTED
    577: _BLOCKED,  # ERROR_INVALID_IMAGE_HASH
    1260: _BLOCKED,  # ERROR_ACCESS_DISABLED_BY_POLICY
    4551: _BLOCKED,  # ERROR_SYSTEM_INTEGRITY_POLICY_VIOLATION
}


def name() -> str:
    """Return this process's platform as the packages spell it. Under emulation that is the emulated one."""
    if sys.platform == "win32":
        # Here platform.machine() tells of the computer, and not of the process.
        processor = sysconfig.get_platform().removeprefix("win-").replace("amd64", "x86_64").replace("win32", "x86")
        return f"windows-{processor}"
    system = sys.platform.replace("darwin", "macos")
    processor = platform.machine().replace("aarch64", "arm64")
    return f"{system}-{processor}"


def library_name() -> str:
    names = {"win32": "demshep.dll", "darwin": f"libdemshep.{abi.VERSION}.dylib"}
    return names.get(sys.platform, f"libdemshep.so.{abi.VERSION}")


def remedy(error: BaseException | None, path: str) -> str | None:
    """Return why the system would not load the library at ``path`` and what to do, if its error is a known one."""
    remedies = [remedy for text, remedy in _REMEDIES_BY_TEXT.items() if text in str(error)]
    found = _REMEDIES_BY_WINDOWS_ERROR.get(getattr(error, "winerror", 0)) or next(iter(remedies), None)
    return found and found.format(path=shlex.quote(path), platform=name())
