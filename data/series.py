"""`Series`, and the protocol of a dataset, which loads one."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from tsrepro.data.errors import InputError

Array = NDArray[Any]

# The entries of `Series.fills`.
OBSERVED, REPEATED, INTERPOLATED = range(3)


@dataclass(frozen=True, eq=False)
class Series:
    """Observations in time order, oldest first.

    `values` has the shape (time, columns); a flat array becomes one column. The first `targets`
    columns are forecast and the rest are further inputs. `season` is the number of rows in a cycle.
    `truth` holds what a generator knows about the series, for scoring only.

    `time` holds each row's date. If there is a `zone`, such as +05:30 or Europe/Berlin, these are in UTC and are
    shown in that zone. `calendar` is the rule that continues them, as text that `dates.calendar` writes and reads.
    `description` is one line that says what was read from a file, and what was skipped or filled.

    `fills` has the shape of `values` if gaps were filled, and says how each value came about. Only an observed value
    is ever scored. `counter` holds each row's time if a file gave it as a plain number.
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
    fills: NDArray[np.int8] | None = None
    counter: Array | None = None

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
        # Fills of another shape were left behind by `dataclasses.replace`, and describe other values.
        if self.fills is not None and (self.fills.shape != values.shape or not self.fills.any()):
            object.__setattr__(self, "fills", None)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def checksum(self) -> str:
        """The sha256 of everything in the series that can change a result."""
        layout = repr((self.values.shape, self.targets, self.season)).encode()
        fills = b"" if self.fills is None else self.fills.tobytes()
        return hashlib.sha256(layout + self.values.astype("<f8").tobytes() + fills).hexdigest()

    @property
    def observed(self) -> Array:
        """The values of the targets, with NaN where a gap was filled."""
        values = self.values if self.fills is None else np.where(self.fills == OBSERVED, self.values, np.nan)
        return values[:, : self.targets]

    def newest(self, rows: int | None) -> Series:
        """The series cut to its last `rows` rows, or all of it if `rows` is None."""
        return self._only(slice(-(rows or len(self)), None))

    def known_before(self, stop: int) -> Series:
        """The rows before `stop` as they were known then.

        A gap that was still open at `stop` repeats the value before it, since interpolation would use a later one.
        """
        known = self._only(slice(stop))
        if known.fills is None:
            return known
        values = known.values.copy()
        fills = known.fills.copy()
        for column in np.flatnonzero(fills[-1] == INTERPOLATED):
            last = np.flatnonzero(fills[:, column] != INTERPOLATED).max(initial=0)
            values[last + 1 :, column] = values[last, column]
            fills[last + 1 :, column] = REPEATED
        return replace(known, values=values, fills=fills)

    def _only(self, rows: slice) -> Series:
        by_row = {name: getattr(self, name) for name in ("values", "time", "fills", "counter")}
        return replace(self, **{name: array[rows] for name, array in by_row.items() if array is not None})


class Dataset(Protocol):
    def load(self, rng: np.random.Generator) -> Series:
        """The series for one repeat. Only a dataset that is drawn anew for each repeat uses `rng`."""
