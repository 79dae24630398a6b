"""Puts a file's rows in time order on their calendar, with nothing twice and nothing missing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tsrepro.data.dates.calendar import Calendar, as_stamps
from tsrepro.data.dates.infer import Grid
from tsrepro.data.errors import InputError, counted
from tsrepro.data.files.cells import Kind
from tsrepro.data.files.clock import BY_ROWS, Clock, is_rising
from tsrepro.data.files.column import Column, setting
from tsrepro.data.series import Array

_FILL = "Set dataset.gaps=previous or interpolate to fill gaps, or drop to close them up."
_DROP = "Set dataset.gaps=drop to use the rows as they are."


@dataclass(frozen=True, eq=False)
class Timeline:
    """`values` with their stamps. `rows` says where each came from in the table, or the one before it if it is new."""

    values: Array
    rows: Array
    stamps: Array | None = None
    calendar: Calendar | None = None

    def __len__(self) -> int:
        return len(self.values)

    def only(self, kept: Array | slice) -> Timeline:
        stamps = None if self.stamps is None else self.stamps[kept]
        return Timeline(self.values[kept], self.rows[kept], stamps, self.calendar)


def in_order(line: Timeline, clock: Clock, duplicates: str, labels: Sequence[Column], notes: list[str]) -> Timeline:
    """One row for each stamp, oldest first. `labels` are the columns that might explain why stamps repeat."""
    line = replace(line, stamps=clock.stamps)
    if is_rising(clock.stamps):
        return line
    order = np.argsort(clock.stamps, kind="stable")
    stamps = clock.stamps[order]
    if not np.array_equal(stamps, clock.stamps):
        notes.append("reversed" if np.array_equal(stamps[::-1], clock.stamps) else "sorted by time")
    is_new = np.append(True, stamps[1:] != stamps[:-1])
    if is_new.all():
        return line.only(order)
    if duplicates == "refuse":
        raise InputError(f"{clock.column.at(order[is_new.argmin()])} occurs before. {_why_twice(clock, labels)}")
    notes.append(f"merged {counted(np.sum(~is_new), 'repeated row')} ({duplicates})")
    merged = pd.DataFrame(line.values[order]).groupby(is_new.cumsum()).agg(duplicates).to_numpy()
    return Timeline(merged, order[is_new], stamps[is_new])


def _why_twice(clock: Clock, labels: Sequence[Column]) -> str:
    """Merging is advised for a few repeats only. Many mean that the table has more to say about its rows."""
    rows = len(clock.stamps)
    repeats = clock.repeats
    if repeats <= max(1, rows // 10):
        return "Set dataset.duplicates=first, last or mean."
    for column in labels:
        pairs = pd.DataFrame({"stamp": clock.stamps, "label": column.cells.array})
        is_label = (column.kind is Kind.TEXT or column.is_whole) and 2 * column.cells.nunique() <= rows
        if is_label and not pairs.duplicated().any():
            advice = f"If column '{column.name}' names several series, set {setting('id_column', column.name)}."
            if column.is_whole and clock.has_dates:
                parts = f"[{clock.column.name.replace(' + ', ',')},{column.name}]"
                advice = f"If column '{column.name}' is a part of the time, set {setting('time', parts)}. {advice}"
            return advice
    if not clock.has_dates:
        return f"If the oldest row comes first, set {BY_ROWS}."
    return (
        f"The {rows:,} rows share {counted(rows - repeats, 'date')}. If further columns complete the time, "
        "list them all in dataset.time. To have one row for each date instead, set dataset.duplicates."
    )


def without_empty_ends(line: Timeline, targets: int, notes: list[str]) -> Timeline:
    """Rows before the first observation and after the last, such as those kept ready for the future, are no gaps."""
    observed = np.flatnonzero(~np.isnan(line.values[:, :targets]).any(axis=1))
    if not len(observed):
        raise InputError("No row has a value for every target.")
    for count, end in ((observed[0], "start"), (len(line) - 1 - observed[-1], "end")):
        if count:
            notes.append(f"left out {counted(count, 'row')} without a value at the {end}")
    return line.only(slice(observed[0], observed[-1] + 1))


def refuse_empty_cells(line: Timeline, columns: Sequence[Column], by_code: bool) -> None:
    """`by_code` says that a number can only have been taken for a missing value by its looks."""
    for column, values in zip(columns, line.values.T, strict=True):
        if not np.isnan(values).any():
            continue
        row = line.rows[np.isnan(values).argmax()]
        if by_code and not column.is_missing[row]:
            raise InputError(
                f"{column.at(row)} looks like a code for a missing value. {_FILL} "
                "If it is a true value, set 'dataset.missing=[]'."
            )
        raise InputError(f"Line {column.cells.index[row]} has no value for '{column.name}'. {_FILL}")


def on_calendar(line: Timeline, column: Column, gaps: str, notes: list[str]) -> Timeline:
    """With its calendar, and with rows of NaN where rows are missing and are to be filled."""
    if line.stamps is None or len(line) < 2:
        return line
    grid = Grid.of(line.stamps)
    is_dated = line.stamps.dtype.kind == "M"
    calendar = grid.calendar if is_dated else None
    if grid.is_full:
        return replace(line, calendar=calendar)
    if gaps == "drop":
        if grid.is_regular and grid.missing:
            notes.append(f"closed up {counted(grid.missing, 'missing row')}")
        return replace(line, calendar=calendar if grid.is_regular else None)

    _refuse_unless_to_fill(line, grid, column, gaps)
    places = grid.places - grid.places[0]
    every = np.arange(places[-1] + 1)
    values = np.full((len(every), line.values.shape[1]), np.nan)
    values[places] = line.values
    rows = line.rows[np.searchsorted(places, every, side="right") - 1]
    if not is_dated:
        return Timeline(values, rows)
    stamps = as_stamps(grid.calendar.ticks(grid.places[0] + every))
    stamps[places] = line.stamps
    return Timeline(values, rows, stamps, calendar)


def _refuse_unless_to_fill(line: Timeline, grid: Grid, column: Column, gaps: str) -> None:
    """Filling is advised only where it would invent few rows, and refused where the gaps are no missing rows."""
    after_gaps = 1 + np.flatnonzero(np.diff(grid.places) > 1)
    if grid.stray.any() or grid.missing > 9 * len(line) or _are_codes(line.only(after_gaps).stamps):
        first = grid.stray.argmax() if grid.stray.any() else after_gaps[0]
        raise InputError(f"The stamps are not evenly spaced, first at {column.at(line.rows[first])}. {_DROP}")
    if gaps == "refuse":
        before = line.rows[after_gaps[0] - 1]
        after = line.rows[after_gaps[0]]
        problem = f"Rows are missing before {column.at(after)}, {grid.missing:,} in all."
        if 2 * grid.missing <= len(line):
            raise InputError(f"{problem} {_FILL}")
        raise InputError(f"{problem} That is too many to fill. Check that stamp, and {column.at(before)}. {_DROP}")


def _are_codes(after_gaps: Array | None) -> bool:
    """Whether a counter only ever jumps to a round number, as one does that is made of a year and a period."""
    if after_gaps is None or after_gaps.dtype.kind == "M" or after_gaps.min() <= 100:
        return False
    base = 10 if len(after_gaps) > 1 else 100
    return bool(np.all(after_gaps % base == 1) or np.all(after_gaps % 100 == 0))


def without_gaps(line: Timeline, gaps: str, notes: list[str]) -> Timeline:
    """Rows that cannot be filled are left out."""
    has_gap = np.isnan(line.values).any(axis=1)
    if not has_gap.any():
        return line
    frame = pd.DataFrame(line.values)
    if gaps != "drop":
        frame = frame.ffill() if gaps == "previous" else frame.interpolate(limit_area="inside")
    kept = frame.notna().all(axis=1).to_numpy()
    if filled := np.sum(has_gap & kept):
        notes.append(f"filled {counted(filled, 'row')} ({gaps})")
    if not kept.all():
        notes.append(f"dropped {counted(np.sum(~kept), 'row')} with a missing value")
    return replace(line, values=frame.to_numpy()).only(kept)
