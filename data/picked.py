"""Cases that are not consecutive, such as those in a queue that receives only some of the new cases."""

from __future__ import annotations

from functools import cached_property

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.data.span import Span

_NOT_CONSECUTIVE = (
    "This model or trainer reads the series row by row, but scenario.split=queues gives it cases that are not "
    "consecutive. Use scenario.split=window, or a model that reads only span.inputs(lags) and span.actual."
)


class PickedSpan(Span):
    """The cases of the span `whole` that have the indices `picked`, in that order.

    A model reads them through `inputs` and `actual`. Reading `values` or `start` is refused, because a model that
    does so would take the cases that were not picked for its own.
    """

    def __init__(self, whole: Span, picked: Array) -> None:
        self.whole = whole
        self.picked = picked
        vars(self).update(targets=whole.targets, horizon=whole.horizon, cold=whole.cold)  # a Span's fields are frozen

    def __len__(self) -> int:
        return len(self.picked)

    def __repr__(self) -> str:
        return f"PickedSpan({self.whole!r}, {self.picked!r})"

    def inputs(self, lags: int) -> Array:
        return self.whole.inputs(lags)[self.picked]

    @cached_property
    def actual(self) -> Array:
        return self.whole.actual[self.picked]

    @property
    def values(self) -> Array:
        raise InputError(_NOT_CONSECUTIVE)

    @property
    def start(self) -> int:
        raise InputError(_NOT_CONSECUTIVE)
