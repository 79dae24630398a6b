"""The LSTM as compiled code for one CPU core."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba.typed import List

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.compiling import kernel
from tsrepro.models.networks.lstm.layer_kernel import Layer, backward, forward, new_layer
from tsrepro.models.networks.lstm.matmul_kernel import CASES, add_products, cut, multiply
from tsrepro.models.networks.lstm.stack import DECAYS, EPSILON, GATES, Stack, shapes
from tsrepro.models.subnormals import flushed_subnormals


class _Data(NamedTuple):
    values: Array  # a case reads the rows from its own number on
    actual: Array  # shape (cases, outputs)


@dataclass(frozen=True)
class CompiledEngine:
    """Runs a stacked LSTM through Numba kernels, with subnormal numbers treated as zero.

    A cell whose input gate is shut decays into such numbers, which are slow and too small to matter.
    """

    lags: int

    @flushed_subnormals()
    def forecast(self, stack: Stack, span: Span) -> Array:
        return _forecast(*self._prepare(stack, span))

    @flushed_subnormals()
    def gradient(self, stack: Stack, span: Span) -> tuple[float, Array]:
        layers, data = self._prepare(stack, span)
        gradient = np.empty_like(stack.weights)
        error = _differentiate(layers, data, np.arange(len(span)), gradient)
        return error, gradient

    @flushed_subnormals()
    def descend(self, stack: Stack, span: Span, cases: Array, batch: int, rate: float) -> float:
        layers, data = self._prepare(stack, span)
        gradient = np.empty_like(stack.weights)
        total = 0.0
        for at in range(0, len(cases), batch):
            chosen = cases[at : at + batch]
            total += _differentiate(layers, data, chosen, gradient) * len(chosen)
            stack.updates += 1
            _adam(stack.weights, gradient, stack.mask, stack.moments, stack.updates, rate)
        return total / len(cases)

    def _prepare(self, stack: Stack, span: Span) -> tuple[list[Layer], _Data]:
        values = np.array(span.rows_read(self.lags), np.float32, order="C")
        actual = np.array(span.actual.reshape(len(span), -1), np.float32, order="C")
        layers = _layers(stack.weights, np.array(shapes(stack.sizes)), self.lags)
        return layers, _Data(values, actual)


@kernel()
def _layers(weights: Array, dimensions: Array, steps: int) -> list[Layer]:
    """The stack's layers, on views of its `weights`. The last is the linear head, whose `gates` hold the forecasts."""
    layers = List()
    first = 0
    for index, (rows, fan_in) in enumerate(dimensions):
        matrix = weights[first : first + rows * fan_in].reshape(rows, fan_in)
        is_head = index == len(dimensions) - 1
        width = 0 if is_head else rows // GATES
        layers.append(new_layer(matrix, width, steps))
        first += matrix.size
    return layers


@kernel()
def _forecast(layers: list[Layer], data: _Data) -> Array:
    for layer in layers:
        cut(layer.matrix, layer.strips)
    forecasts = np.empty_like(data.actual)
    for at in range(0, len(forecasts), CASES):
        cases = np.arange(at, min(at + CASES, len(forecasts)))
        outputs = _outputs(layers, data, cases)
        for lane, case in enumerate(cases):
            for output in range(len(outputs)):
                forecasts[case, output] = outputs[output, lane]
    return forecasts


@kernel()
def _outputs(layers: list[Layer], data: _Data, cases: Array) -> Array:
    """The forecasts of up to `CASES` cases, one case to a column. Any further columns mean nothing."""
    signals = layers[0].signals
    head = layers[-1]
    for lane, case in enumerate(cases):
        for t in range(len(signals)):
            for i in range(data.values.shape[1]):
                signals[t, i, lane] = data.values[case + t, i]
    for index in range(len(layers) - 1):
        forward(layers[index], layers[index + 1])
    multiply(head.strips, head.signals[-1], head.gates[-1], False)
    return head.gates[-1][: len(head.matrix)]


@kernel()
def _differentiate(layers: list[Layer], data: _Data, cases: Array, gradient: Array) -> float:
    """Returns the MSE of the `cases`, and fills its `gradient`."""
    for layer in layers:
        cut(layer.matrix, layer.strips)
        cut(layer.matrix.T[:-1], layer.transposed)
        layer.sums.fill(0)
    head = layers[-1]
    count = len(cases) * data.actual.shape[1]
    total = 0.0
    for at in range(0, len(cases), CASES):
        chosen = cases[at : at + CASES]
        outputs = _outputs(layers, data, chosen)
        for output in range(len(outputs)):
            for lane in range(CASES):
                error = outputs[output, lane] - data.actual[chosen[lane], output] if lane < len(chosen) else 0
                outputs[output, lane] = 2 * error / count
                total += error * error
        multiply(head.transposed, outputs, head.errors[-1], False)
        add_products(head.signals[-1:], head.gates[-1:], head.sums)
        for index in range(len(layers) - 2, -1, -1):
            layer = layers[index]
            backward(layer, layers[index + 1], index == 0)
            add_products(layer.signals, layer.gates, layer.sums)
    _collect(layers, gradient)
    return total / count


@kernel()
def _collect(layers: list[Layer], gradient: Array) -> None:
    """Copy each layer's gradient into the flat vector `gradient`, in the order of the stack's weights.

    A layer accumulates its gradient in `sums`, in transposed blocks of `CASES` rows of its weight matrix. `CASES` is
    the number of float32 values in two SIMD registers, and so of the training cases that are computed at once.
    """
    at = 0
    for layer in layers:
        rows, fan_in = layer.matrix.shape
        for i in range(rows):
            for j in range(fan_in):
                gradient[at + j] = layer.sums[i // CASES, j, i % CASES]
            at += fan_in


@kernel(error_model="numpy")
def _adam(weights: Array, gradient: Array, mask: Array, moments: Array, updates: int, rate: float) -> None:
    """One step of Adam. The corrections of m and v for their start at zero are folded into `step` and `unbias`."""
    means = moments[0]
    squares = moments[1]
    fast = np.float32(1 - DECAYS[0])
    slow = np.float32(1 - DECAYS[1])
    epsilon = np.float32(EPSILON)
    step = np.float32(rate / (1 - DECAYS[0] ** updates))
    unbias = np.float32(1 / math.sqrt(1 - DECAYS[1] ** updates))
    for i in range(len(weights)):
        slope = gradient[i] * np.float32(mask[i])
        means[i] += fast * (slope - means[i])
        squares[i] += slow * (slope * slope - squares[i])
        weights[i] -= step * means[i] / (np.sqrt(squares[i]) * unbias + epsilon)
