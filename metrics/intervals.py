"""Prediction intervals, and their score.

An interval is the forecast ± a Student quantile × the spread of the error at that step. A short series gives too few
backtest errors to tell the spread, so two estimates are blended, as a weighted geometric mean:

- The backtest's errors are fitted as σ hᵞ at step h, with γ from 0 to 1. Beyond its horizon they grow as √h.
  Its weight is the number of forecasts in it that do not overlap.
- The series' changes over a season are taken to grow as a random walk's do. They weigh as much as four forecasts.

A model may be far better or worse than a random walk, so the blend stays within a factor exp(1 / its weight) of the
backtest's estimate.

If a series is never negative and its level has risen since an estimate was made, that estimate grows in proportion.
The quantile has as many degrees of freedom as the weights add up to. These rules were chosen on the M1 competition.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from tsrepro.data.series import Array

_WEIGHT_OF_HISTORY = 4
_FEWEST_ROWS_OF_LEVEL = 3


@dataclass(frozen=True, eq=False)
class Backtest:
    """A model's errors on past rows, from which the width of its intervals is estimated.

    `errors` has the shape (cases, horizon, targets), with NaN where none was scored. `origins` has the row at which
    each case's forecast begins.
    """

    errors: Array
    origins: Array

    @classmethod
    def of(cls, table: Mapping[str, Array], first_row: int = 0) -> Backtest:
        """The backtest in a job's table of forecasts, with its origins counted from `first_row` of the job's series."""
        shape = (-1, int(table["step"].max()), int(table["target"].max()) + 1)
        origins = table["row"].reshape(shape)[:, 0, 0].astype(int) - first_row
        return cls((table["actual"] - table["forecast"]).reshape(shape), np.maximum(origins, 1))


def half_widths(
    history: Array, season: int, backtest: Backtest | None, steps: int, percent: float, newer: Array | None = None
) -> Array:
    """Half the width of the `percent`% interval at each of the next `steps`, in the shape (steps, targets).

    `history` (rows, targets) is the series of the backtest. The forecast follows it, or else the `newer` rows.
    """
    season = season if len(history) > season + 1 else 1
    ahead = np.arange(1, steps + 1)
    columns = []
    for target, values in enumerate(history.T):
        levels = _levels(values, season)
        level_now = levels[-1] if newer is None else _levels(newer[:, target], season)[-1]
        changes = values[season:] - values[:-season]
        spread = _rms(changes) * np.sqrt(ahead / season) * _rise(levels[season:-1], level_now)
        weight = 0.0
        if backtest is not None and (is_scored := np.isfinite(backtest.errors[:, :, target]).any(axis=1)).any():
            errors = backtest.errors[is_scored, :, target]
            tested = _fitted_spread(errors, ahead) * _rise(levels[backtest.origins[is_scored]], level_now)
            weight = 1 + (len(errors) - 1) / errors.shape[1]
            share = weight / (weight + _WEIGHT_OF_HISTORY)
            most = np.exp(1 / weight)
            spread = np.clip(tested**share * spread ** (1 - share), tested / most, tested * most)
        columns.append(special.stdtrit(weight + _WEIGHT_OF_HISTORY, 0.5 + percent / 200) * spread)
    return np.column_stack(columns)


def interval_score(actual: Array, low: Array, high: Array, percent: float) -> Array:
    """Each interval's width, plus 2/α times the distance of a value outside it (Gneiting and Raftery, 2007).

    α is the share that the interval is meant to miss. Lower scores are better.
    """
    outside = np.maximum(low - actual, 0) + np.maximum(actual - high, 0)
    return high - low + 2 / (1 - percent / 100) * outside


def _fitted_spread(errors: Array, ahead: Array) -> Array:
    """The errors' spread at each step `ahead`, fitted as a power of the step to `errors` (cases, horizon)."""
    tested = 1 + np.flatnonzero(np.isfinite(errors).any(axis=0))
    found = np.sqrt(np.nanmean(errors[:, tested - 1] ** 2, axis=0))
    growth = 0.0
    if len(found) > 1 and found.all():
        growth = np.clip(np.polyfit(np.log(tested), np.log(found), 1)[0], 0, 1)
    within = np.minimum(ahead, errors.shape[1])
    return _rms(found / tested**growth) * within**growth * np.sqrt(ahead / within)


def _levels(values: Array, season: int) -> Array:
    """The series' level before each row and after the last: the mean of the latest season, or of three rows if more.

    All levels are zero if the series is ever negative.
    """
    if values.min() < 0:
        return np.zeros(len(values) + 1)
    sums = np.append(0, values.cumsum())
    stops = np.arange(len(sums))
    starts = np.maximum(0, stops - max(season, _FEWEST_ROWS_OF_LEVEL))
    return (sums - sums[starts]) / np.maximum(stops - starts, 1)


def _rise(levels_then: Array, level_now: float) -> float:
    """The factor by which the level has risen, or 1 if it has not."""
    return max(1, level_now / _rms(levels_then)) if levels_then.any() else 1


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
