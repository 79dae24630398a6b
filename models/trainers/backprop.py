"""Online backpropagation (Rumelhart, Hinton and Williams, 1986)."""

from __future__ import annotations

from pydantic import PositiveFloat, PositiveInt

from tsrepro.data.settings import plugin
from tsrepro.models.networks.network import Network
from tsrepro.models.protocols import Fit, Task
from tsrepro.models.trainers.epochs import keep_best_epoch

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
        loss, recent = model.loss(train), validation.with_history(model.lookback + _WARM_UP)
        steps = task.steps(self.epochs)
        return keep_best_epoch(model, steps, lambda latest: loss.descend_online(latest.weights, self.rate), recent)
