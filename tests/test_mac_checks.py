"""The packager's checks of a Mac library, on a small program that Go's own linker makes and signs."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(ROOT / "build")
    from packager import library_checks, macho, targets

PAGE = 4096


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mac")
    (folder / "main.go").write_text("package main\n\nfunc main() {}\n")
    for_mac = {**os.environ, "GOOS": "darwin", "GOARCH": "arm64", "CGO_ENABLED": "0"}
    subprocess.run(["go", "build", "-o", "program", "main.go"], cwd=folder, env=for_mac, check=True)
    return (folder / "program").read_bytes()


def faults(content, processor="arm64"):
    target = targets.Target("macos", processor)
    return list(library_checks.macos_faults(macho.MachO(content), "libdemshep.1.dylib", target, {"demshep_run"}))


def test_a_sound_program_lacks_only_what_makes_a_library(program):
    # Go's own linker does not say in the table of symbols where an import comes from.
    unbound = [fault for fault in faults(program) if fault.startswith("it imports")]
    assert "it imports _mmap from no library" in unbound
    assert faults(program) == ["its install name is None", "it does not export demshep_run", *unbound]
    assert "its processor is arm64" in faults(program, "x86_64")


def test_a_changed_bit_is_found_in_any_signed_page(program):
    page_count = macho.MachO(program).verify_signature()
    assert page_count > 0.98 * len(program) / PAGE
    for page in (1, page_count // 2, page_count - 1):
        changed = bytearray(program)
        changed[page * PAGE] ^= 1
        with pytest.raises(ValueError, match=f"page {page} has changed"):
            macho.MachO(bytes(changed)).verify_signature()
    assert "the signature is not the end of the file" in faults(program + b"\0")


def test_a_library_that_macs_lack_is_found(program):
    assert "it needs /opt/lib/libSystem.B.dylib" in faults(
        program.replace(b"/usr/lib/libSystem", b"/opt/lib/libSystem")
    )


def test_the_headers_functions_are_those_that_the_built_library_exports(library):
    symbols = subprocess.check_output(
        ["nm", "--dynamic", "--defined-only", "--format=just-symbols", library], text=True
    )
    assert library_checks.declared_functions(ROOT / "capi/demshep.h") == set(symbols.split())
