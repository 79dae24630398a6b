"""The paper's claims (Section 5 and its abstract)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy.stats import norm, spearmanr

from tsrepro.data.series import Array
from tsrepro.runner.papers.ga_lstm.design import DATASETS, THREE, TWO, Architectures, correlation, pareto, two_layers
from tsrepro.runner.papers.ga_lstm.limits import if_timed_alike, if_trained_enough
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, always, holds_if, mostly

# Sizes of a rank correlation. Among 16 networks, 0.5 has p = 0.05.
STRONG = 0.7
CLEAR = 0.5
_NEARLY = 0.75  # a stated size counts as reached from this share of it
_LEAST_REPEATS = 3  # the runs needed by a claim that hangs on the errors of a few networks
_NO_GAIN = -np.inf  # the gain of a network that a claim does not count
_FIRST_CLASS = ("AAB", "ABC", "BAC")


def listed(values: Mapping[str, float], form: str = ".2f") -> str:
    return ", ".join(f"{value:{form}} ({DATASETS[dataset]})" for dataset, value in values.items())


@if_trained_enough
def _last_width_decides(results: Results) -> Finding:
    grids = two_layers(results)
    rhos = {dataset: correlation(grid.last_widths, grid.measured(results)) for dataset, grid in grids.items()}
    strong = sum(rho <= -STRONG for rho in rhos.values())
    return mostly(strong, len(rhos)), f"Last width and MSE correlate by {listed(rhos)}."


@if_timed_alike
@if_trained_enough
def _ratio_helps(results: Results) -> Finding:
    """Times are compared among networks with the same last width, since a wider last layer must cost more."""
    rhos = {}
    quicker = []
    for dataset, grid in two_layers(results).items():
        ratios = grid.widths[:, 1] / grid.widths[:, 0]
        seconds = grid.measured(results, "seconds")
        rhos[dataset] = correlation(ratios, grid.measured(results))
        quicker += [correlation(ratios[group], seconds[group]) < 0 for group in grid.by_last_width()]
    on_error = mostly(sum(rho <= -CLEAR for rho in rhos.values()), len(rhos))
    on_time = mostly(sum(quicker), len(quicker))
    return _weaker(on_error, on_time), (
        f"It correlates with the MSE by {listed(rhos)}. "
        f"The time falls with it in {sum(quicker)} of the {len(quicker)} groups that share a last width."
    )


def _less_with_three(results: Results) -> Finding:
    """It holds if the last width's hold on the MSE, in the mean over the datasets, falls by 0.1."""
    two = {dataset: _hold_of_last_width(results, grid) for dataset, grid in TWO.items()}
    three = {dataset: _hold_of_last_width(results, grid) for dataset, grid in THREE.items()}
    before = np.mean(list(two.values()))
    after = np.mean(list(three.values()))
    standing = holds_if(after <= before - 0.1) if before >= STRONG else Standing.UNDECIDED
    return standing, (
        f"As a share of the strongest that ties allow, its correlation with the MSE is {before:.2f} with two layers "
        f"and {after:.2f} with three: {listed(three)}."
    )


def _hold_of_last_width(results: Results, grid: Architectures) -> float:
    """1 if each wider last layer has a lower MSE. Equal widths cap a correlation, and more so with three layers."""
    cap = correlation(np.sort(grid.last_widths), np.arange(len(grid.last_widths)))
    return -correlation(grid.last_widths, grid.measured(results)) / cap


@if_timed_alike
def _best_patterns(results: Results) -> Finding:
    """The paper ranks patterns by both error and time, so each must be lower than chance allows."""
    error_share, error_p = _first_class_wins(results, "mse")
    time_share, time_p = _first_class_wins(results, "seconds")
    if max(error_p, time_p) < 0.05:
        standing = Standing.HOLDS
    else:
        standing = Standing.FAILS if min(error_share, time_share) <= 0.5 else Standing.UNDECIDED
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
    names = []
    for grid in THREE.values():
        slowest = grid.measured(results, "seconds").argmax()
        uniform += grid.patterns[slowest] == "AAA"
        names.append(f"{grid.patterns[slowest]} {grid.names[slowest]}")
    return always(uniform, len(THREE)), f"The slowest are {', '.join(names)}."


