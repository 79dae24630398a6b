"""Puts a file's rows in time order on their calendar, with nothing twice and nothing missing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tsrepro.data.dates.calendar import Calendar, as_stamps
from tsrepro.data.dates.infer import CalendarFit
from tsrepro.data.errors import InputError, counted
from tsrepro.data.files.cells import Kind
from tsrepro.data.files.column import Column, setting
from tsrepro.data.files.time_column import BY_ROWS, TimeColumn, is_rising
from tsrepro.data.series import INTERPOLATED, REPEATED, Array

_FILL = "Set dataset.gaps=previous or interpolate to fill gaps, or drop to close them up."
_DROP = "Set dataset.gaps=drop to use the rows as they are."


@dataclass(frozen=True, eq=False)
class Timeline:
    """Values with their stamps. `rows` has each value's row in the table, or for a filled gap the row before it."""

    values: Array
    rows: Array
    stamps: Array | None = None
    calendar: Calendar | None = None

    def __len__(self) -> int:
        return len(self.values)

    def only(self, kept: Array | slice) -> Timeline:
        stamps = None if self.stamps is None else self.stamps[kept]
        return Timeline(self.values[kept], self.rows[kept], stamps, self.calendar)


def in_order(
    line: Timeline, times: TimeColumn, duplicates: str, labels: Sequence[Column], notes: list[str]
) -> Timeline:
    """One row for each stamp, oldest first. `labels` are the columns that might explain why stamps repeat."""
    line = replace(line, stamps=times.stamps)
    if is_rising(times.stamps):
        return line
    order = np.argsort(times.stamps, kind="stable")
    stamps = times.stamps[order]
    if not np.array_equal(stamps, times.stamps):
        notes.append("reversed" if np.array_equal(stamps[::-1], times.stamps) else "sorted by time")
    is_new = np.append(True, stamps[1:] != stamps[:-1])
    if is_new.all():
        return line.only(order)
    if duplicates == "refuse":
        raise InputError(
            f"{times.column.at(order[is_new.argmin()])} repeats an earlier time. {_advice_on_duplicates(times, labels)}"
        )
    notes.append(f"merged {counted(np.sum(~is_new), 'repeated row')} ({duplicates})")
    merged = pd.DataFrame(line.values[order]).groupby(is_new.cumsum()).agg(duplicates).to_numpy()
    return Timeline(merged, order[is_new], stamps[is_new])


