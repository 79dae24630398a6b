"""Tables 3 to 10, with every rival measured on the same folds, and the tests that the paper leaves out."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from scipy.stats import rankdata

from tsrepro.metrics.significance import diebold_mariano, friedman
from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.papers.toreesnn.design import (
    DATASETS,
    DRIVEN,
    METHODS,
    RANKED,
    SERIES,
    fold_errors,
    residuals,
    run_of,
)
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_cells
from tsrepro.runner.storage.result import Result

_KEYS = ("dataset", "method")
_TITLES = ("Mackey-Glass, delay 17", "Mackey-Glass, delay 30", "NARMA-10", "Lorenz", "Hénon")


def tables(results: Results) -> Iterator[Table]:
    for number, (dataset, title) in enumerate(zip(SERIES, _TITLES, strict=True), start=3):
        yield _comparison(results, number, title, [dataset, DRIVEN] if dataset == "NARMA" else [dataset])
    yield _before_and_after(results)
    yield _settings(results)
    yield _ranks(results)
    yield _friedman(results)
    yield _correction(results)


def gain(before: Result, after: Result) -> float:
    """The percentage by which the correction lowers the MSE."""
    return 100 * (1 - after.metrics["mse"] / before.metrics["mse"])


def p_of_gain(before: Result, after: Result) -> float:
    return diebold_mariano(residuals(after) ** 2, residuals(before) ** 2)[1]


def _comparison(results: Results, number: int, title: str, datasets: Sequence[str]) -> Table:
    printed = {(cell.keys["dataset"], cell.keys["method"]): cell for cell in published_cells("toreesnn", number, _KEYS)}
    cells = []
    for method in METHODS:
        for dataset in datasets:
            cell = printed.pop((dataset, method), Cell({"dataset": dataset, "method": method, "metric": "mse"}))
            caveat = "a quoted value had other data and splits" * cell.quoted
            cells.append(replace(cell, caveat=caveat).mean(run_of(results, dataset, method), fold_errors))
    cells += [
        Cell({"dataset": dataset, "method": label, "metric": "mse"}).mean(
            results.get(key_of(sweep, dataset=DATASETS[dataset])), fold_errors
        )
        for label, sweep in results.added("method").items()
        for dataset in datasets
    ]
    cells += [replace(cell, caveat="we have no description of RLDDE") for cell in printed.values()]
    note = "Mean test MSE of five folds, on the series scaled to [0, 1]. Seasonal naive is the last value here."
    return Table(number, title, cells, ["method"], ["dataset"], note)


def _before_and_after(results: Results) -> Table:
    printed = published_cells("toreesnn", 8, _KEYS)
    driven = [Cell({**cell.keys, "dataset": DRIVEN}) for cell in printed if cell.keys["dataset"] == "NARMA"]
    cells = []
    for cell in printed + driven:
        dataset, metric = cell.keys["dataset"], cell.keys["metric"]
        run = run_of(results, dataset, cell.keys["method"])
        if metric == "mse":
            cells.append(cell.mean(run, fold_errors))
        elif metric == "std":
            caveat = "five folds cannot give Lorenz a deviation so far above its mean" * (dataset == "Lorenz")
            cells.append(
                replace(cell, caveat=caveat).filled(run, lambda result: float(fold_errors(result).std(ddof=1)))
            )
        else:
            pair = [run_of(results, dataset, "REESNN"), run]
            cells.append(cell.filled(pair, lambda before, after: before.metrics["mse"] - after.metrics["mse"]))
    cells.sort(key=lambda cell: cell.keys["method"])
    return Table(8, "Before and after the correction", cells, ["method", "metric"], ["dataset"])


def _setting(part: str, name: str, result: Result) -> Value:
    model = result.config["model"]
    if name == "seconds":
        return result.metrics["elapsed_seconds"] / result.config["scenario"]["folds"]
    if name == "learning_rate":
        return result.config["trainer"]["rate"] if part == "REESNN" else model["rate"]
    return model["base" if part == "REESNN" else "classifier"][name.removesuffix("_units")]


def _settings(results: Results) -> Table:
    cells = [
        replace(cell, caveat="other hardware" * (cell.keys["metric"] == "seconds")).filled(
            run_of(results, cell.keys["dataset"], "TOREESNN"),
            partial(_setting, cell.keys["method"], cell.keys["metric"]),
        )
        for cell in published_cells("toreesnn", 9, _KEYS)
    ]
    note = "Settings, taken from the paper. Our seconds are those of one fold, with the search for k and ε."
    return Table(9, "Settings and time", cells, ["method", "metric"], ["dataset"], note, setup=True)


def _rank(index: int, *results: Result) -> int:
    return int(rankdata([result.metrics["mse"] for result in results], method="min", nan_policy="omit")[index])


def _ranks(results: Results) -> Table:
    printed = {(c.keys["dataset"], c.keys["method"]): c.published for c in published_cells("toreesnn", 10, _KEYS)}
    cells = [
        Cell(
            {"dataset": dataset, "method": method, "metric": "rank"},
            printed.get((dataset, method), ""),
            caveat="the paper ranks quoted values, and not the same methods on each series",
        ).filled([run_of(results, dataset, each) for each in RANKED], partial(_rank, index))
        for index, method in enumerate(RANKED)
        for dataset in SERIES
    ]
    return Table(10, "Ranks", cells, ["method"], ["dataset"], "Friedman's statistic is in the next table.")


def _friedman_of(part: int, *results: Result) -> float:
    errors = [result.metrics["mse"] for result in results]
    return friedman([errors[index :: len(SERIES)] for index in range(len(SERIES))])[part]


def _friedman(results: Results) -> Table:
    families = {"The five of Table 10": RANKED, f"All {len(METHODS)}": tuple(METHODS)}
    cells = [
        Cell({"methods": family, "metric": metric}).filled(
            [run_of(results, dataset, method) for method in methods for dataset in SERIES], partial(_friedman_of, part)
        )
        for family, methods in families.items()
        for part, metric in enumerate(("χ²", "p"))
    ]
    note = "A small p says that the methods differ, not which of them leads."
    return Table("friedman", "Friedman's test over the five series", cells, ["methods"], ["metric"], note)


def _correction(results: Results) -> Table:
    scores: dict[str, Callable[[Result, Result], Value]] = {
        "gain in %": gain,
        "p": p_of_gain,
        "folds improved": lambda before, after: int((fold_errors(after) < fold_errors(before)).sum()),
        "ε": lambda _, after: after.metrics["threshold"],
    }
    cells = [
        Cell({"dataset": dataset, "method": base, "metric": metric}).filled(
            [run_of(results, dataset, base), run_of(results, dataset, corrected)], score
        )
        for base, corrected in (("REESNN", "TOREESNN"), ("Elman", "Elman & Elman Classifier"))
        for metric, score in scores.items()
        for dataset in DATASETS
    ]
    note = "Both sides share one trained network. p is that of a two-sided Diebold-Mariano test over all test points."
    return Table("correction", "What the correction gains", cells, ["method", "metric"], ["dataset"], note)
