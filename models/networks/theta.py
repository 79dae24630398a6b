"""The Theta method (Assimakopoulos and Nikolopoulos, 2000), which won the M3 competition."""

from __future__ import annotations

import numpy as np
from scipy.signal import lfilter

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.univariate import Univariate, rows_ahead
from tsrepro.models.seasons import Season, is_seasonal

_ALPHAS = np.linspace(0.01, 1, 34)


@plugin
class Theta(Univariate):
    """ŷ(n+h) = l(n) + (b / 2) (h − 1 + (1 − (1 − α)ⁿ) / α),  l(t) = α y(t) + (1 − α) l(t-1).

    This is the form of Hyndman and Billah (2003): simple exponential smoothing, with half the slope b of the series'
    regression line as a drift. α and l(0) have the least squared one-step error. A series that tests as seasonal is
    adjusted first, and its forecasts get their season back.
    """

    def _estimate(self, values: Array, season: int) -> Array:
        period = season if is_seasonal(values, season) else 1
        adjusted = Season.of(values, period).remove(values)
        errors = [np.sum((adjusted - _levels(adjusted, alpha, len(adjusted))) ** 2) for alpha in _ALPHAS]
        slope = np.polyfit(np.arange(len(adjusted)), adjusted, 1)[0]
        return np.array([period, _ALPHAS[np.argmin(errors)], slope])

    def _history_needed(self, parameters: Array) -> int:
        return 2 * int(parameters[0])  # two seasons

    def _forecast(self, span: Span, parameters: Array) -> Array:
        period, alpha, slope = parameters
        season = Season.of(span.values[: span.start], int(period))
        levels = _levels(season.remove(span.values), alpha, span.start)
        rows = rows_ahead(span)
        origins = rows[:, :1]
        drift = slope / 2 * (rows - origins + (1 - (1 - alpha) ** origins) / alpha)
        return season.add(levels[origins] + drift, rows)


def _levels(values: Array, alpha: float, known: int) -> Array:
    """The level before each row. The first is fitted to the `known` rows, by least squares."""
    from_zero = lfilter([0, alpha], [1, alpha - 1], values)
    share_of_first = (1 - alpha) ** np.arange(len(values))
    shares = share_of_first[:known]
    first = shares @ (values - from_zero)[:known] / (shares @ shares)
    return from_zero + first * share_of_first
