"""Finds the column that gives the time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import Kind, plain, time_part, time_words
from tsrepro.data.files.clock import BY_ROWS, Clock, is_ordered, is_rising, is_steady
from tsrepro.data.files.column import Column, listed, matches, setting
from tsrepro.data.files.dates import coded_dates, formatted_dates, written_dates
from tsrepro.data.files.numbers import counting_step, stamp_numbers
from tsrepro.data.files.parts import date_of_parts, holds_times_of_day, holds_years, joined, with_time_of_day
from tsrepro.data.files.spellings import MONTHS

_LIKE_A_DATE = re.compile(r"(^|\D)(19|20)\d\d($|\D)|\d[-/:.]\d+[-/:.]\d|\d:\d\d")
_TIMELY = ("date", "time", "year", "month", "day", "period", "step")
_COUNTDOWN = re.compile("left|remain|until|countdown", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class ClockFinder:
    """Looks among `columns`. If they are `given`, the user has named them as the time."""

    columns: Sequence[Column]
    given: bool
    day_first: bool | None
    date_format: str | None

    def find(self) -> Clock | None:
        """Dates, or else a counter, or else nothing. What looks like time and cannot be read is refused."""
        if self.date_format:
            return self._formatted(self.date_format)
        repeating = []
        for source in (self._written, self._in_parts, self._coded):
            clocks = [with_time_of_day(clock, self.columns, self.given) for clock in source() if clock]
            if telling := [clock for clock in clocks if 2 * clock.repeats < len(clock.stamps) - 1]:
                return _only(telling)
            repeating += clocks
        if repeating:
            return min(repeating, key=lambda clock: clock.repeats)
        numeric = [column for column in self.columns if column.kind is Kind.NUMBER]
        has_counter = any(column.name in ("t", "step") for column in numeric)
        for column in self.columns:
            if self._looks_like_dates(column) and (self._is_timely(column) or not has_counter):
                raise InputError(
                    f"{column.at(0)} is no date that we can read. Give its spelling as dataset.date_format. "
                    f"Or, only if the oldest row comes first, set {BY_ROWS}."
                )
        counters = map(self._counter, sorted(numeric, key=self._is_timely, reverse=True))
        return next(filter(None, counters), None)

    def _is_timely(self, column: Column) -> bool:
        """Whether its name alone makes it the time. An hour or a quarter may just as well be an input."""
        return self.given or time_part(column.name) in _TIMELY or "date" in time_words(column.name)

    def _formatted(self, date_format: str) -> Clock:
        timely = [column for column in self.columns if self._is_timely(column) or self._looks_like_dates(column)]
        if not self.given and len(timely) != 1:
            raise InputError("dataset.date_format needs dataset.time to say where the dates are.")
        return formatted_dates(joined(timely), date_format)

    def _written(self) -> Iterator[Clock | None]:
        for column in self.columns:
            if column.kind is Kind.STAMP and not holds_times_of_day(column):
                yield written_dates(column, self.day_first)

    def _in_parts(self) -> Iterator[Clock | None]:
        has_no_names = all(column.name.isdecimal() for column in self.columns)
        if column := date_of_parts(self.columns, by_order=self.given or has_no_names):
            yield written_dates(column, self.day_first)

    def _coded(self) -> Iterator[Clock | None]:
        for column in self.columns:
            if column.kind is not Kind.NUMBER or time_part(column.name) == "step":
                continue
            if not self._is_timely(column) and not _is_in_order(column):
                continue
            if holds_years(column) and not matches(column.cells, r"\d+").all():  # some have a flag
                yield written_dates(column, self.day_first)
            elif self._is_timely(column) or matches(column.cells, r"\d+([.,]\d*)?([eE]\+\d+)?").all():
                words = time_words(column.name) or ({"date"} if self.given else set())
                yield coded_dates(column, stamp_numbers(column), words, self.day_first)

    def _looks_like_dates(self, column: Column) -> bool:
        if column.kind is Kind.NUMBER:
            return False
        if self._is_timely(column) and plain(column.name) != "tag":  # German for day, but mostly a label
            return True
        if column.kind is Kind.AMOUNT:
            return False
        if all(cell.lower() in MONTHS for cell in column.sample):
            return len(set(column.sample)) > 1
        varies = 2 * len(set(column.sample)) > len(column.sample)
        is_like = column.kind is Kind.STAMP or all(map(_LIKE_A_DATE.search, column.sample))
        is_named = bool(time_words(column.name)) and any(letter.isdigit() for letter in column.sample[0])
        return varies and (is_like or is_named)

    def _counter(self, column: Column) -> Clock | None:
        """Only a column that is called the time may change the order of the rows. T and Index can be measurements."""
        if self._is_timely(column) or column.name == "t":
            numbers = stamp_numbers(column)
            if self.given or is_ordered(numbers) or is_steady(numbers):
                return Clock(column, numbers)
            if column.name != "t":
                raise InputError(
                    f"Column '{column.name}' is named like the time, but is in no order. If the oldest row comes "
                    f"first, set {BY_ROWS}."
                )
        elif plain(column.name) in ("t", "index") and not column.is_missing.any():
            numbers = stamp_numbers(column)
            if is_rising(numbers) and is_steady(numbers):
                return Clock(column, numbers)
        step = counting_step(column)
        if step < 0 and not _COUNTDOWN.search(column.name):
            raise InputError(
                f"Column '{column.name}' counts down. If the oldest row comes first, set {BY_ROWS}. "
                f"If the newest does, set {setting('time', column.name)}."
            )
        return Clock(column, stamp_numbers(column)) if step > 0 else None


def _is_in_order(column: Column) -> bool:
    """Under a name that does not speak of time, numbers must be so to count as dates."""
    return is_ordered(pd.to_numeric([cell.replace(",", ".") for cell in column.sample], errors="coerce"))


def _only(clocks: Sequence[Clock]) -> Clock:
    """Days go before the weeks or months that they lie in. Among numbers, a name for the time goes first."""
    clocks = [clock for clock in clocks if clock.has_days] or clocks
    if clocks[0].column.kind is Kind.NUMBER:
        clocks = [clock for clock in clocks if time_words(clock.column.name)] or clocks[:1]
    if any(not np.array_equal(clock.stamps, clocks[0].stamps) for clock in clocks[1:]):
        names = listed(clock.column for clock in clocks)
        raise InputError(f"Several columns hold dates. Set dataset.time to one of: {names}.")
    return clocks[0]
