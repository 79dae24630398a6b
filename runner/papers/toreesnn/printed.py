"""The paper's own numbers, in the form of our results."""

from __future__ import annotations

import math

import numpy as np

from tsrepro.runner.papers.toreesnn.design import METHODS, TABLE_OF, key_for
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.records import Excerpt, Record

_STANDARD_FOLDS = np.array([-1, -1, -1, -1, 4]) / math.sqrt(5)  # five values with mean 0 and deviation 1


def printed_errors(series: str) -> dict[str, float]:
    """The MSE of each method in a series' table, without RLDDE, which we cannot run, and one printed as infinite."""
    errors = {row["method"]: float(row["value"]) for row in published_rows("toreesnn", TABLE_OF[series])}
    return {method: mse for method, mse in errors.items() if method in METHODS and math.isfinite(mse)}


def ranked_on(series: str) -> list[str]:
    """The methods that Table 10 ranks on a series."""
    return [row["method"] for row in published_rows("toreesnn", 10) if row["dataset"] == series]


def published() -> dict[str, Record]:
    """The published errors as results. Where Table 8 gives a deviation, five made-up folds have that deviation."""
    deviations = {
        (row["dataset"], row["method"]): float(row["value"])
        for row in published_rows("toreesnn", 8)
        if row["metric"] == "std"
    }
    records = {}
    for series in TABLE_OF:
        for method, mse in printed_errors(series).items():
            curves = {}
            if (series, method) in deviations:
                curves["fold_mse"] = [mse + deviations[series, method] * _STANDARD_FOLDS]
            records[key_for(series, method)] = Record.of({"mse": mse}, Excerpt(curves))
    return records
