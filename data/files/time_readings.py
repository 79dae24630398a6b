"""Reads a column as dates, and chooses among the ways to read it, such as day first or month first."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from tsrepro.data.dates.numeric import DateGuess, coded_guesses
from tsrepro.data.dates.spellings import fields_of, first_days, forms_of, full_year
from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import time_words
from tsrepro.data.files.column import Column
from tsrepro.data.files.time_column import BY_ROWS, TimeColumn, calendar_fit, distinct, is_ordered, is_rising, is_steady
from tsrepro.data.files.time_of_day import iso_moments, moments_of
from tsrepro.data.series import Array

_PERIODS = {"quarter": "q", "month": "m", "week": "w", "day of year": "j"}


def written_dates(column: Column, day_first: bool | None) -> TimeColumn | None:
    """The column as dates, or None if it holds none in a spelling that we know."""
    if iso := iso_moments(column.cells):
        stamps, offsets = iso
        return TimeColumn(column, stamps, "ymd", offsets)
    moments = moments_of(column.cells)
    rows, days = moments.days.factorize()
    guesses = [
        guess._replace(stamps=guess.stamps[rows] + moments.times)
        for guess in _written_guesses(days.tolist(), day_first)
    ]
    best = _best(guesses, column, day_first)
    return None if best is None else TimeColumn(column, best.stamps, best.form, moments.offsets)


def coded_dates(column: Column, numbers: Array, words: set[str], day_first: bool | None) -> TimeColumn | None:
    """The column's `numbers` as dates, or None. `words` are the parts of time that the column is said to hold."""
    guesses = list(coded_guesses(numbers, words))
    whole = [guess for guess in guesses if not np.isnat(guess.stamps).any()]
    if not words:
        whole = [guess for guess in whole if guess.sure or _is_unmistakable(guess)]
    nearly = [guess for guess in guesses if guess.sure and np.isnat(guess.stamps).mean() < 0.1]
    best = _best(whole or nearly, column, day_first)
    if best is None:
        return None
    offsets = np.zeros(len(numbers), "timedelta64[us]") if best.form == "Unix" else None
    return TimeColumn(column, best.stamps, best.form, offsets)


