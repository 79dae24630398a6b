"""The paper's claims (Section 5 and its abstract). A claim fails only where an interval or a test excludes it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from scipy.stats import binom, norm, spearmanr

from tsrepro.data.series import Array
from tsrepro.metrics.significance import half_width, lower
from tsrepro.runner.papers.ga_lstm.design import (
    DATASETS,
    THREE,
    TWO,
    Architectures,
    correlation,
    correlation_bounds,
    pareto,
)
from tsrepro.runner.papers.ga_lstm.limits import if_timed_alike, if_trained_enough
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, holds_if

# Sizes of a rank correlation. Among 16 networks, 0.5 has p = 0.05.
STRONG = 0.7
CLEAR = 0.5
_NEARLY = 0.75  # a stated size counts as reached from this share of it
_LEAST_REPEATS = 3  # the runs needed by a claim that hangs on the errors of a few networks
_NO_GAIN = -np.inf  # the gain of a network that a claim does not count
_STATED_ERROR_GAIN = 19.39
_STATED_TIME_GAIN = 0.6297
_FIRST_RULE = "three runs of every network required"
_FIRST_CLASS = ("AAB", "ABC", "BAC")


def listed(values: Mapping[str, float], form: str = ".2f") -> str:
    return ", ".join(f"{value:{form}} ({DATASETS[dataset]})" for dataset, value in values.items())


def _standing(is_shown: object, is_excluded: object) -> Standing:
    if is_shown:
        return Standing.HOLDS
    return Standing.FAILS if is_excluded else Standing.UNDECIDED


def _mostly_below(limit: float, rhos: Mapping[str, float]) -> Standing:
    """Judge a claim that the rank correlations `rhos` of the two-layer grids are at most `limit`.

    It holds if three quarters of them are, and fails if half of them have a 95% interval wholly above the limit.
    """
    lowest = [correlation_bounds(rho, len(TWO[dataset].keys))[0] for dataset, rho in rhos.items()]
    shown = np.mean([rho <= limit for rho in rhos.values()])
    return _standing(shown >= 0.75, np.mean(np.greater(lowest, limit)) >= 0.5)


@if_trained_enough
def _last_width_decides(results: Results) -> Finding:
    rhos = {dataset: correlation(grid.last_widths, grid.measured(results)) for dataset, grid in TWO.items()}
    return _mostly_below(-STRONG, rhos), f"Last width and MSE correlate by {listed(rhos)}."


@if_timed_alike
@if_trained_enough
def _ratio_helps(results: Results) -> Finding:
    """Judge whether a larger ratio of the second width to the first lowers both the MSE and the time.

    Times are compared among networks with the same last width, since a wider last layer must cost more.
    """
    rhos = {}
    quicker = []
    for dataset, grid in TWO.items():
        ratios = grid.widths[:, 1] / grid.widths[:, 0]
        seconds = grid.measured(results, "seconds")
        rhos[dataset] = correlation(ratios, grid.measured(results))
        quicker += [correlation(ratios[group], seconds[group]) < 0 for group in grid.by_last_width()]
    on_error = _mostly_below(-CLEAR, rhos)
    on_time = _standing(np.mean(quicker) >= 0.75, binom.cdf(sum(quicker), len(quicker), 0.75) < 0.05)
    return _weaker(on_error, on_time), (
        f"The ratio correlates with the MSE by {listed(rhos)}. "
        f"The time falls with it in {sum(quicker)} of the {len(quicker)} groups that share a last width."
    )


def _less_with_three(results: Results) -> Finding:
    """The claim holds if `_effect_of_last_width`, averaged over the datasets, is 0.1 lower with three layers."""
    two = {dataset: _effect_of_last_width(results, grid) for dataset, grid in TWO.items()}
    three = {dataset: _effect_of_last_width(results, grid) for dataset, grid in THREE.items()}
    before = np.mean(list(two.values()))
    after = np.mean(list(three.values()))
    reach = half_width([two[dataset] - three[dataset] for dataset in DATASETS])
    standing = (
        _standing(before - after >= 0.1, before - after + reach < 0.1) if before >= STRONG else Standing.UNDECIDED
    )
    return standing, (
        f"As a share of the strongest that ties allow, its correlation with the MSE is {before:.2f} with two layers "
        f"and {after:.2f} with three: {listed(three)}."
    )


def _effect_of_last_width(results: Results, grid: Architectures) -> float:
    """How closely the MSE falls with the last width, which is 1 if each wider last layer has a lower MSE.

    This is their rank correlation as a share of the strongest that tied widths allow, since three layers tie more.
    """
    cap = correlation(np.sort(grid.last_widths), np.arange(len(grid.last_widths)))
    return -correlation(grid.last_widths, grid.measured(results)) / cap


@if_timed_alike
def _best_patterns(results: Results) -> Finding:
    """Judge whether AAB, ABC and BAC beat the other patterns beyond chance, in both error and time as in the paper."""
    error_share, error_p = _first_class_wins(results, "mse")
    time_share, time_p = _first_class_wins(results, "seconds")
    standing = _standing(max(error_p, time_p) < 0.05, max(error_p, time_p) > 0.95)
    return standing, (
        f"Against other patterns with the same last width, they have the lower MSE in {error_share:.0%} of pairs "
        f"(p = {error_p:.1g}), and the shorter time in {time_share:.0%} (p = {time_p:.1g})."
    )


def _first_class_wins(results: Results, metric: str) -> tuple[float, float]:
    """The share of pairs won, and its one-sided p-value: Mann and Whitney's U, summed over datasets and last widths."""
    wins = 0.0
    pairs = 0
    variance = 0.0
    for grid in THREE.values():
        values = grid.measured(results, metric)
        is_first_class = np.isin(grid.patterns, _FIRST_CLASS)
        for group in grid.by_last_width():
            leads = values[group & ~is_first_class] - values[group & is_first_class, None]
            wins += np.sum(leads > 0) + np.sum(leads == 0) / 2
            pairs += leads.size
            variance += leads.size * (group.sum() + 1) / 12
    return wins / pairs, float(norm.sf(wins, pairs / 2, np.sqrt(variance)))


