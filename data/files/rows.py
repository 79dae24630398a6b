"""The rows of a text file, a workbook or a Parquet file."""

from __future__ import annotations

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import Cell, cleaned, is_text, is_value, plain

MOST_BYTES = 100 * 2**20
_MOST_CELLS = 20_000_000
_SAMPLE = 300
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "mac_roman", "cp850", "cp932", "gb18030", "latin-1")
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "none": ""}
_ONE_NUMBER = re.compile(r"[-+]?(\d+(,\d+)?|\d{1,3}([., ]\d{3})+([.,]\d+)?)(e[-+]?\d+)?", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[Cell]


def workbook_rows(content: bytes, sheet: str | None) -> list[Row]:
    from openpyxl import load_workbook

    try:
        _refuse_above(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) // 25)
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        filled = {each.title: each for each in book.worksheets if any(map(any, each.values))}
        if (sheet is None and len(filled) != 1) or (sheet is not None and sheet not in filled):
            raise InputError(f"dataset.sheet must name a sheet with data. {suggest(sheet or '', filled)}")
        return _typed(filled[sheet or next(iter(filled))].values)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError) as error:
        raise InputError(f"It is not a readable xlsx workbook ({error}).") from error


def parquet_rows(content: bytes) -> list[Row]:
    from pyarrow import ArrowException, parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(content))
        _refuse_above(file.metadata.num_rows * file.metadata.num_columns)
        table = file.read()
    except (ArrowException, OSError) as error:
        raise InputError(f"It is not a readable Parquet file ({error}).") from error
    return _typed([table.column_names, *zip(*(column.to_pylist() for column in table.columns), strict=True)], first=0)


def decoded(content: bytes, names: Sequence[str]) -> str:
    """Numbers read the same in all legacy code pages, so any will do in which the wanted `names` appear."""
    encodings = [next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8-sig")]
    if encodings == ["utf-8-sig"] and content[:200].count(0) > len(content[:200]) // 4:
        encodings = ["utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"]
    fallback = None
    for encoding in (*encodings, *_CODE_PAGES):
        try:
            text = content.decode(encoding).rstrip("\x1a\0")
        except UnicodeError:
            continue
        if "\0" in text:
            break
        if encoding in encodings or all(plain(name) in plain(text[:100_000]) for name in names):
            return text
        fallback = fallback or text
    if fallback is None:
        raise InputError("It is neither text, nor an xlsx workbook, nor Parquet. Save it as one of these.")
    return fallback


def text_rows(text: str, separator: str | None) -> tuple[list[Row], str]:
    """The rows and their separator, which is empty for a single column and a space for any run of blanks."""
    lines = re.split(r"\r\r\n|\r\n|\r|\n", text)
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        lines[0], separator = "", separator or declared[1]
    separator = _separator(lines) if separator is None else _SEPARATORS.get(separator, separator)
    if len(separator) > 1:
        raise InputError(f"dataset.separator={separator!r} is not one character. {suggest(separator, _SEPARATORS)}")
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator or "\x1f", skipinitialspace=True)
    try:
        return [Row(reader.line_num, [cleaned(cell) for cell in cells]) for cells in reader], separator
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} cannot be read ({error}). Is a quote left open before it?") from error


def _separator(lines: Sequence[str]) -> str:
    sample = [text for line in lines[:_SAMPLE] if (text := cleaned(line)) and not text.startswith("#")]
    body = [line for line in sample if not is_text(line)]
    if 2 * len(body) >= len(sample) > 0 and all(_ONE_NUMBER.fullmatch(line) for line in body):
        return _one_column_or_two(sample[: sample.index(body[0])], body)
    fits = {mark: _lines_that_fit(sample, mark) for mark in "\t;|,"}
    return max(fits, key=fits.__getitem__) if any(fits.values()) else " " if _lines_that_fit(sample, " ") else ""


def _lines_that_fit(lines: Sequence[str], separator: str) -> int:
    """How many split into as many cells as most lines with data do, if that is more than one."""
    rows = [next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True)) for line in lines]
    widths = Counter(len(row) for row in rows if any(is_value(cleaned(cell)) for cell in row) or len(row) == 1)
    width = widths.most_common(1)[0][0] if widths else 1
    return sum(len(row) == width > 1 for row in rows)


def _one_column_or_two(above: Sequence[str], body: Sequence[str]) -> str:
    """For lines such as 1,5 or 1 234: the header settles it."""
    for mark, word in ((",", "comma"), (" ", "space")):
        if 2 * sum(mark in line for line in body) > len(body):
            if not above and all(mark in line for line in body):
                raise InputError(
                    f"'{body[0]}' can be one number or two. Set dataset.separator=none or dataset.separator={word}."
                )
            return mark if above and mark in above[-1] and all(mark in line for line in body[:2]) else ""
    return ""


def _typed(rows: Iterable[Sequence[Any]], first: int = 1) -> list[Row]:
    def cell(value: Any) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return value
        return value if isinstance(value, date) else cleaned("" if value is None else str(value))

    return [Row(line, [cell(value) for value in row]) for line, row in enumerate(rows, start=first)]


def _refuse_above(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise InputError(
            f"It holds about {cells:,} cells, and the limit is {_MOST_CELLS:,}. Save just the columns needed."
        )
