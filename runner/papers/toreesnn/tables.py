"""Tables 3 to 10, with every rival measured on the same folds, and the tests that the paper leaves out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.stats import rankdata

from tsrepro.metrics.significance import diebold_mariano, friedman
from tsrepro.runner.config.points import key_of
from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.papers.toreesnn import spread, true_class
from tsrepro.runner.papers.toreesnn.design import METHODS, RANKED, SERIES, TABLE_OF, fold_errors, key_for, residuals
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_cells
from tsrepro.runner.storage.result import Result

_TITLES = {
    "MG17": "Mackey-Glass, delay 17",
    "MG30": "Mackey-Glass, delay 30",
    "NARMA": "NARMA-10",
    "Lorenz": "Lorenz",
    "Henon": "Hénon",
}

# The paper's LSTM errors are the squares of `TestRMSE` in FNN/Results/*/MODEL_LSTM/OverallAnalysis.csv of the
# repository sydney-machine-learning/deeplearning_timeseries, at commit 4efda2d. These are the squares of `Step1` there.
_ONE_STEP_LSTM = {"MG17": "3.2e-5", "Lorenz": "6.1e-6", "Henon": "8.2e-4"}


def tables(results: Results) -> Iterator[Table]:
    if results.reading == true_class.READING:
        yield from true_class.tables(results)
        return
    for table in _every_table(results):
        if results.reading != "coarse_sampling":
            yield table
        elif filled := [cell for cell in table.cells if cell.reproduced is not None]:  # it runs only a few methods
            yield replace(table, cells=filled)


def _every_table(results: Results) -> Iterator[Table]:
    for series in SERIES:
        yield _comparison(results, series)
    yield _before_and_after(results)
    yield _settings(results)
    yield _ranks(results)
    yield _friedman(results)
    yield _correction(results)
    if results.reading == RECONSTRUCTED:
        yield from spread.tables(results)


def gain(before: Result, after: Result) -> float:
    """The percentage by which the correction lowers the MSE."""
    return 100 * (1 - after.metrics["mse"] / before.metrics["mse"])


def p_of_gain(before: Result, after: Result) -> float:
    _, p = diebold_mariano(residuals(after) ** 2, residuals(before) ** 2)
    return p


def _printed(number: int) -> list[Cell]:
    return published_cells("toreesnn", number, ("dataset", "method"))


def _comparison(results: Results, series: str) -> Table:
    """The table of every method's mean test MSE on one `series`: one of Tables 3 to 7."""
    printed = {cell.keys["method"]: cell for cell in _printed(TABLE_OF[series])}
    keys = {method: key_for(series, method) for method in METHODS}
    keys |= {label: key_of(sweep, dataset=SERIES[series]) for label, sweep in results.added("method").items()}
    cells = []
    for method, key in keys.items():
        cell = printed.pop(method, Cell({"dataset": series, "method": method, "metric": "mse"}))
        if cell.quoted:
            cell = replace(cell, caveat=_why_not_comparable(series, method))
        cells.append(cell.mean(results.get(key), fold_errors))
    cells += [replace(cell, caveat=f"we have no description of {method}") for method, cell in printed.items()]
    note = "Mean test MSE of five folds, on the series scaled to [0, 1]. Seasonal naive is the last value here."
    if series == "NARMA":
        note += _who_reads_the_input(results)
    return Table(TABLE_OF[series], _TITLES[series], cells, ["method"], ["dataset"], note)


def _why_not_comparable(series: str, quoted_method: str) -> str:
    if quoted_method == "LSTM":
        return (
            f"the source of the quoted LSTM error sums ten horizons, and its one-step MSE is {_ONE_STEP_LSTM[series]}"
        )
    return "a quoted value had other data and splits"


def _who_reads_the_input(results: Results) -> str:
    own = results.get(key_for("NARMA", "TOREESNN"))
    if own is None or own.settings.get("dataset.with_input", True):
        return ""
    return (
        " The rivals are given NARMA's driving input. REESNN and TOREESNN are not, as the paper calls them univariate."
    )


def _deviation(result: Result) -> float:
    return float(fold_errors(result).std(ddof=1))


def _improvement(before: Result, after: Result) -> float:
    return before.metrics["mse"] - after.metrics["mse"]


