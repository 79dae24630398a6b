"""The networks with one hidden layer: feed-forward, Elman, Jordan, multi-recurrent and time-delay."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.picked import PickedSpan
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.shallow.loss import Loss
from tsrepro.models.networks.shallow.wiring import ACTIVATIONS, ActivationName, Wiring
from tsrepro.models.protocols import Shape


@plugin
class Network:
    """h(t) = f(V [x(t), 1, h(t-1), o(t-1) … o(t-feedback)]),  o(t) = g(w [h(t), 1]).

    x(t) is the `lags` rows before row t, followed by the `delays` patterns before that one, each with
    weights of its own (Waibel et al., 1989). h(t-1) is read only with `context` (Elman, 1990), and past
    outputs only with `feedback` (Jordan, 1986). Weights start uniform within ±`initial_range`, or
    within ±1/√fan-in. It forecasts one column one step ahead.

    What is fed back starts from zero in every pass over the data. `carry_state` is a flaw of the library CIlib: each
    forecast or gradient pass then starts from the state that the pass before it left, whatever data that one read.
    """

    lags: PositiveInt
    hidden: PositiveInt
    context: bool = False
    feedback: NonNegativeInt = 0
    delays: NonNegativeInt = 0
    hidden_activation: ActivationName = "scaled_tanh"
    output_activation: ActivationName = "scaled_tanh"
    initial_range: PositiveFloat | None = None
    carry_state: bool = False

    @property
    def lookback(self) -> int:
        return self.lags

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        if (shape.targets, shape.horizon) != (1, 1):
            raise InputError(
                f"This network forecasts one column one step ahead, not {shape.targets} column(s) "
                f"{shape.horizon} step(s) ahead. model=lstm and model=ar can do that."
            )
        self.wiring = self._wire(shape)
        self.weights = self.draw_weights(1, rng)[:, 0]
        self._carried = np.zeros(self.wiring.fed_back) if self.carry_state else None

    def starting_range(self) -> Array:
        """For each weight, the largest absolute value with which it can start."""
        of_hidden_units = np.full(self.hidden * self.wiring.fan_in, self.wiring.fan_in)
        of_output_unit = np.full(self.hidden + 1, self.hidden + 1)
        fan_ins = np.concatenate([of_hidden_units, of_output_unit])
        return np.full(len(fan_ins), self.initial_range) if self.initial_range else fan_ins**-0.5

    def draw_weights(self, count: int, rng: np.random.Generator) -> Array:
        """Starting weights for `count` networks, one to a column."""
        limits = self.starting_range()
        return limits[:, None] * rng.uniform(-1, 1, (len(limits), count))

    def loss(self, span: Span) -> Loss:
        """The MSE on the cases of `span` as a function of the weights. The network is not run over their history."""
        if isinstance(span, PickedSpan):
            patterns, actual = _picked_patterns(self, span)
        else:
            patterns, actual = self._patterns(span, span.start)
        return Loss(patterns, actual, self.wiring, self._carried)

    def predict(self, span: Span) -> Array:
        if isinstance(span, PickedSpan):
            return self.loss(span).forecasts(self.weights)[:, None, None]
        first = span.warm_up_from(self.lookback)
        forecasts = Loss(*self._patterns(span, first), self.wiring, self._carried).forecasts(self.weights)
        return forecasts[span.start - first :, None, None]

    def state(self) -> dict[str, Array]:
        return {"weights": self.weights}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.weights = np.array(state["weights"])

    def _wire(self, shape: Shape) -> Wiring:
        return Wiring(
            inputs=self.lags * shape.columns * (self.delays + 1) + 1,
            hidden=self.hidden,
            context=self.hidden if self.context else 0,
            feedback=self.feedback,
            errors=0,
            hidden_activation=ACTIVATIONS[self.hidden_activation],
            output_activation=ACTIVATIONS[self.output_activation],
        )

    def _patterns(self, span: Span, first: int) -> tuple[Array, Array]:
        return patterns_of(span, first, self.lags, self.delays)


@lru_cache(maxsize=2)  # the sliding window scores the same cases after every iteration
def _picked_patterns(network: Network, span: PickedSpan) -> tuple[Array, Array]:
    patterns, actual = network._patterns(span.whole, span.whole.start)
    return patterns[span.picked], actual[span.picked]


@lru_cache(maxsize=2)  # scenarios score the same span after every iteration
def patterns_of(span: Span, first: int, lags: int, delays: int = 0, from_column: int = 0) -> tuple[Array, Array]:
    """The input patterns, each ending in a 1, and the targets of the rows from `first` on.

    The series' first row stands in for what delayed patterns would read before it.
    """
    rows = np.pad(span.values[:, from_column:], ((delays, 0), (0, 0)), mode="edge")
    windows = Span(rows, first + delays).inputs(lags + delays)
    parts = []
    for delay in range(delays + 1):
        oldest = delays - delay
        parts.append(windows[:, oldest : oldest + lags].reshape(len(windows), -1))
    bias = np.ones((len(windows), 1))
    targets = np.array(span.values[first:, 0], dtype=np.float64)
    return np.hstack([*parts, bias]), targets
