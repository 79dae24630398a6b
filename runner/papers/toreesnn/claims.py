"""The paper's claims, and our controls."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from scipy.stats import rankdata

from tsrepro.metrics.significance import friedman, holm
from tsrepro.runner.papers.toreesnn.design import METHODS, OWN_PAST, SERIES, fold_errors, key_for, mse_of, residuals
from tsrepro.runner.papers.toreesnn.printed import printed_errors, ranked_on
from tsrepro.runner.papers.toreesnn.tables import gain, p_of_gain
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, always, holds_if, mostly
from tsrepro.runner.storage.result import Result

# Var(1.5 u(t-9) u(t)) given u(t-9), for u uniform on [0, 0.5]: 1.5² × E[u²] × Var(u).
_NARMA_FLOOR = 1.5**2 / 12 / 48
_LEADERS = ["TOREESNN", "REESNN", "Canonical ESN"]  # in the paper's order; Table 10 ranks only these on every series


def _pair(results: Results, series: str) -> tuple[Result, Result]:
    """Before and after the correction."""
    return results.need(key_for(series, "REESNN")), results.need(key_for(series, "TOREESNN"))


def _leads(
    rivals_on: Callable[[str], Iterable[str]], rule: Callable[[int, int], Standing], results: Results
) -> Finding:
    losses = []
    for series in SERIES:
        rivals = {method: mse_of(results, series, method) for method in rivals_on(series) if method != "TOREESNN"}
        best = min(rivals, key=lambda method: rivals[method])
        ratio = mse_of(results, series, "TOREESNN") / rivals[best]
        if ratio >= 1:
            losses.append(f" {series}: {ratio:.3g} times that of {best}.")
    wins = len(SERIES) - len(losses)
    return rule(wins, len(SERIES)), f"Lowest MSE on {wins} of {len(SERIES)} series.{''.join(losses)}"


def _beats(rival: str, results: Results) -> Finding:
    return _leads(lambda _: [rival], mostly, results)


def _always_gains(results: Results) -> Finding:
    gains = {series: gain(*_pair(results, series)) for series in SERIES}
    improved = sum(percent > 0 for percent in gains.values())
    listed = ", ".join(f"{percent:.1f}% ({series})" for series, percent in gains.items())
    return always(improved, len(gains)), f"It lowers the MSE by {listed}."


def _gains_significantly(results: Results) -> Finding:
    pairs = {series: _pair(results, series) for series in SERIES}
    p_values = holm([p_of_gain(*pair) for pair in pairs.values()])
    significant = [series for series, p in zip(pairs, p_values, strict=True) if p < 0.05]
    better = [series for series in significant if gain(*pairs[series]) > 0]
    worse = [series for series in significant if series not in better]
    return mostly(len(better), len(SERIES)), (
        f"Significantly better on {', '.join(better) or 'none'}, and worse on {', '.join(worse) or 'none'} "
        "(Diebold-Mariano, Holm, p < 0.05)."
    )


def _large_on_mackey_glass(results: Results) -> Finding:
    """The paper gives no measure, so either of two will do."""
    large = 0
    found = []
    for series in ("MG17", "MG30"):
        before, after = _pair(results, series)
        percent = gain(before, after)
        deviations = (before.metrics["mse"] - after.metrics["mse"]) / fold_errors(before).std(ddof=1)
        if percent >= 25 or deviations >= 1:
            large += 1
        found.append(f"{percent:.1f}% or {deviations:.2f} deviations between folds ({series})")
    return always(large, len(found)), f"The gain is {' and '.join(found)}. We call 25% or one deviation large."


def _order(results: Results) -> Finding:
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
    return holds_if(in_order), f"Mean ranks, among the methods that the paper ranks on each series: {listed}."


def _friedman_confirms(results: Results) -> Finding:
    errors = [[mse_of(results, series, method) for method in _LEADERS] for series in SERIES]
    statistic, p = friedman(errors)
    ranks = rankdata(errors, axis=1).mean(axis=0)
    listed = ", ".join(f"{method} {rank:.1f}" for method, rank in zip(_LEADERS, ranks, strict=True))
    return holds_if(p < 0.05 and ranks[0] < ranks[1:].min()), (
        f"χ² = {statistic:.1f}, p = {p:.2g}, for the methods that the paper ranks on every series: {listed}."
    )


def _narma_errors_are_small(results: Results) -> Finding:
    within = np.abs(residuals(results.need(key_for("NARMA", "TOREESNN")))) <= 0.02
    return mostly(within.sum(), len(within)), f"{within.mean():.0%} of them do."


def _narma_is_within_reach(results: Results) -> Finding:
    """The paper's errors are those of the series on [0, 1], and this job's are in the series' own unit."""
    result = results.need(OWN_PAST)
    data = result.provenance["data"]
    squared_range = (data["maximum"] - data["minimum"]) ** 2
    floor = _NARMA_FLOOR / squared_range
    printed = printed_errors("NARMA")["TOREESNN"]
    return holds_if(printed >= floor), (
        f"The newest random input alone leaves an MSE of {floor:.1e}, {floor / printed:.0f} times the published one. "
        f"Least-squares AR gets {result.metrics['mse'] / squared_range:.1e}."
    )


def against_baselines(results: Results) -> str:
    def wins(baseline: str) -> int:
        return sum(mse_of(results, series, "TOREESNN") < mse_of(results, series, baseline) for series in SERIES)

    return (
        f"TOREESNN beats the last value on {wins('Last value')} of {len(SERIES)} series, and least-squares AR on "
        f"{wins('Least-squares AR')} where Mackey-Glass and Lorenz are sampled finely."
    )


CLAIMS = [
    Claim("TOREESNN has the lowest MSE of the methods in each table.", partial(_leads, printed_errors, always)),
    Claim("The correction lowers the MSE on every series.", _always_gains),
    Claim("Its effect on Mackey-Glass is large.", _large_on_mackey_glass),
    Claim("The order is TOREESNN, REESNN, the canonical ESN, then LSTM and ESN-LARS.", _order),
    Claim("Friedman's test confirms TOREESNN's advantage.", _friedman_confirms),
    Claim("The test errors on NARMA lie within about ±0.02.", _narma_errors_are_small),
    Claim("The correction helps significantly.", _gains_significantly, control=True),
    Claim("TOREESNN beats the last value.", partial(_beats, "Last value"), control=True),
    Claim("TOREESNN beats least-squares AR.", partial(_beats, "Least-squares AR"), control=True),
    Claim("TOREESNN beats the canonical ESN.", partial(_beats, "Canonical ESN"), control=True),
    Claim(
        "It leads when all rivals and AR run on the same data.",
        partial(_leads, lambda _: METHODS, mostly),
        control=True,
    ),
    Claim("The published NARMA error can be reached from the series' own past.", _narma_is_within_reach, control=True),
]
