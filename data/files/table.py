"""The table in a file: its named columns, without titles, comments and footers."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from tsrepro.data.errors import InputError, counted
from tsrepro.data.files.cells import Kind, kind_of
from tsrepro.data.files.column import Column, Name
from tsrepro.data.files.header import Header
from tsrepro.data.files.row_pattern import RowPattern, is_comment
from tsrepro.data.files.sheet import Row, Sheet, check_size, padded
from tsrepro.data.series import Array

# The header and the footer are looked for in this many rows at each end, or in fewer if those have too many cells.
_ROWS_AT_EACH_END = 300
_CELLS_AT_EACH_END = 10_000
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|insgesamt|average|avg|mean)\b", re.IGNORECASE)


def columns_of(sheet: Sheet, asked: Collection[Name], notes: list[str]) -> list[Column]:
    """The columns that hold anything. One without a name is called by its number.

    `asked` are the names that the settings mention, which tell a header of numbers from a row of data.
    """
    if sheet.names:
        body = sheet.cells
        names = [[name] for name in sheet.names]
    else:
        body, names = _body(sheet, [str(name) for name in asked], notes)
    if body.empty:
        raise InputError("It holds no numbers.")
    columns = []
    for place, (_, cells) in enumerate(body.items()):
        name, *aliases = names[place] if place < len(names) else [""]
        columns.append(Column(name.lstrip("# ") or str(place + 1), cells, tuple(aliases)))
    return [column for column in columns if column.kind is not Kind.MISSING]


def _body(sheet: Sheet, asked: Collection[str], notes: list[str]) -> tuple[pd.DataFrame, list[list[str]]]:
    """The rows of data, and the names of each column. Only the rows at either end are looked at one by one."""
    is_comments = _are_comments(sheet.cells[0])
    kept = np.flatnonzero(_any_filled(sheet.cells) & ~is_comments)
    ragged = [row for row in sheet.ragged if row.width and not is_comment(row.cells[0])]
    comments = _rows(sheet.cells[is_comments])
    comments += [row for row in sheet.ragged if row.width and is_comment(row.cells[0])]

    count = min(_ROWS_AT_EACH_END, max(40, _CELLS_AT_EACH_END // sheet.cells.shape[1]))
    head = sorted([*_rows(sheet.cells.iloc[kept[:count]]), *ragged[:count]])[:count]
    tail = sorted([*_rows(sheet.cells.iloc[kept[-count:]]), *ragged[-count:]])[-count:]
    pattern = RowPattern.of(head, asked)
    header = Header.of(head, sorted(comments), pattern, sheet.separator)
    first = header.start
    last = _last_row(tail, pattern).line

    cells = _only(sheet.cells, kept).loc[first:last]
    repeats = _repeated_headers(cells, [row for row in head if row.line in header.lines])
    outside = [row.line for row in (*head, *tail) if not first <= row.line <= last]
    skipped = {*outside, *(row.line for row in comments), *cells.index[repeats]} - set(header.lines)
    if skipped:
        notes.append(f"skipped {_lines(sorted(skipped))}")

    # Without a header, a column counts if more than one row in ten reaches it.
    reached = int(np.quantile([row.width for row in head if row.line >= first], 0.9, method="lower"))
    width = len(header.names) or max(len(pattern.kinds), reached)
    cells = cells[~repeats]
    ragged = [row for row in ragged if first <= row.line <= last]
    _check_surplus([*_rows(cells[_any_filled(cells.iloc[:, width:])]), *ragged], width, pattern, notes)
    check_size(len(cells) + len(ragged), width)
    body = cells.iloc[:, :width]
    if ragged:
        body = pd.concat([body, padded(ragged, width)]).fillna("").sort_index()
    if width == 1:
        body = _with_blank_lines(body, sorted(skipped))
    return body, header.names


def _rows(cells: pd.DataFrame) -> list[Row]:
    return [Row(line, row) for line, row in zip(cells.index.tolist(), cells.to_numpy().tolist(), strict=True)]


def _only(cells: pd.DataFrame, rows: Array) -> pd.DataFrame:
    """The chosen `rows` of the cells. No copy is made if they follow one another."""
    if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
        return cells.iloc[rows[0] : rows[-1] + 1]
    return cells.iloc[rows]


def _any_filled(cells: pd.DataFrame) -> Array:
    filled = np.zeros(len(cells), bool)
    for _, column in cells.items():
        filled |= (column != "").to_numpy(bool)
        if filled.all():
            break
    return filled


def _are_comments(firsts: pd.Series) -> Array:
    marked = firsts.str.startswith("#").to_numpy(bool, copy=True)
    marked[marked] = [is_comment(cell) for cell in firsts[marked]]
    return marked


def _repeated_headers(cells: pd.DataFrame, header: Sequence[Row]) -> Array:
    """The rows that repeat the header, as where files were put end to end."""
    found = np.zeros(len(cells), bool)
    for row in header:
        if len(row.cells) == cells.shape[1]:
            found |= np.all([(cells[place] == name).to_numpy(bool) for place, name in enumerate(row.cells[:3])], axis=0)
    return found


def _last_row(tail: Sequence[Row], pattern: RowPattern) -> Row:
    for above, row in zip(tail[-2::-1], tail[::-1], strict=False):
        if row.line <= pattern.first.line or not _is_footer(row, above, pattern):
            return row
    return tail[0]


def _is_footer(row: Row, above: Row, pattern: RowPattern) -> bool:
    """Whether the row is a remark or a total. Numbers beside an unreadable date are data, and get reported."""
    labels = [cell for cell in row.cells[: pattern.places[0] + 1] if kind_of(cell) is Kind.TEXT]
    if any(_TOTAL.match(label) and label not in above.cells for label in labels):
        return True
    if len(pattern.kinds) == 1:
        return bool(labels) and (not re.search(r"\d", labels[0]) or len(re.findall(r"[^\W\d]", labels[0])) > 5)
    if not pattern.agreeing(row):
        return any(kind_of(cell) in (Kind.TEXT, Kind.AMOUNT) for cell in row.cells)
    first = pattern.places[0]
    is_word = first in pattern.differing(row) and not re.search(r"\d", row.cells[first])
    return is_word and row.cells[first] not in above.cells and not pattern.is_dated(row)  # or it is an id among numbers


def _check_surplus(rows: Sequence[Row], width: int, pattern: RowPattern, notes: list[str]) -> None:
    """Refuses a row with more than `width` cells, unless the further ones are a remark."""
    long = sorted(row for row in rows if row.width > width)
    if wrong := next((row for row in long if not pattern.has_remark(row, width)), None):
        raise InputError(f"Line {wrong.line} has {wrong.width} values, not {width}. Is dataset.separator right?")
    if long:
        notes.append(f"ignored a remark after {counted(len(long), 'row')}")


def _with_blank_lines(body: pd.DataFrame, skipped: Sequence[int]) -> pd.DataFrame:
    """A single column with its empty lines as missing values, unless every line is followed by one."""
    steps = np.diff(body.index)
    if not (steps == 1).any() or (steps == 1).all():
        return body
    return body.reindex(pd.RangeIndex(body.index[0], body.index[-1] + 1).difference(skipped), fill_value="")


def _lines(lines: Sequence[int]) -> str:
    """Line numbers for a message, such as "lines 1-3, 40"."""
    runs = np.split(np.array(lines), np.flatnonzero(np.diff(lines) > 1) + 1)
    texts = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    if len(texts) > 4:
        return f"{len(lines)} lines that hold no data"
    return f"line {texts[0]}" if len(lines) == 1 else f"lines {', '.join(texts)}"
