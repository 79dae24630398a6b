"""The daily series of the M4 competition (Makridakis, Spiliotis and Assimakopoulos, 2020)."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field, PositiveInt

from tsrepro.data.download import fetch, registry
from tsrepro.data.errors import InputError, MissingDataError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array, Series

_OFFICIAL = "m4_daily/official/Daily-train.csv"
_EXCERPT = "m4_daily/fedot/Daily-train.csv"
_HELD_OUT = 14  # the competition's test days, which the small files include


@plugin
class M4Daily:
    """The training part of one daily M4 series, or its first `length` values.

    It is read from `path` if that is set, a file with a row for each series like the competition's. With `excerpt` it
    is read from a small file that has the first 999 values of D1 to D99. Otherwise a series comes from small files of
    its own, if it has such files and they can be had, or else from the competition's file.
    """

    id: Annotated[str, Field(pattern=r"^D[1-9]\d*$")]
    length: PositiveInt | None
    path: str | None
    excerpt: bool = False

    def load(self, rng: np.random.Generator) -> Series:
        if self.path is not None:
            values = _from_wide_file(Path(self.path).expanduser(), self.id)
        elif self.excerpt:
            values = _from_wide_file(fetch(_EXCERPT), self.id)
        else:
            values = _downloaded(self.id)
        if self.length and self.length > len(values):
            raise InputError(f"dataset.length={self.length} is more than the {len(values)} values of {self.id}.")
        return Series(values[: self.length], (self.id,))


def _downloaded(name: str) -> Array:
    own_files = [f"m4_daily/tsml/m4_daily_dataset_T{name[1:]}_{part}.tsf" for part in ("TRAIN", "TEST")]
    if own_files[0] not in registry():
        return _from_wide_file(fetch(_OFFICIAL), name)
    try:
        whole = np.concatenate([_from_windows(fetch(file)) for file in own_files])
    except MissingDataError as error:  # their commit lies only in a pull request, and so may vanish
        with suppress(MissingDataError):
            return _from_wide_file(fetch(_OFFICIAL), name)
        raise error
    return whole[:-_HELD_OUT]


def _from_windows(file: Path) -> Array:
    """The series in a file of sliding windows. Each line is `index:values`, one step later than the line before."""
    first, *later = (line for line in file.read_text().splitlines() if line[:1].isdigit())
    first_window = first.partition(":")[2].split(",")
    last_values = [line.rpartition(",")[2] for line in later]
    return np.array(first_window + last_values, dtype=float)


def wide_file(file: Path) -> dict[str, Array]:
    """Every series of a file like the competition's, by id."""
    return {row[0].strip(): _values_in(row, file) for row in _rows(file, "D") if row[0].strip().startswith("D")}


def _from_wide_file(file: Path, name: str) -> Array:
    for row in _rows(file, name):
        if row[0].strip() == name:
            return _values_in(row, file)
    raise InputError(f"No line of {file} begins with {name} and a comma. For other layouts, use dataset=csv.")


def _rows(file: Path, text: str) -> Iterator[list[str]]:
    """The file's rows with `text` near their start. The others are not parsed, which saves most of the time."""
    try:
        with file.open(newline="", encoding="utf-8-sig") as stream:
            yield from csv.reader(line for line in stream if text in line[:20])
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{file} cannot be read as M4's comma-separated UTF-8 file: {error}.") from error


def _values_in(row: list[str], file: Path) -> Array:
    """The values in a row of an M4 file, without the id before them and the empty fields that pad them."""
    name, *fields = row
    while fields and fields[-1].strip() in ("", "NA"):
        fields.pop()
    try:
        return np.array(fields, dtype=float)
    except ValueError as error:
        raise InputError(f"{name.strip()} in {file} has a gap or text among its values: {error}.") from error
