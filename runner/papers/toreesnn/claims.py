"""The paper's claims, and our controls: questions that it did not ask."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import combinations, product

import numpy as np
from scipy.stats import rankdata

from tsrepro.metrics.significance import friedman, half_width, holm
from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND
from tsrepro.runner.papers.toreesnn import spread
from tsrepro.runner.papers.toreesnn.contests import clear_losses, once_trained, standing_of, still_improving
from tsrepro.runner.papers.toreesnn.design import METHODS, OWN_PAST, SERIES, fold_errors, key_for, mse_of, residuals
from tsrepro.runner.papers.toreesnn.printed import printed_errors, ranked_on
from tsrepro.runner.papers.toreesnn.tables import gain, p_of_gain
from tsrepro.runner.report.claim_verdicts import PUBLISHED
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import holds_if, mostly
from tsrepro.runner.storage.result import Result

# Var(1.5 u(t-9) u(t)) given u(t-9), for u uniform on [0, 0.5]: 1.5² × E[u²] × Var(u).
_NARMA_FLOOR = 1.5**2 / 12 / 48
_MOST_SERIES = 4  # of the five series, for a claim about series in general
_LEADERS = ["TOREESNN", "REESNN", "Canonical ESN"]  # in the paper's order; Table 10 ranks only these on every series


def _pair(results: Results, series: str) -> tuple[Result, Result]:
    """The results before and after the correction."""
    return results.need(key_for(series, "REESNN")), results.need(key_for(series, "TOREESNN"))


def _leads(rivals_on: Callable[[str], Iterable[str]], least_wins: int, results: Results) -> Finding:
    """The claim holds if TOREESNN leads on `least_wins` series, and fails if it clearly trails on too many."""
    losses = []
    pairings = []
    for series in SERIES:
        rivals = {method: mse_of(results, series, method) for method in rivals_on(series) if method != "TOREESNN"}
        pairings += [(series, "TOREESNN", rival) for rival in rivals]
        best = min(rivals, key=lambda method: rivals[method])
        ratio = mse_of(results, series, "TOREESNN") / rivals[best]
        if ratio >= 1:
            losses.append(f" {series}: {ratio:.3g} times that of {best}.")
    wins = len(SERIES) - len(losses)
    lost = len(clear_losses(results, pairings))
    return standing_of(wins >= least_wins, len(SERIES) - lost < least_wins), (
        f"Lowest MSE on {wins} of {len(SERIES)} series, and clearly not on {lost}.{''.join(losses)}"
    )


def _leads_its_tables(results: Results) -> Finding:
    standing, evidence = _leads(printed_errors, len(SERIES), results)
    if results.reading == PUBLISHED:
        return standing, evidence
    wins = 0
    for series in SERIES:
        quoted = [mse for method, mse in printed_errors(series).items() if method not in ("REESNN", "TOREESNN")]
        wins += mse_of(results, series, "TOREESNN") < min(quoted)
    return standing, f"{evidence} Against the quoted errors, which the paper compares with, it is lowest on {wins}."


def _beats(rival: str, results: Results) -> Finding:
    return _leads(lambda _: [rival], _MOST_SERIES, results)


def _always_gains(results: Results) -> Finding:
    gains = {series: gain(*_pair(results, series)) for series in SERIES}
    lost = clear_losses(results, [(series, "TOREESNN", "REESNN") for series in SERIES])
    listed = ", ".join(f"{percent:.1f}% ({series})" for series, percent in gains.items())
    return standing_of(min(gains.values()) > 0, lost), f"It lowers the MSE by {listed}."


def _gains_significantly(results: Results) -> Finding:
    pairs = {series: _pair(results, series) for series in SERIES}
    p_values = holm([p_of_gain(*pair) for pair in pairs.values()])
    significant = [series for series, p in zip(pairs, p_values, strict=True) if p < 0.05]
    better = [series for series in significant if gain(*pairs[series]) > 0]
    worse = [series for series in significant if series not in better]
    return standing_of(len(better) >= _MOST_SERIES, len(SERIES) - len(worse) < _MOST_SERIES), (
        f"Significantly better on {', '.join(better) or 'none'}, and worse on {', '.join(worse) or 'none'} "
        "(Diebold-Mariano, Holm, p < 0.05)."
    )


def _large_on_mackey_glass(results: Results) -> Finding:
    """Test that the correction saves 25% of the MSE, or one deviation between folds, on both Mackey-Glass series.

    The paper does not define "large", so either will do. Our runs fail only if the folds' interval excludes both.
    """
    large = []
    small = []
    found = []
    for series in ("MG17", "MG30"):
        before, after = _pair(results, series)
        deviation = fold_errors(before).std(ddof=1)
        needed = min(0.25 * before.metrics["mse"], deviation)
        saved = before.metrics["mse"] - after.metrics["mse"]
        reach = 0 if results.reading == PUBLISHED else half_width(fold_errors(before) - fold_errors(after))
        large.append(saved >= needed)
        small.append(saved + reach < needed)
        found.append(f"{gain(before, after):.1f}% or {saved / deviation:.2f} deviations between folds ({series})")
    return standing_of(all(large), any(small)), (
        f"The gain is {' and '.join(found)}. We call 25% or one deviation large."
    )


def _is_reversed(results: Results, method: str, rival: str) -> bool:
    """Whether `rival` is clearly ahead of `method` on more than half the series on which the paper ranks both."""
    pairings = [(series, method, rival) for series in SERIES if {method, rival} <= set(ranked_on(series))]
    return len(clear_losses(results, pairings)) > len(pairings) / 2


def _order(results: Results) -> Finding:
    """Test the claim that by mean rank TOREESNN comes first, then REESNN, the canonical ESN, and LSTM and ESN-LARS."""
    ranks = defaultdict(list)
    for series in SERIES:
        methods = ranked_on(series)
        errors = [mse_of(results, series, method) for method in methods]
        for method, rank in zip(methods, rankdata(errors), strict=True):
            ranks[method].append(rank)
    means = {method: float(np.mean(each)) for method, each in ranks.items()}
    first, second, third = (means[method] for method in _LEADERS)
    in_order = first < second < third < min(means["LSTM"], means["ESN-LARS"])
    listed = ", ".join(f"{method} {means[method]:.1f}" for method in sorted(means, key=lambda method: means[method]))
    claimed = [*combinations(_LEADERS, 2), *product(_LEADERS, ["LSTM", "ESN-LARS"])]
    is_reversed = any(_is_reversed(results, *pair) for pair in claimed)
    return standing_of(
        in_order, is_reversed
    ), f"Mean ranks, among the methods that the paper ranks on each series: {listed}."


def _friedman_confirms(results: Results) -> Finding:
    errors = [[mse_of(results, series, method) for method in _LEADERS] for series in SERIES]
    statistic, p = friedman(errors)
    ranks = rankdata(errors, axis=1).mean(axis=0)
    listed = ", ".join(f"{method} {rank:.1f}" for method, rank in zip(_LEADERS, ranks, strict=True))
    is_behind = any(_is_reversed(results, "TOREESNN", rival) for rival in _LEADERS[1:])
    return standing_of(p < 0.05 and ranks[0] < ranks[1:].min(), is_behind), (
        f"χ² = {statistic:.1f}, p = {p:.2g}, for the methods that the paper ranks on every series: {listed}."
    )


def _narma_errors_are_small(results: Results) -> Finding:
    within = np.abs(residuals(results.need(key_for("NARMA", "TOREESNN")))) <= 0.02
    return mostly(within.sum(), len(within)), f"{within.mean():.0%} of them do."


def _narma_is_within_reach(results: Results) -> Finding:
    """Test that the published NARMA error is not below the least that a forecast from the series' past can have.

    The paper's errors are of the series scaled to [0, 1]. Ours are in the series' own unit, and so are rescaled.
    """
    result = results.need(OWN_PAST)
    data = result.provenance["data"]
    squared_range = (data["maximum"] - data["minimum"]) ** 2
    floor = _NARMA_FLOOR / squared_range
    printed = printed_errors("NARMA")["TOREESNN"]
    return holds_if(printed >= floor), (
        f"The newest random input alone leaves an MSE of {floor:.1e}, {floor / printed:.0f} times the published one. "
        f"Least-squares AR gets {result.metrics['mse'] / squared_range:.1e}."
    )


def finding(readings: Mapping[str, Results]) -> str:
    sound = readings[SOUND]

    def wins(method: str, rival: str) -> int:
        return sum(mse_of(sound, series, method) < mse_of(sound, series, rival) for series in SERIES)

    sentences = (
        f"No settings that we tried bring more than {spread.most_series_fitted(readings[RECONSTRUCTED])} of the 5 "
        "series within a factor of 2 above or below the published error. "
        f"In our own test the correction helps on {wins('TOREESNN', 'REESNN')} of the 5, and an echo state network "
        f"beats the method on {wins('Canonical ESN', 'TOREESNN')}."
    )
    if still_improving(sound.by_key):
        sentences += " That test is undecided, since the method was still improving when its training ended."
    return sentences


def baseline_of(cell: Cell) -> str:
    """The baseline that a cell belongs to: REESNN, which the paper ran, or the rivals that it quotes. Else ""."""
    if cell.quoted:
        return "the quoted rivals"
    return "REESNN" if cell.keys.get("method") == "REESNN" and not cell.derived else ""


def _claim(statement: str, rule: Callable[[Results], Finding], control: bool = False) -> Claim:
    """A claim that longer training could reverse. A sound reading decides it only once training has converged."""
    return Claim(statement, partial(once_trained, rule), control)


CLAIMS = [
    _claim("TOREESNN has the lowest MSE of the methods in each table.", _leads_its_tables),
    _claim("The correction lowers the MSE on every series.", _always_gains),
    _claim("The correction's effect on Mackey-Glass is large.", _large_on_mackey_glass),
    _claim("The order is TOREESNN, REESNN, the canonical ESN, then LSTM and ESN-LARS.", _order),
    _claim("Friedman's test confirms TOREESNN's advantage.", _friedman_confirms),
    _claim("The test errors on NARMA lie within about ±0.02.", _narma_errors_are_small),
    _claim("The correction helps significantly.", _gains_significantly, control=True),
    Claim("TOREESNN beats the last value.", partial(_beats, "Last value"), control=True),
    _claim("TOREESNN beats least-squares AR.", partial(_beats, "Least-squares AR"), control=True),
    _claim("TOREESNN beats the canonical ESN.", partial(_beats, "Canonical ESN"), control=True),
    _claim(
        "TOREESNN leads when all rivals and AR run on the same data.",
        partial(_leads, lambda _: METHODS, _MOST_SERIES),
        control=True,
    ),
    Claim("The published NARMA error can be reached from the series' own past.", _narma_is_within_reach, control=True),
]
