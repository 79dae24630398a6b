"""Echo state networks (Jaeger, 2001): a fixed random reservoir with a linear read-out."""

from __future__ import annotations

import math
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from tsrepro.data.series import Array
from tsrepro.data.settings import Share, plugin
from tsrepro.data.span import Span
from tsrepro.models.compiling import kernel
from tsrepro.models.networks.readouts import Readout, fit_readout
from tsrepro.models.networks.reservoir import with_radius
from tsrepro.models.protocols import Shape, Task, error_of


@kernel(fastmath={"contract", "reassoc"})
def _run(recurrent: Array, drive: Array, leak: float) -> Array:
    states, state = np.empty_like(drive), np.zeros(len(recurrent))
    for t in range(len(drive)):
        for j in range(len(state)):
            net = drive[t, j]
            for i in range(len(state)):
                net += recurrent[j, i] * state[i]
            states[t, j] = (1 - leak) * state[j] + leak * (1 - 2 / (math.exp(2 * net) + 1))
        state = states[t]
    return states


@plugin
class EchoState:
    """x(t) = (1 − leak) x(t-1) + leak tanh(W x(t-1) + V [u(t), 1]),  ŷ(t+1) = R [x(t), u(t), 1].

    A share `density` of W is non-zero, and its spectral radius is `radius`. V is uniform within
    ±`input_scale`. Only R is fitted, without the first `washout` cases (at most a quarter of them).
    """

    units: PositiveInt
    radius: NonNegativeFloat
    density: Share
    input_scale: PositiveFloat
    leak: Share
    washout: NonNegativeInt
    readout: Readout

    @property
    def lookback(self) -> int:
        return 1

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        square = (self.units, self.units)
        self._arrays = {
            "recurrent": with_radius(rng.uniform(-1, 1, square) * (rng.random(square) < self.density), 1),
            "input": rng.uniform(-1, 1, (shape.columns + 1, self.units)),
            "scales": np.array([self.radius, self.input_scale, self.leak]),
            "readout": np.zeros((self.units + shape.columns + 1, shape.horizon * shape.targets)),
        }

    def fit(self, task: Task) -> None:
        self.fit_readout(*task.held_out(), task.rng)

    def predict(self, span: Span) -> Array:
        readout = self._arrays["readout"]
        return (self._features(span) @ readout[:-1] + readout[-1]).reshape(span.actual.shape)

    def state(self) -> dict[str, Array]:
        return dict(self._arrays)

    def restore(self, state: Mapping[str, Array]) -> None:
        self._arrays = {name: np.array(state[name]) for name in self._arrays}

    def fit_readout(self, train: Span, validation: Span, rng: np.random.Generator) -> None:
        both, washout = validation.since(train.start), min(self.washout, len(train) // 4)
        cases = np.r_[washout : len(train), len(both) - len(validation) : len(both)]
        features, actual = self._features(both)[cases], both.actual[cases].reshape(len(cases), -1)
        self._arrays["readout"] = fit_readout(self.readout, features, actual, len(train) - washout, rng)

    def _features(self, span: Span) -> Array:
        inputs = span.since(span.warm_up_from(self.lookback)).inputs(1)[:, 0]
        (radius, input_scale, leak), weights = self._arrays["scales"], self._arrays["input"]
        states = _run(radius * self._arrays["recurrent"], input_scale * (inputs @ weights[:-1] + weights[-1]), leak)
        return np.hstack([states, inputs])[-len(span) :]


@plugin
class TunedEchoState(EchoState):
    """An echo state network whose radius, input scale and leak a particle swarm tunes on validation data."""

    swarm: Any

    def fit(self, task: Task) -> None:
        search = _Scales(self, *task.held_out(), task.rng)
        deepcopy(self.swarm).fit(search, Task(task.train, task.rng))
        search.error(search.weights)


class _Scales:
    """What the swarm sees: the logarithms of the three scales, and their validation error."""

    _LOWEST, _HIGHEST = np.log([0.1, 0.01, 0.1]), np.log([1.5, 5.0, 1.0])

    def __init__(self, model: EchoState, train: Span, validation: Span, rng: np.random.Generator) -> None:
        self._model, self._train, self._validation, self._rng = model, train, validation, rng
        self.weights = np.log(model.state()["scales"].clip(1e-9))

    def draw_weights(self, count: int, rng: np.random.Generator) -> Array:
        return rng.uniform(self._LOWEST, self._HIGHEST, (count, 3)).T

    def loss(self, span: Span) -> _Scales:
        return self

    def errors_of(self, candidates: Array) -> Array:
        return np.array([self.error(candidate) for candidate in candidates.T])

    def error(self, candidate: Array) -> float:
        """Leaves the model fitted with this candidate."""
        scales = np.exp(candidate.astype(np.float64).clip(self._LOWEST, self._HIGHEST))
        self._model.restore(self._model.state() | {"scales": scales})
        self._model.fit_readout(self._train, self._validation, self._rng)
        return error_of(self._model, self._validation)
