"""The claims about the search itself: where in Figure 5 it is accurate, and how quickly it converges."""

from __future__ import annotations

import math
from itertools import product

import numpy as np
from scipy.stats import fisher_exact

from tsrepro.data.series import Array
from tsrepro.runner.papers.esmon.design import (
    ACCURATE,
    AS_IN_THE_PAPER,
    CONVERGED,
    CROSSOVERS,
    MODULES,
    MSO4,
    MSO4_ALONE,
    WAVES,
    WEIGHTS,
    Panel,
    mso,
    setting,
)
from tsrepro.runner.papers.esmon.excerpts import quartiles
from tsrepro.runner.papers.esmon.rules import BALANCED, RUNS_FOR_A_MEDIAN, beyond_chance, given_runs, listed
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, mostly
from tsrepro.runner.storage.result import Result


def _keys_of(method: str, panel: Panel) -> list[str]:
    return [setting(method, weight, crossover, panel) for weight, crossover in product(WEIGHTS, CROSSOVERS)]


def _is_accurate(results: Results, method: str, panel: Panel) -> Array:
    """Whether each run at each point of a panel has an RMSE below `ACCURATE`. The mean is the "accurate area"."""
    return np.hstack([results.need(key).per_repeat["rmse"] < ACCURATE for key in _keys_of(method, panel)])


def _is_smaller(first: Array, second: Array) -> bool:
    """Whether the first share of accurate runs is significantly the smaller, by Fisher's test."""
    counts = [[runs.sum(), (~runs).sum()] for runs in (first, second)]
    return bool(fisher_exact(counts, alternative="less").pvalue < 0.05)


def _area_shrinks(results: Results, panels: list[Panel]) -> Finding:
    """Test that the share of accurate runs is lower in the last of `panels`, which has the most irrelevant modules.

    It is compared with the first panel, which has the fewest. The paper does not say which kind of module its figure
    shows. So the claim holds only if the share shrinks with both kinds, and fails only if it grows with both.
    """
    sentences = []
    shrinks = []
    grows = []
    for method in MODULES:
        accurate = [_is_accurate(results, method, panel) for panel in panels]
        shrinks.append(_is_smaller(accurate[-1], accurate[0]))
        grows.append(_is_smaller(accurate[0], accurate[-1]))
        sentences.append(f"{method.lower()} {listed([runs.mean() for runs in accurate], '.0%')}")
    standing = Standing.HOLDS if all(shrinks) else Standing.FAILS if all(grows) else Standing.UNDECIDED
    names = "; ".join(map(str, panels))
    evidence = f"The share of runs with an RMSE below {ACCURATE:g} ({names}) is: {'; '.join(sentences)}."
    keys = [key for method, panel in product(MODULES, panels) for key in _keys_of(method, panel)]
    return given_runs(RUNS_FOR_A_MEDIAN, results, keys, (standing, evidence))


def _area_shrinks_across_signals(results: Results) -> Finding:
    """Compare the paper's own panels. Its ensemble always has eight modules, so more are irrelevant on fewer waves."""
    return _area_shrinks(results, sorted(AS_IN_THE_PAPER, reverse=True))


def _area_shrinks_on_one_signal(results: Results) -> Finding:
    return _area_shrinks(results, [MSO4_ALONE, MSO4])


def _samples_to_converge(result: Result, window_mse: Array) -> float:
    """The number of samples from which the RMSE on the window stays below `CONVERGED`, or infinity."""
    steps_above = np.flatnonzero(~(window_mse < CONVERGED**2))
    first_step_below = steps_above[-1] + 1 if len(steps_above) else 0
    if first_step_below == len(window_mse):
        return math.inf
    return float(result.config["trainer"]["window"] + first_step_below)


def _quartiles_to_converge(results: Results, method: str) -> Array:
    """The samples needed to converge by the runs' lower quartile, median and upper quartile: shape (3, signals)."""
    on_signals = [results.need(mso(method, waves)) for waves in WAVES]
    return np.transpose([[_samples_to_converge(each, curve) for curve in quartiles(each)] for each in on_signals])


def _parametric_is_slower(results: Results) -> Finding:
    """Test that parametric modules need more samples to converge than neural ones, on three quarters of the signals.

    It fails only if, on half the signals, even the slow quartile of the parametric runs keeps up with the quick
    quartile of the neural runs.
    """
    quick_neural, neural, _ = _quartiles_to_converge(results, "Neural")
    _, parametric, slow_parametric = _quartiles_to_converge(results, "Parametric")
    standing = Standing.FAILS if np.mean(slow_parametric <= quick_neural) >= 0.5 else Standing.UNDECIDED
    if np.mean(parametric > neural) >= 0.75:
        standing = Standing.HOLDS
    evidence = (
        f"On balanced MSO1 to 8, the median RMSE on the window stays below {CONVERGED} after "
        f"{listed(parametric, '.0f')} samples with parametric modules, and {listed(neural, '.0f')} with neural ones."
    )
    return given_runs(RUNS_FOR_A_MEDIAN, results, BALANCED, (standing, evidence))


@beyond_chance
def _300_samples_suffice(results: Results) -> Finding:
    """Test that 90% of the runs have converged after 300 samples, on most balanced signals.

    Every run sees exactly 300 samples, so this counts the runs whose test RMSE is below `CONVERGED`.
    """
    sentences = []
    reliable = 0
    for method in MODULES:
        errors = [results.need(mso(method, waves)).per_repeat["rmse"] for waves in WAVES]
        shares = [float(np.mean(of_runs < CONVERGED)) for of_runs in errors]
        reliable += sum(share >= 0.9 for share in shares)
        sentences.append(f"{method.lower()} {listed(shares, '.0%')}")
    evidence = f"Runs with a test RMSE below {CONVERGED} on balanced MSO1 to 8: {'; '.join(sentences)}. We ask for 90%."
    return given_runs(RUNS_FOR_A_MEDIAN, results, BALANCED, (mostly(reliable, len(BALANCED)), evidence))


CLAIMS = [
    Claim("The accurate area of F and CR shrinks as more modules are irrelevant.", _area_shrinks_across_signals),
    Claim("Parametric modules converge more slowly than neural ones.", _parametric_is_slower),
    Claim("300 samples are enough for ESMoN to converge.", _300_samples_suffice),
]
CONTROLS = [
    Claim("On one and the same signal, irrelevant modules shrink that area.", _area_shrinks_on_one_signal, control=True)
]
