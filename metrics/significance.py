"""Confidence intervals and significance tests, over independent runs or over losses in time order."""

import math

import numpy as np
import scipy  # which loads `stats`, a second's work, only once it is used
from numpy.typing import ArrayLike, NDArray

_LONG = 1000  # from so many one-step losses on, the usual estimate of their variance keeps the test's level


def half_width(sample: ArrayLike, level: float = 0.95) -> float:
    """Half the width of Student's confidence interval for the mean; NaN for a single value."""
    values = np.asarray(sample, dtype=np.float64)
    if len(values) < 2 or not np.isfinite(values).all():
        return float("nan")
    return float(scipy.special.stdtrit(len(values) - 1, (1 + level) / 2) * values.std(ddof=1) / np.sqrt(len(values)))


def paired_t(differences: ArrayLike) -> float:
    """The two-sided p-value of Student's paired t-test, from the pairs' differences. It is 1 for fewer than two."""
    values = np.asarray(differences, dtype=np.float64)
    if len(values) < 2 or not values.any():
        return 1.0
    with np.errstate(divide="ignore"):
        statistic = values.mean() / (values.std(ddof=1) / np.sqrt(len(values)))
    return float(2 * scipy.special.stdtr(len(values) - 1, -abs(statistic)))


def rank_correlation(first: ArrayLike, second: ArrayLike) -> float:
    """Spearman's correlation. NaN if either sample is constant."""
    ranks = scipy.stats.rankdata([first, second], axis=1)
    return float(np.corrcoef(ranks)[0, 1]) if np.ptp(ranks, axis=1).all() else math.nan


def share_interval(hits: ArrayLike, sizes: ArrayLike) -> tuple[float, float]:
    """The 95% interval of a share, from the `hits` among the `sizes` items of each independent cluster."""
    counts = np.asarray(sizes, dtype=np.float64)
    share = float(np.sum(hits) / counts.sum())
    reach = half_width((np.asarray(hits) - share * counts) / counts.mean())
    return max(0.0, share - reach), min(1.0, share + reach)


def mann_whitney(first: ArrayLike, second: ArrayLike) -> float:
    """The two-sided p-value of the Mann-Whitney U test."""
    return float(scipy.stats.mannwhitneyu(first, second, alternative="two-sided").pvalue)


def lower(first: ArrayLike, second: ArrayLike, p: float | None = None) -> int:
    """1 if the sample `first` is significantly lower than `second` at 5%, -1 if it is higher, and else 0.

    The p-value is that of the Mann-Whitney U test, unless a corrected `p` is given.
    """
    direction = np.sign(np.sign(np.subtract.outer(second, first)).sum())  # of most pairs, as the test sees it
    return int(direction) if (mann_whitney(first, second) if p is None else p) < 0.05 else 0


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    """Holm's step-down correction of one family of p-values, in their given order."""
    values = np.asarray(p_values, dtype=np.float64)
    order = np.argsort(values)
    corrected = np.empty_like(values)
    corrected[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return np.minimum(corrected, 1.0)


def friedman(errors: ArrayLike) -> tuple[float, float]:
    """Friedman's χ² and its p-value, for errors of shape (datasets, methods)."""
    result = scipy.stats.friedmanchisquare(*np.transpose(errors))
    return float(result.statistic), float(result.pvalue)


def diebold_mariano(first: ArrayLike, second: ArrayLike, horizon: int = 1) -> tuple[float, float]:
    """The Diebold-Mariano test of equal mean loss: the statistic, negative if `first` is lower, and its p-value.

    Both are NaN with fewer than 12 losses or four horizons of them, as the test would then not keep its level.
    """
    difference = np.subtract(first, second, dtype=np.float64)
    error, freedom = _standard_error(difference, horizon)
    if freedom and not difference.any():
        return 0.0, 1.0
    with np.errstate(divide="ignore"):
        statistic = float(difference.mean() / error)
    return statistic, float(2 * scipy.stats.t.sf(abs(statistic), freedom))


def serial_half_width(series: ArrayLike, horizon: int = 1) -> float:
    """Half the 95% interval for the mean of values in time order; it agrees with `diebold_mariano`."""
    error, freedom = _standard_error(np.asarray(series, dtype=np.float64), horizon)
    return float(scipy.stats.t.ppf(0.975, freedom) * error)


def _standard_error(values: NDArray[np.float64], horizon: int) -> tuple[np.float64, int]:
    """The standard error of the mean of values in time order, with its degrees of freedom.

    It comes from the slowest cosine waves in the values, each of which is one degree of freedom (Lazarus, Lewis, Stock
    and Watson, 2018). Only waves of four horizons or longer count, as overlapping forecasts smooth the others away.
    """
    count = len(values)
    if horizon == 1 and count >= _LONG:
        return _bartlett_error(values), count - 1
    waves = min(int(0.4 * count ** (2 / 3)), count // (2 * horizon))
    if waves < 2:
        return np.float64("nan"), 0
    slowest = scipy.fft.dct(values, norm="ortho")[1 : waves + 1]
    return np.sqrt(np.mean(slowest**2) / count), waves


def _bartlett_error(values: NDArray[np.float64]) -> np.float64:
    """The standard error of the mean, with Bartlett weights (Newey and West, 1987) over ∛n lags."""
    count = len(values)
    centred = values - values.mean()
    reach = math.ceil(count ** (1 / 3))
    covariances = np.array([centred[lag:] @ centred[: count - lag] / count for lag in range(reach)])
    return np.sqrt((2 * covariances @ (1 - np.arange(reach) / reach) - covariances[0]) / count)
