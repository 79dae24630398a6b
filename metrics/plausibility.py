"""What a series' past says about the values that a forecast may take."""

from __future__ import annotations

import numpy as np

from tsrepro.data.series import Array


def floor_of(history: Array) -> Array:
    """The lowest forecast to give for each column: zero if it was never negative, and else minus infinity."""
    return np.where(history.min(axis=0) >= 0, 0, -np.inf)


def runaway(forecast: Array, history: Array) -> str | None:
    """A clause that says how the forecast runs away, or None if it does not. Both have the shape (rows, targets).

    A forecast may leave the history's range by twice that range, and by as much again for each history's length ahead.
    """
    lowest = history.min(axis=0)
    highest = history.max(axis=0)
    ahead = np.arange(1, len(forecast) + 1)[:, None] / len(history)
    room = 2 * (1 + ahead) * np.where(highest > lowest, highest - lowest, np.inf)
    outside = np.argwhere((forecast < lowest - room) | (forecast > highest + room))
    if not len(outside):
        return None
    step, target = outside[0]
    furthest = max(forecast[:, target], key=lambda value: abs(value - history[-1, target]))
    return (
        f"runs away from step {step + 1} on and reaches {furthest:.6g}, while the series lies between "
        f"{lowest[target]:.6g} and {highest[target]:.6g}"
    )
