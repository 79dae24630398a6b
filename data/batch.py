"""Many series in one job, since a job for each would cost more to store than to train."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array, Series

_LAYOUT = ("number in the batch", "season of the series")


@runtime_checkable
class HoldsMany(Protocol):
    def each(self) -> Iterator[tuple[str, Series | InputError]] | None:
        """Of a dataset: each series by name, or why it cannot be read. None if its settings pick just one."""


def stacked(batch: Sequence[Series]) -> Array:
    """One series below the other, with two more columns: its number, and its season."""
    blocks = []
    for number, series in enumerate(batch):
        layout = np.tile([number, series.season], (len(series), 1))
        blocks.append(np.hstack([series.values, layout]))
    return np.vstack(blocks)


def unstacked(whole: Series) -> list[Series]:
    """The series in a batch. Any other series is a batch of one."""
    if whole.columns[-2:] != _LAYOUT:
        return [whole]
    starts = np.flatnonzero(np.diff(whole.values[:, -2])) + 1
    blocks = np.split(whole.values, starts)
    return [Series(block[:, :-2], whole.columns[:-2], whole.targets, int(block[0, -1])) for block in blocks]


@plugin
class Batch:
    """A NumPy file of `stacked` series, whose first `targets` columns are forecast."""

    path: str | None
    targets: PositiveInt

    def load(self, rng: np.random.Generator) -> Series:
        try:
            values = np.load(Path(str(self.path)))
        except (OSError, ValueError, EOFError) as error:
            raise InputError(f"dataset.path={self.path} is no batch that compare has written: {error}") from error
        columns = [f"column {number + 1}" for number in range(values.shape[1] - len(_LAYOUT))]
        return Series(values, (*columns, *_LAYOUT), self.targets)
