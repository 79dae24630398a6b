"""From a file's bytes to its text: unpacked, and decoded."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath
from typing import Any

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import plain

ZIP = b"PK\x03\x04"
_PACKERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open}
_PACKERS |= {b"BZh%d" % level: bz2.open for level in range(1, 10)}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "mac_roman", "cp850", "cp932", "gb18030", "latin_1"]


def unpacked(content: bytes, most: int) -> bytes:
    """The content of a compressed file, up to `most` bytes. Any other file, and a workbook, comes back as it is."""
    try:
        for mark, opened in _PACKERS.items():
            if content.startswith(mark):
                with opened(io.BytesIO(content)) as stream:
                    return stream.read(most)
        if content.startswith(ZIP):
            archive = zipfile.ZipFile(io.BytesIO(content))
            if not {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return archive.open(_only_table(archive.namelist())).read(most)
    except zipfile.BadZipFile as error:
        raise InputError(f"It is not a readable xlsx workbook or zip file ({error}).") from error
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"It cannot be unpacked ({error}).") from error
    return content


def _only_table(names: Sequence[str]) -> str:
    beside = re.compile(r"\.|readme|licen[cs]e|metadata", re.IGNORECASE)
    files = [name for name in names if not name.endswith("/") and not beside.match(PurePosixPath(name).name)]
    if len(files) != 1:
        raise InputError(f"It is a zip of {len(files)} files ({', '.join(files[:5])}). Unpack it, and name one.")
    return files[0]


def as_utf8(content: bytes, names: Sequence[str]) -> bytes:
    """The content in UTF-8. The `names` that the settings ask for help to tell legacy code pages apart."""
    content = content.removeprefix(codecs.BOM_UTF8)
    if content.isascii() and b"\0" not in content:
        return content.rstrip(b"\x1a")
    try:
        text = content.decode(_unicode_form(content))
    except UnicodeError:
        text = content.decode(_code_page(content, names), errors="replace")
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("It is neither text, nor an xlsx workbook, nor Parquet. Save it as one of these.")
    return text.encode()


def _unicode_form(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    start = content[:200]
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def _code_page(content: bytes, names: Sequence[str]) -> str:
    """The legacy code page in which the `names` appear, or else the one that gives the least garbled text."""
    from charset_normalizer.md import mess_ratio

    sample = b"\n".join(line for line in content[:100_000].splitlines() if not line.isascii())

    def doubts(page: str) -> tuple[int, bool, bool]:
        text = sample.decode(page, errors="replace")
        absent = sum(plain(name) not in plain(text) for name in names)
        return absent, "\ufffd" in text[:-1], mess_ratio(text[:2000]) > 0.2

    return min(_CODE_PAGES, key=doubts)
