"""The error of a one-hidden-layer network as its trainers need it."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from tsrepro.data.series import Array
from tsrepro.metrics.errors import mse
from tsrepro.models.networks.shallow import swarm_kernel
from tsrepro.models.networks.shallow.gradient_kernel import propagate
from tsrepro.models.networks.shallow.wiring import Wiring


class Loss:
    """The MSE of a network on fixed patterns, as a function of its weights.

    Each pass over the patterns starts from a recurrent state of zero. If a `state` is given, a pass of one network
    starts from it and leaves its last state in it. A swarm's candidates always start from zero.
    """

    def __init__(self, patterns: Array, actual: Array, wiring: Wiring, state: Array | None = None) -> None:
        self.patterns = patterns
        self.actual = actual
        self.wiring = wiring
        self._state = state

    def forecasts(self, weights: Array) -> Array:
        return self._propagate(weights, 0.0, weights)

    def with_gradient(self, weights: Array) -> tuple[float, Array]:
        """The MSE and its gradient. Fed-back values count as inputs: there is no backpropagation through time."""
        gradient = np.zeros_like(weights)
        rate = -2 / len(self.actual)  # `propagate` takes rate × ∂(e²/2) off, so this adds up ∂(e²) / n
        forecasts = self._propagate(weights, rate, gradient)
        return mse(self.actual, forecasts), gradient

    def descend_online(self, weights: Array, rate: float) -> float:
        """One pass in order, which moves `weights` down the gradient after every pattern. Returns its MSE."""
        return mse(self.actual, self._propagate(weights, rate, weights))

    def errors_of(self, candidates: Array) -> Array:
        if self._merged is None:
            return swarm_kernel.errors_of(candidates, *self._single_precision)
        merge, smaller = self._merged
        return smaller.errors_of(merge @ candidates)

    def improve_by_groups(self, best: Array, error: float, candidates: Array, group: int) -> tuple[float, Array]:
        return swarm_kernel.improve_by_groups(best, error, candidates, group, *self._single_precision)

    def _propagate(self, weights: Array, rate: float, updated: Array) -> Array:
        state = np.zeros(self.wiring.fed_back) if self._state is None else self._state
        return propagate(weights, self.patterns, self.actual, self.wiring, state, rate, updated)

    @cached_property
    def _single_precision(self) -> tuple[Array, Array, Wiring]:
        return swarm_kernel.tiled(self.patterns), self.actual.astype(np.float32), self.wiring

    @cached_property
    def _merged(self) -> tuple[sparse.csr_array, Loss] | None:
        """The loss of an equivalent network without duplicate inputs, or None if no input repeats.

        Inputs repeat in a time-delay network. The matrix that is returned with the loss sums the weights of equal
        inputs, and so maps this network's weights to the smaller one's.
        """
        number_of: dict[bytes, int] = {}  # of each distinct input, by its values
        numbers = []
        for column in self.patterns.T:
            numbers.append(number_of.setdefault(column.tobytes(), len(number_of)))
        if len(number_of) == len(numbers):
            return None

        # The matrix that takes this network's weights to the smaller one's: it sums those of equal inputs.
        wiring = self.wiring
        summed = sparse.csr_array((np.ones(wiring.inputs), (numbers, range(wiring.inputs))))
        hidden_unit = sparse.block_diag([summed, sparse.eye(wiring.fed_back)])
        output_unit = sparse.eye(wiring.hidden + 1)
        merge = sparse.block_diag([hidden_unit] * wiring.hidden + [output_unit], "csr", np.float32)
        _, first_of_each = np.unique(numbers, return_index=True)
        return merge, Loss(self.patterns[:, first_of_each], self.actual, wiring._replace(inputs=len(number_of)))
