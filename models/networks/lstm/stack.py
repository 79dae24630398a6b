"""The weights of a stacked LSTM, with their mask and Adam's memory of them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tsrepro.data.series import Array

DECAYS, EPSILON = (0.9, 0.999), 1e-8  # Adam's, as in Kingma and Ba (2015)


@dataclass(eq=False)
class Stack:
    """`sizes` are the inputs, the width of each layer, and the outputs.

    `weights` is one flat float32 vector: a matrix for each layer, then the head's. A layer's rows are
    its gates in PyTorch's order (input, forget, cell, output) and its columns are [inputs, own units, bias].
    The head's columns are [units, bias]. Where `mask` is false, a weight and its `moments` stay zero.
    """

    sizes: tuple[int, ...]
    weights: Array
    mask: Array
    moments: Array  # shape (2, weights)
    updates: int = 0

    @classmethod
    def of(cls, sizes: tuple[int, ...], weights: Array) -> Stack:
        return cls(
            sizes, weights.astype(np.float32), np.ones(len(weights), bool), np.zeros((2, len(weights)), np.float32)
        )

    @classmethod
    def drawn(cls, sizes: tuple[int, ...], rng: np.random.Generator) -> Stack:
        """Uniform within ±1/√width, as PyTorch starts."""
        widths = (*sizes[1:-1], sizes[-2])
        parts = [
            rng.uniform(-1, 1, shape).ravel() / width**0.5 for shape, width in zip(shapes(sizes), widths, strict=True)
        ]
        return cls.of(sizes, np.concatenate(parts))

    @property
    def widths(self) -> tuple[int, ...]:
        return self.sizes[1:-1]

    def matrices(self, flat: Array) -> list[Array]:
        """Views of any vector that is laid out like the weights."""
        ends = np.cumsum([rows * columns for rows, columns in shapes(self.sizes)])
        return [part.reshape(shape) for part, shape in zip(np.split(flat, ends[:-1]), shapes(self.sizes), strict=True)]

    def tensors(self, flat: Array) -> list[Array]:
        """The same as PyTorch keeps them: a layer's input weights, recurrent weights and bias; the head's two."""
        *layers, head = self.matrices(flat)
        views = [(m[:, :inputs], m[:, inputs:-1], m[:, -1]) for m, inputs in zip(layers, self.sizes, strict=False)]
        return [*(view for layer in views for view in layer), head[:, :-1], head[:, -1]]


def shapes(sizes: tuple[int, ...]) -> list[tuple[int, int]]:
    layers = [(4 * width, inputs + width + 1) for inputs, width in pairwise(sizes[:-1])]
    return [*layers, (sizes[-1], sizes[-2] + 1)]
