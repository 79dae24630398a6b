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


def keep_best_epoch(model: Model, steps: Iterable[float], epoch: Callable[[Model], float], validation: Span) -> Fit:
    """A copy trains on for an `epoch` a step, and `model` becomes that copy whenever it validates best."""
    latest, lowest, on_train, on_validation = deepcopy(model), math.inf, [], []
    for _ in steps:
        on_train.append(epoch(latest))
        on_validation.append(error := error_of(latest, validation))
        if error < lowest or lowest == math.inf:
            lowest = error
            vars(model).update(vars(deepcopy(latest)))  # `restore` would drop an optimiser's memory
    curves = {"train_mse": np.array(on_train), "validation_mse": np.array(on_validation)}
    return Fit({"best_epoch": int(np.argmin(on_validation)) + 1}, curves)
