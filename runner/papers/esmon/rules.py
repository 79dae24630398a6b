"""What the rules of several claims share. An error is the median test RMSE, unless another metric is named."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from tsrepro.metrics.significance import lower
from tsrepro.runner.papers.esmon.design import MODULES, WAVES, median, mso
from tsrepro.runner.report.paper import Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.result import Result

Rule = Callable[[Results], Finding]
Pair = tuple[str, str]  # the keys of two results, of which the first is claimed to have the lower error

BALANCED = [mso(method, waves) for method in MODULES for waves in WAVES]  # the keys of ESMoN's results in Table 1

RUNS_FOR_A_MEDIAN = 5  # with fewer runs than this, a rule decides nothing
RUNS_FOR_NO_EFFECT = 30  # with fewer runs than this, the lack of a significant difference says nothing
_RESAMPLES = 100


def error(results: Results, key: str, metric: str = "rmse") -> float:
    return median(results.need(key), metric)


def rate(results: Results, key: str) -> float:
    return results.need(key).metrics["identification_rate"]


def listed(values: Iterable[float], form: str = ".1e") -> str:
    return ", ".join(format(value, form) for value in values)


def given_runs(least: int, results: Results, keys: Iterable[str], finding: Finding) -> Finding:
    """The `finding`, made undecided if any of the results at `keys` has fewer than `least` runs."""
    fewest = min(results.need(key).repeats for key in keys)
    if fewest >= least:
        return finding
    return Standing.UNDECIDED, f"{finding[1]} With {fewest} run(s) in a cell, that decides nothing."


def duel(results: Results, first: str, second: str, metric: str = "rmse") -> int:
    """1 if the result at the key `first` has a significantly lower `metric`, -1 if that at `second` has, and else 0."""
    return lower(results.need(first).per_repeat[metric], results.need(second).per_repeat[metric])


def wins(results: Results, pairs: Sequence[Pair], metric: str = "rmse") -> Finding:
    """Test that the first result of each pair has the lower error.

    This holds if it is significantly lower in three quarters of the `pairs`, and fails if significantly higher in half.
    """
    duels = [duel(results, first, second, metric) for first, second in pairs]
    won = duels.count(1)
    lost = duels.count(-1)
    evidence = (
        f"Significantly so in {won} of {len(duels)} comparisons, and the reverse in {lost} (Mann-Whitney, p < 0.05)."
    )
    if won >= 0.75 * len(duels):
        return Standing.HOLDS, evidence
    return Standing.FAILS if 2 * lost >= len(duels) else Standing.UNDECIDED, evidence


def beyond_chance(rule: Rule) -> Rule:
    """Wrap a `rule` that compares with a threshold, so that chance alone does not make it fail.

    A failure stands only if the rule also fails in 95% of bootstrap samples of the runs. Otherwise it is undecided.
    """

    def guarded(results: Results) -> Finding:
        standing, evidence = rule(results)
        if standing is not Standing.FAILS:
            return standing, evidence
        rng = np.random.default_rng(0)
        samples = ({key: _resampled(each, rng) for key, each in results.used.items()} for _ in range(_RESAMPLES))
        failures = sum(rule(Results(sample, results.reading))[0] is Standing.FAILS for sample in samples)
        if failures >= 0.95 * _RESAMPLES:
            return standing, evidence
        return Standing.UNDECIDED, f"{evidence} It falls short by no more than the scatter of the runs."

    return guarded


def _resampled(result: Result, rng: np.random.Generator) -> Result:
    runs = rng.integers(result.repeats, size=result.repeats)
    per_repeat = {name: values[runs] for name, values in result.per_repeat.items()}
    return replace(result, per_repeat=per_repeat, metrics={name: each.mean() for name, each in per_repeat.items()})
