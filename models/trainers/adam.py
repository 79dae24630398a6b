"""Adam (Kingma and Ba, 2015) on shuffled mini-batches."""

from __future__ import annotations

import math
from copy import deepcopy

import numpy as np
from pydantic import PositiveFloat, PositiveInt

from tsrepro.data.settings import plugin
from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.cost import seconds_per_case
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Fit, Task, error_of


@plugin
class Minibatches:
    """An epoch takes every `stride`-th case once, counting back from the newest."""

    rate: PositiveFloat
    batch: PositiveInt
    stride: PositiveInt

    def _epoch(self, model: LSTM, span: Span, rng: np.random.Generator) -> float:
        cases = rng.permutation(np.arange(len(span))[:: -self.stride])
        return model.descend(span, cases, self.batch, self.rate)


@plugin
class Adam(Minibatches):
    """With `keep_best`, the model ends with the weights of its best epoch on validation data; else with the last."""

    epochs: PositiveInt
    keep_best: bool

    def fit(self, model: LSTM, task: Task) -> Fit:
        if not self.keep_best:
            train_errors = [self._epoch(model, task.train, task.rng) for _ in task.steps(self.epochs)]
            return Fit({}, {"train_mse": np.array(train_errors)})
        train, validation = task.held_out()
        latest, lowest, errors = deepcopy(model), math.inf, []
        for _ in task.steps(self.epochs):
            errors.append((self._epoch(latest, train, task.rng), error_of(latest, validation)))
            if errors[-1][1] < lowest or lowest == math.inf:
                lowest, model.stack = errors[-1][1], deepcopy(latest.stack)
        return Fit.of_epochs(*np.array(errors).T)

    def seconds(self, model: LSTM, task: Task) -> float:
        trained, scored = map(len, task.held_out()) if self.keep_best else (len(task.train), 0)
        cases = math.ceil(trained / self.stride) + scored / 3  # a forecast costs a third of a step
        return (task.iterations or self.epochs) * cases * seconds_per_case(model)
