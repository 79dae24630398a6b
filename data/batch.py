"""Batches of many series for one job, since a job for each series would cost more to store than to train."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.atomic import replacing
from tsrepro.data.errors import InputError, writing
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Series

_LAYOUT = ("number in the batch", "season of the series")


@runtime_checkable
class HoldsMany(Protocol):
    def each(self) -> Iterator[tuple[str, Series | InputError]] | None:
        """Each series of the dataset by name, or why it cannot be read. None if the settings pick just one series."""


def stacked(batch: Sequence[Series]) -> Series:
    """The series one below the other, with two more columns: each one's number, and its season."""
    values = []
    fills = []
    for number, series in enumerate(batch):
        layout = np.tile([number, series.season], (len(series), 1))
        values.append(np.hstack([series.values, layout]))
        own = np.zeros(series.values.shape, np.int8) if series.fills is None else series.fills
        fills.append(np.hstack([own, np.zeros(layout.shape, np.int8)]))
    return Series(np.vstack(values), (*batch[0].columns, *_LAYOUT), batch[0].targets, fills=np.vstack(fills))


def is_batch(series: Series) -> bool:
    return series.columns[-2:] == _LAYOUT


def unstacked(whole: Series) -> Iterator[Series]:
    """Split a `stacked` batch into its series. A series that is not a batch is yielded as it is."""
    if not is_batch(whole):
        yield whole
        return
    starts = np.flatnonzero(np.diff(whole.values[:, -2], prepend=-1))
    for start, stop in pairwise([*starts, len(whole)]):
        fills = None if whole.fills is None else whole.fills[start:stop, :-2]
        season = int(whole.values[start, -1])
        yield Series(whole.values[start:stop, :-2], whole.columns[:-2], whole.targets, season, fills=fills)


def save_batch(whole: Series, folder: Path) -> Path:
    """Writes `stacked` series to a file that `Batch` reads, and returns its path."""
    file = folder / f"{whole.checksum[:16]}.npy"
    with writing(folder), replacing(file) as draft, draft.open("wb") as stream:
        np.save(stream, whole.values if whole.fills is None else np.stack([whole.values, whole.fills]))
    return file


@plugin
class Batch:
    """A NumPy file of `stacked` series, whose first `targets` columns are forecast."""

    path: str | None
    targets: PositiveInt

    def load(self, rng: np.random.Generator) -> Series:
        try:
            saved = np.load(Path(str(self.path)))
        except (OSError, ValueError, EOFError) as error:
            raise InputError(f"dataset.path={self.path} is not a batch file from compare: {error}") from error
        values, fills = (saved[0], saved[1].astype(np.int8)) if saved.ndim == 3 else (saved, None)
        columns = [f"column {number + 1}" for number in range(values.shape[1] - len(_LAYOUT))]
        return Series(values, (*columns, *_LAYOUT), self.targets, fills=fills)