@if_timed_alike
def _uniform_is_slowest(results: Results) -> Finding:
    uniform = 0
    is_excluded = False
    names = []
    for grid in THREE.values():
        slowest = grid.measured(results, "seconds").argmax()
        uniform += grid.patterns[slowest] == "AAA"
        least, most = grid.bounds(results, "seconds")
        is_excluded |= most[grid.patterns == "AAA"].max() < least.max()
        names.append(f"{grid.patterns[slowest]} {grid.names[slowest]}")
    return _standing(uniform == len(THREE), is_excluded), f"The slowest are {', '.join(names)}."


def _abc_on_electricity(results: Results) -> Finding:
    grid = THREE["electricity"]
    errors = grid.measured(results)
    medians = {pattern: np.median(errors[grid.patterns == pattern]) for pattern in np.unique(grid.patterns)}
    ranked = sorted(medians, key=lambda pattern: medians[pattern])
    evidence = f"Median MSEs: {', '.join(f'{pattern} {medians[pattern]:.0f}' for pattern in ranked)}."
    is_beaten = lower(errors[grid.patterns == ranked[0]], errors[grid.patterns == "ABC"]) == 1
    return _if_repeated(results, [grid], _standing(ranked[0] == "ABC", is_beaten), evidence)


def _widest_on_sp500(results: Results) -> Finding:
    grid = THREE["sp500"]
    ratio = _error_gains(results, grid).max()
    at_most = _error_gains(results, grid, at_most=True).max()
    standing = _standing(ratio >= _NEARLY * 2, at_most < _NEARLY * 2)
    return _if_repeated(results, [grid], standing, f"Its MSE is {ratio:.2f} times the best.")


@if_timed_alike
def _leaders_on_traffic(results: Results) -> Finding:
    """Only the more accurate half count: the smallest network is on any Pareto front, however badly it forecasts."""
    grid = THREE["traffic"]
    errors = grid.measured(results)
    on_front = pareto(errors, grid.measured(results, "seconds")) & (errors <= np.median(errors))
    patterns = grid.patterns[on_front]
    leading = int(np.isin(patterns, ["ABC", "BAC"]).sum())
    evidence = f"Of the more accurate half, those unbeaten on MSE and time together are {', '.join(sorted(patterns))}."
    standing = _standing(leading >= 0.75 * len(patterns), _are_surely_beaten(results, grid, ["ABC", "BAC"]))
    return _if_repeated(results, [grid], standing, evidence)


def _are_surely_beaten(results: Results, grid: Architectures, patterns: list[str]) -> bool:
    """Whether each network of these `patterns` loses to one of another pattern on both counts, beyond the intervals."""
    least_error, most_error = grid.bounds(results)
    least_time, most_time = grid.bounds(results, "seconds")
    own = np.isin(grid.patterns, patterns)
    loses = (most_error[~own] < least_error[own, None]) & (most_time[~own] < least_time[own, None])
    return bool(loses.any(axis=1).all())


def _narrow_middle(results: Results) -> Finding:
    """The paper draws this from its Figure 11, which has the networks that end in 64 units."""
    grid = THREE["walmart"]
    shown = grid.last_widths == 64
    middle_widths = grid.widths[shown, 1]
    errors = grid.measured(results)[shown]
    rho = correlation(middle_widths, errors)
    p = spearmanr(middle_widths, errors, alternative="greater").pvalue if rho else 0.5
    evidence = f"Middle width and MSE correlate by {rho:.2f} (p = {p:.1g})."
    if p >= 0.05 and correlation_bounds(rho, len(errors))[1] < STRONG:
        return _if_repeated(results, [grid], Standing.FAILS, evidence)  # the noise of single runs weakens a correlation
    return Standing.HOLDS if p < 0.05 else Standing.UNDECIDED, evidence


def _headline_error(results: Results) -> Finding:
    return _up_to(results, _error_gains, _STATED_ERROR_GAIN, "The widest AAA over the best:", ".2f")


