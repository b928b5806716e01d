"""Checks a C archive: its example and the library's C tests are built against it, and run on its platform."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from . import wine
from .commands import run, say
from .targets import Target, runnable_here

# The example's heights lie on a plane, on which its first cell and its centre have these.
_EXAMPLE_SAYS = "16 x 12 cells of 7.5 m; the first is 94.375\nthe height at the centre is 120.000\n"
_TESTS = ["plan", "host"]
_POSIX_TESTS = ["surface", "misuse"]
_PROJECT = """
cmake_minimum_required(VERSION 3.20)
project(checks C)
find_package(demshep CONFIG REQUIRED)
find_package(Threads REQUIRED)
if(WIN32)
  add_link_options(-static)
endif()
foreach(source IN LISTS SOURCES)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} demshep::demshep Threads::Threads m)
endforeach()
"""


def check(source: Path, archive: Path, target: Target, definitions: list[str], work: Path) -> None:
    shutil.unpack_archive(archive, work)
    (prefix,) = work.iterdir()
    (work / "CMakeLists.txt").write_text(_PROJECT)
    tests = _TESTS if target.system == "windows" else _TESTS + _POSIX_TESTS
    files = [prefix / "examples/resample.c", *(source / f"capi/tests/{name}.c" for name in ["reference", *tests])]
    sources = "-DSOURCES=" + ";".join(file.as_posix() for file in files)
    run("cmake", "-S", work, "-B", work / "build", f"-DCMAKE_PREFIX_PATH={prefix.as_posix()}", sources, *definitions)
    run("cmake", "--build", work / "build")
    if target.system == "macos" and target not in runnable_here():
        say(f"The C example and the tests link for {target}. They have NOT been run, which takes such a Mac")
        return
    with _platform(target, prefix, work) as (emulator, environment):

        def output(program: str, *arguments: Path) -> str:
            return run(*emulator, work / "build" / target.program(program), *arguments, env=environment)

        where = f"for {target}" + (f", under {emulator[0]}" if emulator else "")
        if (said := output("resample")) != _EXAMPLE_SAYS:
            raise SystemExit(f"The C example {where} printed\n{said}and should print\n{_EXAMPLE_SAYS}")
        for name in tests:
            output(name)
        say(f"The C example and the tests {', '.join(tests)} pass {where}")
        if data := os.environ.get("DEMSHEP_TEST_DATA"):
            say(f"{output('reference', Path(data, 'reference/values.json').resolve()).strip()} {where}")
        else:
            say(f"Skipped the reference values {where}: DEMSHEP_TEST_DATA is not set")


@contextlib.contextmanager
def _platform(target: Target, prefix: Path, work: Path) -> Iterator[tuple[list[str], dict[str, str]]]:
    """Yields the start of a command that runs a program of the target here, and its environment."""
    if target in runnable_here():
        # Windows looks for the DLL on PATH.
        yield [], {"PATH": f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    elif target.system == "linux":
        yield [f"qemu-{target.gnu_processor}", "-L", f"/usr/{target.gnu_processor}-linux-gnu"], {}
    else:
        with wine.started(work / "wine") as environment:
            yield ["wine"], {**environment, "WINEPATH": str(prefix / "bin")}
