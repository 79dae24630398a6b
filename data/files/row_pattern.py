"""What the rows of data in a file look like, and so which rows are something else."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import Kind, kind_of
from tsrepro.data.files.sheet import Row


def is_comment(cell: str) -> bool:
    """Whether a row that begins with this cell is a comment. #N/A is a missing value, and #12 a row's number."""
    return cell.startswith("#") and kind_of(cell) is not Kind.MISSING and not cell[1:].isdecimal()


@dataclass(frozen=True, eq=False)
class RowPattern:
    """What the rows of data look like: the kind of each cell, and the first row that is typical.

    `numbered` are the lines that name the columns by numbers, and so look like data. `fewest` is the least number
    of cells in a row of data.
    """

    kinds: list[Kind]
    first: Row
    numbered: set[int]
    fewest: int

    @classmethod
    def of(cls, head: Sequence[Row], asked: Collection[str]) -> RowPattern:
        """Infer the pattern from `head`, the file's first rows.

        `asked` are the column names that the settings mention, which tell a header of numbers from a row of data.
        """
        rows = [row for row in head if any(kind.is_value for kind in _kinds(row))]
        numbered = {row.line for row in rows[:-1] if _has_years(row)}
        is_on_top = len(rows) > 1 and rows[0] is head[0]
        if is_on_top and (_is_asked_for(rows[0], asked) or _is_from_pandas(rows[0], rows[1:])):
            numbered.add(rows[0].line)
        rows = [row for row in rows if row.line not in numbered]
        if not rows:
            raise InputError("It holds no numbers.")
        found = [_kinds(row) for row in rows]
        counts = Counter(found)
        usual = max(counts, key=lambda kinds: (counts[kinds], kinds.count(Kind.NUMBER)))
        first = found.index(usual)
        by_place = islice(zip_longest(*found[first:], fillvalue=Kind.MISSING), len(usual))
        kinds = [next((kind for kind in seen if kind is not Kind.MISSING), Kind.MISSING) for seen in by_place]
        return cls(kinds, rows[first], numbered, min(len(row.cells) for row in rows if _kinds(row)[:2] == usual[:2]))

    @property
    def places(self) -> list[int]:
        """The indices of the columns that hold numbers or dates."""
        return [place for place, kind in enumerate(self.kinds) if kind.is_value]

    def agreeing(self, row: Row) -> list[int]:
        """The indices of the columns in which the row has the usual kind of value."""
        found = _kinds(row)
        return [place for place in self.places if place < len(found) and found[place] is self.kinds[place]]

    def differing(self, row: Row) -> list[int]:
        """The indices of the value columns in which the row has another kind of cell, missing values apart."""
        found = _kinds(row)
        places = [place for place in self.places if place < len(found)]
        return [place for place in places if found[place] not in (self.kinds[place], Kind.MISSING)]

    def holds_names(self, row: Row) -> bool:
        """Whether the row can be a header. Its names may look like numbers, if something sets it apart from data."""
        if row.line in self.numbered:
            return True
        if self.is_dated(row):
            return False
        return any(not _is_like_data(row.cells[place]) for place in self.differing(row))

    def holds_data(self, row: Row) -> bool:
        """Whether the row is data. A row with a gap or a typo counts, so that it is reported and not skipped."""
        if row.line in self.numbered:
            return False
        agreeing = self.agreeing(row)
        differing = self.differing(row)
        is_alone = len(self.kinds) == 1
        if not differing:
            return bool(agreeing) or is_alone
        if self.is_dated(row) or self.places[0] in agreeing:
            return True
        has_digits = all(re.search(r"\d", row.cells[place]) for place in differing)
        return has_digits and (bool(agreeing) or is_alone)

    def has_remark(self, row: Row, width: int) -> bool:
        """Whether the cells beyond the `width` are words after a whole row, and not values that were pushed there."""
        last, beyond = map(kind_of, row.cells[width - 1 : width + 1])
        return beyond is Kind.TEXT and last in (Kind.MISSING, *self.kinds[width - 1 : width])

    def is_dated(self, row: Row) -> bool:
        return any(self.kinds[place] is Kind.STAMP for place in self.agreeing(row))


def _kinds(row: Row) -> tuple[Kind, ...]:
    return tuple(kind_of(cell) for cell in row.cells[: row.width])


def _is_like_data(cell: str) -> bool:
    """Whether the cell is a number with a flag or a remark, such as <0.5 or about 1.5."""
    return bool(re.fullmatch(r"([<>~]|[a-z.]+ )? ?[-+]?\d+[.,]\d+\D{0,4}", cell))


def _is_asked_for(row: Row, asked: Collection[str]) -> bool:
    """Whether the settings name a cell of the row. A small number does not count, as it may be a column's number."""
    places = {str(place + 1) for place in range(row.width)}
    return any(cell in asked and cell not in places for cell in row.cells)


def _is_from_pandas(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row is pandas' header 0, 1, ... A lone 0 is one only if it lies far from the values below it."""
    cells = row.cells[: row.width]
    counted = [str(number) for number in range(len(cells))]
    if len(cells) > 1 and cells == ["", *counted[:-1]]:
        return True
    if cells != counted or below[0].cells[0] == "1":
        return False
    if len(cells) > 2:
        return True
    values = pd.to_numeric([each.cells[0] for each in below], errors="coerce")
    return len(values) >= 10 and np.abs(values).min() > 2 * np.abs(np.diff(values)).max()


def _has_years(row: Row) -> bool:
    """Whether the row's only numbers are consecutive years."""
    cells = row.cells[: row.width]
    if not all(re.fullmatch(r"(1[5-9]|20)\d\d|\D.*|", cell) for cell in cells):
        return False
    years = [int(cell) for cell in cells if cell.isdecimal()]
    return len(years) > 2 and sorted(years) == list(range(min(years), max(years) + 1))
