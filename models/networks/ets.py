"""Exponential smoothing with a choice of error, trend and season (Hyndman, Koehler, Snyder and Grose, 2002)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.compiling import kernel
from tsrepro.models.networks.univariate import Univariate
from tsrepro.models.seasons import Season

_ALPHAS = (0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)
_BETAS = (0.0, 0.03, 0.1, 0.3)  # as shares of α
_GAMMAS = (0.0, 0.1, 0.2, 0.35, 0.5)  # as shares of 1 − α
_PHIS = (0.85, 0.95, 0.98, 1.0)
_FIRST_ROWS = 5  # the rows that give the initial level
_NEWEST_ROWS = 2000  # the rows on which the parameters are chosen, unless four seasons are longer


@kernel(error_model="numpy")
def _smooth(
    values: Array, start: int, horizon: int, grid: Array, level0: float, slope0: float, season0: Array, multiplies: bool
) -> Array:
    """Forecasts of shape (candidates, cases, horizon). Each row of `grid` is a candidate's α, β, γ and φ."""
    cases = len(values) - start - horizon + 1
    forecasts = np.empty((len(grid), cases, horizon))
    for candidate in range(len(grid)):
        alpha, beta, gamma, phi = grid[candidate]
        level = level0
        slope = slope0
        season = season0.copy()
        for t in range(start + cases):
            if t >= start:
                ahead = level
                damped = slope
                for step in range(horizon):
                    damped *= phi
                    ahead += damped
                    index = season[(t + step) % len(season)]
                    forecasts[candidate, t - start, step] = ahead * index if multiplies else ahead + index
            place = t % len(season)
            expected = level + phi * slope
            if multiplies:
                error = values[t] / season[place] - expected
                season[place] += gamma * error * season[place] / expected
            else:
                error = values[t] - season[place] - expected
                season[place] += gamma * error
            level = expected + alpha * error
            slope = phi * slope + beta * error
    return forecasts


@plugin
class ETS(Univariate):
    """l(t) = l(t-1) + φ b(t-1) + α e,  b(t) = φ b(t-1) + β e,  s(t) = s(t-m) + γ e, where e is the one-step error.

    ŷ(t+h) = l(t) + (φ + … + φʰ) b(t) + s(t+h-m). In a positive series the season may multiply instead, and errors may
    grow with the level. The form with the lowest AICc is kept, with its likeliest α, β, γ and φ on a grid. The first
    states are not searched for: they come from a classical decomposition and a regression line.
    """

    def _estimate(self, values: Array, season: int) -> Array:
        values = values[-max(_NEWEST_ROWS, 4 * season) :]
        _, parameters = min(_fits(values, season), key=lambda fit: fit[0])
        return parameters

    def _history_needed(self, parameters: Array) -> int:
        return 2 * int(parameters[0])  # two seasons

    def _forecast(self, span: Span, parameters: Array) -> Array:
        period, multiplies = parameters[:2]
        states = _first_states(span.values[: span.start], int(period), bool(multiplies))
        return _smooth(span.values.astype(float), span.start, span.horizon, parameters[None, 2:], *states)[0]


def _fits(values: Array, season: int) -> Iterator[tuple[float, Array]]:
    """Fit each form of the model, the simplest first, and yield its AICc and its parameters.

    The parameters are the period, whether the season is multiplicative, and α, β, γ and φ.
    """
    seasons = [(1, False)]
    if 2 <= season <= len(values) // 2:
        seasons += [(season, False), (season, True)]
    for (period, multiplies), has_trend in product(seasons, (False, True)):
        grid = _grid(has_trend, period > 1)
        forecasts = _smooth(values.astype(float), 0, 1, grid, *_first_states(values, period, multiplies))[:, :, 0]
        deviances = _deviances(values, forecasts)
        estimated = 3 + (3 if has_trend else 0) + (period if period > 1 else 0)  # parameters, states and the variance
        spare = len(values) - estimated - 1
        penalty = 2 * estimated * len(values) / spare if spare > 0 else np.inf
        yield deviances.min() + penalty, np.array([period, multiplies, *grid[deviances.argmin()]])


@cache
def _grid(has_trend: bool, has_season: bool) -> Array:
    trends = list(product(_BETAS, _PHIS)) if has_trend else [(0.0, 0.0)]
    gammas = _GAMMAS if has_season else (0.0,)
    candidates = product(_ALPHAS, trends, gammas)
    return np.array([(alpha, beta * alpha, gamma * (1 - alpha), phi) for alpha, (beta, phi), gamma in candidates])


def _first_states(values: Array, period: int, multiplies: bool) -> tuple[float, float, Array, bool]:
    """The initial level, slope and seasonal indices, and whether the season is multiplicative."""
    season = Season.of(values, period, multiplies)
    adjusted = season.remove(values)
    rows = np.arange(1, len(values) + 1)
    slope = np.polyfit(rows, adjusted, 1)[0]
    level = np.mean((adjusted - slope * rows)[:_FIRST_ROWS])
    return level, slope, season.indices, season.multiplies


def _deviances(values: Array, forecasts: Array) -> Array:
    """−2 log likelihood of each candidate's forecasts, with additive or else relative errors, whichever is likelier."""
    errors = values - forecasts
    with np.errstate(all="ignore"):
        deviances = len(values) * np.log(np.sum(errors**2, axis=1) + 1e-300)
        if values.min() > 0:
            relative = len(values) * np.log(np.sum((errors / forecasts) ** 2, axis=1))
            deviances = np.fmin(deviances, relative + 2 * np.sum(np.log(forecasts), axis=1))
    return np.where(np.isfinite(deviances), deviances, np.inf)
