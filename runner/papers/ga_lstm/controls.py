"""Our own questions: do the grids rank as published, do the networks forecast at all, and does the search help?"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

import numpy as np
from scipy.stats import binomtest

from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND
from tsrepro.runner.papers.ga_lstm.claims import CLEAR, STRONG, listed
from tsrepro.runner.papers.ga_lstm.design import (
    SEARCHED,
    THREE,
    TWO,
    Architectures,
    baseline,
    best_fitness,
    correlation,
    search,
    variation,
)
from tsrepro.runner.papers.ga_lstm.limits import if_timed_alike, if_trained_enough
from tsrepro.runner.report.claim_verdicts import PUBLISHED
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing, holds_if, mostly
from tsrepro.runner.storage.records import IncompleteError, Partial

_CONSTANT = 0.01  # forecasts that vary by at most this share of what the series does count as a constant


def _ranks_agree(metric: str, results: Results) -> Finding:
    if results.reading == PUBLISHED:
        raise IncompleteError("results other than the published ones")

    def agreement(grid: Architectures) -> float:
        return correlation(grid.published(metric), grid.measured(results, metric))

    two = {dataset: agreement(grid) for dataset, grid in TWO.items()}
    three = {dataset: agreement(grid) for dataset, grid in THREE.items()}
    agreeing = [rho >= CLEAR for rho in (*two.values(), *three.values())]
    return mostly(sum(agreeing), len(agreeing)), f"Two layers: {listed(two)}. Three: {listed(three)}."


def _forecasts_vary(results: Results) -> Finding:
    varying = {}
    for dataset, grid in TWO.items():
        varying[dataset] = sum(variation(results.need(key)) > _CONSTANT for key in grid.keys)
    return mostly(sum(varying.values()), len(grid.keys) * len(TWO)), (
        f"Of {len(grid.keys)}, those whose forecasts vary by over 1% of what the series does: {listed(varying, 'd')}."
    )


def _over_last_value(results: Results) -> dict[str, float]:
    """For each dataset, the MSE of the network that validates best over the last value's. In sample, the best fit's."""
    ratios = {}
    for dataset, grid in TWO.items():
        networks = [results.need(key).metrics for key in grid.keys]
        chosen = min(networks, key=lambda metrics: metrics.get("validation_mse", metrics["mse"]))
        ratios[dataset] = chosen["mse"] / results.need(baseline(dataset, "naive")).metrics["mse"]
    return ratios


def _where(results: Results) -> str:
    return "Out of sample" if results.reading == SOUND else "In sample"


def _wins(ratios: Mapping[str, float]) -> int:
    return sum(ratio < 1 for ratio in ratios.values())


def _beats_last_value(results: Results) -> Finding:
    ratios = _over_last_value(results)
    evidence = f"{_where(results)}, its MSE over the last value's is {listed(ratios, '.3g')}."
    return mostly(_wins(ratios), len(ratios)), evidence


def _search_beats_random(results: Results) -> Finding:
    searches = [results.need(search(dataset)) for dataset in SEARCHED]
    found = np.hstack([best_fitness(each) for each in searches])
    at_random = np.hstack([Partial(each.per_repeat)["random_validation_mse"] for each in searches])
    ratios = found / at_random
    differ = ~np.isclose(ratios, 1)  # both often find the same network
    wins = int(np.sum(differ & (ratios < 1)))
    losses = int(np.sum(differ & (ratios > 1)))
    p = binomtest(wins, wins + losses).pvalue if wins + losses else 1
    standing = holds_if(wins > losses) if p < 0.05 else Standing.UNDECIDED
    return standing, (
        f"Of {len(ratios)} searches it wins {wins} and loses {losses} (sign test, p = {p:.2f}). "
        f"Its validation MSE is {ratios.mean():.3f} times that of random search."
    )


def baseline_of(cell: Cell) -> str:
    """The paper compares its networks only with each other, so all of them are baselines."""
    return "the LSTMs" if cell.keys["metric"] == "mse" else ""


def _datasets_favouring_width(results: Results) -> int:
    """The number of datasets on which the MSE of the two-layer networks falls strongly with their last width."""
    return sum(correlation(grid.last_widths, grid.measured(results)) <= -STRONG for grid in TWO.values())


def finding(readings: Mapping[str, Results]) -> str:
    results = readings[RECONSTRUCTED]
    constant = sum(all(variation(results.need(key)) <= _CONSTANT for key in grid.keys) for grid in TWO.values())
    sentences = (
        "We scored each network on its own training rows, as the paper appears to. "
        f"The error then falls strongly with the last width on {_datasets_favouring_width(results)} of {len(TWO)} "
        f"datasets, though on {constant} of them a wider layer only forecasts a better constant."
    )
    if SOUND in readings:
        with suppress(IncompleteError):
            strong = _datasets_favouring_width(readings[SOUND])
            sentences += f" On unseen rows, the error falls strongly with that width on {strong} of the {len(TWO)}."
    return sentences


_RULES: dict[str, Callable[[Results], Finding]] = {
    "The networks rank by MSE as published.": partial(_ranks_agree, "mse"),
    "The networks rank by time as published.": if_timed_alike(partial(_ranks_agree, "seconds")),
    "The two-layer networks forecast more than a constant.": _forecasts_vary,
    # Networks that win while they are still improving have won all the same.
    "The best of them beats the last value.": if_trained_enough(_beats_last_value, doubted=[Standing.FAILS]),
    "The genetic search beats random search with as many trainings.": _search_beats_random,
}
CONTROLS = [Claim(statement, rule, control=True) for statement, rule in _RULES.items()]
