"""Reads what macOS's loader reads of a 64-bit Mach-O file. The layouts are those of Apple's loader.h and cs_blobs.h."""

from __future__ import annotations

import hashlib
import struct
from collections.abc import Iterator
from typing import Any

_MAGIC = 0xFEEDFACF
_HEADER_SIZE = 32
_PROCESSORS = {0x01000007: "x86_64", 0x0100000C: "arm64"}

# These are the kinds of load command.
_SYMBOL_TABLE = 0x02
_LOAD_LIBRARY = 0x0C
_INSTALL_NAME = 0x0D
_SIGNATURE = 0x1D
_BUILD_VERSION = 0x32
_LOADER_INFO = 0x80000022
_EXPORT_TRIE = 0x80000033

_SYMBOL = struct.Struct("<IBBHQ")  # the name's offset, the type, the section, the description and the value
_UNDEFINED_EXTERNAL = 0x01

# A signature is a list of blobs. Its code directory holds a hash of each page of the file, up to the signature.
_CODE_DIRECTORY_SLOT = 0
_HASHES = {1: "sha1", 2: "sha256"}


class MachO:
    def __init__(self, content: bytes) -> None:
        self._content = content
        magic, processor, _, _, command_count = self._read("<5I", 0)
        if magic != _MAGIC:
            raise ValueError("it is not a 64-bit Mach-O file")
        self.processor = _PROCESSORS.get(processor, hex(processor))
        self._commands: dict[int, list[int]] = {}  # where the commands of each kind start
        start = _HEADER_SIZE
        for _ in range(command_count):
            kind, size = self._read("<2I", start)
            self._commands.setdefault(kind, []).append(start)
            start += size

    def oldest_macos(self) -> tuple[int, int]:
        (start,) = self._commands[_BUILD_VERSION]
        _, minor, major = self._read("<BBH", start + 12)
        return major, minor

    def install_name(self) -> str | None:
        """Returns the name under which programs that are linked with this library look for it."""
        return next(self._library_names(_INSTALL_NAME), None)

    def libraries(self) -> list[str]:
        return list(self._library_names(_LOAD_LIBRARY))

    def imports(self) -> dict[str, str | None]:
        """Returns the library of each imported symbol, or None if the linker left it to be found at run time."""
        (start,) = self._commands[_SYMBOL_TABLE]
        symbols, count, names = self._read("<3I", start + 8)
        libraries = dict(enumerate(self.libraries(), start=1))
        table = _SYMBOL.iter_unpack(self._content[symbols : symbols + count * _SYMBOL.size])
        return {
            self._text(names + name): libraries.get(description >> 8)
            for name, kind, _, description, _ in table
            if kind == _UNDEFINED_EXTERNAL
        }

    def exports(self) -> set[str]:
        """Returns the symbols that dlsym finds, each with the underscore that C names get."""
        for kind, field in ((_EXPORT_TRIE, 8), (_LOADER_INFO, 40)):
            for start in self._commands.get(kind, []):
                root, size = self._read("<2I", start + field)
                if size:
                    return set(self._names_below(root, root, ""))
        return set()

    def is_signed(self) -> bool:
        return _SIGNATURE in self._commands

    def verify_signature(self) -> int:
        """Returns the number of pages whose hashes it compared, or raises a ValueError that says what is wrong."""
        (command,) = self._commands[_SIGNATURE]
        signature, size = self._read("<2I", command + 8)
        if signature + size != len(self._content):
            raise ValueError("the signature is not the end of the file")
        (blob_count,) = self._read(">I", signature + 8)
        blobs = dict(self._read(">2I", signature + 12 + 8 * index) for index in range(blob_count))
        directory = signature + blobs[_CODE_DIRECTORY_SLOT]
        hashes, _, _, page_count, limit, hash_size, hash_kind, _, page_bits = self._read(">5I4B", directory + 16)
        page_starts = range(0, limit, 1 << page_bits)
        if limit != signature or len(page_starts) != page_count:
            raise ValueError("the signature does not cover all that comes before it")
        for number, start in enumerate(page_starts):
            page = self._content[start : min(start + page_starts.step, limit)]
            (recorded,) = self._read(f"{hash_size}s", directory + hashes + number * hash_size)
            if hashlib.new(_HASHES[hash_kind], page).digest() != recorded:
                raise ValueError(f"page {number} has changed since it was signed")
        return len(page_starts)

    def _library_names(self, kind: int) -> Iterator[str]:
        for start in self._commands.get(kind, []):
            (name,) = self._read("<I", start + 8)
            yield self._text(start + name)

    def _names_below(self, root: int, node: int, prefix: str) -> Iterator[str]:
        """A node of the trie has a symbol's record, which may be empty, and then the text and offset of each edge."""
        record_size, position = self._number(node)
        if record_size:
            yield prefix
        edge_count = self._content[position + record_size]
        position += record_size + 1
        for _ in range(edge_count):
            text = self._text(position)
            child, position = self._number(position + len(text) + 1)
            yield from self._names_below(root, root + child, prefix + text)

    def _number(self, position: int) -> tuple[int, int]:
        """Returns an unsigned LEB128 number, which has seven bits in each byte, and the position after it."""
        number = 0
        shift = 0
        while True:
            byte = self._content[position]
            position += 1
            number |= (byte & 0x7F) << shift
            shift += 7
            if byte < 0x80:
                return number, position

    def _text(self, start: int) -> str:
        # Latin-1 has one character for each byte, so that the text's length is also its size.
        return self._content[start : self._content.index(0, start)].decode("latin-1")

    def _read(self, layout: str, start: int) -> tuple[Any, ...]:
        return struct.unpack_from(layout, self._content, start)
