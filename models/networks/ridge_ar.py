"""An autoregression that is steady on short series, where plain least squares often explodes."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import PositiveFloat

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.univariate import Univariate


@plugin
class RidgeAR(Univariate):
    """Δŷ(t) = c + w [Δy(t-p) … Δy(t-1)], where Δy(t) = y(t) − y(t-1). Further steps read the earlier forecasts.

    p is the season's length plus one, and at most half the training rows. c and w minimise the squared error plus
    `penalty` × var(Δy) × |w|² (Hoerl and Kennard, 1970).
    """

    penalty: PositiveFloat

    def _estimate(self, values: Array, season: int) -> Array:
        changes = np.diff(values)
        lags = min(season + 1, len(changes) // 2)
        windows = sliding_window_view(changes, lags + 1)
        means = windows.mean(axis=0)
        inputs = (windows - means)[:, :-1]
        shrinkage = self.penalty * (changes.var() or 1) * np.eye(lags)
        weights = np.linalg.solve(inputs.T @ inputs + shrinkage, inputs.T @ windows[:, -1])
        return np.append(weights, means[-1] - means[:-1] @ weights)

    def _history_needed(self, parameters: Array) -> int:
        return len(parameters)  # the lags, and the row before them

    def _forecast(self, span: Span, parameters: Array) -> Array:
        weights = parameters[:-1]
        lags = len(weights)
        before = sliding_window_view(span.values[span.start - lags - 1 :], lags + 1)[: len(span)]
        changes = np.hstack([np.diff(before), np.empty((len(span), span.horizon))])
        for step in range(span.horizon):
            changes[:, lags + step] = np.sum(changes[:, step : lags + step] * weights, axis=1) + parameters[-1]
        return before[:, -1:] + changes[:, lags:].cumsum(axis=1)
