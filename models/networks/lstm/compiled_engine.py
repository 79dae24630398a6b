"""The LSTM as compiled CPU code: for narrow layers, where a PyTorch step is nearly all overhead."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.layer_kernel import CASES, backward, forward
from tsrepro.models.networks.lstm.stack import DECAYS, EPSILON, Stack, shapes

_LINE = 16  # float32 values in a cache line


class _Work(NamedTuple):
    """A stack's weights, a span's data, and the buffers of all layers, each layer's rows after the last's."""

    weights: Array
    layers: Array  # a row each: inputs, width, first weight, first signal, units below
    values: Array
    actual: Array
    start: int
    lags: int
    signals: Array
    errors: Array
    gates: Array
    cells: Array


@dataclass(frozen=True)
class CompiledEngine:
    lags: int

    def forecast(self, stack: Stack, span: Span) -> Array:
        work, cases = self._work(stack, span), np.arange(len(span))
        return np.hstack([_forecast(work, cases[at : at + CASES]) for at in cases[::CASES]]).T[: len(span)]

    def gradient(self, stack: Stack, span: Span) -> tuple[float, Array]:
        return _gradient(self._work(stack, span), np.arange(len(span)))

    def descend(self, stack: Stack, span: Span, cases: Array, batch: int, rate: float) -> float:
        work, total = self._work(stack, span), 0.0
        for at in range(0, len(cases), batch):
            chosen = cases[at : at + batch]
            loss, gradient = _gradient(work, chosen)
            stack.updates += 1
            _adam(stack.weights, gradient, stack.mask, stack.moments, stack.updates, rate)
            total += loss * len(chosen)
        return total / len(cases)

    def _work(self, stack: Stack, span: Span) -> _Work:
        span.inputs(self.lags)  # refuses too short a history, which the kernels would not notice
        rows, fan_ins = np.array(shapes(stack.sizes)).T
        firsts = [np.cumsum([0, *counts[: len(rows) - 1]]) for counts in (rows * fan_ins, fan_ins, stack.widths)]
        layers = np.column_stack([stack.sizes[:-1], stack.sizes[1:], *firsts])
        # An odd number of cache lines to a row spreads a column over all of the cache's sets.
        pitch, units = self.lags * CASES + _LINE, sum(stack.widths)
        signals, errors, gates, cells = (_zeros(n, pitch) for n in (sum(fan_ins), sum(fan_ins), 4 * units, 2 * units))
        signals[np.cumsum(fan_ins) - 1] = 1
        values, actual = (np.array(each, np.float32, order="C") for each in (span.values, span.actual))
        actual = actual.reshape(len(span), -1)
        return _Work(stack.weights, layers, values, actual, int(span.start), self.lags, signals, errors, gates, cells)


def _zeros(rows: int, pitch: int) -> Array:
    """Aligned to a cache line."""
    memory = np.zeros(rows * pitch + _LINE, np.float32)
    return memory[-(memory.ctypes.data // 4) % _LINE :][: rows * pitch].reshape(rows, pitch)


@njit(cache=True)
def _head(work: _Work) -> tuple[Array, Array]:
    """The head's matrix, and what it reads: shape (units + 1, CASES)."""
    units, outputs, weight, signal, _ = work.layers[-1]
    last = work.signals[signal:, (work.lags - 1) * CASES : work.lags * CASES]
    return work.weights[weight:].reshape(outputs, units + 1), last.copy()


@njit(cache=True)
def _forecast(work: _Work, cases: Array) -> Array:
    """Shape (outputs, CASES), for up to that many cases. The columns beyond them mean nothing."""
    for lane, case in enumerate(cases):
        for t in range(work.lags):
            for i in range(work.values.shape[1]):
                work.signals[i, t * CASES + lane] = work.values[work.start + case - work.lags + t, i]
    for inputs, width, weight, signal, unit in work.layers[:-1]:
        gates, cells = work.gates[4 * unit :], work.cells[2 * unit :]
        forward(work.weights[weight:], inputs, width, work.lags, work.signals[signal:], gates, cells)
    matrix, seen = _head(work)
    return matrix @ seen


@njit(cache=True)
def _gradient(work: _Work, cases: Array) -> tuple[float, Array]:
    gradient, total = np.zeros_like(work.weights), 0.0
    count = len(cases) * work.actual.shape[1]
    for at in range(0, len(cases), CASES):
        chosen = cases[at : at + CASES]
        forecast = _forecast(work, chosen)
        slopes = np.zeros_like(forecast)
        for lane, case in enumerate(chosen):
            for output in range(len(forecast)):
                error = forecast[output, lane] - work.actual[case, output]
                slopes[output, lane] = 2 * error / count
                total += error * error
        matrix, seen = _head(work)
        _add(gradient[work.layers[-1, 2] :], slopes @ seen.T)
        work.errors[work.layers[-1, 3] :, (work.lags - 1) * CASES : work.lags * CASES] = matrix.T @ slopes
        for inputs, width, weight, signal, unit in work.layers[-2::-1]:
            gates, cells = work.gates[4 * unit : 4 * (unit + width)], work.cells[2 * unit :]
            backward(work.weights[weight:], inputs, width, work.lags, work.errors[signal:], gates, cells, unit == 0)
            _add(gradient[weight:], gates @ work.signals[signal : signal + inputs + width + 1].T)
    return total / count, gradient


@njit(cache=True)
def _add(flat: Array, matrix: Array) -> None:
    values = matrix.ravel()
    for i in range(len(values)):
        flat[i] += values[i]


@njit(cache=True, error_model="numpy")
def _adam(weights: Array, gradient: Array, mask: Array, moments: Array, updates: int, rate: float) -> None:
    means, squares = moments[0], moments[1]
    fast, slow, epsilon = np.float32(1 - DECAYS[0]), np.float32(1 - DECAYS[1]), np.float32(EPSILON)
    step = np.float32(rate / (1 - DECAYS[0] ** updates))
    unbias = np.float32(1 / math.sqrt(1 - DECAYS[1] ** updates))
    for i in range(len(weights)):
        slope = gradient[i] * np.float32(mask[i])
        means[i] += fast * (slope - means[i])
        squares[i] += slow * (slope * slope - squares[i])
        weights[i] -= step * means[i] / (np.sqrt(squares[i]) * unbias + epsilon)
