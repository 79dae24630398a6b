"""Modules, and the padded arrays in which compiled code reads an ensemble of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsrepro.data.series import Array

# The rows of a module's genes. Its contribution is gain × output + offset, with an offset for each axis.
GAIN, ANGLE, OFFSET, STATE = 0, 1, 2, 4
FREQUENCY, PHASE = STATE, STATE + 1


class Module(NamedTuple):
    """A sine wave, o = sin(frequency × t + phase), or else a network:

    o = readout [x, angle],  x ← keep × x + tanh(weights [x, o, angle]).

    It has a read-out for each of some evenly spaced angles, and takes the nearest.
    """

    is_sine: bool
    neurons: int
    low: Array  # of each gene
    high: Array
    limit: float  # of the output's size
    keep: float
    weights: Array  # shape (neurons, neurons + axes + 1)
    readouts: Array  # shape (angles, axes, neurons + 1)


class Bank(NamedTuple):
    """The fields of `Module`, each with the modules as a first axis, and padded with zeros."""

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
        return cls(*(_stacked([np.asarray(value) for value in field]) for field in zip(*modules, strict=True)))


def sine_module(lowest: float, highest: float) -> Module:
    low, high = np.array([0, 0, 0, 0, lowest, 0]), np.array([1, 0, 0, 0, highest, 2 * np.pi])
    return Module(True, 0, low, high, 1.0, 0.0, np.zeros((0, 0)), np.zeros((1, 1, 1)))


def level_module(axes: int) -> Module:
    """A network of no neurons, which leaves only its offset."""
    high = np.array([0, 0, 1, axes - 1], dtype=np.float64)
    return Module(False, 0, -high, high, 0.0, 0.0, np.zeros((0, 0)), np.zeros((1, axes, 1)))


def _stacked(arrays: list[Array]) -> Array:
    stacked = np.zeros((len(arrays), *np.max([each.shape for each in arrays], axis=0)), arrays[0].dtype)
    for index, each in enumerate(arrays):
        corner: list[int | slice] = [index, *map(slice, each.shape)]
        stacked[tuple(corner)] = each
    return stacked
