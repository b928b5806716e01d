"""How CMake builds for each platform: with Zig for Linux and macOS, MinGW-w64 for Windows, and Xcode on a Mac."""

from __future__ import annotations

import importlib.util
import shlex
from pathlib import Path

from .targets import GLIBC, MACOS, Target, this_machine

MINGW = "x86_64-w64-mingw32-gcc"
MINGW_OBJDUMP = "x86_64-w64-mingw32-objdump"

# Go names these on the link line, and only Apple's SDK has them. libdemshep calls nothing in them, so an empty stub
# with the install name does for each. A call would fail to link, and could not slip through.
_APPLE_STUBS = {
    "libresolv.tbd": "/usr/lib/libresolv.9.dylib",
    "CoreFoundation.framework/CoreFoundation.tbd": (
        "/System/Library/Frameworks/CoreFoundation.framework/Versions/A/CoreFoundation"
    ),
}
_STUB = """--- !tapi-tbd
tbd-version: 4
targets: [ x86_64-macos, arm64-macos ]
install-name: '{install_name}'
...
"""


def cmake_definitions(target: Target, folder: Path) -> list[str]:
    """Returns the arguments that tell CMake the platform and its compiler, whose files are written into folder."""
    return [f"-D{name}={value}" for name, value in _variables(target, folder).items()]


def _variables(target: Target, folder: Path) -> dict[str, str]:
    if target.system == this_machine().system == "macos":
        return {"CMAKE_OSX_DEPLOYMENT_TARGET": f"{MACOS}.0", "CMAKE_OSX_ARCHITECTURES": target.processor}
    variables = {"CMAKE_SYSTEM_NAME": target.system.title(), "CMAKE_SYSTEM_PROCESSOR": target.gnu_processor}
    if target.system == "windows":
        variables["CMAKE_C_COMPILER"] = MINGW
    elif target.system == "linux":
        triple = f"{target.gnu_processor}-linux-gnu.{GLIBC[0]}.{GLIBC[1]}"
        variables["CMAKE_C_COMPILER"] = _zig_script(folder / f"cc-{target}", "-target", triple)
    else:
        triple = f"{target.gnu_processor}-macos.{MACOS}.0"
        stubs = _write_apple_stubs(folder / "apple-stubs")
        flags = ["-target", triple, f"-L{stubs}", f"-F{stubs}", "-Wl,-dead_strip_dylibs"]
        variables["CMAKE_C_COMPILER"] = _zig_script(folder / f"cc-{target}", *flags)
        variables["CMAKE_SYSTEM_NAME"] = "Darwin"
    return variables


def _zig_script(script: Path, *flags: str) -> str:
    """Writes a script that runs Zig's C compiler, since CMake and Go both want a compiler that is one word."""
    package = importlib.util.find_spec("ziglang")
    if package is None or package.origin is None:
        raise SystemExit("the Python package ziglang is missing; run build/package, which installs it")
    zig = Path(package.origin).with_name("zig")
    script.write_text(f'#!/bin/sh\nexec {shlex.join([str(zig), "cc", *flags])} "$@"\n')
    script.chmod(0o755)
    return str(script)


def _write_apple_stubs(folder: Path) -> Path:
    for name, install_name in _APPLE_STUBS.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(_STUB.format(install_name=install_name))
    return folder
