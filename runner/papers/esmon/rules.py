"""What the rules of several claims share. Errors are median test RMSEs unless named."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tsrepro.metrics.significance import lower
from tsrepro.runner.papers.esmon.design import median
from tsrepro.runner.report.paper import Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, mostly

Pair = tuple[str, str]  # of keys; the first is claimed to have the lower error

FOR_A_MEDIAN = 5  # runs, below which a rule decides nothing
FOR_NO_EFFECT = 30  # runs, below which the lack of a significant difference says nothing


def error(results: Results, key: str, metric: str = "rmse") -> float:
    return median(results.need(key), metric)


def rate(results: Results, key: str) -> float:
    return results.need(key).metrics["identification_rate"]


def listed(values: Iterable[float], form: str = ".1e") -> str:
    return ", ".join(format(value, form) for value in values)


def given_runs(least: int, results: Results, keys: Iterable[str], finding: Finding) -> Finding:
    """The `finding` if each result has at `least` so many runs, and else undecided."""
    fewest = min(results.need(key).repeats for key in keys)
    if fewest >= least:
        return finding
    return Standing.UNDECIDED, f"{finding[1]} With {fewest} run(s) in a cell, that decides nothing."


def duel(results: Results, first: str, second: str, metric: str = "rmse") -> int:
    """1 if the `first` is significantly lower, -1 if the second is, and else 0."""
    return lower(results.need(first).per_repeat[metric], results.need(second).per_repeat[metric])


def wins(results: Results, pairs: Sequence[Pair], metric: str = "rmse") -> Finding:
    """Whether the first of a pair is mostly the lower."""
    duels = [duel(results, first, second, metric) for first, second in pairs]
    won = duels.count(1)
    lost = duels.count(-1)
    standing = mostly(won, len(duels))
    evidence = (
        f"Significantly so in {won} of {len(duels)} comparisons, and the reverse in {lost} (Mann-Whitney, p < 0.05)."
    )
    if standing is Standing.FAILS and 2 * lost < len(duels):  # it is the draws that fail it
        keys = [key for pair in pairs for key in pair]
        return given_runs(FOR_NO_EFFECT, results, keys, (standing, evidence))
    return standing, evidence
