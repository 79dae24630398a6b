"""The paper's claims, and our controls."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from scipy.stats import rankdata

from tsrepro.metrics.significance import friedman, holm
from tsrepro.runner.papers.toreesnn.design import DRIVEN, METHODS, RANKED, SERIES, fold_errors, residuals, result_of
from tsrepro.runner.papers.toreesnn.tables import gain, p_of_gain
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.report.verdicts import Standing, always, holds_if, mostly
from tsrepro.runner.storage.result import Result

# Var(1.5 u(t-9) u(t)) given u(t-9), for u uniform on [0, 0.5]: 1.5² × E[u²] × Var(u).
_NARMA_FLOOR = 1.5**2 / 12 / 48


def _mse(results: Results, dataset: str, method: str) -> float:
    return result_of(results, dataset, method).metrics["mse"]


def _pair(results: Results, dataset: str) -> tuple[Result, Result]:
    return result_of(results, dataset, "REESNN"), result_of(results, dataset, "TOREESNN")


def _printed_beside(dataset: str) -> list[str]:
    rows = published_rows("toreesnn", 3 + list(SERIES).index(dataset))
    return [row["method"] for row in rows if row["method"] in METHODS]


def _leads(
    rivals_on: Callable[[str], Iterable[str]], rule: Callable[[int, int], Standing], results: Results
) -> Finding:
    losses = []
    for dataset in SERIES:
        best = min(rivals_on(dataset), key=partial(_mse, results, dataset))
        if (ratio := _mse(results, dataset, "TOREESNN") / _mse(results, dataset, best)) > 1:
            losses.append(f"{dataset}: {ratio:.3g} times that of {best}")
    wins = len(SERIES) - len(losses)
    return rule(wins, len(SERIES)), " ".join([f"Lowest MSE on {wins} of 5 series.", *(f"{each}." for each in losses)])


def _always_gains(results: Results) -> Finding:
    gains = {dataset: gain(*_pair(results, dataset)) for dataset in SERIES}
    listed = ", ".join(f"{percent:.1f}% ({dataset})" for dataset, percent in gains.items())
    return always(sum(percent > 0 for percent in gains.values()), len(gains)), f"It lowers the MSE by {listed}."


def _gains_significantly(results: Results) -> Finding:
    pairs = {dataset: _pair(results, dataset) for dataset in SERIES}
    corrected = holm([p_of_gain(*pair) for pair in pairs.values()])
    signs = {name: np.sign(gain(*pair)) * (p < 0.05) for (name, pair), p in zip(pairs.items(), corrected, strict=True)}
    better, worse = ([name for name, each in signs.items() if each == sign] for sign in (1, -1))
    return mostly(len(better), len(SERIES)), (
        f"Significantly better on {', '.join(better) or 'none'}, and worse on {', '.join(worse) or 'none'} "
        "(Diebold-Mariano, Holm, p < 0.05)."
    )


def _large_on_mackey_glass(results: Results) -> Finding:
    sizes = [
        (before.metrics["mse"] - after.metrics["mse"]) / fold_errors(before).std(ddof=1)
        for before, after in (_pair(results, dataset) for dataset in ("MG17", "MG30"))
    ]
    return always(sum(size > 1 for size in sizes), 2), (
        f"The gain is {sizes[0]:.2f} (MG17) and {sizes[1]:.2f} (MG30) deviations between folds; we call above 1 large."
    )


def _ranked(results: Results) -> tuple[list[list[float]], dict[str, float]]:
    errors = [[_mse(results, dataset, method) for method in RANKED] for dataset in SERIES]
    ranks = rankdata(errors, axis=1).mean(axis=0)
    return errors, dict(sorted(zip(RANKED, ranks, strict=True), key=lambda each: each[1]))


def _order(results: Results) -> Finding:
    _, ranks = _ranked(results)
    listed = ", ".join(f"{method} {rank:.1f}" for method, rank in ranks.items())
    return holds_if(list(ranks)[:3] == ["TOREESNN", "REESNN", "Canonical ESN"]), f"Mean ranks: {listed}."


def _friedman_confirms(results: Results) -> Finding:
    errors, ranks = _ranked(results)
    (statistic, p), leader = friedman(errors), next(iter(ranks))
    return holds_if(p < 0.05 and leader == "TOREESNN"), f"χ² = {statistic:.1f}, p = {p:.2g}; {leader} ranks first."


def _narma_errors_are_small(results: Results) -> Finding:
    plain, driven = (np.abs(residuals(result_of(results, name, "TOREESNN"))) <= 0.02 for name in ("NARMA", DRIVEN))
    evidence = f"{plain.mean():.0%} of them are; {driven.mean():.0%} given the driving input."
    return mostly(plain.sum(), len(plain)), evidence


def _narma_is_within_reach(results: Results) -> Finding:
    result = result_of(results, "NARMA", "TOREESNN")
    floor = _NARMA_FLOOR / (result.provenance["data"]["maximum"] - result.provenance["data"]["minimum"]) ** 2
    printed = next(float(row["value"]) for row in published_rows("toreesnn", 5) if row["method"] == "TOREESNN")
    return holds_if(printed >= floor), (
        f"The newest random input alone leaves an MSE of {floor:.1e}, {floor / printed:.0f} times the published one. "
        f"We measure {result.metrics['mse']:.1e}, and {_mse(results, DRIVEN, 'TOREESNN'):.1e} given that input."
    )


def against_baselines(results: Results) -> str:
    last, ar = (
        sum(_mse(results, dataset, "TOREESNN") <= _mse(results, dataset, baseline) for dataset in SERIES)
        for baseline in ("Last value", "Least-squares AR")
    )
    return f"TOREESNN beats the last value on {last} of {len(SERIES)} series, and least-squares AR on {ar}."


CLAIMS = [
    Claim(
        "TOREESNN has the lowest MSE of the methods in each table (here all on the same folds).",
        partial(_leads, _printed_beside, always),
    ),
    Claim("The correction lowers the MSE on every series.", _always_gains),
    Claim("Its effect on Mackey-Glass is large.", _large_on_mackey_glass),
    Claim("The order is TOREESNN, REESNN, the canonical ESN, then LSTM and ESN-LARS.", _order),
    Claim("Friedman's test confirms TOREESNN's advantage.", _friedman_confirms),
    Claim("The test errors on NARMA lie within about ±0.02.", _narma_errors_are_small),
    Claim("The correction helps significantly.", _gains_significantly, control=True),
    Claim("TOREESNN beats the last value.", partial(_leads, lambda _: ["Last value"], mostly), control=True),
    Claim("TOREESNN beats least-squares AR.", partial(_leads, lambda _: ["Least-squares AR"], mostly), control=True),
    Claim(
        "It leads when all rivals and AR run on the same data.",
        partial(_leads, lambda _: METHODS, mostly),
        control=True,
    ),
    Claim("The published NARMA error can be reached from the series' own past.", _narma_is_within_reach, control=True),
]
