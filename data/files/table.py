"""Finds the table among a file's rows: below any title, and above any footer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import Cell, is_missing, is_text, is_value, plain
from tsrepro.data.files.rows import Row

_SAMPLE = 300


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: Sequence[Cell]
    lines: Sequence[int]

    def at(self, index: int) -> str:
        """For a message."""
        return f"'{self.cells[index]}' in line {self.lines[index]} of column '{self.name}'"

    def only(self, indices: Sequence[int]) -> Column:
        return Column(self.name, [self.cells[i] for i in indices], [self.lines[i] for i in indices])


def columns_of(rows: Sequence[Row]) -> list[Column]:
    """Columns without a header are named by their number."""
    filled = [row for row in rows if any(cell != "" for cell in row.cells)]
    patterns = Counter(_places(row) for row in filled[:_SAMPLE] if _places(row) and not _is_comment(row))
    if not patterns:
        raise InputError("It holds no numbers.")
    places = patterns.most_common(1)[0][0]
    first = next(index for index, row in enumerate(filled) if _places(row) == places and not _is_comment(row))
    header = next((row for row in reversed(filled[:first]) if _is_header(row, places)), None)
    start = filled.index(header) + 1 if header else next(i for i, row in enumerate(filled) if _has_data(row, places))
    body = [row for row in filled[start:] if not _is_comment(row) and not (header and row.cells == header.cells)]
    if not _places(body[0]) and (len(places) > 1 or any(map(is_text, body[0].cells))):
        del body[0]  # units
    while _is_footer(body, places):
        body.pop()

    width = _width(header) if header else Counter(map(_width, body)).most_common(1)[0][0]
    if long := next((row for row in body if _width(row) > width), None):
        raise InputError(f"Line {long.line} has {_width(long)} values, not {width}. Is dataset.separator right?")
    if width == 1:
        body = _with_blank_lines(body)
    names = [str(cell).lstrip("# ") for cell in header.cells] if header else [""] * width
    lines = [row.line for row in body]
    every = [
        Column(names[i] or str(i + 1), [row.cells[i] if i < len(row.cells) else "" for row in body], lines)
        for i in range(width)
    ]
    return [column for column in every if not all(map(is_missing, column.cells))]


def named(columns: Sequence[Column], name: str, setting: str) -> Column:
    found = [column for column in columns if column.name == name] or [
        c for c in columns if plain(c.name) == plain(name)
    ]
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are called '{name}'. Rename all but one.")
    if not found:
        raise InputError(
            f"No column with values is called '{name}' ({setting}). {suggest(name, (c.name for c in columns))}"
        )
    return found[0]


def _places(row: Row) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(row.cells) if is_value(cell))


def _width(row: Row) -> int:
    return max(index for index, cell in enumerate(row.cells) if cell != "") + 1


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return isinstance(first, str) and first.startswith("#") and not first[1:2].isalnum()


def _is_header(row: Row, places: Sequence[int]) -> bool:
    """Only the first column, which is often an index, may lack a name."""
    return not _places(row) and _width(row) > places[-1] and all(is_text(row.cells[i]) for i in places[1:] or places)


def _has_data(row: Row, places: Sequence[int]) -> bool:
    return places[0] < len(row.cells) and not is_text(row.cells[places[0]]) and not _is_comment(row)


def _is_footer(body: Sequence[Row], places: Sequence[int]) -> bool:
    """Whether the last row has a remark or a label of its own, such as Total, in place of its first value."""
    cells = body[-1].cells
    if places[0] in _places(body[-1]):
        return False
    above = body[-2].cells if len(body) > 1 else []
    return any(is_text(cell) and (i >= places[0] or cell not in above) for i, cell in enumerate(cells))


def _with_blank_lines(body: list[Row]) -> list[Row]:
    """In a single column an empty line is a missing value, unless every line is followed by one."""
    by_line = {row.line: row for row in body}
    if not any(row.line + 1 in by_line for row in body):
        return body
    return [by_line.get(line, Row(line, [""])) for line in range(body[0].line, body[-1].line + 1)]
