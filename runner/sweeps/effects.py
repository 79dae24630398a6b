"""How the settings of a sweep act on its results: how much each matters, and whether the grid was wide enough."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from tsrepro.data.series import Array
from tsrepro.runner.sweeps.summary import Group

_MOST_LEVELS = 8


def is_numeric(values: Sequence[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)


def importances(group: Group) -> dict[str, float]:
    """For each axis, the share of the variance between contenders that it explains alone, the largest first.

    This is the η² of a one-way analysis of variance. Positive errors are taken on a log scale, so that one very bad
    contender does not decide it. Empty if the results do not vary.
    """
    outcomes = np.array([contender.mean(group.measure) for contender in group.contenders])
    if (outcomes > 0).all():
        outcomes = np.log(outcomes)
    if not np.isfinite(outcomes).all() or not np.ptp(outcomes):
        return {}
    deviations = outcomes - outcomes.mean()
    shares = {}
    for axis in group.axes:
        levels = _levels([contender.at.get(axis) for contender in group.contenders], len(group.axes) > 1)
        between = np.bincount(levels, deviations) ** 2 / np.bincount(levels)
        shares[axis] = float(between.sum() / (deviations @ deviations))
    return dict(sorted(shares.items(), key=lambda item: -item[1]))


def edge_warnings(group: Group) -> list[str]:
    """A sentence for each numeric axis whose best value is the smallest or the largest that was tried."""
    best = group.best
    warnings = []
    for axis in group.axes if best else []:
        tried = [contender.at[axis] for contender in group.contenders if axis in contender.at]
        value = best.at.get(axis) if best else None
        if is_numeric(tried) and min(tried) < max(tried) and value in (min(tried), max(tried)):
            end, beyond = ("smallest", "smaller") if value == min(tried) else ("largest", "larger")
            warnings.append(
                f"{axis}={value} is at the edge: it is the {end} value tried, so a {beyond} one may be better."
            )
    return warnings


def _levels(values: Sequence[Any], may_merge: bool) -> Array:
    """Each value's level in the analysis of variance, counted from 0. Equal values share a level.

    A search hardly tries a number twice, and levels of one value each would explain all the variance. With `may_merge`,
    such numbers are therefore merged into a few ranges with equally many values.
    """
    distinct = len(set(values))
    is_sparse = distinct > len(values) / 2
    if may_merge and is_numeric(values) and is_sparse and distinct > 3:
        ranges = min(_MOST_LEVELS, max(2, len(values) // 5))
        edges = np.quantile(values, np.linspace(0, 1, ranges + 1)[1:-1])
        return np.unique(np.searchsorted(edges, values), return_inverse=True)[1]
    return np.unique([repr(value) for value in values], return_inverse=True)[1]
