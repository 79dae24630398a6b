"""The paper's names for our options, and where each of its methods lies in our sweeps."""

from __future__ import annotations

from tsrepro.data.series import Array
from tsrepro.runner.config.points import grid_of, key_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.result import Result

_SERIES_NAMES = {
    "mackey_glass_17": "MG17",
    "mackey_glass_30": "MG30",
    "narma_driven": "NARMA",
    "lorenz": "Lorenz",
    "henon": "Henon",
}
_METHOD_NAMES = {
    "pinv": "Canonical ESN",
    "ridge": "ESN-RR",
    "lasso": "ESN-LASSO",
    "elastic_net": "ESN-EN",
    "lars": "ESN-LARS",
    "forward": "ESN-FSR",
    "sgd": "SGD-ESN",
    "pso_esn": "PSO-ESN",
    "lstm": "LSTM",
    "svr": "SVR",
    "elman": "Elman",
    "corrected_elman": "Elman & Elman Classifier",
    "reesnn": "REESNN",
    "toreesnn": "TOREESNN",
    "naive": "Last value",
    "ar": "Least-squares AR",
}
_METHOD_AXES = {"own": "model", "elman": "model", "esn": "readout", "lstm": "model", "direct": "model"}

SERIES = {_SERIES_NAMES[dataset]: dataset for dataset in grid_of("toreesnn", "own")["dataset"]}
METHODS = {
    _METHOD_NAMES[option]: (sweep, {axis: option})
    for sweep, axis in _METHOD_AXES.items()
    for option in grid_of("toreesnn", sweep)[axis]
}
TABLE_OF = {"MG17": 3, "MG30": 4, "NARMA": 5, "Lorenz": 6, "Henon": 7}
RANKED = ("LSTM", "ESN-LARS", "Canonical ESN", "REESNN", "TOREESNN")  # in Table 10
OWN_PAST = key_of("own_past", model="ar")


def key_for(series: str, method: str) -> str:
    sweep, labels = METHODS[method]
    return key_of(sweep, dataset=SERIES[series], **labels)


def mse_of(results: Results, series: str, method: str) -> float:
    return results.need(key_for(series, method)).metrics["mse"]


def fold_errors(result: Result) -> Array:
    """The test MSE of each fold, as the mean over the repeats."""
    return result.curves()["fold_mse"].mean(axis=0)


def residuals(result: Result) -> Array:
    """Actual minus forecast, over the test parts of the first repeat."""
    curves = result.curves()
    if "residuals" in curves:  # a record keeps these in place of its forecasts
        return curves["residuals"][0]
    forecasts = result.table("forecasts")
    return forecasts["actual"] - forecasts["forecast"]
