"""Tells the rows of data at the top of a file from the titles, comments and names above them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pandas as pd

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import Kind, kind_of, time_part
from tsrepro.data.files.sheets import Row


def is_comment(cell: str) -> bool:
    """For the first cell of a row. #N/A is a missing value, and #12 a row's number."""
    return cell.startswith("#") and kind_of(cell) is not Kind.MISSING and not cell[1:].isdecimal()


@dataclass(frozen=True, eq=False)
class Pattern:
    """What the rows of data look like: the kind of each cell, and the first row that is typical.

    `numbered` are the lines that name the columns by numbers, and so look like data.
    """

    kinds: list[Kind]
    first: Row
    numbered: set[int]

    @classmethod
    def of(cls, head: Sequence[Row], asked: Collection[str]) -> Pattern:
        rows = [row for row in head if any(kind.is_value for kind in _kinds(row))]
        numbered = {row.line for row in rows[:-1] if _has_years(row)}
        if len(rows) > 1 and rows[0] is head[0] and (_is_asked_for(rows[0], asked) or _is_from_pandas(*rows)):
            numbered.add(rows[0].line)
        rows = [row for row in rows if row.line not in numbered]
        if not rows:
            raise InputError("It holds no numbers.")
        found = [_kinds(row) for row in rows]
        counts = Counter(found)
        usual = max(counts, key=lambda kinds: (counts[kinds], kinds.count(Kind.NUMBER)))
        first = rows[found.index(usual)]
        below = found[found.index(usual) :]
        kinds = list(usual)
        for place in (place for place, kind in enumerate(usual) if kind is Kind.MISSING):
            seen = (each[place] for each in below if place < len(each))
            kinds[place] = next((kind for kind in seen if kind is not Kind.MISSING), Kind.MISSING)
        return cls(kinds, first, numbered)

    @property
    def places(self) -> list[int]:
        """Of the cells that hold values."""
        return [place for place, kind in enumerate(self.kinds) if kind.is_value]

    def agreeing(self, row: Row) -> list[int]:
        """The places at which the row has the usual kind of value."""
        found = _kinds(row)
        return [place for place in self.places if place < len(found) and found[place] is self.kinds[place]]

    def differing(self, row: Row) -> list[int]:
        """The places at which it has something else."""
        found = _kinds(row)
        places = [place for place in self.places if place < len(found)]
        return [place for place in places if found[place] not in (self.kinds[place], Kind.MISSING)]

    def holds_names(self, row: Row) -> bool:
        """Names may look like numbers, as long as something sets the row apart from the data."""
        if row.line in self.numbered:
            return True
        if any(self.kinds[place] is Kind.STAMP for place in self.agreeing(row)):
            return False
        return any(not _is_like_data(row.cells[place]) for place in self.differing(row))

    def holds_data(self, row: Row) -> bool:
        """Also true of a row with a gap or a typing error, which must be reported and not skipped."""
        if row.line in self.numbered:
            return False
        if not self.differing(row):
            return bool(self.agreeing(row)) or len(self.kinds) == 1
        dated = any(self.kinds[place] is Kind.STAMP for place in self.agreeing(row))
        has_digits = all(re.search(r"\d", row.cells[place]) for place in self.differing(row))
        numbers = [place for place in self.agreeing(row) if self.kinds[place] is not Kind.STAMP]
        return dated or self.places[0] in numbers or (has_digits and (bool(numbers) or len(self.kinds) == 1))


@dataclass(frozen=True)
class Header:
    """The names of each column with its main one first, the lines that gave them, and where the data begin."""

    names: list[list[str]]
    lines: list[int]
    start: int

    @classmethod
    def of(cls, head: Sequence[Row], comments: Sequence[Row], pattern: Pattern, separator: str | None) -> Header:
        above = [row for row in head if row.line < pattern.first.line]
        remarks = [row for row in comments if row.line < pattern.first.line]
        stack = _stack(above, pattern, separator) or _commented(remarks, pattern, separator)
        below = [row for row in above if not stack or row.line > stack[-1].line]
        start = next((row for row in below if pattern.holds_data(row)), pattern.first).line
        # Below a header of several rows, pandas writes the name of the index in a row of its own.
        index = next((row for row in below if stack and row.line < start and row.width == 1), None)
        if index is not None and len(stack) > 1:
            main = stack[0] if all(stack[0].cells[1:]) else stack[-1]
            return cls(_names(stack, main, index.cells[0]), [row.line for row in (*stack, index)], start)
        names = _names(stack, max(reversed(stack), key=_merit)) if stack else []
        return cls(names, [row.line for row in stack], start)


