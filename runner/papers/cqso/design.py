"""The paper's names for our options, and where each of its methods lies in our sweeps."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.result import Result

# In the order of Tables 5 to 12.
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
SCENARIOS = {"I": "sliding_1", "II": "sliding_2", "III": "sliding_3"}
METRICS = {"t_e": "cmf_train", "g_e": "cmf_test", "rho": "rho"}
KEYS = ("dataset", "scenario", "model", "trainer")  # of the published tables
RECURRENT = ("Elman", "Jordan", "MRNN", "TDNN")
TRAINERS = ("Rprop", "PSO", "CQSO")


class Case(NamedTuple):
    dataset: str
    scenario: str

    def __str__(self) -> str:
        return f"{self.dataset} {self.scenario}"


class Method(NamedTuple):
    model: str
    trainer: str
    sweep: str
    options: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.model}-{self.trainer}".rstrip("-")

    def run(self, results: Results, case: Case) -> Result | None:
        return results.get(self._place(case))

    def result(self, results: Results, case: Case) -> Result:
        return results.need(self._place(case))

    def _place(self, case: Case) -> str:
        options = dict(zip(("model", "trainer"), self.options, strict=False))
        return key_of(self.sweep, dataset=DATASETS[case.dataset], scenario=SCENARIOS[case.scenario], **options)


def network(model: str, trainer: str) -> Method:
    sweep = "recurrent" if model != "FNN" else "fnn" if trainer == "CQSO" else "fnn_trainers"
    return Method(model, trainer, sweep, (model.lower(), trainer.lower()))


CASES = [Case(*each) for each in product(DATASETS, SCENARIOS)]
FNN = network("FNN", "CQSO")
RIVALS = [network(*each) for each in product(RECURRENT, TRAINERS)]
TANH_FNN = Method("tanh FNN", "CQSO", "fnn_tanh", ("fnn", "cqso"))
BASELINES = [
    Method(label, "", "baselines", (model,))
    for label, model in (("Last value", "naive"), ("Seasonal naive", "seasonal_naive"), ("Least-squares AR", "ar"))
]
