"""Prunes, regrows and widens a stacked LSTM. Each weight matrix is treated on its own, and biases are never pruned."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tsrepro.data.series import Array
from tsrepro.models.networks.lstm.stack import GATES, Stack, flattened, shapes

_NEW = -1  # marks a new weight, which has no index in the stack before widening


def connections(sizes: tuple[int, ...]) -> int:
    """The number of weights in a fully connected stack, without its biases."""
    return sum(rows * (columns - 1) for rows, columns in shapes(sizes))


def active_connections(stack: Stack) -> int:
    return sum(int(stack.mask[places].sum()) for places in _matrix_indices(stack))


def prune(stack: Stack, share: float) -> None:
    """Switch off the smallest weights of each matrix, so that at most `share` of them stay on."""
    for places in _matrix_indices(stack):
        # Those that are off come first, then the others from the smallest up.
        order = np.lexsort((np.abs(stack.weights[places]), stack.mask[places]))
        off = places[order[: len(places) - _count(share, places)]]
        stack.mask[off] = False
        stack.weights[off] = 0
        stack.moments[:, off] = 0


def regrow(stack: Stack, share: float, gradient: Array, rate: float) -> None:
    """Switch on the weights with the largest absolute gradient, until `share` of each matrix are on.

    Each starts at −`rate` × its gradient, which is one step of gradient descent from zero.
    """
    for places in _matrix_indices(stack):
        off = places[~stack.mask[places]]
        already_on = len(places) - len(off)
        wanted = max(0, _count(share, places) - already_on)
        steepest_first = off[np.argsort(-np.abs(gradient[off]), kind="stable")]
        on = steepest_first[:wanted]
        stack.mask[on] = True
        stack.weights[on] = -rate * gradient[on]


def steepest_layer(stack: Stack, gradient: Array) -> int:
    """The layer whose connections have the largest mean absolute gradient."""
    *layers, _head = stack.matrices(gradient)
    return int(np.argmax([np.abs(matrix[:, :-1]).mean() for matrix in layers]))


def widened(stack: Stack, layer: int, rng: np.random.Generator) -> Stack:
    """The stack with one more unit at the end of `layer`. New weights are uniform within their matrix's range."""
    sizes = list(stack.sizes)
    sizes[layer + 1] += 1
    origins = _origins_after_widening(stack, layer)
    is_new = origins == _NEW
    moments = np.ascontiguousarray(stack.moments[:, origins])
    moments[:, is_new] = 0
    wider = Stack(tuple(sizes), stack.weights[origins], stack.mask[origins] | is_new, moments, stack.updates)
    tensors = zip(stack.tensors(stack.weights), wider.tensors(wider.weights), wider.tensors(is_new), strict=True)
    for before, after, new in tensors:
        after[new] = before.min() + np.ptp(before) * rng.random(new.sum())
    return wider


def _origins_after_widening(stack: Stack, layer: int) -> Array:
    """For each weight of the wider stack, its index in `stack`."""
    inputs = stack.sizes[layer]
    width = stack.widths[layer]
    origins = stack.matrices(np.arange(len(stack.weights)))
    # The unit has a row in each gate. Its own layer reads it in one column, and the layer above in another.
    ends_of_gates = width * np.arange(1, GATES + 1)
    origins[layer] = np.insert(origins[layer], ends_of_gates, _NEW, axis=0)
    origins[layer] = np.insert(origins[layer], inputs + width, _NEW, axis=1)
    origins[layer + 1] = np.insert(origins[layer + 1], width, _NEW, axis=1)
    return flattened(origins)


def _matrix_indices(stack: Stack) -> Iterator[Array]:
    """The flat indices of each weight matrix."""
    return (tensor.ravel() for tensor in stack.tensors(np.arange(len(stack.weights))) if tensor.ndim == 2)


def _count(share: float, places: Array) -> int:
    return max(1, round(share * len(places)))
