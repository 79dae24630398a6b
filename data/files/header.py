"""Finds the names of the columns among the titles and comments above the data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from tsrepro.data.files.cells import Kind, kind_of, time_part
from tsrepro.data.files.row_pattern import RowPattern
from tsrepro.data.files.sheet import Row


@dataclass(frozen=True)
class Header:
    """A table's header: each column's `names` with the main one first, their `lines`, and the data's `start` line."""

    names: list[list[str]]
    lines: list[int]
    start: int

    @classmethod
    def of(cls, head: Sequence[Row], comments: Sequence[Row], pattern: RowPattern, separator: str | None) -> Header:
        above = [row for row in head if row.line < pattern.first.line]
        remarks = [row for row in comments if row.line < pattern.first.line]
        stack = _header_rows(above, pattern, separator) or _commented(remarks, pattern, separator)
        below = [row for row in above if not stack or row.line > stack[-1].line]
        start = next((row for row in below if pattern.holds_data(row)), pattern.first).line
        # Below a header of several rows, pandas writes the name of the index in a row of its own.
        index = next((row for row in below if stack and row.line < start and row.width == 1), None)
        if index is not None and len(stack) > 1:
            main = stack[0] if all(stack[0].cells[1:]) else stack[-1]  # unless the top row has merged cells
            return cls(_names(stack, main, index.cells[0]), [row.line for row in (*stack, index)], start)
        names = _names(stack, max(reversed(stack), key=_likeness_to_main_row)) if stack else []
        return cls(names, [row.line for row in stack], start)


def _header_rows(above: Sequence[Row], pattern: RowPattern, separator: str | None) -> list[Row]:
    """The rows of the header: the row that looks most like one, and the rows of names next to it."""
    named = [_aligned(row, pattern, separator) for row in above if pattern.holds_names(row)]
    rows = {row.line: row for row in named if row is not None}
    if not rows:
        return []
    best = max(reversed(rows.values()), key=_likeness_to_main_row)
    first = best.line
    while first - 1 in rows:
        first -= 1
    last = best.line
    while last + 1 in rows and not pattern.holds_data(rows[last + 1]):
        last += 1
    stack = [rows[line] for line in range(first, last + 1)]
    return [row for row in stack if len(row.cells) >= best.width]


def _aligned(row: Row, pattern: RowPattern, separator: str | None) -> Row | None:
    """The row with its names above their columns, or None if it does not name them all."""
    width = len(pattern.kinds)
    if row.width == pattern.fewest == pattern.places[-1] + 1:  # any further cells are remarks
        return row
    if len(row.cells) == width - 1 == row.width and separator is not None and _has_row_names(row, pattern, separator):
        return Row(row.line, ["", *row.cells])
    if separator == " ":  # a title has words too
        return row if row.width == width else None
    filled = sum(bool(cell) for cell in row.cells)
    return row if row.width > pattern.places[-1] or (row.width == width - 1 and filled > 1) else None


def _has_row_names(header: Row, pattern: RowPattern, separator: str) -> bool:
    """Whether a header that is one name short leaves the first column unnamed, as R does.

    It may instead be short because a decimal comma has split a value in two.
    """
    cells = pattern.first.cells[: len(pattern.kinds)]
    if separator == "," and cells[-1].isdecimal() and cells[-2].lstrip("-").isdecimal():
        return False
    return not time_part(header.cells[0]) or pattern.kinds[0] is not Kind.STAMP or pattern.kinds[1] is Kind.STAMP


def _commented(remarks: Sequence[Row], pattern: RowPattern, separator: str | None) -> list[Row]:
    """The last comment that has exactly one name for each column."""
    for row in reversed(remarks):
        text = (separator or "\t").join(row.cells[: row.width])
        text = re.sub(r"^#+\s*((columns|fields)\s*:\s*)?", "", text, flags=re.IGNORECASE)
        names = Row(row.line, [name.strip() for name in text.split(separator or "\t")])
        is_sentence = separator == " " and re.search(r"[:=]|\.$|\b(the|of|by|from|is|are|in|at|for|and)\b", text)
        if names.width == len(pattern.kinds) and pattern.holds_names(names) and not is_sentence:
            return [names]
    return []


def _likeness_to_main_row(row: Row) -> tuple[int, bool, int]:
    """Ranks header rows. The main one has many different names, one for the time, and no units in brackets."""
    names = {cell for cell in row.cells if kind_of(cell) is not Kind.MISSING and cell[0] not in "(["}
    words = [name for name in names if kind_of(name) is Kind.TEXT]
    return len(names), any(map(time_part, names)), len(words)


def _or_left(left: str, cell: str) -> str:
    return cell or left


def _names(stack: Sequence[Row], main: Row, index: str = "") -> list[list[str]]:
    """Each column's names. A name that occurs twice in the main row is joined with the others, as in `Close MSFT`."""
    times = Counter(main.cells)
    # A merged cell above the main row has its name in the first of its columns only.
    rows = [list(accumulate(row.cells, _or_left)) if row.line < main.line else row.cells for row in stack]
    columns = []
    for place, name in enumerate(main.cells[: main.width]):
        every = [cells[place] for cells in rows if cells[place]]
        joined = " ".join(every)
        columns.append([name if name and times[name] == 1 else joined, *every, joined])
    if index:
        columns[0].insert(0, index)
    return columns