@if_timed_alike
def _headline_time(results: Results) -> Finding:
    if all(_time_gains(results, grid).max() == _NO_GAIN for grid in THREE.values()):
        return Standing.UNDECIDED, "On no dataset is the MSE of another pattern a quarter below the widest AAA's."
    return _up_to(
        results, _time_gains, _STATED_TIME_GAIN, "With an MSE at least a quarter lower, the most saved is", ".0%"
    )


def _error_gains(results: Results, grid: Architectures, at_most: bool = False) -> Array:
    """The widest network's MSE over that of each with unequal widths; with `at_most`, the most that intervals allow."""
    least, most = grid.bounds(results) if at_most else [grid.measured(results)] * 2
    with np.errstate(divide="ignore"):
        return np.where(grid.patterns != "AAA", most[grid.widest] / least, _NO_GAIN)


def _time_gains(results: Results, grid: Architectures, at_most: bool = False) -> Array:
    """The share of the widest network's time that each saves, if it is also clearly more accurate, as the paper's is.

    Among networks that all stall, any small one would save time.
    """
    least, most = grid.bounds(results, "seconds") if at_most else [grid.measured(results, "seconds")] * 2
    is_better = _error_gains(results, grid, at_most) >= 1 / _NEARLY
    return np.where(is_better, 1 - least / most[grid.widest], _NO_GAIN)


def _up_to(results: Results, gains_in: Callable[..., Array], stated: float, words: str, form: str) -> Finding:
    """Two repeated networks can show a gain of "up to" so much, whatever the others do.

    To deny it takes two repeated grids: the one with our largest gain, and traffic's, which has the paper's.
    """
    gains = {dataset: gains_in(results, grid) for dataset, grid in THREE.items()}
    most = {dataset: each.max() for dataset, each in gains.items() if each.max() > _NO_GAIN}
    largest = max(most, key=lambda dataset: most[dataset])
    shown = max(_most_if_repeated(results, THREE[dataset], each) for dataset, each in gains.items())
    evidence = f"{words} {listed(most, form)}."
    if _NO_GAIN < shown < most[largest]:
        evidence += f" Among networks with {_LEAST_REPEATS} repeats or more, the most is {shown:{form}}."
    if shown >= _NEARLY * stated:
        return Standing.HOLDS, evidence
    deciding = [THREE[largest], THREE["traffic"]]
    is_excluded = all(gains_in(results, grid, at_most=True).max() < _NEARLY * stated for grid in deciding)
    return _if_repeated(results, deciding, _standing(False, is_excluded), evidence)


def _up_to_in_whole_grids(gains_in: Callable[..., Array], stated: float, results: Results) -> Finding:
    """The rule that we had first for a gain of "up to" so much: every three-layer network needs repeats."""
    most = max(gains_in(results, grid).max() for grid in THREE.values())
    return _if_repeated(results, list(THREE.values()), holds_if(most >= _NEARLY * stated), "")


def _most_if_repeated(results: Results, grid: Architectures, gains: Array) -> float:
    is_repeated = grid.repeats(results) >= _LEAST_REPEATS
    return gains[is_repeated].max() if is_repeated[grid.widest] else _NO_GAIN


def _if_repeated(results: Results, grids: list[Architectures], standing: Standing, evidence: str) -> Finding:
    repeats = min(grid.repeats(results).min() for grid in grids)
    if repeats < _LEAST_REPEATS:
        return Standing.UNDECIDED, f"{evidence} This needs {_LEAST_REPEATS} repeats, and has {repeats}."
    return standing, evidence


def _weaker(first: Standing, second: Standing) -> Standing:
    return min(first, second, key=[Standing.FAILS, Standing.UNDECIDED, Standing.HOLDS].index)


CLAIMS = [
    Claim("With two layers, the last width largely sets the MSE, and wider is better.", _last_width_decides),
    Claim("A larger ratio of the second width to the first lowers both MSE and time.", _ratio_helps),
    Claim("With three layers, the last width matters less.", _less_with_three),
    Claim("AAB, ABC and BAC are the best patterns.", _best_patterns),
    Claim("The slowest network on each dataset is an AAA.", _uniform_is_slowest),
    Claim("On electricity, ABC tends to have the lowest MSE.", _abc_on_electricity),
    Claim("On the S&P 500, the widest AAA has nearly twice the best MSE.", _widest_on_sp500),
    Claim("On traffic, ABC and BAC lead when both MSE and time count.", _leaders_on_traffic),
    Claim("On Walmart, with a last width of 64, a narrower middle layer is better.", _narrow_middle),
    Claim(
        "Against the widest AAA, unequal widths lower the MSE up to 19.39 times.",
        _headline_error,
        earlier_rule=(_FIRST_RULE, partial(_up_to_in_whole_grids, _error_gains, _STATED_ERROR_GAIN)),
    ),
    Claim(
        "Against the widest AAA, unequal widths save up to 62.97% of the time.",
        _headline_time,
        earlier_rule=(_FIRST_RULE, partial(_up_to_in_whole_grids, _time_gains, _STATED_TIME_GAIN)),
    ),
]
