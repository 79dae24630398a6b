"""The paper's claims, by rank since sizes cannot be compared, and our controls. Lists follow the datasets' order."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np
from scipy.stats import binomtest, spearmanr

from tsrepro.data.series import Array
from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.papers.ga_lstm.design import DATASETS, SEARCHED, Architectures, baseline
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, always, holds_if, mostly
from tsrepro.runner.storage.result import Result

_STRONG, _CLEAR = 0.7, 0.5  # sizes of a rank correlation; among 16 networks, 0.5 has p = 0.05
_TWO, _THREE, _STANDARDISED = (
    [Architectures(dataset, *kind) for dataset in DATASETS] for kind in ((2,), (3,), (2, True))
)


def _rho(first: Array, second: Array) -> float:
    return float(spearmanr(first, second).statistic)


def _listed(values: Iterable[float], form: str = ".2f") -> str:
    return ", ".join(f"{value:{form}} ({name})" for value, name in zip(values, DATASETS.values(), strict=True))


def _by_last_width(results: Results, grids: list[Architectures]) -> Array:
    return np.array([_rho(grid.widths[:, -1], grid.measured(results)) for grid in grids])


def _last_width_decides(grids: list[Architectures], results: Results) -> Finding:
    rhos = _by_last_width(results, grids)
    return mostly(int(np.sum(rhos <= -_STRONG)), 4), f"Last width and MSE correlate by {_listed(rhos)}."


def _ratio_helps(results: Results) -> Finding:
    errors, times = (
        np.array([_rho(grid.patterns.astype(float), grid.measured(results, metric)) for grid in _TWO])
        for metric in ("mse", "seconds")
    )
    return mostly(int(np.sum(np.maximum(errors, times) <= -_CLEAR)), 4), (
        f"It correlates with the MSE by {_listed(errors)}, and with the time by {_listed(times)}."
    )


def _less_with_three(results: Results) -> Finding:
    two, three = _by_last_width(results, _TWO), _by_last_width(results, _THREE)
    weaker = int(np.sum(three > two))
    return mostly(weaker, 4), f"The correlation is weaker on {weaker} of 4: {_listed(three)}."


def _winner(results: Results, grid: Architectures) -> tuple[str, str]:
    best = grid.measured(results).argmin()
    return grid.patterns[best], grid.names[best]


def _best_patterns(results: Results) -> Finding:
    winners = [_winner(results, grid) for grid in _THREE]
    listed = ", ".join(f"{pattern} {name}" for pattern, name in winners)
    return mostly(sum(pattern in ("AAB", "ABC", "BAC") for pattern, _ in winners), 4), f"The winners are {listed}."


def _uniform_is_slowest(results: Results) -> Finding:
    slowest = [
        grid.patterns[np.where(grid.widths[:, -1] == last, grid.measured(results, "seconds"), 0).argmax()] == "AAA"
        for grid in _THREE
        for last in np.unique(grid.widths)[1:]
    ]
    return always(sum(slowest), 12), f"In {sum(slowest)} of the 12 groups that share a last width."


def _abc_on_electricity(results: Results) -> Finding:
    pattern, name = _winner(results, _THREE[0])
    return holds_if(pattern == "ABC"), f"The lowest MSE is that of {pattern} {name}."


def _widest_over_best(results: Results, grid: Architectures) -> float:
    errors = grid.measured(results)
    return errors[grid.widths.sum(axis=1).argmax()] / errors.min()


def _widest_on_sp500(results: Results) -> Finding:
    ratio = _widest_over_best(results, _THREE[1])
    return holds_if(ratio >= 0.75 * 1.91), f"It is {ratio:.2f} times the best."


def _leaders_on_traffic(results: Results) -> Finding:
    errors, patterns = _THREE[2].measured(results), _THREE[2].patterns
    medians = sorted((np.median(errors[patterns == each]), each) for each in set(patterns))
    listed = ", ".join(f"{pattern} {median:.0f}" for median, pattern in medians)
    return holds_if({pattern for _, pattern in medians[:2]} == {"ABC", "BAC"}), f"Median MSEs: {listed}."


def _narrow_middle(results: Results) -> Finding:
    widths, errors = _THREE[3].widths, _THREE[3].measured(results)
    rhos = [_rho(widths[group, 1], errors[group]) for group in (widths[:, 2] == 64, widths[:, 2] == 128)]
    return mostly(sum(rho >= _CLEAR for rho in rhos), 2), (
        f"Middle width and MSE correlate by {rhos[0]:.2f} at a last width of 64, and by {rhos[1]:.2f} at 128."
    )


def _headline_error(results: Results) -> Finding:
    ratios = [_widest_over_best(results, grid) for grid in _THREE]
    return holds_if(max(ratios) >= 0.75 * 19.39), f"The widest AAA over the best: {_listed(ratios)}."


def _headline_time(results: Results) -> Finding:
    savings = []
    for grid in _THREE:
        errors, seconds, widest = (
            grid.measured(results),
            grid.measured(results, "seconds"),
            grid.widths.sum(axis=1).argmax(),
        )
        savings.append(1 - seconds[errors <= errors[widest]].min() / seconds[widest])
    return holds_if(max(savings) >= 0.75 * 0.6297), f"At no larger MSE, the most saved is {_listed(savings, '.0%')}."


def _ranks_agree(metric: str, results: Results) -> Finding:
    two, three = (
        [_rho(grid.published(metric), grid.measured(results, metric)) for grid in each] for each in (_TWO, _THREE)
    )
    return mostly(sum(rho >= _CLEAR for rho in two + three), 8), f"Two layers: {_listed(two)}. Three: {_listed(three)}."


def _follows_the_series(result: Result) -> bool:
    """Whether the one-step forecasts of the first target vary by more than 1% of what that target does."""
    table = result.table("forecasts")
    first = (table["step"] == 1) & (table["target"] == 0)
    return bool(table["forecast"][first].std() > 0.01 * table["actual"][first].std())


def _forecasts_vary(results: Results) -> Finding:
    follows = np.array(
        [
            [_follows_the_series(results.need(place)) for grid in grids for place in grid.places]
            for grids in zip(_TWO, _THREE, strict=True)
        ]
    )
    return mostly(int(follows.sum()), follows.size), (
        f"Of 46, those whose forecasts vary by over 1% of what the series does: {_listed(follows.sum(axis=1), 'd')}."
    )


def _over_last_value(grids: list[Architectures], results: Results) -> Array:
    """For each dataset, the test MSE of the network that validates best, over that of the last value."""
    ratios = []
    for dataset in DATASETS:
        own = [grid for grid in grids if grid.dataset == dataset]
        errors, choice = (np.hstack([grid.measured(results, m) for grid in own]) for m in ("mse", "validation_mse"))
        ratios.append(errors[choice.argmin()] / results.need(baseline(dataset, "Last value")).metrics["mse"])
    return np.array(ratios)


def _beats_last_value(grids: list[Architectures], results: Results) -> Finding:
    ratios = _over_last_value(grids, results)
    return mostly(int(np.sum(ratios < 1)), 4), f"Its test MSE over the last value's: {_listed(ratios, '.3g')}."


def _search_beats_random(results: Results) -> Finding:
    searches = [results.need(key_of("search", dataset=dataset)).per_repeat for dataset in SEARCHED]
    ratios = np.hstack([each["validation_mse"] / each["random_validation_mse"] for each in searches])
    wins, losses = int(np.sum(ratios < 1)), int(np.sum(ratios > 1))
    p = binomtest(wins, wins + losses).pvalue if wins + losses else 1
    return holds_if(wins > losses) if p < 0.05 else Standing.UNDECIDED, (
        f"Of {len(ratios)} searches it wins {wins} and loses {losses} (sign test, p = {p:.2f}). "
        f"Its validation MSE is {ratios.mean():.3f} times that of random search."
    )


def _search_finds_the_grids_best(results: Results) -> Finding:
    ratios = []
    for dataset in SEARCHED:
        search = results.need(key_of("search", dataset=dataset))
        budget = search.budget  # so that both had the same epochs
        grids = [results.need(place, budget) for depth in (2, 3) for place in Architectures(dataset, depth).places]
        ratios.append(search.metrics["validation_mse"] / min(result.metrics["validation_mse"] for result in grids))
    return always(sum(ratio <= 1.25 for ratio in ratios), 2), (
        f"Its validation MSE over the lowest of the 46: {ratios[0]:.2f} (S&P 500), {ratios[1]:.2f} (Walmart)."
    )


def against_baselines(results: Results) -> str:
    raw, scaled = (np.sum(_over_last_value(grids, results) < 1) for grids in (_TWO + _THREE, _STANDARDISED))
    return f"The chosen network beats the last value on {raw} of 4 datasets, and on {scaled} once standardised."


CLAIMS = [
    Claim("With two layers, the last width sets the MSE.", partial(_last_width_decides, _TWO)),
    Claim("A larger ratio of the second width to the first lowers both MSE and time.", _ratio_helps),
    Claim("With three layers, the last width matters less.", _less_with_three),
    Claim("AAB, ABC and BAC are the best patterns.", _best_patterns),
    Claim("AAA is always the slowest.", _uniform_is_slowest),
    Claim("On electricity, ABC is the most accurate.", _abc_on_electricity),
    Claim("On the S&P 500, the widest AAA has nearly twice the best MSE.", _widest_on_sp500),
    Claim("On traffic, ABC and BAC lead.", _leaders_on_traffic),
    Claim("On Walmart, a narrower middle layer is better.", _narrow_middle),
    Claim("Unequal widths lower the MSE up to 19.39 times.", _headline_error),
    Claim("They save up to 62.97% of the time.", _headline_time),
    Claim("The networks rank by MSE as published.", partial(_ranks_agree, "mse")),
    Claim("They rank by time as published.", partial(_ranks_agree, "seconds")),
    Claim("The networks forecast more than a constant.", _forecasts_vary, True),
    Claim("The last width still sets the MSE on standardised data.", partial(_last_width_decides, _STANDARDISED), True),
    Claim(
        "The network that validates best beats the last value.", partial(_beats_last_value, _TWO + _THREE), control=True
    ),
    Claim("On standardised data it does.", partial(_beats_last_value, _STANDARDISED), True),
    Claim("The genetic search beats random search with as many trainings.", _search_beats_random, True),
    Claim("It comes within 25% of the grids' best.", _search_finds_the_grids_best, True),
]
