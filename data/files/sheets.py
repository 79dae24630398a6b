"""All the cells of a file as text, and how a workbook or a Parquet file gives them."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import Kind, cleaned, kind_of
from tsrepro.data.files.column import TEXT

MOST_CELLS = 20_000_000
MOST_COLUMNS = 20_000


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def width(self) -> int:
        """Up to the last cell that is not empty."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width


@dataclass(frozen=True, eq=False)
class Sheet:
    """`cells` holds the rows of the usual length, indexed by line, and `ragged` the others.

    A workbook or a Parquet file has no `separator`. Only the latter has `names` for its columns, and a time `zone`.
    """

    cells: pd.DataFrame
    ragged: Sequence[Row] = ()
    separator: str | None = None
    names: Sequence[str] = ()
    zone: str | None = None


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"It holds about {rows * columns:,} cells, and the limit is {MOST_CELLS:,}. Save just the columns needed."
        )
    if columns > MOST_COLUMNS:
        raise InputError(f"It has {columns:,} columns, and the limit is {MOST_COLUMNS:,}. Save the series as a column.")


def frame_of(columns: Sequence[pa.ChunkedArray], lines: pd.Index) -> pd.DataFrame:
    """Columns of text, with every cell cleaned."""
    cells = {number: pd.arrays.ArrowExtensionArray(_cleaned(column)) for number, column in enumerate(columns)}
    return pd.DataFrame(cells, lines, copy=False)


def padded(rows: Sequence[Row], width: int) -> pd.DataFrame:
    """With `width` cells in each row."""
    cells = [row.cells[:width] + [""] * (width - len(row.cells)) for row in rows]
    return pd.DataFrame(cells, [row.line for row in rows], dtype=TEXT)


def _cleaned(column: pa.ChunkedArray) -> pa.ChunkedArray:
    column = pc.ascii_trim_whitespace(column)
    guarded = pc.or_(pc.starts_with(column, "'"), pc.starts_with(column, "="))
    if pc.any(guarded).as_py() or not pc.all(pc.string_is_ascii(column), min_count=0).as_py():
        return pa.chunked_array([map(cleaned, chunk.to_pylist()) for chunk in column.chunks], pa.string())
    return column


def workbook_sheet(content: bytes, name: str | None) -> Sheet:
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


def parquet_sheet(content: bytes) -> Sheet:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
        check_size(file.metadata.num_rows, file.metadata.num_columns)
        table = file.read(use_threads=False)
        table = table.drop_columns([field.name for field in table.schema if pa.types.is_nested(field.type)])
        texts = [_as_texts(column) for column in table.columns]
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"It is not a readable Parquet file ({error}).") from error
    zone = next((field.type.tz for field in table.schema if pa.types.is_timestamp(field.type)), None)
    names = ["index" if name.startswith("__index_level_") else cleaned(name) for name in table.column_names]
    return Sheet(frame_of(texts, pd.RangeIndex(1, len(table) + 1)), names=names, zone=zone)


def _as_texts(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Floats are written with all the digits that it takes to read them back."""
    if isinstance(column.type, pa.BaseExtensionType):  # pandas' periods
        periods = column.type.to_pandas_dtype().__from_arrow__(column)
        column = pa.chunked_array([periods.to_timestamp()])
    if pa.types.is_floating(column.type):
        column = column.cast(pa.float64())
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    if pa.types.is_duration(column.type):
        column = pa.chunked_array([column.to_pandas().dt.total_seconds()])
    return column.cast(pa.string()).fill_null("")
