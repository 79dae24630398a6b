"""The tables of `reading=narma_true_class`, which is an inference about how the paper's NARMA results arose."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from tsrepro.runner.config.points import key_of
from tsrepro.runner.papers.toreesnn.design import SERIES, fold_errors
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, published_cells
from tsrepro.runner.storage.result import Result

READING = "narma_true_class"

_ORACLE = "REESNN corrected by the true class (FLAW: reads the test value)"
# Each row's label in the sweep, and the method whose published values stand beside it.
_ROWS = {
    "Least-squares AR": ("ar", ""),
    "REESNN": ("reesnn", "REESNN"),
    "TOREESNN, with its learned class": ("toreesnn", ""),
    _ORACLE: ("true_class", "TOREESNN"),
    "REESNN on the series scaled to [0, 1]": ("reesnn_on_unit_range", ""),
}


def tables(results: Results) -> Iterator[Table]:
    yield _narma(results)
    yield _gains(results)


def _table_8(series: str) -> dict[tuple[str, str], Cell]:
    """The published cells of one series, by method and metric."""
    cells = published_cells("toreesnn", 8, ("dataset", "method"))
    return {(cell.keys["method"], cell.keys["metric"]): cell for cell in cells if cell.keys["dataset"] == series}


def _deviation(result: Result) -> float:
    """The standard deviation of the folds' errors, as the mean over the repeats."""
    return float(result.curves()["fold_mse"].std(axis=1, ddof=1).mean())


def _narma(results: Results) -> Table:
    """The table of errors on the linear NARMA series, with Table 8's values beside the rows that may explain them."""
    printed = _table_8("NARMA")
    cells = []
    for label, (method, in_paper) in _ROWS.items():
        result = results.get(key_of("linear_narma", method=method))
        error, deviation = (
            replace(printed.get((in_paper, metric), Cell({})), keys={"method": label, "metric": metric})
            for metric in ("mse", "std")
        )
        cells.append(replace(error, chosen_on=bool(in_paper)).mean(result, fold_errors))
        cells.append(deviation.filled(result, _deviation))
    note = (
        "The series is dataset=narma_linear, unscaled and without its input. Only the row of the true class is flawed."
    )
    return Table("narma", "An inference about the paper's NARMA results", cells, ["method"], ["metric"], note)


def _gain(result: Result) -> float:
    return 100 * (1 - result.metrics["mse"] / result.metrics["uncorrected_mse"])


def _gains(results: Results) -> Table:
    cells = []
    for series, dataset in SERIES.items():
        key = (
            key_of("linear_narma", method="true_class") if series == "NARMA" else key_of("true_class", dataset=dataset)
        )
        before, after = (float(_table_8(series)[method, "mse"].published) for method in ("REESNN", "TOREESNN"))
        keys = {"method": _ORACLE, "dataset": series, "metric": "gain in %"}
        cells.append(Cell(keys, f"{100 * (1 - after / before):.1f}", derived=True).filled(results.get(key), _gain))
    note = "The percentage of REESNN's MSE that the correction removes."
    return Table("true_class", "What a correction by the true class gains", cells, ["method"], ["dataset"], note)
