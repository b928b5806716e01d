"""The platforms that packages are made for."""

from __future__ import annotations

import platform
from dataclasses import dataclass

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

    def program(self, name: str) -> str:
        """Returns the name of a program's file."""
        return f"{name}.exe" if self.system == "windows" else name


RELEASED = [
    Target("linux", "x86_64"),
    Target("linux", "arm64"),
    Target("windows", "x86_64"),
    Target("macos", "x86_64"),
    Target("macos", "arm64"),
]


def this_machine() -> Target:
    system = platform.system().lower().replace("darwin", "macos")
    processor = platform.machine().lower().replace("aarch64", "arm64").replace("amd64", "x86_64")
    return Target(system, processor)


def runnable_here() -> list[Target]:
    """On Apple Silicon that includes Intel code, which many builds of QGIS 3 are."""
    own = this_machine()
    return [own, Target("macos", "x86_64")] if own == Target("macos", "arm64") else [own]
