"""Takes one series out of a table that holds many, or whose time runs along the rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import Kind, kind_of, plain, time_part
from tsrepro.data.files.column import TEXT, Column, Name, meant, named, setting
from tsrepro.data.files.spellings import fields_of

_ID_NAMES = {"unique id", "id", "item id", "series id", "series"}


def of_one_id(
    columns: Sequence[Column], wanted: Name | None, id_column: Name | None, taken: Sequence[Column]
) -> list[Column]:
    """The rows of the `wanted` id, without the column of ids. The columns that are `taken` have another use."""
    ids = _ids(columns, wanted, taken) if id_column is None else named(columns, id_column, "dataset.id_column")
    if ids is None:
        if wanted is not None:
            raise InputError("dataset.id needs dataset.id_column to say where the ids are.")
        return list(columns)
    known = ids.cells.unique().tolist()
    others = [column for column in columns if column is not ids]
    if wanted is None and len(known) in (1, len(ids)):  # one series, or row numbers
        return list(columns) if _periods(columns) or not others else others
    found = [] if wanted is None else meant(wanted, known, "dataset.id")
    if len(found) != 1:
        advice = suggest("" if wanted is None else str(wanted), known)
        raise InputError(f"Column '{ids.name}' names {len(known)} series, and dataset.id must pick one. {advice}")
    rows = (ids.cells == found[0]).to_numpy(bool)
    return [column.only(rows) for column in others]


def _ids(columns: Sequence[Column], wanted: Name | None, taken: Sequence[Column]) -> Column | None:
    """The column that is named like one of ids and holds no values, or else the only one that has the id."""
    numeric = [column for column in columns if column.kind is Kind.NUMBER and not time_part(column.name)]
    for column in (column for column in columns if column not in taken):
        measures = column in numeric and not column.is_whole and 2 * len(set(column.sample)) > len(column.sample)
        if plain(column.name) in _ID_NAMES and numeric != [column] and (wanted is not None or not measures):
            return column
    if wanted is None:
        return None
    labels = [column for column in columns if column.kind is Kind.TEXT]
    holding = [column for column in labels if meant(wanted, column.cells.unique().tolist(), "dataset.id")]
    return holding[0] if len(holding) == 1 or (holding and _periods(columns)) else None


def upright(columns: Sequence[Column], name: str, notes: list[str]) -> list[Column]:
    """A table with a column for each period, as two columns: the time, and the values under `name`."""
    if months := _months(columns):
        notes.append("read along the rows")
        return _by_year_and_month(columns[0], months, name)
    periods = _periods(columns)
    if not periods:
        return list(columns)
    if len(periods[0]) > 1:
        labels = [column for column in columns if column not in periods and column.cells.is_unique]
        if not labels:
            raise InputError("The time runs along the rows, and no column tells them apart. Save just the row needed.")
        raise InputError(
            f"The time runs along the rows, of which there are {len(periods[0])}. Pick one with dataset.id, "
            f"and set {setting('id_column', labels[0].name)}. {suggest('', labels[0].cells.tolist())}"
        )
    notes.append("read along the row")
    lines = periods[0].cells.index.repeat(len(periods))
    times = pd.Series([_as_period(column.name) for column in periods], lines, TEXT)
    values = pd.Series([column.cells.iloc[0] for column in periods], lines, TEXT)
    return [Column("date", times), Column(name, values)]


def _as_period(name: str) -> str:
    """Without what R and the World Bank add, as in X2020.01.31 and 2020 [YR2020]."""
    return re.sub(r"^X(?=\d)| \[YR\d+\]$", "", name)


def _periods(columns: Sequence[Column]) -> list[Column]:
    """The columns that are named by a date, if they make up the table and no column gives the time."""
    names = [_as_period(column.name) for column in columns]
    is_period = [kind_of(name) is Kind.STAMP or re.fullmatch(r"(1[5-9]|20)\d\d(\d\d){0,2}", name) for name in names]
    periods = [column for column, is_so in zip(columns, is_period, strict=True) if is_so]
    others = [column for column, is_so in zip(columns, is_period, strict=True) if not is_so]
    has_time = any(column.kind is Kind.STAMP and len(set(column.sample)) > 1 for column in others)
    return periods if len(periods) > max(2, len(others)) and not has_time else []


def _months(columns: Sequence[Column]) -> list[Column]:
    """The columns from January to December, if each row is a year."""
    months = [column for column in columns[1:] if fields_of(column.name)[0] == "b"]
    months = months or [column for column in columns[1:] if re.fullmatch(r"Q(tr)? ?[1-4]", column.name)]
    is_year = all(re.fullmatch(r"\d{4}", cell) for cell in columns[0].sample)
    return months if is_year and len(months) in (4, 12) else []


def _by_year_and_month(year: Column, months: Sequence[Column], name: str) -> list[Column]:
    lines = year.cells.index.repeat(len(months))
    times = [f"{each} {month.name}" for each in year.cells for month in months]
    values = np.column_stack([month.cells.to_numpy() for month in months]).ravel()
    return [Column("date", pd.Series(times, lines, TEXT)), Column(name, pd.Series(values, lines, TEXT))]
