"""Early stopping, for the trainers that work in epochs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import TypeVar

import numpy as np

from tsrepro.data.span import Span
from tsrepro.models.protocols import Fit, Forecaster, error_of

Model = TypeVar("Model", bound=Forecaster)


def keep_best_epoch(
    model: Model,
    steps: Iterable[float],
    epoch: Callable[[Model], float],
    validation: Span,
    *,
    goal: float | None = None,
    patience: int | None = None,
) -> Fit:
    """Train a copy of `model` for one `epoch` in each step, and copy it back at each new lowest validation error.

    Training ends once the validation MSE is down to `goal`, or once `patience` epochs in a row have not lowered it.
    The curves then stay level to the last step.
    """
    latest = deepcopy(model)
    lowest = math.inf
    epochs_since_best = 0
    on_train: list[float] = []
    on_validation: list[float] = []
    for _ in steps:
        reached_goal = goal is not None and lowest <= goal
        if reached_goal or epochs_since_best == patience:  # no `break`, as a scenario may be watching every step
            on_train.append(on_train[-1])
            on_validation.append(on_validation[-1])
            continue
        on_train.append(epoch(latest))
        error = error_of(latest, validation)
        on_validation.append(error)
        epochs_since_best = 0 if error < lowest else epochs_since_best + 1
        if error < lowest or lowest == math.inf:  # a model that only diverges must not pass for an untrained one
            lowest = error
            _copy_weights_and_optimiser(latest, into=model)
    curves = {"train_mse": np.array(on_train), "validation_mse": np.array(on_validation)}
    return Fit({"best_epoch": int(np.argmin(on_validation)) + 1}, curves)


def _copy_weights_and_optimiser(source: Model, into: Model) -> None:
    """Copy all attributes: training that carries on later needs Adam's moments, which `state` leaves out."""
    for name, value in vars(deepcopy(source)).items():
        setattr(into, name, value)
