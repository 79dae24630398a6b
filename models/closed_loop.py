"""Lets any forecaster run on its own forecasts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.protocols import Fit, Forecaster, Parts, Shape, Task, Trainer, train


def continued(model: Forecaster, history: Array, steps: int, shape: Shape) -> Array:
    """Forecast the targets of the `steps` rows after `history`, feeding each horizon's forecasts back as inputs."""
    values = np.vstack([history, np.zeros((steps + shape.horizon, shape.columns))])
    for row in range(len(history), len(history) + steps, shape.horizon):
        span = Span(values[: row + shape.horizon], row, shape.targets, shape.horizon)
        values[row : row + shape.horizon, : shape.targets] = model.predict(span)[0]
    return values[len(history) : len(history) + steps, : shape.targets]


class ClosedLoop:
    """Wraps a forecaster as a `Decomposer` with a single part.

    That part is the one-step forecasts on the training rows, followed by forecasts that read earlier forecasts.
    """

    def __init__(self, model: Forecaster) -> None:
        self.model = model

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self.model.reset(shape, rng)

    def train_parts(self, trainer: Trainer, task: Task) -> Fit:
        self._seen = task.train.since(self.model.lookback)
        if not len(self._seen):
            raise InputError(
                f"This model needs more than {self.model.lookback} rows to learn from. Raise scenario.sync."
            )
        return train(self.model, trainer, replace(task, train=self._seen))

    def parts(self, stop: int) -> Parts:
        seen = self._seen
        beyond = continued(self.model, seen.values, stop - len(seen.values), Shape(seen.targets, seen.targets))
        one_step = self.model.predict(seen)[:, 0]
        values = np.vstack([one_step, beyond])
        return Parts(["forecast"], seen.start, values[None], np.zeros(seen.targets))

    def state(self) -> dict[str, Array]:
        return self.model.state()

    def restore(self, state: Mapping[str, Array]) -> None:
        self.model.restore(state)
