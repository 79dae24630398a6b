"""Takes series out of a long table, which has a column of ids, or a wide one, which has a column for each period."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tsrepro.data.dates.spellings import fields_of
from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import Kind, kind_of, plain, time_part
from tsrepro.data.files.column import TEXT, Column, Name, meant, named, setting
from tsrepro.data.files.time_parts import holds_years

_ID_NAMES = {"unique id", "id", "item id", "series id", "series"}


def of_one_id(
    columns: Sequence[Column], wanted: Name | None, id_column: Name | None, taken: list[Column]
) -> list[Column]:
    """The rows of the `wanted` id, without the column of ids. `taken` columns are the targets, inputs and time."""
    ids = _id_column(columns, id_column, wanted, taken)
    if ids is None:
        if wanted is not None:
            raise InputError("dataset.id needs dataset.id_column to say where the ids are.")
        return list(columns)
    known = ids.cells.unique().tolist()
    others = [column for column in columns if column is not ids]
    if wanted is None and len(known) in (1, len(ids)):  # one series, or row numbers
        return list(columns) if _period_columns(columns) or not others else others
    found = [] if wanted is None else meant(wanted, known, "dataset.id")
    if len(found) != 1:
        advice = suggest("" if wanted is None else str(wanted), known)
        raise InputError(f"Column '{ids.name}' names {len(known)} series, and dataset.id must pick one. {advice}")
    rows = (ids.cells == found[0]).to_numpy(bool)
    return [column.only(rows) for column in others]


def of_each_id(
    columns: Sequence[Column], id_column: Name | None, taken: list[Column]
) -> Iterator[tuple[str, list[Column]]] | None:
    """Each id with its rows of the other columns. None unless it is a long table of several series."""
    ids = _id_column(columns, id_column, None, taken)
    if ids is None:
        return None
    numbers, known = ids.cells.factorize()
    if len(known) in (1, len(ids)):
        return None
    # Sorted once, so that each series is a slice.
    order = np.argsort(numbers, kind="stable")
    others = [replace(column, cells=column.cells.iloc[order]) for column in columns if column is not ids]
    bounds = np.searchsorted(numbers[order], np.arange(len(known) + 1))
    return (
        (name, [replace(column, cells=column.cells.iloc[start:stop]) for column in others])
        for name, start, stop in zip(known, bounds, bounds[1:], strict=False)
    )


def _id_column(columns: Sequence[Column], name: Name | None, wanted: Name | None, taken: list[Column]) -> Column | None:
    """The column of ids: the one called `name`, or else one with a usual name, or else one that holds `wanted`."""
    if name is not None:
        return named(columns, name, "dataset.id_column")
    numeric = [column for column in columns if column.kind is Kind.NUMBER and not time_part(column.name)]
    for column in columns:
        holds_values = numeric == [column] or (wanted is None and _is_measured(column))
        if plain(column.name) in _ID_NAMES and column not in taken and not holds_values:
            return column
    if wanted is None:
        return None
    labels = [column for column in columns if column.kind is Kind.TEXT]
    holding = [column for column in labels if meant(wanted, column.cells.unique().tolist(), "dataset.id")]
    return holding[0] if len(holding) == 1 else None


def _is_measured(column: Column) -> bool:
    """Whether the column looks like measurements and not ids: numbers that are not all whole, and mostly differ."""
    return column.kind is Kind.NUMBER and not column.is_whole and 2 * len(set(column.sample)) > len(column.sample)


def from_wide(columns: Sequence[Column], name: str, notes: list[str]) -> list[Column]:
    """A wide table as two columns: the time, and the values under `name`. Any other table stays as it is."""
    first = columns[0]
    months = [column for column in columns[1:] if _is_part_of_year(column.name)]
    periods = _period_columns(columns)
    if len(months) in (4, 12) and holds_years(first):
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
        raise _several_rows_error([column for column in columns if column not in periods], len(first))
    notes.append("read along the rows")
    lines = first.cells.index.repeat(len(wide))
    values = np.column_stack([column.cells.to_numpy() for column in wide]).ravel()
    return [Column("date", pd.Series(times, lines, TEXT)), Column(name, pd.Series(values, lines, TEXT))]


def _period_columns(columns: Sequence[Column]) -> list[Column]:
    """The columns that are named by a date, if they make up the table and no column gives the time."""
    periods = [column for column in columns if _is_period(_as_period(column.name))]
    others = set(columns) - set(periods)
    has_time = any(column.kind is Kind.STAMP and len(set(column.sample)) > 1 for column in others)
    return periods if len(periods) > max(2, len(others)) and not has_time else []


def _several_rows_error(others: Sequence[Column], rows: int) -> InputError:
    problem = f"The time runs along the rows, of which there are {rows}."
    for labels in others:
        if labels.cells.is_unique:
            advice = f"Pick one with dataset.id, and set {setting('id_column', labels.name)}."
            return InputError(f"{problem} {advice} {suggest('', labels.cells.tolist())}")
    return InputError(f"{problem} No column tells them apart, so save just the row needed.")


def _as_period(name: str) -> str:
    """A column's name without what R and the World Bank add to a date, as in X2020.01.31 and 2020 [YR2020]."""
    return re.sub(r"^X(?=\d)| \[YR\d+\]$", "", name)


def _is_period(name: str) -> bool:
    return kind_of(name) is Kind.STAMP or bool(re.fullmatch(r"(1[5-9]|20)\d\d(\.?\d\d|\d{4})?", name))


def _is_part_of_year(text: str) -> bool:
    """Whether the text names a month or a quarter, such as March or Q1."""
    return fields_of(text)[0] in ("b", "n:q", "n:m")
