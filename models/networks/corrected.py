"""A forecaster with a learned correction of its errors: steps 2 and 3 of TOREESNN (Krichene et al., 2022)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field, PositiveFloat, PositiveInt

from tsrepro.data.plugin import OpenShare, plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.network import Network
from tsrepro.models.networks.shallow.loss import Loss
from tsrepro.models.protocols import Candidate, Fit, Shape, Task, Trainer, train

DOWN, SMALL, UP = range(3)  # the classes of an error, which the paper numbers -1, 0 and 1


@dataclass(frozen=True, eq=False)
class _Trial:
    """The classifier's weights, the corrections and the validation error that one threshold ε gives."""

    threshold: float
    weights: Array
    corrections: Array
    validation_mse: float


@plugin
class Corrected:
    """ŷ'(t) = ŷ(t) + (ω₋, 0 or ω₊), as a `classifier` expects the error y − ŷ below −ε, within ±ε or above ε.

    These are Eqs. 13 to 19 of Krichene et al. (2022). The classifier reads the newest forecasts of `base`, and its
    rounded output is the class. It learns from the validation errors by online backpropagation at `rate`, for `epochs`,
    once for each ε among the `quantiles` of their sizes. ε, ω₋ and ω₊ are those with the least MSE on that same part.

    The paper's form has `reads_current` off, so that the inputs end at ŷ(t-1) and not at ŷ(t) (Eq. 14), and
    `beyond_threshold` on, so that ω₋ ≤ −ε and ω₊ ≥ ε (Algorithm 2) and not only ω₋ ≤ 0 ≤ ω₊.

    With `scores_base`, the scenario also tests `base` without the correction, and reports that error as `top_mse`.
    """

    base: Any
    classifier: Any
    rate: PositiveFloat
    epochs: PositiveInt
    quantiles: Annotated[list[OpenShare], Field(min_length=1)]
    reads_current: bool = True
    beyond_threshold: bool = False
    scores_base: bool = False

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
        """Train the base forecaster, then learn the classifier and the corrections from its validation errors."""
        span, validation = task.held_out()
        fit = train(self.base, trainer, replace(task, train=span, validation=validation, on_iteration=None))

        forecasts = self._base_forecasts(validation)
        errors = validation.actual.ravel() - forecasts[-len(validation) :]
        patterns = self._patterns(forecasts)
        thresholds = np.quantile(np.abs(errors), self.quantiles)
        trials = [self._try_threshold(threshold, patterns, errors) for threshold in thresholds]
        best = min(trials, key=lambda trial: trial.validation_mse)

        self.classifier.weights = best.weights
        self._corrections = best.corrections
        found = {
            "threshold": best.threshold,
            "correction_down": best.corrections[DOWN],
            "correction_up": best.corrections[UP],
        }
        uncorrected = [Candidate("uncorrected", {}, self.base)] if self.scores_base else []
        return fit | Fit(found, {"validation_errors": errors}, uncorrected)

    def predict(self, span: Span) -> Array:
        forecasts = self._base_forecasts(span)
        expected = self._classify(self._patterns(forecasts), self.classifier.weights)
        corrected = forecasts + self._corrections[expected]
        return corrected[-len(span) :, None, None]

    def state(self) -> dict[str, Array]:
        base = {f"base/{name}": value for name, value in self.base.state().items()}
        return {**base, **self.classifier.state(), "corrections": self._corrections}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.base.restore({name.removeprefix("base/"): state[name] for name in state if name.startswith("base/")})
        self.classifier.restore(state)
        self._corrections = np.array(state["corrections"])

    def _try_threshold(self, threshold: float, patterns: Array, errors: Array) -> _Trial:
        """Train a classifier for one threshold ε, and find its corrections and its validation error.

        The `errors` belong to the last `len(errors)` of the `patterns`.
        """
        targets = (classes_of(errors, threshold) - SMALL).astype(float)  # -1, 0 or 1
        loss = Loss(patterns[-len(errors) :], targets, self.classifier.wiring)
        weights = self.classifier.weights.copy()
        for _ in range(self.epochs):
            loss.descend_online(weights, self.rate)

        expected = self._classify(patterns, weights)[-len(errors) :]
        corrections = best_corrections(errors, expected, least=threshold if self.beyond_threshold else 0.0)
        left = errors - corrections[expected]
        return _Trial(threshold, weights, corrections, float(np.mean(left**2)))

    def _base_forecasts(self, span: Span) -> Array:
        """The base's forecasts of the span's cases, and of the history over which the classifier builds its state."""
        with_history = span.since(span.warm_up_from(self.lookback))
        return self.base.predict(with_history).ravel()

    def _patterns(self, forecasts: Array) -> Array:
        """The classifier's input pattern for each forecast: the recent forecasts, oldest first, and a constant 1.

        The first forecast stands in for any that would come before it.
        """
        lags = self.classifier.wiring.inputs - 1
        reach = lags - 1 if self.reads_current else lags
        padded = np.pad(forecasts, (reach, 0), mode="edge")
        windows = sliding_window_view(padded, lags)[: len(forecasts)]
        return np.column_stack([windows, np.ones(len(windows))])

    def _classify(self, patterns: Array, weights: Array) -> Array:
        """DOWN, SMALL or UP for each pattern."""
        outputs = Loss(patterns, np.zeros(len(patterns)), self.classifier.wiring).forecasts(weights)
        return np.digitize(outputs, [-0.5, 0.5])


def classes_of(errors: Array, threshold: float) -> Array:
    """DOWN for an error below −`threshold`, UP for one above `threshold`, and SMALL otherwise (Eq. 15)."""
    return np.select([errors < -threshold, errors > threshold], [DOWN, UP], SMALL)


def best_corrections(errors: Array, classes: Array, least: float = 0.0) -> Array:
    """The corrections (ω₋, 0, ω₊) with the least MSE, given that ω₋ ≤ −`least` and ω₊ ≥ `least`.

    Each is its class's mean error, clipped to that bound. A class with no case has a mean of zero.
    """
    sums = np.bincount(classes, weights=errors, minlength=3)
    counts = np.bincount(classes, minlength=3)
    means = sums / np.maximum(counts, 1)
    return np.array([min(means[DOWN], -least), 0.0, max(means[UP], least)])
