"""Changes to a stack's connections and widths. Each weight matrix is treated on its own, and biases stay."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tsrepro.data.series import Array
from tsrepro.models.networks.lstm.stack import Stack, shapes


def connections(sizes: tuple[int, ...]) -> int:
    """The weights of a fully connected stack, without its biases."""
    return sum(rows * (columns - 1) for rows, columns in shapes(sizes))


def active_connections(stack: Stack) -> int:
    return sum(int(stack.mask[places].sum()) for places in _places(stack))


def prune(stack: Stack, share: float) -> None:
    """Leave the largest `share` of the weights on."""
    for places in _places(stack):
        by_size = places[np.lexsort((np.abs(stack.weights[places]), stack.mask[places]))]
        off = by_size[: len(places) - _count(share, places)]
        stack.mask[off], stack.weights[off], stack.moments[:, off] = False, 0, 0


def regrow(stack: Stack, share: float, gradient: Array, rate: float) -> None:
    """Switch on the steepest weights until `share` are on. Each starts one step of descent from zero."""
    for places in _places(stack):
        off = places[~stack.mask[places]]
        wanted = max(0, _count(share, places) - len(places) + len(off))
        on = off[np.argsort(-np.abs(gradient[off]), kind="stable")[:wanted]]
        stack.mask[on], stack.weights[on] = True, -rate * gradient[on]


def steepest_layer(stack: Stack, gradient: Array) -> int:
    return int(np.argmax([np.abs(matrix[:, :-1]).mean() for matrix in stack.matrices(gradient)[:-1]]))


def widened(stack: Stack, layer: int, rng: np.random.Generator) -> Stack:
    """With one more unit, last in its `layer`. New weights are uniform within the range of their matrix."""
    sizes = tuple(size + (index == layer + 1) for index, size in enumerate(stack.sizes))
    inputs, width = stack.sizes[layer : layer + 2]
    origins = stack.matrices(np.arange(len(stack.weights)))
    origins[layer] = np.insert(origins[layer], width * np.arange(1, 5), -1, axis=0)
    origins[layer] = np.insert(origins[layer], inputs + width, -1, axis=1)
    origins[layer + 1] = np.insert(origins[layer + 1], width, -1, axis=1)
    origin = np.concatenate([matrix.ravel() for matrix in origins])
    new = origin < 0
    moments = np.ascontiguousarray(stack.moments[:, origin] * ~new)
    wider = Stack(sizes, stack.weights[origin], stack.mask[origin] | new, moments, stack.updates)
    for old, tensor, fresh in zip(
        stack.tensors(stack.weights), wider.tensors(wider.weights), wider.tensors(new), strict=True
    ):
        tensor[fresh] = old.min() + np.ptp(old) * rng.random(fresh.sum())
    return wider


def _places(stack: Stack) -> Iterator[Array]:
    """The flat indices of each weight matrix."""
    return (tensor.ravel() for tensor in stack.tensors(np.arange(len(stack.weights))) if tensor.ndim == 2)


def _count(share: float, places: Array) -> int:
    return max(1, round(share * len(places)))
