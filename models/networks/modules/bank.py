"""ESMoN's modules (small signal generators), and the padded arrays in which compiled code reads an ensemble of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tsrepro.data.series import Array

# The rows of a module's genes. Its contribution is gain × output + offset, with an offset for each axis.
GAIN, ANGLE, OFFSET, STATE = 0, 1, 2, 4
FREQUENCY, PHASE = STATE, STATE + 1


class Module(NamedTuple):
    """One signal generator of an ensemble: a sine wave, o = sin(frequency × t + phase), or else a network:

    o = readout [x, angle],  x ← keep × x + tanh(weights [x, o, angle]).

    The angle is the rotation of the curve that is traced. The network has a read-out for each of some evenly spaced
    angles, and uses the nearest.
    """

    is_sine: bool
    neurons: int
    low: Array  # the least value of each gene
    high: Array
    limit: float  # the largest absolute output that is valid
    keep: float
    weights: Array  # shape (neurons, neurons + axes + 1)
    readouts: Array  # shape (angles, axes, neurons + 1)


class Bank(NamedTuple):
    """All modules of an ensemble: each field of `Module`, stacked along a new first axis and padded with zeros."""

    is_sine: Array
    neurons: Array
    low: Array
    high: Array
    limit: Array
    keep: Array
    weights: Array
    readouts: Array

    @classmethod
    def of(cls, modules: Sequence[Module]) -> Bank:
        fields = zip(*modules, strict=True)
        return cls(*map(_stacked, fields))


def sine_module(lowest: float, highest: float) -> Module:
    """A module that generates a sine wave with a frequency between `lowest` and `highest`."""
    return Module(
        is_sine=True,
        neurons=0,
        low=np.array([0, 0, 0, 0, lowest, 0]),
        high=np.array([1, 0, 0, 0, highest, 2 * np.pi]),
        limit=1.0,
        keep=0.0,
        weights=np.zeros((0, 0)),
        readouts=np.zeros((1, 1, 1)),
    )


def level_module(axes: int) -> Module:
    """A module that generates a constant. It is a network without neurons, so only its offset remains."""
    high = np.zeros(STATE)
    high[OFFSET : OFFSET + axes] = 1
    return Module(
        is_sine=False,
        neurons=0,
        low=-high,
        high=high,
        limit=0.0,
        keep=0.0,
        weights=np.zeros((0, 0)),
        readouts=np.zeros((1, axes, 1)),
    )


def _stacked(values: Sequence[ArrayLike]) -> Array:
    """The `values` stacked along a new first axis, each padded with zeros to the shape of the largest."""
    arrays = [np.asarray(value) for value in values]
    largest = np.max([array.shape for array in arrays], axis=0)
    stacked = np.zeros((len(arrays), *largest), arrays[0].dtype)
    for index, array in enumerate(arrays):
        corner: list[int | slice] = [index, *map(slice, array.shape)]
        stacked[tuple(corner)] = array
    return stacked
