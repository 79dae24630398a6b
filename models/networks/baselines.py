"""The simple forecasts that any other should beat."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.univariate import AnyHorizon
from tsrepro.models.protocols import Shape, Task


@plugin
class Naive(AnyHorizon):
    """ŷ(t) = y(t-1) or, if `seasonal`, y(t − season). Further steps repeat that value, or that season."""

    seasonal: bool = False

    @property
    def lookback(self) -> int:
        return self._season

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self._season = shape.season if self.seasonal else 1

    def fit(self, task: Task) -> None:
        """There is nothing to learn."""

    def predict(self, span: Span) -> Array:
        last_season = span.inputs(self._season)
        places = np.arange(span.horizon) % self._season
        return last_season[:, places, : span.targets]

    def state(self) -> dict[str, Array]:
        return {}

    def restore(self, state: Mapping[str, Array]) -> None:
        """There is nothing to restore."""


@plugin
class Autoregression:
    """ŷ = W [the `lags` rows before, 1] by least squares, with one equation per step and target.

    With fewer cases than weights, it takes the solution of least norm.
    """

    lags: PositiveInt

    @property
    def lookback(self) -> int:
        return self.lags

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self.weights = np.zeros((self.lags * shape.columns + 1, shape.horizon * shape.targets))

    def fit(self, task: Task) -> None:
        actual = task.train.actual.reshape(len(task.train), -1)
        self.weights = np.linalg.lstsq(self._design(task.train), actual)[0]

    def predict(self, span: Span) -> Array:
        return (self._design(span) @ self.weights).reshape(len(span), span.horizon, span.targets)

    def state(self) -> dict[str, Array]:
        return {"weights": self.weights}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.weights = np.array(state["weights"])

    def _design(self, span: Span) -> Array:
        return np.hstack([span.inputs(self.lags).reshape(len(span), -1), np.ones((len(span), 1))])
