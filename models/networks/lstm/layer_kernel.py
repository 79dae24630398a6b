"""One LSTM layer, forwards and backwards through time, for `CASES` cases at once: one in each SIMD lane.

`matmul_kernel` explains the panels and strips in which the arrays are laid out.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.lanes import broadcast, maximum, minimum, tanh
from tsrepro.models.networks.lstm.matmul_kernel import (
    CASES,
    STRIP,
    four_rows,
    multiply,
    new_panels,
    new_strips,
    put,
    put_four,
    row,
    strips_of,
)


class Layer(NamedTuple):
    inputs: int
    width: int
    matrix: Array
    strips: Array  # the matrix, cut into strips
    transposed: Array  # strips of its transpose
    sums: Array  # the gradient: that of matrix[i, j] is at [i // CASES, j, i % CASES]
    # The rest have a panel for each time step.
    signals: Array  # the inputs, the layer's own outputs of the step before, and a one
    errors: Array  # the loss's derivatives by the signals
    gates: Array
    cells: Array  # c, then tanh(c)


@kernel()
def new_layer(matrix: Array, width: int, steps: int) -> Layer:
    """Allocate the working arrays of a layer with the weights `matrix` and `width` units, for `steps` time steps."""
    rows, fan_in = matrix.shape
    signals = new_panels(steps, fan_in)
    signals[:, fan_in - 1] = 1
    return Layer(
        inputs=fan_in - width - 1,
        width=width,
        matrix=matrix,
        strips=new_strips(rows, fan_in),
        transposed=new_strips(fan_in - 1, rows),
        sums=new_panels((rows + CASES - 1) // CASES, fan_in),
        signals=signals,
        errors=new_panels(steps, fan_in),
        gates=new_panels(steps, rows),
        cells=new_panels(steps, 2 * width),
    )


@njit(forceinline=True)
def _tanh(x: Any) -> Any:
    """tanh that is exactly ±1 from ±9 on, as it is in single precision.

    `lanes.tanh` stops just short of ±1. The derivative that this leaves, times an unscaled input of 10⁹, would be a
    steep gradient.
    """
    beyond = x - maximum(minimum(x, 7.5), -7.5)
    return maximum(minimum(tanh(x) + 4e-7 * beyond, 1), -1)


@njit(forceinline=True)
def _sigmoid(x: Any) -> Any:
    return 0.5 * _tanh(0.5 * x) + 0.5


@kernel(_nrt=False)
def forward(layer: Layer, above: Layer) -> None:
    """The forward pass: from the layer's inputs, fill its gates and cells, and the inputs of the layer `above`."""
    steps = len(layer.signals)
    width = layer.width
    for t in range(steps):
        gates = layer.gates[t]
        cells = layer.cells[t]
        multiply(layer.strips, layer.signals[t], gates, False)
        for j in range(width):
            i, f, g, o = four_rows(gates, j, width)
            put_four(gates, j, width, _sigmoid(i), _sigmoid(f), _tanh(g), _sigmoid(o))
        for j in range(width):
            i, f, g, o = four_rows(gates, j, width)
            cell = i * g + f * row(layer.cells[t - 1], j) if t else i * g
            squashed = _tanh(cell)
            put(cells, j, cell)
            put(cells, j + width, squashed)
            put(above.signals[t], j, o * squashed)
            if t + 1 < steps:
                put(layer.signals[t + 1], layer.inputs + j, o * squashed)


@kernel(_nrt=False)
def backward(layer: Layer, above: Layer, lowest: bool) -> None:
    """The backward pass: from the `errors` of the layer `above`, fill this layer's `errors`.

    The layer's `gates` are overwritten with the loss's derivatives by their net inputs, and its `cells` are overwritten
    too. A variable `of_x` is the loss's derivative by x. The inputs of the `lowest` layer are data, and need no
    derivative.
    """
    steps = len(layer.signals)
    width = layer.width
    zero = broadcast(np.float32(0), CASES)
    for t in range(steps - 1, -1, -1):
        gates = layer.gates[t]
        cells = layer.cells[t]
        for j in range(width):
            i, f, g, o = four_rows(gates, j, width)
            squashed = row(cells, j + width)
            of_output = row(above.errors[t], j)
            of_cell = zero
            if t + 1 < steps:
                of_output += row(layer.errors[t + 1], layer.inputs + j)
                of_cell = row(layer.cells[t + 1], j + width)
            of_cell += of_output * o * (1 - squashed * squashed)
            put(cells, j + width, of_cell * f)  # for the step before
            of_i = of_cell * g * i * (1 - i)
            of_f = of_cell * row(layer.cells[t - 1], j) * f * (1 - f) if t else zero
            of_g = of_cell * i * (1 - g * g)
            of_o = of_output * squashed * o * (1 - o)
            put_four(gates, j, width, of_i, of_f, of_g, of_o)
        # Only the strips that are needed: none for data, and none for the state before the first step.
        first = layer.inputs // STRIP if lowest else 0
        stop = strips_of(layer.inputs + (width if t else 0))
        multiply(layer.transposed[first:stop], gates, layer.errors[t][first * STRIP :], False)
