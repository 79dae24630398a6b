"""Prediction intervals from the errors of a backtest."""

import numpy as np
from numpy.typing import NDArray
from scipy import special


def reach(errors: NDArray[np.float64], steps: int, level: float) -> NDArray[np.float64]:
    """Half the width of the `level`% interval, of shape (steps, targets), from errors (cases, horizon, targets).

    The error at step h is taken to spread as σ hᵞ, which a few cases pin down better than a spread for each step.
    γ is fitted between 0 and 1. Beyond the backtest's horizon the spread grows as √h, like that of a random walk.
    The quantile is Student's, with two degrees of freedom and one more for each further horizon of cases.
    """
    cases, horizon, _ = errors.shape
    spreads = np.column_stack([_spreads(each, steps) for each in np.moveaxis(errors, 2, 0)])
    return special.stdtrit(2 + (cases - 1) / horizon, 0.5 + level / 200) * spreads


def _spreads(errors: NDArray[np.float64], steps: int) -> NDArray[np.float64]:
    found = np.sqrt(np.nanmean(errors**2, axis=0))
    tested = np.arange(1, len(found) + 1)
    growth = 0.0
    if len(found) > 1 and found.all():
        growth = np.clip(np.polyfit(np.log(tested), np.log(found), 1)[0], 0, 1)
    first = np.sqrt(np.mean((found / tested**growth) ** 2))

    asked = np.arange(1, steps + 1)
    within = np.minimum(asked, len(found))
    return first * within**growth * np.sqrt(asked / within)
