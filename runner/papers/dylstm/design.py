"""Where the paper's series and architectures lie in our sweeps. A model is one architecture on one series."""

from __future__ import annotations

from collections import defaultdict
from itertools import product

import numpy as np

from tsrepro.data.series import Array
from tsrepro.runner.config.points import grid_of, key_of, parts_of
from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.records import Excerpt, Partial, Record
from tsrepro.runner.storage.result import Result

SERIES = grid_of("dylstm", "dynamic")["series"]
IDENTIFIED = SERIES[:7]  # the others are stand-ins
ARCHITECTURES = grid_of("dylstm", "dynamic")["architecture"]
CURVES = {"vanilla": "vanilla", "dynamic": "phase"}  # the prefix of each variant's curves
_OWA_ERRORS = ("mse", "smape")  # the paper's OWA is the mean of two ratios, one for each of these


def dynamic(series: int | str, architecture: str) -> str:
    return key_of("dynamic", series=series, architecture=architecture)


def baseline(series: int | str, model: str) -> str:
    return key_of("baselines", series=series, model=model)


MODELS = [dynamic(series, architecture) for series, architecture in product(IDENTIFIED, ARCHITECTURES)]
DRAWN = dynamic(4, "M1")  # the model whose forecasts Figure 11 shows


def by_series(values: list[float]) -> Array:
    """Reshape one value for each of `MODELS` to (series, architectures)."""
    return np.reshape(values, (-1, len(ARCHITECTURES)))


def means(results: Results, metric: str) -> Array:
    """Each model's mean of a metric over the repeats. A metric against a twin exists only if that twin was trained."""
    return by_series([Partial(results.need(key).metrics)[metric] for key in MODELS])


def twice_over_vanilla(result: Result) -> float:
    """The OWA of the plain LSTM that is fitted twice a phase, against the vanilla twin: the repeats' mean."""
    curves = Partial(result.curves())
    ratios = [curves[f"twice_{error}"].mean(axis=1) / curves[f"vanilla_{error}"].mean(axis=1) for error in _OWA_ERRORS]
    return float(np.mean(ratios))


def final_rates(result: Result) -> Array:
    """For each repeat, the connections after the last phase over those at the start."""
    return result.curves()["phase_rate"][:, -1]


def published() -> dict[str, Result]:
    """Table 7 as results."""
    printed: dict[str, dict[str, float]] = defaultdict(dict)
    for row in published_rows("dylstm", 7):
        printed[dynamic(row["series"], row["architecture"])][row["metric"]] = float(row["value"])
    return {
        key: Record.of({"owa": values["owa"]}, Excerpt(curves={"phase_rate": [[values["final_rate"]]]}))
        for key, values in printed.items()
    }


def excerpt(reading: str, key: str, result: Result) -> Excerpt:
    """What a record keeps: the curves, of nine points each, and Figure 11's forecasts without the series itself."""
    sweep, _ = parts_of(key)
    if sweep != "dynamic":
        return Excerpt()
    tables = {}
    if key == DRAWN and reading == RECONSTRUCTED:
        for name in ("forecasts", "vanilla_forecasts"):
            tables[name] = {column: result.table(name)[column] for column in ("row", "forecast")}
    return Excerpt(result.curves(), tables)
