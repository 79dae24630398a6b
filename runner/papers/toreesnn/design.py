"""The paper's names for our options, and where each of its methods lies in our sweeps."""

from __future__ import annotations

from tsrepro.data.series import Array
from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.result import Result

# In the order of Tables 3 to 7.
SERIES = {"MG17": "mackey_glass_17", "MG30": "mackey_glass_30", "NARMA": "narma", "Lorenz": "lorenz", "Henon": "henon"}
DRIVEN = "NARMA with input"
DATASETS = {**SERIES, DRIVEN: "narma_driven"}
METHODS = {
    "Canonical ESN": ("esn", "pinv"),
    "ESN-RR": ("esn", "ridge"),
    "ESN-LASSO": ("esn", "lasso"),
    "ESN-EN": ("esn", "elastic_net"),
    "ESN-LARS": ("esn", "lars"),
    "ESN-FSR": ("esn", "forward"),
    "SGD-ESN": ("esn", "sgd"),
    "PSO-ESN": ("direct", "pso_esn"),
    "LSTM": ("lstm", "lstm"),
    "SVR": ("direct", "svr"),
    "Elman": ("elman", "elman"),
    "Elman & Elman Classifier": ("elman", "corrected_elman"),
    "REESNN": ("own", "reesnn"),
    "TOREESNN": ("own", "toreesnn"),
    "Last value": ("direct", "naive"),
    "Least-squares AR": ("direct", "ar"),
}
RANKED = ("LSTM", "ESN-LARS", "Canonical ESN", "REESNN", "TOREESNN")  # in Table 10


def run_of(results: Results, dataset: str, method: str) -> Result | None:
    return results.get(_place(dataset, method))


def result_of(results: Results, dataset: str, method: str) -> Result:
    return results.need(_place(dataset, method))


def fold_errors(result: Result) -> Array:
    """The test MSE of each fold, as the mean over the repeats."""
    return result.curves()["fold_mse"].mean(axis=0)


def residuals(result: Result) -> Array:
    """Actual minus forecast, over the test parts of the first repeat."""
    forecasts = result.table("forecasts")
    return forecasts["actual"] - forecasts["forecast"]


def _place(dataset: str, method: str) -> str:
    sweep, option = METHODS[method]
    return key_of(sweep, dataset=DATASETS[dataset], **{"readout" if sweep == "esn" else "model": option})
