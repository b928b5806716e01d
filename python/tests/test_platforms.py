"""Which library each system gets, and what a user is told when the system refuses it."""

import ctypes
import platform
import sys
import sysconfig

import demshep
import pytest
from demshep._native import library, platforms


@pytest.mark.parametrize(
    ("system", "python_build", "machine", "wanted"),
    [
        ("linux", "linux-x86_64", "x86_64", "linux-x86_64/libdemshep.so.1"),
        ("linux", "linux-aarch64", "aarch64", "linux-arm64/libdemshep.so.1"),
        ("darwin", "macosx-11.0-universal2", "arm64", "macos-arm64/libdemshep.1.dylib"),
        ("darwin", "macosx-11.0-universal2", "x86_64", "macos-x86_64/libdemshep.1.dylib"),  # also under Rosetta
        ("win32", "win-amd64", "AMD64", "windows-x86_64/demshep.dll"),
        ("win32", "win-amd64", "ARM64", "windows-x86_64/demshep.dll"),  # under emulation
        ("win32", "win-arm64", "ARM64", "windows-arm64/demshep.dll"),
        ("win32", "win32", "AMD64", "windows-x86/demshep.dll"),
    ],
)
def test_the_library_is_that_of_the_process(monkeypatch, system, python_build, machine, wanted):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        patch.setattr(sysconfig, "get_platform", lambda: python_build)
        patch.setattr(platform, "machine", lambda: machine)
        chosen = f"{platforms.name()}/{platforms.library_name()}"
    assert chosen == wanted


def macos_error(reason):
    return OSError(f"dlopen(/My Maps/libdemshep.1.dylib, 0x0006): tried: '/My Maps/libdemshep.1.dylib' ({reason})")


def signature_error(reason):
    return macos_error(f"code signature in <UUID> '/My Maps/libdemshep.1.dylib' not valid for use in process: {reason}")


def windows_error(number, text):
    error = OSError(text)
    error.winerror = number
    return error


@pytest.mark.parametrize(
    ("refusal", "advice"),
    [
        (
            signature_error("library load disallowed by system policy"),
            "`xattr -d com.apple.quarantine '/My Maps/libdemshep.1.dylib'`",
        ),
        (signature_error("mapping process and mapped file (non-platform) have different Team IDs"), "its own makers"),
        (signature_error("mapped file has no cdhash, completely unsigned?"), "its own makers"),
        (macos_error("mach-o file, but is an incompatible architecture (have 'arm64', need 'x86_64')"), "another plat"),
        (windows_error(4551, "Eine Anwendungssteuerungsrichtlinie hat diese Datei blockiert"), "Windows blocks it"),
        (windows_error(193, "%1 is not a valid Win32 application"), "another platform"),
        (OSError("libdemshep.so.1: failed to map segment from shared object"), "noexec"),
        (OSError("something new"), "install a demshep wheel"),
    ],
)
def test_a_refusal_is_quoted_and_gets_its_own_remedy(monkeypatch, refusal, advice):
    def refuse(*_):
        raise refusal

    monkeypatch.delenv("DEMSHEP_LIBRARY", raising=False)
    monkeypatch.setattr(library, "_library", None)
    monkeypatch.setattr(ctypes, "CDLL", refuse)
    with pytest.raises(demshep.LibraryError) as caught:
        library.load("/My Maps/libdemshep.1.dylib")
    quoted, _, remedy = str(caught.value).rpartition("); ")
    assert str(refusal) in quoted
    assert advice in remedy


def test_a_damaged_library_is_called_so(run_python, tmp_path):
    (tmp_path / "libdemshep.so").write_bytes(bytes(1000))
    script = """
        import demshep
        try:
            demshep.library_version()
        except demshep.LibraryError as error:
            print(error)
    """
    said = run_python(script, DEMSHEP_LIBRARY=str(tmp_path / "libdemshep.so"))
    assert f"damaged or made for another platform; install demshep's package for {platforms.name()}" in said
