"""Measures the sine waves that a decomposition found, and compares their frequencies with the true ones."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Wave(NamedTuple):
    """amplitude × sin(frequency × t + phase), in radians."""

    frequency: float
    amplitude: float
    phase: float


def wave_of(values: ArrayLike, first: int = 0) -> Wave:
    """The sine wave that `values` follow from t = `first` on. A wave of zeros has no frequency or phase."""
    y = np.asarray(values, dtype=np.float64)
    if not (np.isfinite(y).all() and y[1:-1].any()):
        return Wave(np.nan, float(np.abs(y).max()), np.nan)
    # Any sine wave obeys y(t+1) + y(t-1) = 2 cos(frequency) y(t).
    before, now, after = y[:-2], y[1:-1], y[2:]
    cos_frequency = now @ (after + before) / (2 * now @ now)
    frequency = np.arccos(np.clip(cos_frequency, -1, 1))
    angles = frequency * (first + np.arange(len(y)))
    sine, cosine = np.linalg.lstsq(np.column_stack([np.sin(angles), np.cos(angles)]), y)[0]
    amplitude = np.hypot(sine, cosine)
    phase = np.arctan2(cosine, sine) % (2 * np.pi)
    return Wave(float(frequency), float(amplitude), float(phase))


def same_frequencies(found: ArrayLike, true: ArrayLike, tolerance: float) -> bool:
    """Whether the `found` and the `true` frequencies pair off one to one, each pair within `tolerance`."""
    if np.size(found) != np.size(true):
        return False
    return bool(np.all(np.abs(np.sort(found) - np.sort(true)) <= tolerance))
