"""What the classical methods share: each target is forecast from its own past, for any number of steps."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape, Task


class AnyHorizon:
    """Marks a model whose `predict` serves a span of any horizon, whichever it was trained for."""


def rows_ahead(span: Span) -> Array:
    """The row that each step of each case forecasts, in the shape (cases, horizon)."""
    return span.start + np.arange(len(span))[:, None] + np.arange(span.horizon)


class Univariate(AnyHorizon, ABC):
    """The base class of the classical methods, which forecast each target from its own past.

    Only a few parameters are learned. States and seasonal indices are computed from the history that `predict` is
    given, so that history may begin at any row.

    Fitting may raise the `lookback`, for example to two seasons. A training case with less history than that is
    forecast by the last value before it.
    """

    @property
    def lookback(self) -> int:
        return max([2, *map(self._history_needed, self._parameters)])

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self._parameters = np.empty((0, 0))
        self._season = shape.season

    def fit(self, task: Task) -> None:
        targets = task.train.values[:, : task.train.targets]
        self._parameters = np.array([self._estimate(values, self._season) for values in targets.T])

    def predict(self, span: Span) -> Array:
        forecasts = np.repeat(span.inputs(1)[:, :, : span.targets], span.horizon, axis=1).astype(float)
        for target, parameters in enumerate(self._parameters):
            served = Span(span.values[:, target], max(span.start, self.lookback), horizon=span.horizon)
            if len(served):
                forecasts[-len(served) :, :, target] = self._forecast(served, parameters)
        return forecasts

    def state(self) -> dict[str, Array]:
        return {"parameters": self._parameters}

    def restore(self, state: Mapping[str, Array]) -> None:
        self._parameters = np.array(state["parameters"])

    @abstractmethod
    def _estimate(self, values: Array, season: int) -> Array:
        """Estimate the parameters for one target from its `values`."""

    @abstractmethod
    def _history_needed(self, parameters: Array) -> int:
        """The number of rows of history that a forecast with these `parameters` needs."""

    @abstractmethod
    def _forecast(self, span: Span, parameters: Array) -> Array:
        """One target's forecasts, of shape (cases, horizon). `span.values` is that target alone, in one dimension."""
