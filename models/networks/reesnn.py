"""The recursive extended exponential-smoothing network (Krichene et al., 2022)."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.network import Network, patterns_of
from tsrepro.models.networks.shallow.wiring import ActivationName, Wiring
from tsrepro.models.protocols import Fit, Shape, Task, Trainer, error_of, train


@plugin
class Smoother(Network):
    """A network that knows the series only through its own last `lags` forecasts and their errors."""

    def _wire(self, shape: Shape) -> Wiring:
        inputs = self.lags * (shape.columns - 1) + 1  # the further columns, and a constant
        return super()._wire(shape)._replace(inputs=inputs, feedback=self.lags, errors=self.lags)

    def _patterns(self, span: Span, first: int) -> tuple[Array, Array]:
        return patterns_of(span, first, self.lags, from_column=1)


@plugin
class REESNN:
    """ŷ(t) = F[ŷ(t-1) … ŷ(t-k), e(t-1) … e(t-k)], where e = y − ŷ and F has one hidden layer.

    This is Eq. 12 of Krichene et al. (2022). One network of `hidden` units is trained for each k in `memory`, and the
    best on validation data is kept. Further columns of the series are read for the same k rows. Weights start
    uniform within ±`initial_range`, or within ±1/√fan-in.
    """

    memory: PositiveInt | Annotated[list[PositiveInt], Field(min_length=1)]
    hidden: PositiveInt
    hidden_activation: ActivationName
    output_activation: ActivationName
    initial_range: PositiveFloat | None

    @property
    def lookback(self) -> int:
        return max(self._networks)

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        memories = [self.memory] if isinstance(self.memory, int) else self.memory
        self._networks = {k: self._network(k) for k in memories}
        for network in self._networks.values():
            network.reset(shape, rng)
        self._best = self._networks[self.lookback]
        self._trainers: dict[int, Trainer] = {}

    def train_parts(self, trainer: Trainer, task: Task) -> Fit:
        span, validation = task.held_out()
        task = replace(task, train=span, validation=validation, on_iteration=None)
        if not self._trainers:  # a trainer may remember its network from one call to the next
            self._trainers = {k: deepcopy(trainer) for k in self._networks}
        fits = {k: train(network, self._trainers[k], task) for k, network in self._networks.items()}
        self._best = min(self._networks.values(), key=lambda network: error_of(network, validation))
        return Fit({"memory": self._best.lags}, {}) | fits[self._best.lags]

    def predict(self, span: Span) -> Array:
        return self._best.predict(span)

    def state(self) -> dict[str, Array]:
        return {"memory": np.array(self._best.lags), **self._best.state()}

    def restore(self, state: Mapping[str, Array]) -> None:
        self._best = self._networks[int(state["memory"])]
        self._best.restore(state)

    def _network(self, memory: int) -> Smoother:
        return Smoother(
            lags=memory,
            hidden=self.hidden,
            hidden_activation=self.hidden_activation,
            output_activation=self.output_activation,
            initial_range=self.initial_range,
        )