def _abc_on_electricity(results: Results) -> Finding:
    grid = THREE["electricity"]
    errors = grid.measured(results)
    medians = {pattern: np.median(errors[grid.patterns == pattern]) for pattern in np.unique(grid.patterns)}
    ranked = sorted(medians, key=lambda pattern: medians[pattern])
    evidence = f"Median MSEs: {', '.join(f'{pattern} {medians[pattern]:.0f}' for pattern in ranked)}."
    return _if_repeated(results, [grid], holds_if(ranked[0] == "ABC"), evidence)


def _widest_on_sp500(results: Results) -> Finding:
    grid = THREE["sp500"]
    ratio = _error_gains(results, grid).max()
    return _if_repeated(results, [grid], holds_if(ratio >= _NEARLY * 2), f"It is {ratio:.2f} times the best.")


@if_timed_alike
def _leaders_on_traffic(results: Results) -> Finding:
    """Only the more accurate half count: the smallest network is on any Pareto front, however badly it forecasts."""
    grid = THREE["traffic"]
    errors = grid.measured(results)
    on_front = pareto(errors, grid.measured(results, "seconds")) & (errors <= np.median(errors))
    patterns = grid.patterns[on_front]
    leading = int(np.isin(patterns, ["ABC", "BAC"]).sum())
    evidence = f"Of the more accurate half, those unbeaten on MSE and time together are {', '.join(sorted(patterns))}."
    return _if_repeated(results, [grid], mostly(leading, len(patterns)), evidence)


def _narrow_middle(results: Results) -> Finding:
    """The paper draws this from its Figure 11, which has the networks that end in 64 units."""
    grid = THREE["walmart"]
    shown = grid.last_widths == 64
    middle_widths = grid.widths[shown, 1]
    errors = grid.measured(results)[shown]
    rho = correlation(middle_widths, errors)
    if rho <= 0:
        return Standing.FAILS, f"Middle width and MSE correlate by {rho:.2f}."
    p = spearmanr(middle_widths, errors, alternative="greater").pvalue
    standing = Standing.HOLDS if p < 0.05 else Standing.UNDECIDED
    return standing, f"Middle width and MSE correlate by {rho:.2f} (p = {p:.1g})."


def _headline_error(results: Results) -> Finding:
    gains = {dataset: _error_gains(results, grid) for dataset, grid in THREE.items()}
    return _up_to(results, gains, 19.39, "The widest AAA over the best:", ".2f")


@if_timed_alike
def _headline_time(results: Results) -> Finding:
    gains = {dataset: _time_gains(results, grid) for dataset, grid in THREE.items()}
    gains = {dataset: each for dataset, each in gains.items() if each.max() > _NO_GAIN}
    if not gains:
        return Standing.UNDECIDED, "On no dataset is the MSE of another pattern a quarter below the widest AAA's."
    return _up_to(results, gains, 0.6297, "With an MSE at least a quarter lower, the most saved is", ".0%")


def _error_gains(results: Results, grid: Architectures) -> Array:
    """The widest network's MSE over that of each with unequal widths."""
    errors = grid.measured(results)
    return np.where(grid.patterns != "AAA", errors[grid.widest] / errors, _NO_GAIN)


def _time_gains(results: Results, grid: Architectures) -> Array:
    """The paper's quick network is also far more accurate. Among networks that all stall, any small one saves time."""
    seconds = grid.measured(results, "seconds")
    is_better = _error_gains(results, grid) >= 1 / _NEARLY
    return np.where(is_better, 1 - seconds / seconds[grid.widest], _NO_GAIN)


def _up_to(results: Results, gains: Mapping[str, Array], stated: float, words: str, form: str) -> Finding:
    """Two repeated networks can show a gain of "up to" so much, whatever the others do.

    To deny it takes two repeated grids: the one with our largest gain, and traffic's, which has the paper's.
    """
    most = {dataset: each.max() for dataset, each in gains.items()}
    largest = max(most, key=lambda dataset: most[dataset])
    shown = max(_most_if_repeated(results, THREE[dataset], each) for dataset, each in gains.items())
    evidence = f"{words} {listed(most, form)}."
    if _NO_GAIN < shown < most[largest]:
        evidence += f" Among networks with {_LEAST_REPEATS} repeats or more, the most is {shown:{form}}."
    if shown >= _NEARLY * stated:
        return Standing.HOLDS, evidence
    return _if_repeated(results, [THREE[largest], THREE["traffic"]], Standing.FAILS, evidence)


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
    Claim("Against the widest AAA, unequal widths lower the MSE up to 19.39 times.", _headline_error),
    Claim("Against the widest AAA, unequal widths save up to 62.97% of the time.", _headline_time),
]
