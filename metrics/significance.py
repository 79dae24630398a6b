"""Intervals and tests over independent runs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats


def half_width(sample: ArrayLike, level: float = 0.95) -> float:
    """Half the width of Student's confidence interval for the mean; NaN for a single value."""
    values = np.asarray(sample, dtype=np.float64)
    if len(values) < 2 or not np.isfinite(values).all():
        return float("nan")
    return float(stats.t.ppf((1 + level) / 2, len(values) - 1) * values.std(ddof=1) / np.sqrt(len(values)))


def mann_whitney(first: ArrayLike, second: ArrayLike) -> float:
    """The two-sided p-value of the Mann-Whitney U test."""
    return float(stats.mannwhitneyu(first, second, alternative="two-sided").pvalue)


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    """Holm's step-down correction of one family of p-values, in their given order."""
    values = np.asarray(p_values, dtype=np.float64)
    order = np.argsort(values)
    corrected = np.empty_like(values)
    corrected[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return np.minimum(corrected, 1.0)
