"""Reads a table of published values that the user has typed in."""

from __future__ import annotations

import csv
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.report.table import Cell

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def read_published(file: Path, axes: Mapping[str, Sequence[str]]) -> list[Cell]:
    """The published cells in a CSV file, one for each row that has a value. A missing file has none.

    The file's columns are the `axes`, `value`, and perhaps `ci`, `quoted` and `chosen_on`.
    """
    if not file.exists():
        return []
    header, *rows = _rows(file) or [[]]
    header = [
        name.lower() if name.lower() not in map(str.lower, axes) else _as_the_axis_is_spelt(name, axes)
        for name in header
    ]
    for name in (*axes, "value"):
        if name not in header:
            raise InputError(f"{file} has no column '{name}'. Its first row must name {', '.join([*axes, 'value'])}.")
    cells: dict[tuple[str, ...], Cell] = {}
    for fields in rows:
        where = f"{file}, row '{','.join(fields)}'"
        if any(fields[len(header) :]):
            raise InputError(f"{where}: it has more fields than the first row. Write numbers with a decimal point.")
        cell = _cell(dict(zip(header, fields, strict=False)), axes, where)
        if cells.setdefault(tuple(cell.keys.values()), cell) is not cell:
            raise InputError(f"{where}: an earlier row has the same {' and '.join(axes)}.")
    return [cell for cell in cells.values() if cell.published]


def _as_the_axis_is_spelt(name: str, axes: Mapping[str, object]) -> str:
    return next(axis for axis in axes if axis.lower() == name.lower())


def _rows(file: Path) -> list[list[str]]:
    content = file.read_bytes()
    try:
        text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        lines = csv.reader(text.splitlines(), delimiter=separator, skipinitialspace=True)
        rows = [[field.strip() for field in row] for row in lines]
    except (UnicodeError, csv.Error) as error:
        raise InputError(f"{file} cannot be read ({error}). Save it as CSV in UTF-8.") from error
    return [row for row in rows if any(row)]


def _cell(row: Mapping[str, str], axes: Mapping[str, Sequence[str]], where: str) -> Cell:
    """Check one row of the user's table, and make it a cell.

    `axes` has the values that each axis of the sweep takes, and `where` names the row in error messages.
    """
    for axis, values in axes.items():
        if row.get(axis, "") not in values:
            raise InputError(f"{where}: the sweep has no such {axis}. {suggest(row.get(axis, ''), values)}")
    for name in ("value", "ci"):
        if row.get(name) and not _NUMBER.fullmatch(row[name]):
            raise InputError(f"{where}: its {name} is not a plain number with a decimal point.")
    flags = {name: row.get(name, "").lower() for name in ("quoted", "chosen_on")}
    if not {*flags.values()} <= {"", "true", "false"}:
        raise InputError(f"{where}: quoted and chosen_on must be true, false or empty.")
    return Cell(
        {axis: row[axis] for axis in axes},
        row.get("value", ""),
        row.get("ci", ""),
        quoted=flags["quoted"] == "true",
        chosen_on=flags["chosen_on"] == "true",
    )
