"""Online backpropagation (Rumelhart, Hinton and Williams, 1986)."""

from __future__ import annotations

import math
from copy import deepcopy

import numpy as np
from pydantic import PositiveFloat, PositiveInt

from tsrepro.data.settings import plugin
from tsrepro.models.networks.network import Network
from tsrepro.models.protocols import Fit, Task, error_of

_WARM_UP = 200  # running over all history for each validation would nearly double an epoch


@plugin
class Backprop:
    """w ← w − rate × ∂(e²/2)/∂w after every pattern, in time order.

    The model ends with the weights of its best epoch on validation data.
    """

    rate: PositiveFloat
    epochs: PositiveInt

    def fit(self, model: Network, task: Task) -> Fit:
        train, validation = task.held_out()
        validation = validation.with_history(model.lookback + _WARM_UP)
        loss, latest, lowest, errors = model.loss(train), deepcopy(model), math.inf, []
        for _ in task.steps(self.epochs):
            errors.append((loss.descend_online(latest.weights, self.rate), error_of(latest, validation)))
            if errors[-1][1] < lowest or lowest == math.inf:
                lowest, model.weights = errors[-1][1], latest.weights.copy()
        return Fit.of_epochs(*np.array(errors).T)
