"""A column of numbers, in one notation throughout."""

from __future__ import annotations

import math
import re

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import Cell, is_missing
from tsrepro.data.files.table import Column
from tsrepro.data.series import Array

_UNIT = re.compile(r"\s*([$€£¥₹%])\s*")


def _notation(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d\d\d?)*[{group} '’]\d\d\d"
    return re.compile(rf"([-+]?)(?=[{point}]?\d)({grouped}|\d*)(?:[{point}](\d*))?(e[-+]?\d+)?", re.IGNORECASE)


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


def is_numeric(column: Column) -> bool:
    """Whether most of it is."""
    sample = [cell for cell in column.cells[:: 1 + len(column.cells) // 300] if not is_missing(cell)]
    return 2 * sum(any(_number(cell, point) is not None for point in _NOTATIONS) for cell in sample) > len(sample)


def numbers_of(column: Column, decimal: str | None, separator: str) -> Array:
    """NaN where a cell is missing. `decimal` is the decimal mark, if it is known."""
    readings = {point: [_number(cell, point) for cell in column.cells] for point in decimal or _NOTATIONS}
    whole = {point: np.array(values, dtype=np.float64) for point, values in readings.items() if None not in values}
    if not whole:
        nearest = min(readings.values(), key=lambda values: values.count(None))
        raise InputError(f"{column.at(nearest.index(None))} is not a number like the others. Correct or empty it.")
    if len({bool(isinstance(c, str) and "%" in c) for c in column.cells if not is_missing(c)}) > 1:
        raise InputError(f"Column '{column.name}' mixes percentages with plain numbers.")
    values = next(iter(whole.values()))
    if len(whole) == 2 and len(differing := np.flatnonzero((values != whole[","]) & ~np.isnan(values))):
        # Each marked number has three digits after its mark. Decimals would mark all, thousands only large ones.
        all_marked, comma = len(differing) == np.sum(~np.isnan(values)), "," in str(column.cells[differing[0]])
        if not (separator == "," and not all_marked if comma else separator != ";" and all_marked):
            raise InputError(
                f"{column.at(differing[0])} can be {values[differing[0]]:g} or {whole[','][differing[0]]:g}. "
                "Set dataset.decimal=point or dataset.decimal=comma."
            )
    return values


def _number(cell: Cell, point: str) -> float | None:
    if is_missing(cell):
        return math.nan
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float) else None
    if not (found := _NOTATIONS[point].fullmatch(cell) or _NOTATIONS[point].fullmatch(_bare(cell))):
        return math.inf if cell.lower().lstrip("+-") in ("inf", "infinity", "∞") else None
    sign, whole, fraction, exponent = found.groups("")
    return float(f"{sign}0{whole if whole.isdecimal() else re.sub(r'[^0-9]', '', whole)}.{fraction}{exponent}")


def _bare(cell: str) -> str:
    """Without a unit, and with an accountant's (5) or 5- as -5."""
    return re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", _UNIT.sub("", cell))
