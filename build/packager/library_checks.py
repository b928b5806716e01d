"""Checks a library for macOS or Windows as a file: what it exports, and what it asks of the system that loads it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from .commands import run, say
from .compilers import MINGW_OBJDUMP
from .macho import MachO
from .targets import MACOS, Target

# Every Mac has these libraries, and every Windows those.
_MACOS_FOLDERS = ("/usr/lib/lib", "/System/Library/Frameworks/")
_WINDOWS_LIBRARIES = {"kernel32.dll", "msvcrt.dll"}


def check(library: Path, target: Target, source: Path) -> None:
    """auditwheel and tests/released do the same for Linux."""
    functions = declared_functions(source / "capi/demshep.h")
    if target.system == "macos":
        file = MachO(library.read_bytes())
        faults = list(macos_faults(file, library.name, target, functions))
        findings = f"{len(file.imports())} imports, " + ("a valid signature" if file.is_signed() else "no signature")
    elif target.system == "windows":
        faults = list(_windows_faults(run(MINGW_OBJDUMP, "--private-headers", library), functions))
        findings = "needs only Windows's own DLLs"
    else:
        return
    if faults:
        raise SystemExit(f"The library for {target} is not fit to ship:\n" + "\n".join(faults))
    say(f"The library for {target} exports the header's {len(functions)} functions; {findings}")


def declared_functions(header: Path) -> set[str]:
    return set(re.findall(r"^DEMSHEP_API [^(]*\b(demshep_\w+)\(", header.read_text(encoding="utf-8"), re.MULTILINE))


def macos_faults(file: MachO, name: str, target: Target, functions: set[str]) -> Iterator[str]:
    if file.processor != target.processor:
        yield f"its processor is {file.processor}"
    if file.oldest_macos() > (MACOS, 0):
        yield "it needs macOS {}.{}".format(*file.oldest_macos())
    if file.install_name() != f"@rpath/{name}":
        yield f"its install name is {file.install_name()}"
    # Go's runtime exports names of its own too. They cannot clash, since macOS binds each import to one library.
    yield from _export_faults({symbol.removeprefix("_") for symbol in file.exports()}, functions)
    for library in file.libraries():
        if not library.startswith(_MACOS_FOLDERS):
            yield f"it needs {library}"
    for symbol, origin in file.imports().items():
        if origin is None:
            yield f"it imports {symbol} from no library"
    if file.is_signed():
        try:
            file.verify_signature()
        except ValueError as error:
            yield str(error)
    elif file.processor == "arm64":
        # Intel code loads without a signature, and neither Apple's linker nor Zig's gives it one.
        yield "it has no signature, without which Apple Silicon runs no code"


def _windows_faults(headers: str, functions: set[str]) -> Iterator[str]:
    yield from _export_faults(set(re.findall(r"^\t\[ *\d+\] .*?(\w+)$", headers, re.MULTILINE)), functions)
    for library in re.findall(r"DLL Name: (\S+)", headers):
        if library.lower() not in _WINDOWS_LIBRARIES:
            yield f"it needs {library}"


def _export_faults(exports: set[str], functions: set[str]) -> Iterator[str]:
    for name in sorted(functions - exports):
        yield f"it does not export {name}"
    for name in sorted(exports - functions):
        if name.startswith("demshep_"):
            yield f"it exports {name}, which the header does not declare"
