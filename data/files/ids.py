"""Takes one series, or each in turn, out of a table that holds many."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import Kind, plain, time_part
from tsrepro.data.files.column import Column, Name, meant, named
from tsrepro.data.files.wide import period_columns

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
        return list(columns) if period_columns(columns) or not others else others
    found = [] if wanted is None else meant(wanted, known, "dataset.id")
    if len(found) != 1:
        advice = suggest("" if wanted is None else str(wanted), known)
        raise InputError(f"Column '{ids.name}' names {len(known)} series, and dataset.id must pick one. {advice}")
    rows = (ids.cells == found[0]).to_numpy(bool)
    return [column.only(rows) for column in others]


def of_each_id(
    columns: Sequence[Column], id_column: Name | None, taken: Sequence[Column]
) -> Iterator[tuple[str, list[Column]]] | None:
    """Each id with its rows of the other columns. None unless it is a long table of several series."""
    ids = _ids(columns, None, taken) if id_column is None else named(columns, id_column, "dataset.id_column")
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


def _ids(columns: Sequence[Column], wanted: Name | None, taken: Sequence[Column]) -> Column | None:
    """The column that is named like one of ids, or else the one that has the id."""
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
    """Whether it holds fractions that mostly differ, as ids do not."""
    return column.kind is Kind.NUMBER and not column.is_whole and 2 * len(set(column.sample)) > len(column.sample)
