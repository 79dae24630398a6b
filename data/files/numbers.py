"""A column of numbers, in one notation throughout."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from tsrepro.data.errors import InputError, counted
from tsrepro.data.files.cells import CURRENCY, FLAG, MISSING, UNIT, Kind
from tsrepro.data.files.column import Column, Name, converted, matches
from tsrepro.data.series import Array

_TRUTHS = {"true": 1, "false": 0, "yes": 1, "no": 0, "t": 1, "f": 0, "y": 1, "n": 0, "wahr": 1, "falsch": 0}
_GROUPING = {".": "[, '’]", ",": "[. '’]"}
_NINES = [float(f"{'9' * whole}.{'9' * fraction}") for whole in range(2, 9) for fraction in range(4)]
_CODES = [*(-nines for nines in _NINES), *_NINES[1:], -32768, 1e20, -1e20, 1e30, -1e30]


@dataclass(frozen=True)
class Notation:
    """What is known of a file's numbers.

    `decimal` is the decimal mark if it was given, and `missing` are further marks for a missing value, or None to
    look for codes such as -9999. A `continental` file shows signs of a country where 1.234 means 1234.
    """

    decimal: str | None = None
    missing: Sequence[Name] | None = ()
    separator: str | None = None
    continental: bool = False


def is_continental(columns: Sequence[Column], separator: str | None) -> bool:
    """Whether a file has semicolons, dates with dots, decimal commas or a euro sign after its amounts."""
    if separator is None:  # the numbers of a workbook are not text
        return False
    sign = re.compile(r"\d\d?\.\d\d?\.\d\d(\d\d)?( .*)?|-?[\d.]+,\d\d?|.*\d ?(€|EUR)")
    return separator == ";" or any(sign.fullmatch(cell) for column in columns[:50] for cell in column.sample[:20])


def numbers_of(column: Column, notation: Notation, notes: list[str]) -> Array:
    """The column's values, with NaN where one is missing."""
    marks = [str(mark).lower() for mark in notation.missing or ()]
    values = _plain_floats(column.cells, notation)
    if values is None:
        present = ~column.cells.str.lower().isin([*MISSING, *marks]).to_numpy(bool)
        bare = replace(column, cells=column.cells.str.replace(FLAG, "", regex=True))
        if flagged := (bare.cells != column.cells)[present].sum():
            notes.append(f"ignored a flag on {counted(flagged, 'value')} of '{column.name}'")
        values = np.full(len(column), np.nan)
        if present.any():
            values[present] = _read(bare.only(present), notation)
    if np.isinf(values).any():
        raise InputError(f"{column.at(np.isinf(values).argmax())} is infinite. Correct or empty it.")
    if notation.missing is None:
        return _without_missing_codes(values, column, notes)
    return np.where(np.isin(values, pd.to_numeric(marks, errors="coerce")), np.nan, values)


def stamp_numbers(column: Column) -> Array:
    """The numbers of a time column. None may be missing, and the point in 1980.083 is a decimal point."""
    text = " ".join(column.sample)
    groups_thousands = all(re.fullmatch(r"\d{1,3}|[1-9]\d{0,2}(,\d{3})+", cell) for cell in column.sample)
    decimal = "," if "," in text and "." not in text and not groups_thousands else "."
    numbers = numbers_of(column, Notation(decimal), [])
    if np.isnan(numbers).any():
        raise InputError(f"{column.at(np.isnan(numbers).argmax())} is missing. Correct it or remove its line.")
    return numbers


def counting_step(column: Column) -> int:
    """1 or -1 if the column goes up or down by one from row to row, and else 0."""
    numbers = converted(column.cells, pa.int64()) if column.is_whole else None
    if numbers is None or len(numbers) < 2:
        return 0
    steps = np.diff(numbers)
    return int(steps[0]) if abs(steps[0]) == 1 and (steps == steps[0]).all() else 0


def _without_missing_codes(values: Array, column: Column, notes: list[str]) -> Array:
    """The values with NaN for a usual missing-value code, such as -9999, that lies far from the rest.

    Any other outlier that repeats is refused, since it may be such a code too.
    """
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    is_usual = np.isin(distinct, _CODES)
    if is_usual.all():
        return values
    low, high = distinct[~is_usual][[0, -1]]
    floor = 0 if low >= 0 else max(5 * low, min(2 * low, low - (high - low) / 2))
    is_code = is_usual & ((distinct < floor) | (distinct > 3 * max(high, -low)))
    if suspects := _repeated_outliers(distinct[~is_code], counts[~is_code]):
        codes = ",".join(f"{code:.12g}" for code in (*suspects, *distinct[is_code]))
        raise InputError(
            f"{column.at((values == suspects[0]).argmax())} repeats, and lies far from the other values. If it marks "
            f"a missing value, set 'dataset.missing=[{codes}]'. If it is a true value, set 'dataset.missing=[]'."
        )
    if is_code.any():
        codes = " and ".join(f"{code:.12g}" for code in distinct[is_code])
        notes.append(f"took {codes} in '{column.name}' for a missing value (dataset.missing)")
    return np.where(np.isin(values, distinct[is_code]), np.nan, values)


