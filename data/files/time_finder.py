"""Finds the column that gives the time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tsrepro.data.dates.spellings import MONTHS
from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import Kind, plain, time_part, time_words
from tsrepro.data.files.column import Column, listed, matches, setting
from tsrepro.data.files.numbers import counting_step, stamp_numbers
from tsrepro.data.files.time_column import BY_ROWS, TimeColumn, is_ordered, is_rising, is_steady
from tsrepro.data.files.time_parts import date_of_parts, holds_times_of_day, holds_years, joined, with_time_of_day
from tsrepro.data.files.time_readings import coded_dates, formatted_dates, written_dates

_LIKE_A_DATE = re.compile(r"(^|\D)(19|20)\d\d($|\D)|\d[-/:.]\d+[-/:.]\d|\d:\d\d")
_NAMES_OF_TIME = ("date", "time", "year", "month", "day", "period", "step")
_COUNTDOWN = re.compile("left|remain|until|countdown", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class TimeFinder:
    """Looks for the time among `columns`. If they are `given`, the user has named them in `dataset.time`."""

    columns: Sequence[Column]
    given: bool
    day_first: bool | None
    date_format: str | None

    def find(self) -> TimeColumn | None:
        """The time column: one of dates, or else a counter, or else None. Unreadable dates are refused."""
        if self.date_format:
            return self._formatted(self.date_format)
        repeating = []
        for source in (self._written, self._in_parts, self._coded):
            candidates = [with_time_of_day(times, self.columns, self.given) for times in source() if times]
            if varied := [times for times in candidates if 2 * times.repeats < len(times.stamps) - 1]:
                return _chosen(varied)
            repeating += candidates
        if repeating:
            return min(repeating, key=lambda times: times.repeats)
        numeric = [column for column in self.columns if column.kind is Kind.NUMBER]
        has_counter = any(column.name in ("t", "step") for column in numeric)
        for column in self.columns:
            if self._looks_like_dates(column) and (self._is_named_as_time(column) or not has_counter):
                raise InputError(
                    f"{column.at(0)} is no date that we can read. Give its spelling as dataset.date_format. "
                    f"Or, only if the oldest row comes first, set {BY_ROWS}."
                )
        counters = map(self._counter, sorted(numeric, key=self._is_named_as_time, reverse=True))
        return next(filter(None, counters), None)

    def _is_named_as_time(self, column: Column) -> bool:
        """Whether the name alone makes the column the time. An hour or a quarter may just as well be an input."""
        return self.given or time_part(column.name) in _NAMES_OF_TIME or "date" in time_words(column.name)

    def _formatted(self, date_format: str) -> TimeColumn:
        named = [column for column in self.columns if self._is_named_as_time(column) or self._looks_like_dates(column)]
        if not self.given and len(named) != 1:
            raise InputError("dataset.date_format needs dataset.time to say where the dates are.")
        return formatted_dates(joined(named), date_format)

    def _written(self) -> Iterator[TimeColumn | None]:
        for column in self.columns:
            if column.kind is Kind.STAMP and not holds_times_of_day(column):
                yield written_dates(column, self.day_first)

    def _in_parts(self) -> Iterator[TimeColumn | None]:
        has_no_names = all(column.name.isdecimal() for column in self.columns)
        if column := date_of_parts(self.columns, by_order=self.given or has_no_names):
            yield written_dates(column, self.day_first)

    def _coded(self) -> Iterator[TimeColumn | None]:
        for column in self.columns:
            if column.kind is not Kind.NUMBER or time_part(column.name) == "step":
                continue
            if not self._is_named_as_time(column) and not _is_in_order(column):
                continue
            if holds_years(column) and not matches(column.cells, r"\d+").all():  # some have a flag
                yield written_dates(column, self.day_first)
            elif self._is_named_as_time(column) or matches(column.cells, r"\d+([.,]\d*)?([eE]\+\d+)?").all():
                words = time_words(column.name) or ({"date"} if self.given else set())
                yield coded_dates(column, stamp_numbers(column), words, self.day_first)

    def _looks_like_dates(self, column: Column) -> bool:
        if column.kind is Kind.NUMBER:
            return False
        if self._is_named_as_time(column) and plain(column.name) != "tag":  # German for day, but mostly a label
            return True
        if column.kind is Kind.AMOUNT:
            return False
        if all(cell.lower() in MONTHS for cell in column.sample):
            return len(set(column.sample)) > 1
        varies = 2 * len(set(column.sample)) > len(column.sample)
        is_like = column.kind is Kind.STAMP or all(map(_LIKE_A_DATE.search, column.sample))
        is_named = bool(time_words(column.name)) and any(letter.isdigit() for letter in column.sample[0])
        return varies and (is_like or is_named)

    def _counter(self, column: Column) -> TimeColumn | None:
        """The column as a counter of time, if it is one. Only a name for the time lets it reorder the rows."""
        if self._is_named_as_time(column) or column.name == "t":
            numbers = stamp_numbers(column)
            if self.given or is_ordered(numbers) or is_steady(numbers):
                return TimeColumn(column, numbers)
            if column.name != "t":
                raise InputError(
                    f"Column '{column.name}' is named like the time, but is in no order. If the oldest row comes "
                    f"first, set {BY_ROWS}."
                )
        elif plain(column.name) in ("t", "index") and not column.is_missing.any():
            numbers = stamp_numbers(column)
            if is_rising(numbers) and is_steady(numbers):
                return TimeColumn(column, numbers)
        step = counting_step(column)
        if step < 0 and not _COUNTDOWN.search(column.name):
            raise InputError(
                f"Column '{column.name}' counts down. If the oldest row comes first, set {BY_ROWS}. "
                f"If the newest does, set {setting('time', column.name)}."
            )
        return TimeColumn(column, stamp_numbers(column)) if step > 0 else None


def _is_in_order(column: Column) -> bool:
    """Whether the column's numbers rise or fall throughout, as they must to be dates under an unrelated name."""
    return is_ordered(pd.to_numeric([cell.replace(",", ".") for cell in column.sample], errors="coerce"))


def _chosen(candidates: Sequence[TimeColumn]) -> TimeColumn:
    """Choose among time columns, and refuse if several remain that differ.

    Days go before weeks or months, and among columns of numbers one with a name for the time wins.
    """
    candidates = [times for times in candidates if times.has_days] or candidates
    if candidates[0].column.kind is Kind.NUMBER:
        candidates = [times for times in candidates if time_words(times.column.name)] or candidates[:1]
    if any(not np.array_equal(times.stamps, candidates[0].stamps) for times in candidates[1:]):
        names = listed(times.column for times in candidates)
        raise InputError(f"Several columns hold dates. Set dataset.time to one of: {names}.")
    return candidates[0]
