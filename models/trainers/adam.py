"""Adam on shuffled mini-batches. The model takes the steps, as it does so fastest in its own arithmetic."""

from __future__ import annotations

import math
import time
from copy import deepcopy
from functools import partial
from typing import Protocol

import numpy as np
from pydantic import PositiveFloat, PositiveInt

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.cost import seconds_per_case
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Fit, Forecaster, Task
from tsrepro.models.trainers.early_stopping import keep_best_epoch

_FORECASTS_IN_A_STEP = 3  # a step of training costs as much as this many forecasts


class Descending(Forecaster, Protocol):
    def descend(self, span: Span, cases: Array, batch: int, rate: float) -> float:
        """Take one step of Adam for each `batch` of `cases`.

        Returns the MSE of the cases, each measured just before the step on its batch.
        """


@plugin
class Adam:
    """m ← β₁ m + (1 − β₁) g,  v ← β₂ v + (1 − β₂) g²,  w ← w − rate m̂ / (√v̂ + ε)  (Kingma and Ba, 2015).

    g is the gradient of a batch's MSE. At step t, m̂ = m / (1 − β₁ᵗ) and v̂ = v / (1 − β₂ᵗ), with β₁ = 0.9,
    β₂ = 0.999 and ε = 10⁻⁸. An epoch takes every `stride`-th case once, counting back from the newest.
    With `keep_best`, the model ends with the weights of its best epoch on validation data; else with the last.
    With `patience` too, training ends after that many epochs in a row without a lower validation error.
    """

    rate: PositiveFloat
    batch: PositiveInt
    stride: PositiveInt
    epochs: PositiveInt
    keep_best: bool
    patience: PositiveInt | None = None

    def __post_init__(self) -> None:
        if self.patience and not self.keep_best:
            raise ValueError("patience watches the validation error, so it needs trainer.keep_best=true.")

    def fit(self, model: Descending, task: Task) -> Fit:
        if not self.keep_best:
            train_errors = [self._epoch(model, task.train, task.rng) for _ in task.steps(self.epochs)]
            return Fit({}, {"train_mse": np.array(train_errors)})
        train, validation = task.held_out()
        epoch = partial(self._epoch, span=train, rng=task.rng)
        return keep_best_epoch(model, task.steps(self.epochs), epoch, validation, patience=self.patience)

    def seconds(self, model: Descending, task: Task) -> float:
        train = task.train
        forecasts = 0
        if self.keep_best:
            train, validation = task.held_out()
            forecasts = len(validation)
        cases = math.ceil(len(train) / self.stride) + forecasts / _FORECASTS_IN_A_STEP
        return (task.iterations or self.epochs) * cases * self._seconds_per_case(model, train)

    def _seconds_per_case(self, model: Descending, span: Span) -> float:
        if isinstance(model, LSTM):  # a sweep has hundreds of LSTMs, and timing each would take long
            return seconds_per_case(model)
        trial = deepcopy(model)
        cases = np.arange(min(self.batch, len(span)))
        trial.descend(span, cases, self.batch, self.rate)  # the first step also sets things up
        started = time.perf_counter()
        trial.descend(span, cases, self.batch, self.rate)
        return (time.perf_counter() - started) / len(cases)

    def _epoch(self, model: Descending, span: Span, rng: np.random.Generator) -> float:
        newest_first = np.arange(len(span))[::-1]
        cases = rng.permutation(newest_first[:: self.stride])
        return model.descend(span, cases, self.batch, self.rate)
