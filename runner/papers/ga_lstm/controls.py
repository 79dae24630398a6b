"""Our own questions: do the grids rank as published, do the networks forecast at all, and does the search help?"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from scipy.stats import binomtest

from tsrepro.runner.papers.ga_lstm.claims import CLEAR, last_width_decides, listed
from tsrepro.runner.papers.ga_lstm.design import (
    DATASETS,
    SEARCHED,
    STANDARDISED,
    THREE,
    TWO,
    Architectures,
    baseline,
    correlation,
    search,
    variation,
)
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.rulings import PUBLISHED
from tsrepro.runner.report.verdicts import Standing, always, holds_if, mostly
from tsrepro.runner.storage.records import IncompleteError

Grids = Sequence[Mapping[str, Architectures]]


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
    for dataset in DATASETS:
        keys = TWO[dataset].keys + THREE[dataset].keys
        varying[dataset] = sum(variation(results.need(key)) > 0.01 for key in keys)
    return mostly(sum(varying.values()), len(keys) * len(DATASETS)), (
        f"Of {len(keys)}, those whose forecasts vary by over 1% of what the series does: {listed(varying, 'd')}."
    )


def _over_last_value(grids: Grids, results: Results) -> dict[str, float]:
    """For each dataset, the test MSE of the network that validates best, over that of the last value."""
    ratios = {}
    for dataset in DATASETS:
        networks = [results.need(key) for by_dataset in grids for key in by_dataset[dataset].keys]
        chosen = min(networks, key=lambda network: network.metrics["validation_mse"])
        ratios[dataset] = chosen.metrics["mse"] / results.need(baseline(dataset, "naive")).metrics["mse"]
    return ratios


def _wins(ratios: Mapping[str, float]) -> int:
    return sum(ratio < 1 for ratio in ratios.values())


def _beats_last_value(grids: Grids, results: Results) -> Finding:
    ratios = _over_last_value(grids, results)
    return mostly(_wins(ratios), len(ratios)), f"Its test MSE over the last value's: {listed(ratios, '.3g')}."


def _search_beats_random(results: Results) -> Finding:
    searches = [results.need(search(dataset)).per_repeat for dataset in SEARCHED]
    ratios = np.hstack([each["validation_mse"] / each["random_validation_mse"] for each in searches])
    wins = int(np.sum(ratios < 1))
    losses = int(np.sum(ratios > 1))
    p = binomtest(wins, wins + losses).pvalue if wins + losses else 1
    standing = holds_if(wins > losses) if p < 0.05 else Standing.UNDECIDED
    return standing, (
        f"Of {len(ratios)} searches it wins {wins} and loses {losses} (sign test, p = {p:.2f}). "
        f"Its validation MSE is {ratios.mean():.3f} times that of random search."
    )


def _search_finds_the_grids_best(results: Results) -> Finding:
    ratios = {}
    for dataset in SEARCHED:
        found = results.need(search(dataset))
        keys = TWO[dataset].keys + THREE[dataset].keys
        # At the search's own budget, so that both had the same epochs.
        lowest = min(results.need(key, found.budget).metrics["validation_mse"] for key in keys)
        ratios[dataset] = found.metrics["validation_mse"] / lowest
    close = sum(ratio <= 1.25 for ratio in ratios.values())
    return always(close, len(ratios)), f"Its validation MSE over the lowest of the {len(keys)}: {listed(ratios)}."


def against_baselines(results: Results) -> str:
    raw = _wins(_over_last_value([TWO, THREE], results))
    standardised = _wins(_over_last_value([STANDARDISED], results))
    return (
        f"The chosen network beats the last value on {raw} of {len(DATASETS)} datasets, "
        f"and on {standardised} once standardised."
    )


_RULES: dict[str, Callable[[Results], Finding]] = {
    "The networks rank by MSE as published.": partial(_ranks_agree, "mse"),
    "The networks rank by time as published.": partial(_ranks_agree, "seconds"),
    "The networks forecast more than a constant.": _forecasts_vary,
    "The last width still sets the MSE on standardised data.": partial(last_width_decides, grids=STANDARDISED),
    "The network that validates best beats the last value.": partial(_beats_last_value, [TWO, THREE]),
    "On standardised data it beats the last value.": partial(_beats_last_value, [STANDARDISED]),
    "The genetic search beats random search with as many trainings.": _search_beats_random,
    "The genetic search comes within 25% of the grids' best.": _search_finds_the_grids_best,
}
CONTROLS = [Claim(statement, rule, control=True) for statement, rule in _RULES.items()]
