"""One LSTM layer, forwards and backwards through time, with the cases of a batch in the vector lanes.

Every buffer has a row for each signal, and in it `CASES` columns for each time step. A layer's `signals`
are its inputs, its own outputs of the step before, a row of ones, and its outputs; `errors` are the loss's
derivatives by those.
"""

from typing import Any

import numpy as np
from numba import njit

from tsrepro.data.series import Array
from tsrepro.models.lanes import REGISTER_BITS, broadcast, load, store, tanh

CASES = 32
_LANES = 2 * REGISTER_BITS // 32  # four sums of two registers each keep the multipliers busy


@njit(forceinline=True)
def _sigmoid(x: Any) -> Any:
    return 0.5 * tanh(0.5 * x) + 0.5


@njit(forceinline=True)
def _four_sums(weights: Array, first: int, apart: int, step: int, rows: Array, count: int, column: int) -> Any:
    """Σ weights[first + q × apart + n × step] × rows[n, column…] over n < count, for q from 0 to 3."""
    a = b = c = d = broadcast(np.float32(0), _LANES)
    for n in range(count):
        row, at = load(rows, n * rows.shape[1] + column, _LANES), first + n * step
        a += weights[np.uintp(at)] * row
        b += weights[np.uintp(at + apart)] * row
        c += weights[np.uintp(at + 2 * apart)] * row
        d += weights[np.uintp(at + 3 * apart)] * row
    return a, b, c, d


@njit(cache=True, _nrt=False)
def forward(weights: Array, inputs: int, width: int, steps: int, signals: Array, gates: Array, cells: Array) -> None:
    """Fills the layer's outputs, its `gates`, and its `cells`: the rows of c, then those of tanh(c)."""
    fan_in, pitch = inputs + width + 1, signals.shape[1]
    apart, gate = width * fan_in, width * pitch
    for column in range(0, steps * CASES, _LANES):
        begun = column >= CASES
        for j in range(width):
            i, f, g, o = _four_sums(weights, j * fan_in, apart, 1, signals, inputs + width * begun, column)
            bias, at = (j + 1) * fan_in - 1, j * pitch + column
            store(gates, at, i + weights[bias])
            store(gates, at + gate, f + weights[bias + apart])
            store(gates, at + 2 * gate, g + weights[bias + 2 * apart])
            store(gates, at + 3 * gate, o + weights[bias + 3 * apart])
        for j in range(width):
            at = j * pitch + column
            i, f = _sigmoid(load(gates, at, _LANES)), _sigmoid(load(gates, at + gate, _LANES))
            g, o = tanh(load(gates, at + 2 * gate, _LANES)), _sigmoid(load(gates, at + 3 * gate, _LANES))
            store(gates, at, i)
            store(gates, at + gate, f)
            store(gates, at + 2 * gate, g)
            store(gates, at + 3 * gate, o)
            cell = i * g + f * load(cells, at - CASES, _LANES) if begun else i * g
            squashed = tanh(cell)
            store(cells, at, cell)
            store(cells, at + gate, squashed)
            store(signals, at + fan_in * pitch, o * squashed)
            if column < (steps - 1) * CASES:
                store(signals, at + inputs * pitch + CASES, o * squashed)


@njit(cache=True, _nrt=False)
def backward(
    weights: Array, inputs: int, width: int, steps: int, errors: Array, gates: Array, cells: Array, lowest: bool
) -> None:
    """From the `errors` of the outputs, fills those of the inputs, and turns `gates` into their errors.

    The inputs of the `lowest` layer are data, and need none. `cells` is used up.
    """
    fan_in, pitch = inputs + width + 1, errors.shape[1]
    gate, zero = width * pitch, broadcast(np.float32(0), _LANES)
    for column in range(steps * CASES - _LANES, -1, -_LANES):
        begun, goes_on = column >= CASES, column < (steps - 1) * CASES
        for j in range(width):
            at = j * pitch + column
            i, f = load(gates, at, _LANES), load(gates, at + gate, _LANES)
            g, o = load(gates, at + 2 * gate, _LANES), load(gates, at + 3 * gate, _LANES)
            squashed, of_output = load(cells, at + gate, _LANES), load(errors, at + fan_in * pitch, _LANES)
            of_cell = zero
            if goes_on:
                of_output += load(errors, at + inputs * pitch + CASES, _LANES)
                of_cell = load(cells, at + gate + CASES, _LANES)
            of_cell += of_output * o * (1 - squashed * squashed)
            store(cells, at + gate, of_cell * f)  # for the step before
            store(gates, at, of_cell * g * i * (1 - i))
            store(gates, at + gate, of_cell * load(cells, at - CASES, _LANES) * f * (1 - f) if begun else zero)
            store(gates, at + 2 * gate, of_cell * i * (1 - g * g))
            store(gates, at + 3 * gate, of_output * squashed * o * (1 - o))
        stop = inputs + width * begun
        for k in range(inputs * lowest, stop, 4):
            # Sums beyond `stop` read the next weights, of which the head has enough, and are dropped.
            sums = _four_sums(weights, k, 1, fan_in, gates, 4 * width, column)
            at = k * pitch + column
            store(errors, at, sums[0])
            store(errors, at + pitch, sums[1]) if k + 1 < stop else None
            store(errors, at + 2 * pitch, sums[2]) if k + 2 < stop else None
            store(errors, at + 3 * pitch, sums[3]) if k + 3 < stop else None
