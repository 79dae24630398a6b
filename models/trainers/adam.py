"""Adam (Kingma and Ba, 2015) on shuffled mini-batches."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from pydantic import PositiveFloat, PositiveInt

from tsrepro.data.settings import plugin
from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.cost import seconds_per_case
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Fit, Task
from tsrepro.models.trainers.epochs import keep_best_epoch


@plugin
class Adam:
    """An epoch takes every `stride`-th case once, counting back from the newest.

    With `keep_best`, the model ends with the weights of its best epoch on validation data; else with the last.
    """

    rate: PositiveFloat
    batch: PositiveInt
    stride: PositiveInt
    epochs: PositiveInt
    keep_best: bool

    def fit(self, model: LSTM, task: Task) -> Fit:
        if not self.keep_best:
            train_errors = [self._epoch(model, task.train, task.rng) for _ in task.steps(self.epochs)]
            return Fit({}, {"train_mse": np.array(train_errors)})
        train, validation = task.held_out()
        epoch = partial(self._epoch, span=train, rng=task.rng)
        return keep_best_epoch(model, task.steps(self.epochs), epoch, validation)

    def seconds(self, model: LSTM, task: Task) -> float:
        trained, scored = map(len, task.held_out()) if self.keep_best else (len(task.train), 0)
        cases = math.ceil(trained / self.stride) + scored / 3  # a forecast costs a third of a step
        return (task.iterations or self.epochs) * cases * seconds_per_case(model)

    def _epoch(self, model: LSTM, span: Span, rng: np.random.Generator) -> float:
        cases = rng.permutation(np.arange(len(span))[:: -self.stride])
        return model.descend(span, cases, self.batch, self.rate)
