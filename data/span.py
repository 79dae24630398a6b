"""`Span`, which cuts a series into inputs and targets for every model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from numpy.lib.stride_tricks import sliding_window_view

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array


@dataclass(frozen=True, eq=False)
class Span:
    """Rows to forecast, with the history before them and nothing after them.

    There is one case for each row t from `start` on at which `horizon` rows still fit: given
    `values[:t]`, forecast the first `targets` columns of rows t to t + horizon - 1.
    A recurrent model builds its state up over the history, unless `cold` has it start from zero.
    """

    values: Array
    start: int
    targets: int = 1
    horizon: int = 1
    cold: bool = False

    def __len__(self) -> int:
        return max(0, len(self.values) - self.start - self.horizon + 1)

    def inputs(self, lags: int) -> Array:
        """The `lags` rows before each case, oldest first: a view of shape (cases, lags, columns)."""
        return _windows(self.rows_read(lags), lags)[: len(self)]

    def rows_read(self, lags: int) -> Array:
        """All rows from the first case's oldest input on."""
        if lags > self.start:
            raise InputError(f"{lags} rows of history are needed, but there are only {self.start}.")
        return self.values[self.start - lags :]

    @cached_property
    def actual(self) -> Array:
        """What each case should forecast: a view of shape (cases, horizon, targets)."""
        return _windows(self.values[self.start :, : self.targets], self.horizon)

    def warm_up_from(self, lookback: int) -> int:
        """The row at which a recurrent model that needs `lookback` rows starts to run."""
        return self.start if self.cold else min(lookback, self.start)

    def since(self, start: int) -> Span:
        """The same rows, with the cases beginning at row `start`."""
        return replace(self, start=start)

    def with_history(self, rows: int) -> Span:
        """The same cases, with at most `rows` rows before them."""
        return replace(self, values=self.values[max(0, self.start - rows) :], start=min(rows, self.start))

    def split(self, share: float) -> tuple[Span, Span]:
        """An earlier and a later span with no target row in common; the later has `share` of the rows."""
        cut = len(self.values) - max(self.horizon, round(share * (len(self.values) - self.start)))
        earlier = replace(self, values=self.values[: max(cut, 0)])
        if not len(earlier):
            raise InputError(f"{len(self)} training cases are too few to hold {share:.0%} of them out.")
        return earlier, self.since(cut)


def _windows(rows: Array, length: int) -> Array:
    return sliding_window_view(rows, length, axis=0).swapaxes(1, 2)
