"""A contest compares one method with its rivals. This module decides contests, and decides claims from them.

A contest is won, lost or open. With few repeats, or methods that are close, it stays open, and so may the claim.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy import stats

from tsrepro.data.series import Array
from tsrepro.metrics.significance import half_width, holm, lower, share_interval
from tsrepro.runner.papers.cqso.design import BASELINES, METRICS, Case, Method
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, mostly


class Contest(Enum):
    WON = auto()
    OPEN = auto()
    LOST = auto()


class Estimate(NamedTuple):
    """A mean, and half its 95% interval."""

    mean: float
    reach: float = 0.0


def sample(results: Results, method: Method, case: Case, metric: str) -> Array:
    return results.need(method.key(case)).per_repeat[METRICS[metric]]


def estimate(results: Results, method: Method, cases: Sequence[Case], metric: str) -> Estimate:
    """A method's mean over `cases`. The cases share their seeds, so the interval does not narrow with their number."""
    samples = [sample(results, method, case, metric) for case in cases]
    mean = fmean(values.mean() for values in samples)
    if method in BASELINES:  # these are deterministic, and so have no interval
        return Estimate(mean)
    reach = fmean(half_width(values) for values in samples)
    return Estimate(mean, math.inf if math.isnan(reach) else reach)


def by_means(ours: Estimate, rivals: Sequence[Estimate]) -> Contest:
    """Decide a contest by the means: won with the lowest, lost only if a rival's whole interval lies below ours."""
    lowest = min(rival.mean for rival in rivals)
    if ours.mean < lowest or math.isclose(ours.mean, lowest):  # printed values may tie
        return Contest.WON
    if any(rival.mean + rival.reach < ours.mean - ours.reach for rival in rivals):
        return Contest.LOST
    return Contest.OPEN


def by_ranks(pairs: Sequence[tuple[Array, Array]]) -> list[Contest]:
    """Decide a contest for each pair of our sample and a rival's, by the Mann-Whitney U test.

    It is won if ours is lower at p < 0.05, which is the paper's test. Since one loss can make a claim fail, it is lost
    only if ours is higher after Holm's correction over all the pairs.
    """
    p_values = p_values_of(pairs)
    contests = []
    for (ours, theirs), raw, corrected in zip(pairs, p_values, holm(p_values), strict=True):
        if lower(ours, theirs, raw) == 1:
            contests.append(Contest.WON)
        elif lower(ours, theirs, corrected) == -1:
            contests.append(Contest.LOST)
        else:
            contests.append(Contest.OPEN)
    return contests


def p_values_of(pairs: Sequence[tuple[Array, Array]]) -> Array:
    """The two-sided Mann-Whitney p-value of each pair. Pairs of equal sizes are tested in one call, for speed."""
    by_sizes = defaultdict(list)
    for index, (ours, theirs) in enumerate(pairs):
        by_sizes[len(ours), len(theirs)].append(index)
    p_values = np.empty(len(pairs))
    for indices in by_sizes.values():
        firsts = [pairs[index][0] for index in indices]
        seconds = [pairs[index][1] for index in indices]
        p_values[indices] = stats.mannwhitneyu(firsts, seconds, axis=1).pvalue
    return p_values


def against_all(contests: Sequence[Contest]) -> Contest:
    if Contest.LOST in contests:
        return Contest.LOST
    return Contest.OPEN if Contest.OPEN in contests else Contest.WON


def in_every(contests: Sequence[Contest]) -> Standing:
    """A claim about every case holds if all contests are won, and fails if one is lost."""
    standings = {Contest.WON: Standing.HOLDS, Contest.OPEN: Standing.UNDECIDED, Contest.LOST: Standing.FAILS}
    return standings[against_all(contests)]


def in_general(contests: Sequence[Contest], series: Sequence[str] = ()) -> Standing:
    """A claim about cases in general holds if three quarters of the contests are won.

    It fails if at most half are won, and winning the open ones could not make it hold. Contests on one series are not
    independent. So if each contest's `series` is given, the claim fails only if the share that is won or open lies
    below three quarters with its whole 95% interval, which is taken over the series.
    """
    standing = mostly(contests.count(Contest.WON), len(contests))
    if standing is not Standing.FAILS:
        return standing
    at_best = 1 - contests.count(Contest.LOST) / len(contests)
    if series:
        sizes = Counter(series)
        losses = Counter(name for name, contest in zip(series, contests, strict=True) if contest is Contest.LOST)
        _, at_best = share_interval([size - losses[name] for name, size in sizes.items()], list(sizes.values()))
    return Standing.FAILS if at_best < 0.75 else Standing.UNDECIDED
