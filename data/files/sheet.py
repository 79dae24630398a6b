"""All the cells of a file as text, whatever its format, and the limits on their number."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import cleaned
from tsrepro.data.files.column import TEXT

MOST_CELLS = 20_000_000
MOST_COLUMNS = 20_000


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def width(self) -> int:
        """The number of cells up to the last one that is not empty."""
        return next((width for width in range(len(self.cells), 0, -1) if self.cells[width - 1]), 0)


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
    """The columns as a frame of cleaned text, indexed by line."""
    cells = {number: pd.arrays.ArrowExtensionArray(_cleaned(column)) for number, column in enumerate(columns)}
    return pd.DataFrame(cells, lines, copy=False)


def padded(rows: Sequence[Row], width: int) -> pd.DataFrame:
    """The rows as a frame, each cut or padded to `width` cells."""
    cells = [row.cells[:width] + [""] * (width - len(row.cells)) for row in rows]
    return pd.DataFrame(cells, [row.line for row in rows], dtype=TEXT)


def _cleaned(column: pa.ChunkedArray) -> pa.ChunkedArray:
    column = pc.ascii_trim_whitespace(column)
    guarded = pc.or_(pc.starts_with(column, "'"), pc.starts_with(column, "="))
    if pc.any(guarded).as_py() or not pc.all(pc.string_is_ascii(column), min_count=0).as_py():
        return pa.chunked_array([map(cleaned, chunk.to_pylist()) for chunk in column.chunks], pa.string())
    return column
