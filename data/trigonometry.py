"""A sine and a cosine that give the same bits on every processor.

A job's id holds a checksum of its data, and the last bit of the usual functions depends on the vector
instructions at hand. These take only sums and products, one at a time, whose rounding IEEE 754 fixes.
"""

import math

import numpy as np

from tsrepro.data.series import Array

# π in two parts. The first has so few bits that its multiples are exact.
_PI_HEAD = 3.1415926534682512
_PI_TAIL = 1.2154201013012384e-10
_TAYLOR = [(-1) ** k / math.factorial(2 * k + 1) for k in range(12)]


def sine(angles: Array) -> Array:
    return _shifted_sine(angles, 0.0)


def cosine(angles: Array) -> Array:
    return _shifted_sine(angles, 0.5)


def _shifted_sine(angles: Array, shift: float) -> Array:
    """sin(angles + shift × π), from the Taylor series around the nearest zero."""
    nearest = np.rint(angles / math.pi + shift)
    half_turns = nearest - shift
    rest = angles - half_turns * _PI_HEAD - half_turns * _PI_TAIL
    series = np.zeros_like(rest)
    for coefficient in reversed(_TAYLOR):
        series = series * rest * rest + coefficient
    sign = np.where(nearest % 2 == 0, 1.0, -1.0)
    return sign * rest * series
