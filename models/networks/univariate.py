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
    """Only a few parameters are learned. States and seasons come from the history, so it may begin anywhere.

    Fitting may raise the `lookback`, as to two seasons. Training cases before that many rows get the last value.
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
        """The parameters for one target."""

    @abstractmethod
    def _history_needed(self, parameters: Array) -> int:
        """In rows."""

    @abstractmethod
    def _forecast(self, span: Span, parameters: Array) -> Array:
        """Of shape (cases, horizon), for a span whose values are flat."""
