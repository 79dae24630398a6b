"""Online backpropagation (Rumelhart, Hinton and Williams, 1986)."""

from __future__ import annotations

from pydantic import PositiveFloat, PositiveInt

from tsrepro.data.plugin import plugin
from tsrepro.models.networks.network import Network
from tsrepro.models.protocols import Fit, Task
from tsrepro.models.trainers.early_stopping import keep_best_epoch

_WARM_UP = 200  # running over all history for each validation would nearly double an epoch


@plugin
class Backprop:
    """w ← w − rate × ∂(e²/2)/∂w after every pattern, in time order (Rumelhart et al., 1986).

    The model ends with the weights of its best epoch on validation data. With a `goal`, training stops at the
    first epoch whose validation MSE is that low, as in Algorithm 1 of Krichene et al. (2022).
    """

    rate: PositiveFloat
    epochs: PositiveInt
    goal: PositiveFloat | None = None

    def fit(self, model: Network, task: Task) -> Fit:
        train, validation = task.held_out()
        loss = model.loss(train)
        recent = validation.with_history(model.lookback + _WARM_UP)

        def epoch(latest: Network) -> float:
            return loss.descend_online(latest.weights, self.rate)

        return keep_best_epoch(model, task.steps(self.epochs), epoch, recent, goal=self.goal)
