"""Reads the cells of an xlsx workbook."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import islice

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import Kind, cleaned, kind_of
from tsrepro.data.files.sheet import Row, Sheet, check_size, padded


def workbook_sheet(content: bytes, name: str | None) -> Sheet:
    """The cells, as text, of the sheet `name` in an xlsx file's `content`. By default, of its one sheet with data."""
    from openpyxl import load_workbook

    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        check_size(sum(part.file_size for part in parts) // 25, 1)  # a cell takes at least so many bytes
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # what a workbook declares is often wrong
        filled = {sheet.title: sheet for sheet in book.worksheets if any(map(any, sheet.values))}
        if name is None and len(filled) > 1:  # some may only have notes
            filled = {title: sheet for title, sheet in filled.items() if _has_numbers(sheet.values)} or filled
        if (name is None and len(filled) != 1) or (name is not None and name not in filled):
            raise InputError(f"dataset.sheet must name a sheet with data. {suggest(name or '', filled)}")
        rows = []
        width = 0
        for values in filled[name or next(iter(filled))].values:
            rows.append([_as_text(value) for value in values])
            width = max(width, len(values))
            check_size(len(rows), width)
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, SyntaxError) as error:
        raise InputError(f"It is not a readable xlsx workbook ({error}).") from error
    return Sheet(padded([Row(line, cells) for line, cells in enumerate(rows, start=1)], width))


def _has_numbers(rows: Iterable[Sequence[object]]) -> bool:
    return any(kind_of(_as_text(value)) is Kind.NUMBER for row in islice(rows, 300) for value in row)


def _as_text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else cleaned(str(value))
