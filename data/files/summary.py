"""The one line that tells the user what was read."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from tsrepro.data.errors import counted
from tsrepro.data.files.clock import Clock
from tsrepro.data.files.column import Column
from tsrepro.data.files.hours import zone_of
from tsrepro.data.files.timeline import Timeline


def summary(
    targets: Sequence[Column],
    inputs: Sequence[Column],
    clock: Clock | None,
    line: Timeline,
    season: int,
    notes: Sequence[str],
) -> str:
    taken = _names(targets)
    if inputs:
        taken += f" with {_names(inputs)} as input"
    order = "in the file's order, without dates" if clock is None else _extent(clock, line)
    text = "; ".join([f"Read {taken}: {counted(len(line), 'row')} {order}, season {season}", *notes])
    return " ".join(text.split()) + "."  # a name may hold a line break


def _names(columns: Sequence[Column]) -> str:
    return ", ".join(f"column {column.name}" if column.name.isdecimal() else column.name for column in columns)


def _extent(clock: Clock, line: Timeline) -> str:
    ends = line.rows[[0, -1]]
    if not clock.has_dates or line.stamps is None:
        first, last = clock.column.cells.iloc[ends]
        return f"by {_names([clock.column])} from {first} to {last}, without dates"
    texts = pd.DatetimeIndex(line.stamps[[0, -1]]).astype(str)
    zones = ["", ""] if clock.offsets is None else [zone_of(offset) for offset in clock.offsets[ends]]
    first, last = (text + zone for text, zone in zip(texts, zones, strict=True))
    return f"by {_names([clock.column])} from {first} to {last}, {line.calendar or 'unevenly spaced'}"
