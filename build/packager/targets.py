"""The platforms that packages are made for, and how CMake builds for each."""

from __future__ import annotations

import importlib.util
import platform
import shlex
from dataclasses import dataclass
from pathlib import Path

GLIBC = (2, 17)  # the oldest that numpy's wheels and Go both run on
MACOS = 12  # the oldest that Go runs on


@dataclass(frozen=True)
class Target:
    system: str  # "linux", "windows" or "macos"
    processor: str  # "x86_64" or "arm64"

    def __str__(self) -> str:
        return f"{self.system}-{self.processor}"

    @property
    def gnu_processor(self) -> str:
        return self.processor.replace("arm64", "aarch64")

    @property
    def wheel_tag(self) -> str:
        return {
            "linux": f"manylinux_{GLIBC[0]}_{GLIBC[1]}_{self.gnu_processor}",
            "windows": "win_amd64",
            "macos": f"macosx_{MACOS}_0_{self.processor}",
        }[self.system]

    def cmake_definitions(self, folder: Path) -> dict[str, str]:
        """What tells CMake this platform and its compiler. It may write a script into folder."""
        if self.system == "macos":
            return {"CMAKE_OSX_DEPLOYMENT_TARGET": f"{MACOS}.0", "CMAKE_OSX_ARCHITECTURES": self.processor}
        return {
            "CMAKE_SYSTEM_NAME": self.system.title(),
            "CMAKE_SYSTEM_PROCESSOR": self.gnu_processor,
            "CMAKE_C_COMPILER": MINGW if self.system == "windows" else str(self._zig_compiler(folder)),
        }

    def _zig_compiler(self, folder: Path) -> Path:
        """CMake and Go both want a compiler that is one word."""
        package = importlib.util.find_spec("ziglang")
        if package is None or package.origin is None:
            raise SystemExit("the Python package ziglang is missing; run build/package, which installs it")
        zig = shlex.quote(str(Path(package.origin).with_name("zig")))
        script = folder / f"cc-{self}"
        script.write_text(
            f'#!/bin/sh\nexec {zig} cc -target {self.gnu_processor}-linux-gnu.{GLIBC[0]}.{GLIBC[1]} "$@"\n'
        )
        script.chmod(0o755)
        return script


MINGW = "x86_64-w64-mingw32-gcc"
RELEASED = [Target("linux", "x86_64"), Target("linux", "arm64"), Target("windows", "x86_64")]


def this_machine() -> Target:
    system = platform.system().lower().replace("darwin", "macos")
    return Target(system, platform.machine().replace("aarch64", "arm64"))


def runnable_here() -> list[Target]:
    """On Apple Silicon that includes Intel code, which the official builds of QGIS 3 are."""
    own = this_machine()
    return [own, Target("macos", "x86_64")] if own == Target("macos", "arm64") else [own]