def formatted_dates(column: Column, form: str) -> TimeColumn:
    """The column as dates, read with the user's own `strptime` format."""
    try:
        utc = pd.to_datetime(column.cells, format=form, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise InputError(f"dataset.date_format={form!r} is not valid: {error}.") from error
    stamps = utc.dt.tz_localize(None).to_numpy("datetime64[us]")
    if np.isnat(stamps).any():
        raise InputError(f"{column.at(np.isnat(stamps).argmax())} does not fit dataset.date_format={form!r}.")
    if "%z" not in form:
        return TimeColumn(column, stamps, form)
    offsets = np.array([pd.to_datetime(cell, format=form).utcoffset() for cell in column.cells], "timedelta64[us]")
    return TimeColumn(column, stamps + offsets, form, offsets)


def _is_unmistakable(guess: DateGuess) -> bool:
    """Whether the dates keep a familiar calendar. Any rising numbers could be read as years or as Unix times."""
    fit = calendar_fit(guess.stamps)
    if fit is None or fit.stray.any() or 10 * fit.missing > len(fit.places):
        return False
    return fit.calendar.season > 1 or (str(fit.calendar) == "every year" and fit.is_full)


def _written_guesses(texts: Sequence[str], day_first: bool | None) -> Iterator[DateGuess]:
    """The ways to read the texts as dates. A text that has another shape than most is NaT in each."""
    parsed = [fields_of(text) for text in texts]
    shapes = [shape for shape, _ in parsed]
    shape = Counter(shapes).most_common(1)[0][0]
    fits = np.array([_with_short_years(each) == _with_short_years(shape) for each in shapes])
    numbers = np.array([fields for (_, fields), fit in zip(parsed, fits, strict=True) if fit])
    for form in _likely_forms(shape, texts[shapes.index(shape)], day_first):
        fields = dict(zip(form, numbers.T, strict=True))
        if "Y" not in shape and form in ("ym", "my") and not np.ptp(fields["m"]):  # days of one month, and no year
            continue
        stamps = np.full(len(texts), np.datetime64("NaT", "us"))
        stamps[fits] = first_days(fields | {"y": full_year(fields["y"])})
        yield DateGuess(form, stamps, sure="Y" in shape or form in ("dmy", "mdy"))


def _likely_forms(shape: str, example: str, day_first: bool | None) -> list[str]:
    forms = forms_of(shape)
    if day_first is None and "dmy" in forms and re.match(r"\d+\.\d+\.", example):  # with dots, no month comes first
        return [form for form in forms if form != "mdy"]
    if shape == "Yn" and re.search(r"\D\d{3}$", example):
        return ["yj"]
    if shape == "Yn" and re.search(r"\D0\d$", example):  # a quarter has no leading zero
        return [form for form in forms if form != "yq"]
    return forms


def _with_short_years(shape: str) -> str:
    """A date's shape with a final year shortened, since a spreadsheet may have shortened some of the years."""
    return shape[:2] + shape[2:].replace("Y", "n")


def _best(guesses: Sequence[DateGuess], column: Column, day_first: bool | None) -> DateGuess | None:
    if day_first is not None and {"dmy", "mdy"} <= {guess.form for guess in guesses}:
        banned = ("mdy", "ymd") if day_first else ("dmy",)
        guesses = [guess for guess in guesses if guess.form not in banned]
    whole = [guess for guess in guesses if not np.isnat(guess.stamps).any()]
    if guesses and not whole:
        nearest = min(guesses, key=lambda guess: np.isnat(guess.stamps).sum())
        _refuse_bad_cells(nearest.stamps, column)
    credible = [guess for guess in whole if guess.sure or is_steady(guess.stamps)]
    if len(credible) < 2:
        return credible[0] if credible else None
    scores = [_plausibility(guess, column) for guess in credible]
    tied = [guess for guess, score in zip(credible, scores, strict=True) if score == max(scores)]
    return _tie_broken(tied, column)


def _plausibility(guess: DateGuess, column: Column) -> tuple[bool, bool, bool, bool]:
    """The sort key of a way to read dates, highest for the best.

    The right way leaves few gaps, keeps the rows in order, and has the period that the column's name mentions.
    """
    fit = calendar_fit(guess.stamps)
    periods = {_PERIODS.get(word) for word in time_words(column.name)}
    is_named = guess.form.strip("y") in periods
    return bool(fit and fit.is_full), bool(fit and fit.is_steady), is_ordered(guess.stamps), is_named


def _tie_broken(tied: Sequence[DateGuess], column: Column) -> DateGuess:
    """The guess with the likeliest spelling. A doubt between day first and month first is refused."""
    by_form = {guess.form: guess for guess in reversed(tied)}
    if "ymd" in by_form and all(_is_far_fetched(guess.stamps) for guess in tied if guess.form != "ymd"):
        return by_form["ymd"]
    if "dmy" in by_form and "mdy" in by_form:
        swapped = by_form["dmy"].stamps != by_form["mdy"].stamps
        if swapped.any():
            raise InputError(
                f"In {column.at(swapped.argmax())}, day and month can swap. Set dataset.day_first=true or false."
            )
    return tied[0]


def _is_far_fetched(stamps: Array) -> bool:
    """Whether all dates fall on one day in mid-month, as 21/01/05 and its like do if the year is taken for the day."""
    dates = pd.DatetimeIndex(distinct(stamps))
    return dates.day.nunique() == 1 and not dates.is_month_start.all() and not dates.is_month_end.all()


def _refuse_bad_cells(stamps: Array, column: Column) -> None:
    """Raises at the first cell that is no date, if at least half of the column are dates."""
    bad = np.isnat(stamps)
    if (bad & ~column.is_missing).mean() > 0.5:
        return
    problem = "is missing" if column.is_missing[bad.argmax()] else "is not a date like the others"
    advice = f", or set {BY_ROWS}" if is_rising(stamps[~bad]) and not column.is_missing[bad].any() else ""
    raise InputError(f"{column.at(bad.argmax())} {problem}. Correct it or remove its line{advice}.")
