"""Tables whose time runs along the rows, with a column for each period."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import Kind, kind_of
from tsrepro.data.files.column import TEXT, Column, setting
from tsrepro.data.files.spellings import fields_of


def upright(columns: Sequence[Column], name: str, notes: list[str]) -> list[Column]:
    """A wide table as two columns: the time, and the values under `name`. Any other table stays as it is."""
    first = columns[0]
    months = [column for column in columns[1:] if _is_part_of_year(column.name)]
    periods = period_columns(columns)
    if len(months) in (4, 12) and all(map(_is_year, first.sample)):
        wide = months
        times = [f"{year} {month.name}" for year in first.cells for month in months]
    elif not periods:
        return list(columns)
    elif all(map(_is_part_of_year, first.sample)):
        wide = periods
        times = [f"{year.name} {month}" for month in first.cells for year in periods]
    elif len(first) == 1:
        wide = periods
        times = [_as_period(column.name) for column in periods]
    else:
        raise _several_rows([column for column in columns if column not in periods], len(first))
    notes.append("read along the rows")
    lines = first.cells.index.repeat(len(wide))
    values = np.column_stack([column.cells.to_numpy() for column in wide]).ravel()
    return [Column("date", pd.Series(times, lines, TEXT)), Column(name, pd.Series(values, lines, TEXT))]


def period_columns(columns: Sequence[Column]) -> list[Column]:
    """The columns that are named by a date, if they make up the table and no column gives the time."""
    periods = [column for column in columns if _is_period(_as_period(column.name))]
    others = set(columns) - set(periods)
    has_time = any(column.kind is Kind.STAMP and len(set(column.sample)) > 1 for column in others)
    return periods if len(periods) > max(2, len(others)) and not has_time else []


def _several_rows(others: Sequence[Column], rows: int) -> InputError:
    problem = f"The time runs along the rows, of which there are {rows}."
    for labels in others:
        if labels.cells.is_unique:
            advice = f"Pick one with dataset.id, and set {setting('id_column', labels.name)}."
            return InputError(f"{problem} {advice} {suggest('', labels.cells.tolist())}")
    return InputError(f"{problem} No column tells them apart, so save just the row needed.")


def _as_period(name: str) -> str:
    """Without what R and the World Bank add, as in X2020.01.31 and 2020 [YR2020]."""
    return re.sub(r"^X(?=\d)| \[YR\d+\]$", "", name)


def _is_period(name: str) -> bool:
    return kind_of(name) is Kind.STAMP or bool(re.fullmatch(r"(1[5-9]|20)\d\d(\.?\d\d|\d{4})?", name))


def _is_year(text: str) -> bool:
    return len(text) == 4 and text.isdecimal()


def _is_part_of_year(text: str) -> bool:
    """Such as March or Q1."""
    return fields_of(text)[0] in ("b", "n:q", "n:m")
