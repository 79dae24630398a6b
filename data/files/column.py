"""A column of cells, and how a setting names one."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.files.cells import MISSING, Kind, kind_of, plain
from tsrepro.data.series import Array

TEXT = pd.ArrowDtype(pa.string())
# Hydra makes a number of whatever looks like one, and 1.10 then cannot be told from 1.1.
Name = str | int | float


@dataclass(frozen=True, eq=False)
class Column:
    """A column's `cells` as text, indexed by line. `aliases` are its names in the other rows of a stacked header."""

    name: str
    cells: pd.Series
    aliases: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.cells)

    def at(self, row: int | np.integer) -> str:
        """The cell in this row with its line and column, for a message."""
        return f"'{self.cells.iloc[row][:60]}' in line {self.cells.index[row]} of column '{self.name}'"

    def only(self, rows: Array) -> Column:
        return replace(self, cells=self.cells[rows])

    def as_whole(self) -> Column:
        """The column without the .0 that pandas gives to whole numbers among floats."""
        if all(cell.endswith(".0") and cell[:-2].isdecimal() for cell in self.sample):
            return replace(self, cells=self.cells.str.removesuffix(".0"))
        return self

    @cached_property
    def is_missing(self) -> Array:
        return self.cells.str.lower().isin(MISSING).to_numpy(bool)

    @cached_property
    def sample(self) -> list[str]:
        """Up to a hundred cells that are not missing, from all over the column."""
        spread = self.cells.iloc[:: 1 + len(self) // 100].tolist()
        cells = [cell for cell in spread if kind_of(cell) is not Kind.MISSING]
        return cells or self.cells[~self.is_missing].iloc[:100].tolist()

    @cached_property
    def kind(self) -> Kind:
        """The kind of most of the column's cells."""
        kinds = Counter(map(kind_of, self.sample))
        return kinds.most_common(1)[0][0] if kinds else Kind.MISSING

    @property
    def is_whole(self) -> bool:
        return all(cell.isdecimal() for cell in self.sample)


def matches(cells: pd.Series, pattern: str) -> Array:
    return pc.match_substring_regex(pa.array(cells), f"^(?:{pattern})$").to_numpy(zero_copy_only=False)


def converted(cells: pd.Series, kind: pa.DataType) -> Array | None:
    """The cells as numbers or dates, or None unless pyarrow can read them all.

    pyarrow is slow to fail, so the first hundred cells are tried first.
    """
    try:
        pa.array(cells.iloc[:100]).cast(kind)
        return pa.array(cells).cast(kind).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None


def listed(columns: Iterable[Column]) -> str:
    names = [column.name for column in columns]
    return ", ".join(names if len(names) <= 30 else [*names[:30], "and more"])


def setting(key: str, value: str) -> str:
    """A `dataset.` setting for a message, quoted so that it can be pasted into a shell."""
    return shlex.quote(f"dataset.{key}={value}")


def named(columns: Sequence[Column], name: Name, key: str) -> Column:
    names = meant(name, [column.name for column in columns], key)
    found = [column for column in columns if column.name in names]
    found = found or [column for column in columns if meant(name, column.aliases, key)]
    if not found:
        advice = suggest(str(name), (column.name for column in columns))
        raise InputError(f"No column with values is called '{name}' ({key}). {advice}")
    if len(found) > 1:
        differ = len({column.name for column in found}) == len(found)
        advice = f"Set {key} to one of: {listed(found)}." if differ else "Rename all but one."
        raise InputError(f"{len(found)} columns are called '{name}'. {advice}")
    return found[0]


def meant(name: Name, known: Iterable[str], key: str) -> list[str]:
    """The `known` names that match `name`, which is the value of the setting `key` and may have become a number."""
    options = list(known)
    if isinstance(name, str):
        return [name] if name in options else [option for option in options if plain(option) == plain(name)]
    numbers = pd.to_numeric(pd.Series(options, dtype=object), errors="coerce")
    equal = [option for option, number in zip(options, numbers, strict=True) if number == name]
    if isinstance(name, int) and str(name) in equal:
        return [str(name)]
    if len(set(equal)) > 1:
        quoted = " or ".join(f"\"{key}='{option}'\"" for option in equal)
        raise InputError(f"{key} was taken for the number {name}, which fits several names. Quote it: {quoted}.")
    return equal