def _before_and_after(results: Results) -> Table:
    """Table 8: the MSE and its deviation over the folds, before the correction (REESNN) and after it (TOREESNN)."""
    cells = []
    for cell in _printed(8):
        series = cell.keys["dataset"]
        result = results.get(key_for(series, cell.keys["method"]))
        match cell.keys["metric"]:
            case "mse":  # counted in Tables 3 to 7
                cells.append(replace(cell, derived=True).mean(result, fold_errors))
            case "std":
                caveat = "five folds cannot have a deviation so far above their mean" if series == "Lorenz" else ""
                cells.append(replace(cell, caveat=caveat).filled(result, _deviation))
            case "improvement":
                cells.append(cell.filled([results.get(key_for(series, "REESNN")), result], _improvement))
    cells.sort(key=lambda cell: cell.keys["method"])
    return Table(8, "Before and after the correction", cells, ["method", "metric"], ["dataset"])


def _setting(part: str, name: str, result: Result) -> Value:
    model = result.config["model"]
    if name == "seconds":
        return result.metrics["cpu_seconds"] / result.config["scenario"]["folds"]
    if name == "learning_rate":
        return result.config["trainer"]["rate"] if part == "REESNN" else model["rate"]
    network = model["base"] if part == "REESNN" else model["classifier"]
    return network["hidden" if name == "hidden_units" else name]


def _settings(results: Results) -> Table:
    cells = []
    for cell in _printed(9):
        name = cell.keys["metric"]
        result = results.get(key_for(cell.keys["dataset"], "TOREESNN"))
        caveat = "other hardware" if name == "seconds" else ""
        cells.append(replace(cell, caveat=caveat).filled(result, partial(_setting, cell.keys["method"], name)))
    note = "Settings, taken from the paper. Our seconds are the processor's for one fold, with the search for k and ε."
    return Table(9, "Settings and time", cells, ["method", "metric"], ["dataset"], note, setup=True)


def _rank(method: str, *ranked: Result) -> int:
    errors = np.nan_to_num([result.metrics["mse"] for result in ranked], nan=np.inf)  # a diverged method is last
    return int(rankdata(errors, method="min")[RANKED.index(method)])


def _ranks(results: Results) -> Table:
    printed = {(cell.keys["dataset"], cell.keys["method"]): cell.published for cell in _printed(10)}
    caveat = "the paper ranks quoted values, and not the same methods on each series"
    cells = []
    for method in RANKED:
        for series in SERIES:
            keys = {"dataset": series, "method": method, "metric": "rank"}
            cell = Cell(keys, printed.get((series, method), ""), derived=True, caveat=caveat)
            ranked = [results.get(key_for(series, each)) for each in RANKED]
            cells.append(cell.filled(ranked, partial(_rank, method)))
    return Table(10, "Ranks", cells, ["method"], ["dataset"], "Friedman's statistic is in the next table.")


def _friedman_of(metric: str, *series_by_series: Result) -> float:
    errors = np.reshape([result.metrics["mse"] for result in series_by_series], (len(SERIES), -1))
    statistic, p = friedman(errors)
    return p if metric == "p" else statistic


def _friedman(results: Results) -> Table:
    families = {"The five of Table 10": RANKED, f"All {len(METHODS)}": tuple(METHODS)}
    cells = []
    for family, methods in families.items():
        compared = [results.get(key_for(series, method)) for series in SERIES for method in methods]
        for metric in ("χ²", "p"):
            cells.append(Cell({"methods": family, "metric": metric}).filled(compared, partial(_friedman_of, metric)))
    note = "A small p says that the methods differ, not which of them leads."
    return Table("friedman", "Friedman's test over the five series", cells, ["methods"], ["metric"], note)


def _correction(results: Results) -> Table:
    """The table of how much the error correction gains over REESNN and over Elman, and whether that is significant."""
    scores: dict[str, Callable[[Result, Result], Value]] = {
        "gain in %": gain,
        "p": p_of_gain,
        "folds improved": lambda before, after: int((fold_errors(after) < fold_errors(before)).sum()),
        "ε": lambda _, after: after.metrics["threshold"],
    }
    cells = []
    for base, corrected in (("REESNN", "TOREESNN"), ("Elman", "Elman & Elman Classifier")):
        for metric, score in scores.items():
            for series in SERIES:
                pair = [results.get(key_for(series, base)), results.get(key_for(series, corrected))]
                cells.append(Cell({"dataset": series, "method": base, "metric": metric}).filled(pair, score))
    note = "Both sides share one trained network. p is that of a two-sided Diebold-Mariano test over all test points."
    return Table("correction", "What the correction gains", cells, ["method", "metric"], ["dataset"], note)
