"""A forecaster with a learned correction of its errors: steps 2 and 3 of TOREESNN (Krichene et al., 2022)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field, PositiveFloat, PositiveInt

from tsrepro.data.series import Array
from tsrepro.data.settings import OpenShare, plugin
from tsrepro.data.span import Span
from tsrepro.models.networks.loss import Loss
from tsrepro.models.networks.network import Network
from tsrepro.models.protocols import Fit, Shape, Task, Trainer, train


@plugin
class Corrected:
    """ŷ'(t) = ŷ(t) + (ω₋, 0 or ω₊), as a `classifier` expects the error y − ŷ below −ε, within ±ε or above ε.

    The classifier reads the newest forecasts of `base`, and its rounded output is the class. It learns from
    the validation errors by online backpropagation, once for each ε among the `quantiles` of their sizes.
    ε, ω₋ ≤ 0 and ω₊ ≥ 0 are those with the least MSE on that same part.
    """

    base: Any
    classifier: Any
    rate: PositiveFloat
    epochs: PositiveInt
    quantiles: Annotated[list[OpenShare], Field(min_length=1)]

    def __post_init__(self) -> None:
        if not isinstance(self.classifier, Network):
            raise ValueError("classifier must be a network with one hidden layer, such as an Elman network.")

    @property
    def lookback(self) -> int:
        return self.base.lookback

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self.base.reset(shape, rng)  # first, so that it starts as it would on its own
        self.classifier.reset(replace(shape, columns=1), rng)
        self._corrections = np.zeros(3)

    def train_parts(self, trainer: Trainer, task: Task) -> Fit:
        span, validation = task.held_out()
        fit = train(self.base, trainer, replace(task, train=span, validation=validation, on_iteration=None))
        patterns, count = self._patterns(validation), len(validation)
        errors = validation.actual.ravel() - patterns[-count:, -2]
        start, trials = self.classifier.weights, []
        for threshold in np.quantile(np.abs(errors), self.quantiles):
            classes, weights = np.sign(errors) * (np.abs(errors) > threshold), start.copy()
            loss = Loss(patterns[-count:], classes, self.classifier.wiring)
            for _ in range(self.epochs):
                loss.descend_online(weights, self.rate)
            expected = self._classes(patterns, weights)[-count:]
            corrections = best_corrections(errors, expected)
            trials.append((np.mean((errors - corrections[expected]) ** 2), threshold, weights, corrections))
        _, threshold, self.classifier.weights, self._corrections = min(trials, key=lambda trial: trial[0])
        found = {"threshold": threshold, "correction_down": self._corrections[0], "correction_up": self._corrections[2]}
        return fit | Fit(found, {"validation_errors": errors})

    def predict(self, span: Span) -> Array:
        patterns = self._patterns(span)
        corrected = patterns[:, -2] + self._corrections[self._classes(patterns, self.classifier.weights)]
        return corrected[-len(span) :, None, None]

    def state(self) -> dict[str, Array]:
        base = {f"base/{name}": value for name, value in self.base.state().items()}
        return {**base, **self.classifier.state(), "corrections": self._corrections}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.base.restore({name.removeprefix("base/"): state[name] for name in state if name.startswith("base/")})
        self.classifier.restore(state)
        self._corrections = np.array(state["corrections"])

    def _patterns(self, span: Span) -> Array:
        """For the span's cases and their history: the newest forecasts, the case's own last, and a 1."""
        forecasts = self.base.predict(span.since(span.warm_up_from(self.lookback))).ravel()
        lags = self.classifier.wiring.inputs - 1
        windows = sliding_window_view(np.pad(forecasts, (lags - 1, 0), mode="edge"), lags)
        return np.column_stack([windows, np.ones(len(windows))])

    def _classes(self, patterns: Array, weights: Array) -> Array:
        """0, 1 or 2, for a negative, a small or a positive error."""
        outputs = Loss(patterns, np.zeros(len(patterns)), self.classifier.wiring).forecasts(weights)
        return np.digitize(outputs, [-0.5, 0.5])


def best_corrections(errors: Array, classes: Array) -> Array:
    """(ω₋, 0, ω₊) with the least MSE: each class's mean error, where that has the class's sign."""
    means = np.bincount(classes, errors, 3) / np.bincount(classes, minlength=3).clip(1)
    return means.clip([-np.inf, 0, 0], [0, 0, np.inf])
