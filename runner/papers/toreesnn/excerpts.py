"""What a reference record keeps of a result beyond its metrics."""

from __future__ import annotations

from typing import Any

from tsrepro.runner.config.points import parts_of
from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.papers.toreesnn.design import residuals
from tsrepro.runner.papers.toreesnn.figures import LAST_FOLD
from tsrepro.runner.storage.records import Excerpt
from tsrepro.runner.storage.result import Result


def excerpt(reading: str, key: str, result: Result) -> Excerpt:
    sweep, labels = parts_of(key)
    whole = result.curves()
    curves: dict[str, Any] = {"fold_mse": whole["fold_mse"]}
    tables = {}
    if sweep == "spread":
        curves["fold_top_mse"] = whole["fold_top_mse"]
    if sweep in ("own", "elman"):  # for the test of the correction, to which four digits are plenty
        curves["residuals"] = [[float(f"{error:.4g}") for error in residuals(result)]]
    if reading == RECONSTRUCTED and sweep == "own" and labels.get("model") == "toreesnn":  # for the figures
        curves |= {name: whole[name][:1] for name in ("validation_errors", "fold_threshold")}
        forecasts = result.table("forecasts")
        tables["forecasts"] = {name: forecasts[name][-LAST_FOLD:] for name in ("row", "actual", "forecast")}
    return Excerpt(curves, tables)