def _advice_on_duplicates(times: TimeColumn, labels: Sequence[Column]) -> str:
    """Advice on repeated stamps. Only a few should be merged: many mean that a column of ids or hours was missed."""
    rows = len(times.stamps)
    repeats = times.repeats
    if repeats <= max(1, rows // 10):
        return "Set dataset.duplicates=first, last or mean."
    for column in labels:
        pairs = pd.DataFrame({"stamp": times.stamps, "label": column.cells.array})
        is_label = (column.kind is Kind.TEXT or column.is_whole) and 2 * column.cells.nunique() <= rows
        if is_label and not pairs.duplicated().any():
            advice = f"If column '{column.name}' names several series, set {setting('id_column', column.name)}."
            if column.is_whole and times.has_dates:
                parts = f"[{times.column.name.replace(' + ', ',')},{column.name}]"
                advice = f"If column '{column.name}' is a part of the time, set {setting('time', parts)}. {advice}"
            return advice
    if not times.has_dates:
        return f"If the oldest row comes first, set {BY_ROWS}."
    return (
        f"The {rows:,} rows share {counted(rows - repeats, 'date')}. If further columns complete the time, "
        "list them all in dataset.time. To have one row for each date instead, set dataset.duplicates."
    )


def without_empty_ends(line: Timeline, targets: int, notes: list[str]) -> Timeline:
    """The rows from the first observation to the last. Empty rows outside them, as for the future, are no gaps."""
    observed = np.flatnonzero(~np.isnan(line.values[:, :targets]).any(axis=1))
    if not len(observed):
        raise InputError("No row has a value for every target.")
    for count, end in ((observed[0], "start"), (len(line) - 1 - observed[-1], "end")):
        if count:
            notes.append(f"left out {counted(count, 'row')} without a value at the {end}")
    return line.only(slice(observed[0], observed[-1] + 1))


def refuse_empty_cells(line: Timeline, columns: Sequence[Column], by_code: bool) -> None:
    """Raises at the first missing value. With `by_code`, a code such as -9999 may have been taken for missing."""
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
    """The timeline with its calendar, and with rows of NaN where rows are missing and are to be filled."""
    if line.stamps is None or len(line) < 2:
        return line
    fit = CalendarFit.of(line.stamps)
    is_dated = line.stamps.dtype.kind == "M"
    calendar = fit.calendar if is_dated else None
    if fit.is_full:
        return replace(line, calendar=calendar)
    if gaps == "drop":
        if fit.is_regular and fit.missing:
            notes.append(f"closed up {counted(fit.missing, 'missing row')}")
        return replace(line, calendar=calendar if fit.is_regular else None)

    _check_gaps_may_be_filled(line, fit, column, gaps)
    places = fit.places - fit.places[0]
    every = np.arange(places[-1] + 1)
    values = np.full((len(every), line.values.shape[1]), np.nan)
    values[places] = line.values
    rows = line.rows[np.searchsorted(places, every, side="right") - 1]
    if not is_dated:
        return Timeline(values, rows)
    stamps = as_stamps(fit.calendar.ticks(fit.places[0] + every))
    stamps[places] = line.stamps
    return Timeline(values, rows, stamps, calendar)


def _check_gaps_may_be_filled(line: Timeline, fit: CalendarFit, column: Column, gaps: str) -> None:
    """Raises unless the missing rows may be filled. Filling is advised only where it would invent few rows."""
    after_gaps = 1 + np.flatnonzero(np.diff(fit.places) > 1)
    if fit.stray.any() or fit.missing > 9 * len(line) or _are_period_codes(line.only(after_gaps).stamps):
        first = fit.stray.argmax() if fit.stray.any() else after_gaps[0]
        raise InputError(f"The times are not evenly spaced, first at {column.at(line.rows[first])}. {_DROP}")
    if gaps == "refuse":
        before, after = line.rows[after_gaps[0] - 1 : after_gaps[0] + 1]
        problem = f"Rows are missing before {column.at(after)}, {fit.missing:,} in all."
        if 2 * fit.missing <= len(line):
            raise InputError(f"{problem} {_FILL}")
        raise InputError(f"{problem} That is too many to fill. Check that time, and {column.at(before)}. {_DROP}")


def _are_period_codes(after_gaps: Array | None) -> bool:
    """Whether a counter only ever jumps to a round number, as a code of year and period does from 202012 to 202101."""
    if after_gaps is None or after_gaps.dtype.kind == "M" or after_gaps.min() <= 100:
        return False
    base = 10 if len(after_gaps) > 1 else 100
    return bool(np.all(after_gaps % base == 1) or np.all(after_gaps % 100 == 0))


def without_gaps(line: Timeline, gaps: str, notes: list[str]) -> tuple[Timeline, Array | None]:
    """The timeline with its gaps filled, and its `Series.fills`. Rows that cannot be filled are left out."""
    has_gap = np.isnan(line.values).any(axis=1)
    if not has_gap.any():
        return line, None
    frame = pd.DataFrame(line.values)
    if gaps != "drop":
        frame = frame.ffill() if gaps == "previous" else frame.interpolate(limit_area="inside")
    kept = frame.notna().all(axis=1).to_numpy()
    if filled := np.sum(has_gap & kept):
        notes.append(f"filled {counted(filled, 'row')} ({gaps})")
    if not kept.all():
        notes.append(f"dropped {counted(np.sum(~kept), 'row')} with a missing value")
    fills = np.isnan(line.values[kept]) * np.int8(REPEATED if gaps == "previous" else INTERPOLATED)
    return replace(line, values=frame.to_numpy()).only(kept), fills
