"""Support vector regression (Drucker et al., 1997), from scikit-learn."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt
from sklearn import svm
from sklearn.metrics.pairwise import rbf_kernel

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape, Task, error_of

_CASES_AT_ONCE = 1024  # bounds the kernel matrix that a forecast holds


@plugin
class SVR:
    """ŷ = Σ aᵢ exp(−γ |x − xᵢ|²) + b on the `lags` rows before, with one machine per step and target.

    Errors within a tube cost nothing, and those outside cost `penalty` (Drucker et al., 1997). Validation data
    picks one of the `tubes`. γ is one over the summed variance of the inputs.
    """

    lags: PositiveInt
    penalty: PositiveFloat
    tubes: Annotated[list[PositiveFloat], Field(min_length=1)]

    @property
    def lookback(self) -> int:
        return self.lags

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self._arrays: dict[str, Array] = {}

    def fit(self, task: Task) -> None:
        train, validation = task.held_out()
        inputs = self._inputs(train)
        actual = train.actual.reshape(len(train), -1)
        trials = []
        for tube in self.tubes:
            self._arrays = self._solve(inputs, actual, tube)
            trials.append((error_of(self, validation), self._arrays))
        _, self._arrays = min(trials, key=lambda trial: trial[0])

    def predict(self, span: Span) -> Array:
        inputs = self._inputs(span)
        arrays = self._arrays
        parts = np.split(inputs, range(_CASES_AT_ONCE, len(inputs), _CASES_AT_ONCE))
        sums = [rbf_kernel(part, arrays["vectors"], float(arrays["gamma"])) @ arrays["weights"] for part in parts]
        return (np.concatenate(sums) + arrays["bias"]).reshape(span.actual.shape)

    def state(self) -> dict[str, Array]:
        return dict(self._arrays)

    def restore(self, state: Mapping[str, Array]) -> None:
        self._arrays = dict(state)

    def _inputs(self, span: Span) -> Array:
        return span.inputs(self.lags).reshape(len(span), -1)

    def _solve(self, inputs: Array, actual: Array, tube: float) -> dict[str, Array]:
        gamma = 1 / (inputs.var(axis=0).sum() or 1)
        weights = np.zeros(actual.shape)
        bias = np.zeros(actual.shape[1])
        for output, target in enumerate(actual.T):
            machine = svm.SVR(gamma=gamma, C=self.penalty, epsilon=tube).fit(inputs, target)
            weights[machine.support_, output] = machine.dual_coef_[0]
            bias[output] = machine.intercept_[0]
        kept = np.count_nonzero(weights, axis=1) > 0
        kept[0] = True  # a tube wider than the data has no support vector, and a kernel needs one
        return {"vectors": inputs[kept], "weights": weights[kept], "bias": bias, "gamma": np.array(gamma)}