def _repeated_outliers(distinct: Array, counts: Array) -> list[float]:
    """The values that repeat and lie far from the others, among the two lowest and the highest `distinct` values."""
    if len(distinct) < 8:
        return []
    low, high = distinct[[2, -2]]
    # Among values that are never negative, a negative one need not lie far off to stand out.
    floor = min(0, low - 9) if low >= 0 else low - 3 * (high - low)
    return distinct[(counts > 1) & ((distinct < floor) | (distinct > high + 10 * (high - low)))].tolist()


def _read(column: Column, notation: Notation) -> Array:
    """Parse a column without missing cells as floats. Raises if a cell is no number or the decimal mark is in doubt."""
    texts = column.cells
    if column.kind is Kind.TEXT and (lower := texts.str.lower()).isin(_TRUTHS).all():
        return lower.map(_TRUTHS).to_numpy(float)
    if (values := _plain_floats(texts, notation)) is not None:
        return values

    texts = _without_unit(column)
    texts = texts.str.replace(r"^\((.*)\)$|^(.*)-$", r"-\1\2", regex=True)  # an accountant's (5) and 5-
    fitting = {point: matches(texts, _pattern(point)) for point in notation.decimal or ".,"}
    readings = {point: _floats(texts, point) for point, fits in fitting.items() if fits.all()}
    if not readings:
        raise _not_a_number_error(column, max(fitting.values(), key=np.sum).argmin())
    if len(readings) == 2:
        _refuse_if_in_doubt(column, readings["."], readings[","], notation)
    return next(iter(readings.values()))


def _plain_floats(texts: pd.Series, notation: Notation) -> Array | None:
    """The values by a quick conversion, or None unless they are plain and no dot can group thousands."""
    values = converted(texts, pa.float64())
    if values is None or notation.decimal == ".":
        return values
    if notation.decimal is None and not matches(texts.iloc[:1000], _pattern(",")).all():
        return values
    return None if texts.str.contains(".", regex=False).any() else values


def _without_unit(column: Column) -> pd.Series:
    """The cells without their unit, which must be the same in all, since a unit such as k might be a factor.

    Only a currency may be left out here and there.
    """
    texts = column.cells
    bare = texts.str.replace(rf"\s*(?:{CURRENCY})\s*", "", regex=True)
    bare = bare.str.replace(rf"^%\s*|([\d.)])\s*{UNIT}$", r"\1", regex=True)
    if bare.equals(texts):
        return texts
    units = texts.str.replace(r"\d[eE][-+]?\d|[\d\s.,()+'’-]", "", regex=True)
    counts = units.value_counts()
    currencies = [unit for unit in counts.index if unit and re.fullmatch(CURRENCY, unit)]
    allowed = [currencies[0], ""] if currencies else [counts.index[0]]
    if not (same := units.isin(allowed).to_numpy(bool)).all():
        raise _not_a_number_error(column, same.argmin())
    return bare


def _pattern(point: str) -> str:
    group = _GROUPING[point]
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{group}\d\d\d?)*{group}\d\d\d"
    return rf"[-+]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d+)?|[-+]?(?i:inf|infinity)"


def _floats(texts: pd.Series, point: str) -> Array:
    digits = texts.str.replace(_GROUPING[point], "", regex=True).str.replace(point, ".", regex=False)
    return pa.array(digits).cast(pa.float64()).to_numpy(zero_copy_only=False)


def _refuse_if_in_doubt(column: Column, by_point: Array, by_comma: Array, notation: Notation) -> None:
    """Refuses numbers such as 1,234 if the mark may be either a decimal mark or a thousands separator.

    One clue is that a decimal mark appears in all numbers, and a thousands separator only in large ones.
    """
    marked = by_point != by_comma
    if not marked.any():
        return
    row = marked.argmax()
    if "," in column.cells.iloc[row]:
        is_clear = notation.separator == "," and not marked.all() and not notation.continental
    else:
        is_clear = notation.separator is None or (marked.all() and not notation.continental)
    if not is_clear:
        raise InputError(
            f"{column.at(row)} can be {by_point[row]:g} or {by_comma[row]:g}. "
            "Set dataset.decimal=point for the first, or dataset.decimal=comma for the second."
        )


def _not_a_number_error(column: Column, row: np.integer) -> InputError:
    cell = column.cells.iloc[row]
    if re.search(r"\d", cell) or column.kind is Kind.TEXT or re.search("['\"]", cell):
        return InputError(f"{column.at(row)} is not a number like the others. Correct or empty it.")
    return InputError(
        f"{column.at(row)} is not a number. If it marks a missing value, set \"dataset.missing=['{cell[:60]}']\"."
    )
