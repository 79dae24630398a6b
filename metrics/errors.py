"""Forecast errors. Each takes all actual values and all forecasts at once, in equal shapes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def _difference(actual: ArrayLike, forecast: ArrayLike) -> NDArray[np.float64]:
    if np.shape(actual) != np.shape(forecast):
        raise ValueError(f"Expected forecasts of shape {np.shape(actual)}, got {np.shape(forecast)}.")
    return np.subtract(actual, forecast, dtype=np.float64)


def mse(actual: ArrayLike, forecast: ArrayLike) -> float:
    squares = np.square(_difference(actual, forecast))
    return float(squares.sum() / squares.size)  # twice as fast as `mean`, and this runs after every epoch


def rmse(actual: ArrayLike, forecast: ArrayLike) -> float:
    return mse(actual, forecast) ** 0.5


def smape(actual: ArrayLike, forecast: ArrayLike) -> float:
    """100 × mean of 2|y - ŷ| / (|y| + |ŷ|). A zero forecast of zero counts as no error."""
    size = np.abs(actual) + np.abs(forecast)
    return float(200 * np.mean(np.abs(_difference(actual, forecast)) / np.where(size == 0, 1, size)))


def mase(actual: ArrayLike, forecast: ArrayLike, history: ArrayLike, season: int = 1) -> float:
    """Mean absolute error over that of the seasonal naive forecast on `history` (time first).

    Several targets (the last axis) are each scaled on their own. NaN where the naive error is zero,
    or the history is no longer than a season.
    """
    return float(np.mean(np.abs(_difference(actual, forecast)) / naive_error(history, season)))


def naive_error(history: ArrayLike, season: int) -> NDArray[np.float64]:
    """The scale of MASE: each target's mean absolute change over a `season`. NaN if it is zero or cannot be had."""
    past = np.asarray(history, dtype=np.float64)
    if len(past) <= season:
        return np.full(past.shape[1:], np.nan)
    error = np.abs(past[season:] - past[:-season]).mean(axis=0)
    return np.where(error == 0, np.nan, error)


def owa(errors: ArrayLike, reference: ArrayLike) -> float:
    """Overall weighted average: the mean of some error measures, each over that of a reference. Below 1 is a gain."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.mean(np.divide(errors, reference)))
