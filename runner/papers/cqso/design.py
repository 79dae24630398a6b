"""The paper's names for our options, and where each of its methods lies in our sweeps."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from tsrepro.runner.config.points import key_of

DATASETS = {
    "MG": "mackey_glass",
    "HIT": "internet_traffic",
    "DMT": "min_temperature",
    "SAM": "sunspots",
    "LM": "logistic",
    "AWS": "wine",
    "AIP": "airline",
    "USD": "deaths",
}
TABLES = dict(enumerate(DATASETS, start=5))  # the series of each table of results
SCENARIOS = {"I": "sliding_1", "II": "sliding_2", "III": "sliding_3"}
METRICS = {"t_e": "cmf_train", "g_e": "cmf_test", "rho": "rho"}
ERRORS = ("t_e", "g_e")
KEYS = ("dataset", "scenario", "model", "trainer")  # of the published tables
RECURRENT = ("Elman", "Jordan", "MRNN", "TDNN")
TRAINERS = ("Rprop", "PSO", "CQSO")


class Case(NamedTuple):
    """One series in one scenario, by the paper's names."""

    dataset: str
    scenario: str

    def __str__(self) -> str:
        return f"{self.dataset} {self.scenario}"


class Method(NamedTuple):
    """A row of the tables: its `model` and `trainer` as named there, its sweep, and its labels in that sweep's grid."""

    model: str
    trainer: str
    sweep: str
    labels: Mapping[str, str]

    def __str__(self) -> str:
        return f"{self.model}-{self.trainer}" if self.trainer else self.model

    def key(self, case: Case) -> str:
        return key_of(self.sweep, dataset=DATASETS[case.dataset], scenario=SCENARIOS[case.scenario], **self.labels)


def network(model: str, trainer: str) -> Method:
    sweep = "recurrent"
    if model == "FNN":
        sweep = "fnn" if trainer == "CQSO" else "fnn_trainers"
    return Method(model, trainer, sweep, {"model": model.lower(), "trainer": trainer.lower()})


def cases_of(*datasets: str) -> list[Case]:
    return [Case(dataset, scenario) for dataset, scenario in product(datasets, SCENARIOS)]


CASES = cases_of(*DATASETS)
FNN = network("FNN", "CQSO")
RIVALS = [network(model, trainer) for model, trainer in product(RECURRENT, TRAINERS)]
RECURRENT_CQSO = [network(model, "CQSO") for model in RECURRENT]
TANH_FNN = Method("tanh FNN", "CQSO", "fnn_tanh", FNN.labels)
LAST_VALUE = Method("Last value", "", "baselines", {"model": "naive"})
SEASONAL_NAIVE = Method("Seasonal naive", "", "baselines", {"model": "seasonal_naive"})
AR = Method("Least-squares AR", "", "baselines", {"model": "ar"})
BASELINES = [LAST_VALUE, SEASONAL_NAIVE, AR]