def _kinds(row: Row) -> tuple[Kind, ...]:
    return tuple(kind_of(cell) for cell in row.cells[: row.width])


def _is_like_data(cell: str) -> bool:
    """A number with a flag or a typing error."""
    return bool(re.fullmatch(r"[<>~]? ?[-+]?\d+[.,]\d+\D{0,4}", cell))


def _is_asked_for(row: Row, asked: Collection[str]) -> bool:
    """A small number may also ask for a column by its place."""
    places = {str(place + 1) for place in range(row.width)}
    return any(cell in asked and cell not in places for cell in row.cells)


def _is_from_pandas(row: Row, *below: Row) -> bool:
    """pandas numbers unnamed columns from 0. A lone 0 is such a name if it lies far from the values below it."""
    cells = row.cells[: row.width]
    counted = [str(number) for number in range(len(cells))]
    if len(cells) > 1 and cells == ["", *counted[:-1]]:
        return True
    if cells != counted or len(cells) > 2:
        return cells == counted
    values = pd.to_numeric([each.cells[0] for each in below], errors="coerce")
    return len(values) >= 10 and np.abs(values).min() > 2 * np.abs(np.diff(values)).max()


def _has_years(row: Row) -> bool:
    """Whether its only numbers are a run of years."""
    cells = row.cells[: row.width]
    if not all(re.fullmatch(r"(1[5-9]|20)\d\d|\D.*|", cell) for cell in cells):
        return False
    years = [int(cell) for cell in cells if cell.isdecimal()]
    return len(years) > 2 and sorted(years) == list(range(min(years), max(years) + 1))


def _stack(above: Sequence[Row], pattern: Pattern, separator: str | None) -> list[Row]:
    """The rows of names, which are those on consecutive lines with the best of them."""
    named = [_aligned(row, pattern, separator) for row in above if pattern.holds_names(row)]
    rows = {row.line: row for row in named if row is not None}
    if not rows:
        return []
    best = max(reversed(rows.values()), key=_merit)
    first, last = best.line, best.line
    while first - 1 in rows:
        first -= 1
    while last + 1 in rows and not pattern.holds_data(rows[last + 1]):
        last += 1
    stack = [rows[line] for line in range(first, last + 1)]
    return [row for row in stack if len(row.cells) >= best.width]


def _aligned(row: Row, pattern: Pattern, separator: str | None) -> Row | None:
    """The row with its names above their columns, or None if it does not name them all."""
    width = len(pattern.kinds)
    if len(row.cells) == width - 1 == row.width and separator is not None and _has_row_names(row, pattern, separator):
        return Row(row.line, ["", *row.cells])
    if separator == " ":  # a title has words too
        return row if row.width == width else None
    filled = sum(bool(cell) for cell in row.cells)
    return row if row.width > pattern.places[-1] or (row.width == width - 1 and filled > 1) else None


def _has_row_names(header: Row, pattern: Pattern, separator: str) -> bool:
    """R gives no name to the first column. A decimal comma between commas makes a header look one short too."""
    cells = pattern.first.cells[: len(pattern.kinds)]
    if separator == "," and cells[-1].isdecimal() and cells[-2].lstrip("-").isdecimal():
        return False
    return not time_part(header.cells[0]) or pattern.kinds[0] is not Kind.STAMP or pattern.kinds[1] is Kind.STAMP


def _commented(remarks: Sequence[Row], pattern: Pattern, separator: str | None) -> list[Row]:
    """The last comment that has exactly one name for each column."""
    for row in reversed(remarks):
        text = (separator or "\t").join(row.cells[: row.width])
        text = re.sub(r"^#+\s*((columns|fields)\s*:\s*)?", "", text, flags=re.IGNORECASE)
        names = Row(row.line, [name.strip() for name in text.split(separator or "\t")])
        is_sentence = separator == " " and re.search(r"[:=]|\.$|\b(the|of|by|from|is|are|in|at|for|and)\b", text)
        if names.width == len(pattern.kinds) and pattern.holds_names(names) and not is_sentence:
            return [names]
    return []


def _merit(row: Row) -> tuple[int, bool, int]:
    """The main row has many different names and one for the time, and these are not units in brackets."""
    names = {cell for cell in row.cells if kind_of(cell) is not Kind.MISSING and cell[0] not in "(["}
    words = [name for name in names if kind_of(name) is Kind.TEXT]
    return len(names), any(map(time_part, names)), len(words)


def _or_left(left: str, cell: str) -> str:
    return cell or left


def _names(stack: Sequence[Row], main: Row, index: str = "") -> list[list[str]]:
    """A name that occurs twice in the main row is joined with those of the other rows, as in `Close MSFT`."""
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
