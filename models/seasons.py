"""Seasonal adjustment by classical decomposition (Hyndman and Athanasopoulos, 2021, Section 3.4)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array

_NORMAL_95 = 1.645


def is_seasonal(values: Array, period: int) -> bool:
    """Whether the autocorrelation at `period` differs from zero at the 10% level, given two seasons or more."""
    if period < 2 or len(values) < 2 * period or not np.ptp(values):
        return False
    centred = values - values.mean()
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in range(1, period + 1)]) / (centred @ centred)
    variance = (1 + 2 * np.sum(correlations[:-1] ** 2)) / len(values)  # Bartlett's formula
    return bool(abs(correlations[-1]) > _NORMAL_95 * np.sqrt(variance))


@dataclass(frozen=True, eq=False)
class Season:
    """The seasonal indices: a factor, or else an additive term, for each position in the cycle. Row 0 has the first."""

    indices: Array
    multiplies: bool

    @classmethod
    def of(cls, values: Array, period: int, may_multiply: bool = True) -> Season:
        """Estimate the season of `values`: each position's mean ratio to a centred moving average.

        Unless `may_multiply` is set and all values are positive, the mean difference is taken instead of the ratio. A
        period of 1 gives a season that changes nothing.
        """
        if period == 1:
            return cls(np.zeros(1), multiplies=False)
        if len(values) < 2 * period:
            raise InputError(f"This model needs two seasons of history, or {2 * period} rows, and has {len(values)}.")
        weights = np.full(period, 1 / period)
        if period % 2 == 0:
            weights = np.convolve(weights, [0.5, 0.5])
        trend = np.convolve(values, weights, "valid")
        rows = period // 2 + np.arange(len(trend))

        multiplies = may_multiply and bool(values.min() > 0)
        detrended = values[rows] / trend if multiplies else values[rows] - trend
        means = np.bincount(rows % period, detrended) / np.bincount(rows % period)
        return cls(means / means.mean() if multiplies else means - means.mean(), multiplies)

    def remove(self, values: Array) -> Array:
        indices = np.resize(self.indices, len(values))
        return values / indices if self.multiplies else values - indices

    def add(self, adjusted: Array, rows: Array) -> Array:
        indices = self.indices[rows % len(self.indices)]
        return adjusted * indices if self.multiplies else adjusted + indices
