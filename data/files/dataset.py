"""The user's own series."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import PositiveInt

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import is_value, plain
from tsrepro.data.files.numbers import is_numeric, numbers_of
from tsrepro.data.files.rows import MOST_BYTES, decoded, parquet_rows, text_rows, workbook_rows
from tsrepro.data.files.stamps import Grid, dates_of
from tsrepro.data.files.table import Column, columns_of, named
from tsrepro.data.series import Array, Series
from tsrepro.data.settings import plugin

_TIME_NAMES = {"t", "time", "date", "ds", "datetime", "timestamp", "year", "month", "day", "step", "period", "index"}
_ID_NAMES = {"unique id", "id", "item id", "series id", "series"}
_GAP_ADVICE = "Set dataset.gaps=previous or interpolate to fill gaps, or drop to close them up."


@plugin
class OwnFile:
    """CSV or other delimited text, xlsx or Parquet. docs/own-data.md describes each setting."""

    path: str
    target: str | list[str] | None
    inputs: list[str]
    time: str | None
    id: str | None
    id_column: str | None
    season: PositiveInt | None
    gaps: Literal["refuse", "previous", "interpolate", "drop"]
    duplicates: Literal["refuse", "first", "last", "mean"]
    separator: str | None
    decimal: Literal["point", "comma"] | None
    day_first: bool | None
    sheet: str | None

    def __post_init__(self) -> None:
        self._read: dict[bytes, Series] = {}

    def load(self, rng: np.random.Generator) -> Series:
        file = Path(self.path).expanduser()
        try:
            with file.open("rb") as stream:
                content = stream.read(min(file.stat().st_size or MOST_BYTES, MOST_BYTES) + 1)  # a pipe has no size
            if len(content) > MOST_BYTES:
                raise InputError(f"It is larger than the limit of {MOST_BYTES >> 20} MB. Save just the columns needed.")
            if (digest := hashlib.sha256(content).digest()) not in self._read:  # every repeat asks
                self._read = {digest: self._series(content)}
        except OSError as error:
            raise InputError(f"dataset.path: {file} cannot be read: {error.strerror}.") from error
        except InputError as error:
            raise InputError(f"{file}: {error}") from error
        return self._read[digest]

    def _series(self, content: bytes) -> Series:
        targets = [self.target] if isinstance(self.target, str) else self.target or []
        if content.startswith((b"PK\x03\x04", b"PAR1")):
            rows, separator = parquet_rows(content) if content[1:2] == b"A" else workbook_rows(content, self.sheet), ""
        else:
            names = [name for name in (*targets, *self.inputs, self.time, self.id_column) if name and name != "none"]
            rows, separator = text_rows(decoded(content, names), self.separator)
        columns = self._of_one_id(columns_of(rows))
        chosen = [named(columns, name, "dataset.target") for name in targets]
        inputs = [named(columns, name, "dataset.inputs") for name in self.inputs]
        rest = [column for column in columns if column not in chosen + inputs]
        clock, stamps = self._time(rest, separator, spare=0 if chosen else 1)
        chosen = chosen or [self._only_candidate([column for column in rest if column is not clock])]
        values = np.column_stack([self._numbers(column, separator) for column in chosen + inputs])
        season = 1
        if clock and stamps is not None:
            values, stamps, season = self._in_order(values, clock, stamps)
        values, stamps = self._without_gaps(values, stamps)
        for index, column in enumerate(chosen):
            if len(values) < 2 or not np.ptp(values[:, index]):
                raise InputError(
                    f"Column '{column.name}' never changes in its {len(values)} row(s): nothing can be learned."
                )
        time = stamps if stamps is not None and stamps.dtype.kind == "M" else None
        return Series(
            values, tuple(column.name for column in chosen + inputs), len(chosen), self.season or season, time
        )

    def _of_one_id(self, columns: list[Column]) -> list[Column]:
        found = [column for column in columns if plain(column.name) in _ID_NAMES]
        column = named(columns, self.id_column, "dataset.id_column") if self.id_column else next(iter(found), None)
        if column is None:
            if self.id is not None:
                raise InputError("dataset.id needs dataset.id_column to say where the ids are.")
            return columns
        ids = [str(cell) for cell in column.cells]
        known = dict.fromkeys(ids)
        if self.id is None and len(known) in (1, len(ids)):  # one series, or row numbers
            return [each for each in columns if each is not column] or columns
        if self.id not in known:
            advice = suggest(self.id or "", known)
            raise InputError(
                f"Column '{column.name}' names {len(known)} series, and dataset.id must pick one. {advice}"
            )
        wanted = [index for index, each in enumerate(ids) if each == self.id]
        return [each.only(wanted) for each in columns if each is not column]

    def _time(self, columns: Sequence[Column], separator: str, spare: int) -> tuple[Column | None, Array | None]:
        """The column of dates, or else a counter; `spare` columns must be left for the target."""
        if self.time == "none" or (len(columns) <= spare and self.time is None):
            return None, None
        given = [named(columns, self.time, "dataset.time")] if self.time else []
        timely = given or [column for column in columns if plain(column.name) in _TIME_NAMES]
        dated = [
            (column, dates)
            for column in given or columns
            if not is_numeric(column) or (column in timely and str(column.cells[0]).isdecimal())
            if (dates := dates_of(column, self.day_first)) is not None
        ]
        if len(dated) > 1:
            raise InputError(
                f"Several columns hold dates. Set dataset.time to one of: {_listed([c for c, _ in dated])}."
            )
        if dated:
            return dated[0]
        counters = [column for column in timely if is_numeric(column)] or [
            c for c in columns if _counts(c) and not given
        ]
        if counters:
            return counters[0], self._numbers(counters[0], separator, complete=True)
        if unread := timely or [c for c in columns if is_value(c.cells[0]) and not is_numeric(c)]:
            raise InputError(
                f"{unread[0].at(0)} is no date that we can read. Set dataset.time=none to go by the rows' order."
            )
        return None, None

    def _only_candidate(self, columns: Sequence[Column]) -> Column:
        numeric = [column for column in columns if is_numeric(column) and plain(column.name) not in _TIME_NAMES]
        candidates = [column for column in numeric if not _counts(column)] or numeric
        if not candidates:
            raise InputError("No column but the time holds numbers. Check dataset.separator, or set dataset.target.")
        if len(candidates) > 1:
            raise InputError(f"Set dataset.target to one of: {_listed(candidates)}.")
        return candidates[0]

    def _numbers(self, column: Column, separator: str, complete: bool = False) -> Array:
        values = numbers_of(column, {"point": ".", "comma": ","}.get(self.decimal or ""), separator)
        if np.isinf(values).any():
            raise InputError(f"{column.at(int(np.isinf(values).argmax()))} is infinite. Correct or empty it.")
        if (complete or self.gaps == "refuse") and np.isnan(values).any():
            advice = "Set dataset.time=none to go by the rows' order." if complete else _GAP_ADVICE
            raise InputError(
                f"Line {column.lines[int(np.isnan(values).argmax())]} has no value for '{column.name}'. {advice}"
            )
        return values

    def _in_order(self, values: Array, clock: Column, stamps: Array) -> tuple[Array, Array, int]:
        """One row for each stamp, oldest first, with rows of NaN for the stamps that are to be filled."""
        distinct, firsts, counts = np.unique(stamps, return_index=True, return_counts=True)
        if self.duplicates == "refuse" and counts.max() > 1:
            raise InputError(
                f"{clock.at(np.flatnonzero(stamps == distinct[counts.argmax()])[1])} occurs before. Set "
                "dataset.duplicates=first, last or mean; for several series, dataset.id_column; or dataset.time=none."
            )
        values = pd.DataFrame(values).groupby(stamps).agg(self.duplicates.replace("refuse", "first")).to_numpy()
        grid = Grid.of(distinct)
        if grid.is_full or self.gaps == "drop":
            return values, distinct, grid.season
        jump = clock.at(firsts[1 + np.flatnonzero(np.diff(grid.places) != 1)[0]])
        if np.any(grid.places % 1) or grid.places[-1] > 10 * len(values):
            raise InputError(
                f"The stamps are not evenly spaced, first at {jump}. Set dataset.gaps=drop to use them as they are."
            )
        if self.gaps == "refuse":
            raise InputError(f"Rows are missing before {jump}. {_GAP_ADVICE}")
        every = np.arange(grid.places[-1] + 1)
        between = np.interp(every, grid.places, (distinct - distinct[0]).astype(np.float64))
        filled = pd.DataFrame(values, grid.places).reindex(every).to_numpy()
        return filled, distinct[0] + between.astype((distinct - distinct[0]).dtype), grid.season

    def _without_gaps(self, values: Array, stamps: Array | None) -> tuple[Array, Array | None]:
        """Rows at either end that cannot be filled are left out."""
        frame = pd.DataFrame(values)
        if self.gaps in ("previous", "interpolate"):
            frame = frame.ffill() if self.gaps == "previous" else frame.interpolate(limit_area="inside")
        kept = frame.notna().all(axis=1).to_numpy()
        return frame.to_numpy()[kept], None if stamps is None else stamps[kept]


def _counts(column: Column) -> bool:
    """Whether it goes up or down by one from row to row."""
    texts = [str(cell) for cell in column.cells]
    return all(map(str.isdecimal, texts)) and set(np.diff([int(text) for text in texts])) in ({1}, {-1})


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(column.name for column in columns)
