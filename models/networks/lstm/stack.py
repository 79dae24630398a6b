"""The weights of a stacked LSTM, with their pruning mask and Adam's moment estimates."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from tsrepro.data.series import Array

Flat = TypeVar("Flat", bound=Any)  # a NumPy array or a PyTorch tensor

GATES = 4

# Adam's β₁, β₂ and ε, as in Kingma and Ba (2015).
DECAYS = (0.9, 0.999)
EPSILON = 1e-8


@dataclass(eq=False)
class Stack:
    """The weights and optimiser state of a stacked LSTM.

    `sizes` are the number of inputs, the width of each layer, and the number of outputs.

    `weights` is one flat float32 vector: a matrix for each layer, then the head's. A layer's rows are
    its gates in PyTorch's order (input, forget, cell, output) and its columns are [inputs, own units, bias].
    The head's columns are [units, bias]. Where `mask` is false, a weight and its `moments` stay zero.
    """

    sizes: tuple[int, ...]
    weights: Array
    mask: Array
    moments: Array  # Adam's m and v: shape (2, weights)
    updates: int = 0  # Adam's steps so far

    @classmethod
    def of(cls, sizes: tuple[int, ...], weights: Array) -> Stack:
        """A fully connected stack with these weights, and with Adam's moments at zero."""
        mask = np.ones(len(weights), bool)
        moments = np.zeros((2, len(weights)), np.float32)
        return cls(sizes, weights.astype(np.float32), mask, moments)

    @classmethod
    def drawn(cls, sizes: tuple[int, ...], rng: np.random.Generator) -> Stack:
        """A stack with PyTorch's initial weights: uniform within ±1/√width. The head uses the last layer's width."""
        widths = sizes[1:-1]
        matrices = []
        for shape, width in zip(shapes(sizes), [*widths, widths[-1]], strict=True):
            matrices.append(rng.uniform(-1, 1, shape) / width**0.5)
        return cls.of(sizes, flattened(matrices))

    @classmethod
    def drawn_as_keras(cls, sizes: tuple[int, ...], rng: np.random.Generator) -> Stack:
        """A stack with Keras's initial weights.

        These are Glorot-uniform for the inputs and the head, orthogonal for the recurrence, and 1 for the forget bias.
        """
        matrices = []
        for inputs, width in pairwise(sizes[:-1]):
            bias = np.zeros((GATES * width, 1))
            bias[width : 2 * width] = 1
            of_inputs = _glorot(GATES * width, inputs, rng)
            recurrent = _orthogonal(GATES * width, width, rng)
            matrices.append(np.hstack([of_inputs, recurrent, bias]))
        width, outputs = sizes[-2:]
        head = np.hstack([_glorot(outputs, width, rng), np.zeros((outputs, 1))])
        return cls.of(sizes, flattened([*matrices, head]))

    @property
    def widths(self) -> tuple[int, ...]:
        return self.sizes[1:-1]

    def restart_adam(self) -> None:
        self.moments[:] = 0
        self.updates = 0

    def matrices(self, flat: Flat) -> list[Flat]:
        """Each layer's matrix and the head's, as views of any vector that is laid out like the weights."""
        views = []
        first = 0
        for rows, columns in shapes(self.sizes):
            views.append(flat[first : first + rows * columns].reshape(rows, columns))
            first += rows * columns
        return views

    def tensors(self, flat: Flat) -> list[Flat]:
        """Views of `flat` in PyTorch's order: each layer's input weights, recurrent weights and bias, then the head."""
        *layers, head = self.matrices(flat)
        views = []
        for matrix, inputs in zip(layers, self.sizes[:-2], strict=True):
            views += [matrix[:, :inputs], matrix[:, inputs:-1], matrix[:, -1]]
        return [*views, head[:, :-1], head[:, -1]]


def shapes(sizes: tuple[int, ...]) -> list[tuple[int, int]]:
    """The shape of each layer's matrix, and then of the head's."""
    layers = [(GATES * width, inputs + width + 1) for inputs, width in pairwise(sizes[:-1])]
    head = (sizes[-1], sizes[-2] + 1)
    return [*layers, head]


def flattened(matrices: list[Array]) -> Array:
    return np.concatenate([matrix.ravel() for matrix in matrices])


def _glorot(rows: int, columns: int, rng: np.random.Generator) -> Array:
    """A matrix that is uniform within ±√(6 / (fan-in + fan-out)) (Glorot and Bengio, 2010)."""
    return rng.uniform(-1, 1, (rows, columns)) * np.sqrt(6 / (rows + columns))


def _orthogonal(rows: int, columns: int, rng: np.random.Generator) -> Array:
    """A random matrix with orthonormal columns. The signs make all such matrices equally likely."""
    q, r = np.linalg.qr(rng.standard_normal((rows, columns)))
    return q * np.sign(np.diag(r))
