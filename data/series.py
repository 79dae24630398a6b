"""A series, and the protocol of what yields one."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from tsrepro.data.errors import InputError

Array = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Series:
    """Observations in time order, oldest first.

    `values` has the shape (time, columns); a flat array becomes one column. The first `targets`
    columns are forecast and the rest are further inputs. `season` is the number of rows in a cycle.
    `truth` holds what a generator knows about the series, for scoring only.

    `time` holds each row's date. If there is a `zone`, such as +05:30 or Europe/Berlin, these are in UTC and are
    shown in that zone. `calendar` is the rule that continues them, as text that `dates.calendar` writes and reads.
    `description` is one line that says what was read from a file, and what was skipped or filled.
    """

    values: Array
    columns: tuple[str, ...] = ("value",)
    targets: int = 1
    season: int = 1
    time: NDArray[np.datetime64] | None = None
    truth: Mapping[str, Array] = field(default_factory=dict)
    zone: str | None = None
    calendar: str | None = None
    description: str = ""

    def __post_init__(self) -> None:
        values = np.array(self.values, dtype=np.float64, order="C")
        values = values[:, None] if values.ndim == 1 else values
        if values.ndim != 2 or values.shape[1] != len(self.columns):
            raise InputError(f"Expected values of shape (time, {len(self.columns)}), got {values.shape}.")
        if not np.isfinite(values).all():
            row, column = np.argwhere(~np.isfinite(values))[0]
            raise InputError(f"Column '{self.columns[column]}' is {values[row, column]} in row {row + 1}.")
        values.flags.writeable = False
        object.__setattr__(self, "values", values)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def checksum(self) -> str:
        """The sha256 of everything in the series that can change a result."""
        layout = repr((self.values.shape, self.targets, self.season)).encode()
        return hashlib.sha256(layout + self.values.astype("<f8").tobytes()).hexdigest()


class Dataset(Protocol):
    def load(self, rng: np.random.Generator) -> Series:
        """The series for one repeat. Only a dataset that is drawn anew for each repeat uses `rng`."""
