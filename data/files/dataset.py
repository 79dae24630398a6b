"""`dataset=csv`: leads the user's own file through the reader's steps."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import PositiveInt

from tsrepro.data.dates.calendar import to_text
from tsrepro.data.errors import InputError, counted
from tsrepro.data.files import timeline
from tsrepro.data.files.cells import Kind, plain, time_part
from tsrepro.data.files.column import Column, Name, listed, meant, named
from tsrepro.data.files.decode import ZIP, as_utf8, unpacked
from tsrepro.data.files.delimited import text_sheet
from tsrepro.data.files.frames import parquet_sheet
from tsrepro.data.files.numbers import Notation, counting_step, is_continental, numbers_of
from tsrepro.data.files.reshape import from_wide, of_each_id, of_one_id
from tsrepro.data.files.sheet import Sheet
from tsrepro.data.files.table import columns_of
from tsrepro.data.files.time_column import TimeColumn
from tsrepro.data.files.time_finder import TimeFinder
from tsrepro.data.files.time_of_day import zone_of
from tsrepro.data.files.timeline import Timeline
from tsrepro.data.files.workbook import workbook_sheet
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array, Series

MOST_BYTES = 100 * 2**20


@plugin
class OwnFile:
    """The user's own file: CSV or other delimited text, xlsx or Parquet. docs/own-data.md describes each setting."""

    path: str
    target: Name | list[Name] | None
    inputs: list[Name]
    time: Name | list[Name] | None
    id: Name | None
    id_column: Name | None
    season: PositiveInt | None
    gaps: Literal["refuse", "previous", "interpolate", "drop"]
    duplicates: Literal["refuse", "first", "last", "mean"]
    separator: str | None
    decimal: Literal["point", "comma"] | None
    day_first: bool | None
    sheet: str | None
    missing: Name | list[Name] | None = None
    date_format: str | None = None

    def __post_init__(self) -> None:
        self._read: dict[bytes, Series] = {}

    def load(self, rng: np.random.Generator) -> Series:
        with _content_of(self.path) as content:
            if (digest := hashlib.sha256(content).digest()) not in self._read:  # each repeat loads again
                self._read = {digest: self.read(content)}
        return self._read[digest]

    def each(self) -> Iterator[tuple[str, Series | InputError]] | None:
        """Each series of a long table by id, or why it cannot be read. None if `id` is set or there is one series."""
        if self.id is not None:
            return None
        with _content_of(self.path) as content:
            sheet = self._sheet(content)
            columns = columns_of(sheet, self._names_in_settings(), [])
            parts = of_each_id(columns, self.id_column, self._named_in_settings(columns))
        return None if parts is None else ((name, self._series_or_error(part, sheet)) for name, part in parts)

    def read(self, content: bytes) -> Series:
        """The series in a file with this content."""
        notes: list[str] = []  # of what was skipped, filled or reordered
        sheet = self._sheet(content)
        columns = columns_of(sheet, self._names_in_settings(), notes)
        return self._series(self._of_one_series(columns, notes), sheet, notes)

    def _series_or_error(self, columns: list[Column], sheet: Sheet) -> Series | InputError:
        try:
            return self._series(columns, sheet, [])
        except InputError as error:
            return error

    def _series(self, columns: list[Column], sheet: Sheet, notes: list[str]) -> Series:
        """Build the series from the file's columns: pick its targets, inputs and times, sort the rows, and handle gaps.

        Remarks for the user on how the file was read are appended to `notes`.
        """
        targets = [named(columns, name, "dataset.target") for name in _as_list(self.target)]
        inputs = [named(columns, name, "dataset.inputs") for name in self.inputs]
        rest = [column for column in columns if column not in targets + inputs]
        times = self._time_column(rest, has_target=bool(targets))
        if times is not None:
            rest = [column for column in rest if column.name not in (times.column.name, *times.column.aliases)]
        targets = targets or [_default_target(rest)]

        decimal = {"point": ".", "comma": ",", None: None}[self.decimal]
        marks = None if self.missing is None else _as_list(self.missing)
        notation = Notation(decimal, marks, sheet.separator, is_continental(columns, sheet.separator))
        values = np.column_stack([numbers_of(column, notation, notes) for column in targets + inputs])
        line = Timeline(values, np.arange(len(values)))
        if times is not None:
            labels = [column for column in rest if column not in targets]
            line = timeline.in_order(line, times, self.duplicates, labels, notes)
        line = timeline.without_empty_ends(line, len(targets), notes)
        if self.gaps == "refuse":
            timeline.refuse_empty_cells(line, targets + inputs, by_code=self.missing is None)
        if times is not None:
            line = timeline.on_calendar(line, times.column, self.gaps, notes)
        line, fills = timeline.without_gaps(line, self.gaps, notes)
        _refuse_constants(line, targets)

        season = self.season or (line.calendar.season if line.calendar else 1)
        time, zone = _time_and_zone(line, times, sheet.zone)
        return Series(
            line.values,
            tuple(column.name for column in targets + inputs),
            len(targets),
            season,
            time,
            zone=zone,
            calendar=to_text(line.calendar) if line.calendar else None,
            description=_description(targets, inputs, times, line, season, notes),
            fills=fills,
            counter=None if times is None or times.has_dates else times.stamps[line.rows],
        )

    def _names_in_settings(self) -> list[Name]:
        """The names that the settings give for the targets, the inputs and the time."""
        time = [] if self.time == "none" else _as_list(self.time)
        return [*_as_list(self.target), *self.inputs, *time]

    def _sheet(self, content: bytes) -> Sheet:
        limit = f"the limit of {MOST_BYTES >> 20} MB. Save just the columns needed."
        if len(content) > MOST_BYTES:
            raise InputError(f"It is larger than {limit}")
        content = unpacked(content, MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise InputError(f"Unpacked, it is larger than {limit}")
        if content.startswith(b"PAR1"):
            return parquet_sheet(content)
        if content.startswith(ZIP):
            return workbook_sheet(content, self.sheet)
        names = [*self._names_in_settings(), self.id_column, self.id]
        return text_sheet(as_utf8(content, [name for name in names if isinstance(name, str)]), self.separator)

    def _named_in_settings(self, columns: list[Column]) -> list[Column]:
        """The columns that the settings name as a target, an input or the time."""
        asked = self._names_in_settings()
        return [column for column in columns if any(meant(name, [column.name], "dataset.target") for name in asked)]

    def _of_one_series(self, columns: list[Column], notes: list[str]) -> list[Column]:
        own = self._named_in_settings(columns)
        columns = of_one_id(columns, self.id, self.id_column, own)
        if self.id is not None:
            notes.append(f"only the id {self.id}")
        if own:  # a column that is asked for by name is no period of a wide table
            return columns
        return from_wide(columns, "value" if self.id is None else str(self.id), notes)

    def _time_column(self, columns: Sequence[Column], has_target: bool) -> TimeColumn | None:
        if self.time == "none" or (self.time is None and len(columns) == 1 and not has_target):
            return None
        given = [named(columns, name, "dataset.time") for name in _as_list(self.time)]
        candidates = [column.as_whole() for column in given or columns]
        times = TimeFinder(candidates, bool(given), self.day_first, self.date_format).find()
        return None if times is None else times.settled()


@contextmanager
def _content_of(path: str) -> Iterator[bytes]:
    """Yields the file's bytes, and puts the file's name before any error that reading them raises."""
    file = Path(path).expanduser()
    try:
        with file.open("rb") as stream:
            content = stream.read(min(file.stat().st_size or MOST_BYTES, MOST_BYTES) + 1)  # a pipe has no size
        yield content
    except OSError as error:
        raise InputError(f"dataset.path: {file} cannot be read: {error.strerror}.") from error
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
    except MemoryError as error:
        raise InputError(f"{file}: There is too little memory to read it. Save just the columns needed.") from error


def _as_list(names: Name | list[Name] | None) -> list[Name]:
    if names is None:
        return []
    return names if isinstance(names, list) else [names]


def _default_target(columns: Sequence[Column]) -> Column:
    """The target when none is named: the only column of numbers. Row numbers and date parts are the last resort."""
    numeric = [column for column in columns if column.kind is Kind.NUMBER]
    of_time = [column for column in numeric if time_part(column.name) or plain(column.name) in ("t", "index")]
    measured = [column for column in numeric if not (column in of_time and column.is_whole)]
    candidates = (
        [column for column in measured if not counting_step(column)]
        or [column for column in columns if column.kind is Kind.AMOUNT]
        or measured
        or [column for column in of_time if time_part(column.name) in (None, "time") and not counting_step(column)]
    )
    if len(candidates) > 1:
        raise InputError(f"Set dataset.target to one of: {listed(candidates)}.")
    if not candidates:
        others = [column for column in columns if column.kind is Kind.TEXT]
        shown = f", as {others[-1].at(0)} is not a number" if others else ""
        raise InputError(
            f"No column but the time holds numbers{shown}. Check dataset.separator, or set dataset.target."
        )
    return candidates[0]


def _refuse_constants(line: Timeline, targets: Sequence[Column]) -> None:
    for column, values in zip(targets, line.values.T, strict=False):
        if not np.ptp(values):
            rows = counted(len(line), "row")
            raise InputError(f"Column '{column.name}' never changes in its {rows}: nothing can be learned.")


def _time_and_zone(line: Timeline, times: TimeColumn | None, named_zone: str | None) -> tuple[Array | None, str | None]:
    """The `time` and `zone` of the series. UTC needs no zone, and a zone's name is preferred to an offset."""
    if times is None or not times.has_dates or line.stamps is None:
        return None, None
    if times.offsets is None or (named_zone in (None, "UTC") and not times.offsets.any()):
        return line.stamps, None
    offsets = times.offsets[line.rows]
    return line.stamps - offsets, named_zone or zone_of(offsets[-1])


def _description(
    targets: list[Column], inputs: list[Column], times: TimeColumn | None, line: Timeline, season: int, notes: list[str]
) -> str:
    """The one line that tells the user what was read."""
    taken = _names(targets)
    if inputs:
        taken += f" with {_names(inputs)} as input"
    order = "in the file's order, without dates" if times is None else _extent(times, line)
    text = "; ".join([f"Read {taken}: {counted(len(line), 'row')} {order}, season {season}", *notes])
    return " ".join(text.split()) + "."  # a name may hold a line break


def _names(columns: Sequence[Column]) -> str:
    return ", ".join(f"column {column.name}" if column.name.isdecimal() else column.name for column in columns)


def _extent(times: TimeColumn, line: Timeline) -> str:
    ends = line.rows[[0, -1]]
    if not times.has_dates or line.stamps is None:
        first, last = times.column.cells.iloc[ends]
        return f"by {_names([times.column])} from {first} to {last}, without dates"
    texts = pd.DatetimeIndex(line.stamps[[0, -1]]).astype(str)
    zones = ["", ""] if times.offsets is None else [zone_of(offset) for offset in times.offsets[ends]]
    first, last = (text + zone for text, zone in zip(texts, zones, strict=True))
    return f"by {_names([times.column])} from {first} to {last}, {line.calendar or 'unevenly spaced'}"
