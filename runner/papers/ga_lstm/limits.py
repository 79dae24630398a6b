"""Leaves a claim undecided where the runs cannot answer it: they were cut short, or were timed on two devices."""

from __future__ import annotations

from collections.abc import Callable, Collection

import numpy as np

from tsrepro.runner.config.readings import SOUND
from tsrepro.runner.papers.ga_lstm.design import TWO, MixedDevicesError, stopped_at_limit
from tsrepro.runner.report.paper import Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing

Rule = Callable[[Results], Finding]

_MOST_AT_LIMIT = 0.25  # the share of the runs that may still be improving when their epochs run out


def if_trained_enough(rule: Rule, doubted: Collection[Standing] = (Standing.HOLDS, Standing.FAILS)) -> Rule:
    """Wrap a claim's `rule` for the sound reading: a `doubted` standing is undecided if many runs were cut short."""

    def guarded(results: Results) -> Finding:
        standing, evidence = rule(results)
        if results.reading != SOUND:
            return standing, evidence
        keys = [key for grid in TWO.values() for key in grid.keys]
        at_limit = np.hstack([stopped_at_limit(results.need(key)) for key in keys])
        evidence += f" {at_limit.sum()} of the {len(at_limit)} runs were still improving at their limit on epochs."
        if standing in doubted and at_limit.mean() > _MOST_AT_LIMIT:
            return Standing.UNDECIDED, f"{evidence} Longer training may give another answer."
        return standing, evidence

    return guarded


def if_timed_alike(rule: Rule) -> Rule:
    """Wrap a `rule` that compares times, so that it is undecided if a grid has both GPU and CPU seconds."""

    def guarded(results: Results) -> Finding:
        try:
            return rule(results)
        except MixedDevicesError as grid:
            return Standing.UNDECIDED, f"The networks for {grid} ran partly on a GPU. Run them all on one device."

    return guarded
