"""Tables 1 to 12, the activation control and the significance tests."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from tsrepro.metrics.significance import holm, mann_whitney
from tsrepro.runner.papers.cqso import tuning
from tsrepro.runner.papers.cqso.design import (
    BASELINES,
    CASES,
    DATASETS,
    FNN,
    KEYS,
    METRICS,
    RECURRENT,
    RIVALS,
    SCENARIOS,
    TANH_FNN,
    Case,
    Method,
    network,
)
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_cells
from tsrepro.runner.storage.result import Result

_TITLES = {
    "MG": "Mackey-Glass",
    "HIT": "Hourly internet traffic",
    "DMT": "Daily minimum temperature",
    "SAM": "Sunspots",
    "LM": "Logistic map",
    "AWS": "Australian wine sales",
    "AIP": "Airline passengers",
    "USD": "US accidental deaths",
}
_FACTS: dict[str, Callable[[Result], Value]] = {
    "observations": lambda result: result.provenance["data"]["rows"],
    "minimum": lambda result: result.provenance["data"]["minimum"],
    "mean": lambda result: result.provenance["data"]["mean"],
    "maximum": lambda result: result.provenance["data"]["maximum"],
    "std": lambda result: result.provenance["data"]["std"],
    "variance": lambda result: result.provenance["data"]["std"] ** 2,
    "skew": lambda result: result.provenance["data"]["skew"],
    "input_nodes": lambda result: result.config["model"]["lags"],
    "delays": lambda result: result.config["model"]["delays"],
    "hidden_nodes": lambda result: result.config["model"]["hidden"],
    "output_nodes": lambda result: result.provenance["data"]["targets"],
    "window": lambda result: result.config["scenario"]["window"],
    "step": lambda result: result.config["scenario"]["step"],
    "frequency": lambda result: result.config["scenario"]["iterations"],
}


def tables(results: Results) -> Iterator[Table]:
    generated = "MG and LM are our own series, with settings chosen to fit this table."
    taken = "Settings, taken from the paper."
    yield Table(1, "The series", _facts(results, 1), ["dataset"], ["metric"], generated, setup=True)
    yield Table(2, "Network sizes", _facts(results, 2), ["dataset"], ["metric", "model"], taken, setup=True)
    yield tuning.candidates_table(results)
    yield Table(4, "Scenarios", _facts(results, 4), ["dataset"], ["scenario", "metric"], taken, setup=True)
    for number, dataset in enumerate(DATASETS, start=5):
        yield _results(results, number, dataset)
    yield _control(results)
    yield _tests(results)
    yield tuning.tuning_table(results)
    yield tuning.sizes_table(results)


def p_values(metric: str, first: Result, *others: Result) -> list[float]:
    return [mann_whitney(first.per_repeat[metric], other.per_repeat[metric]) for other in others]


def _facts(results: Results, number: int) -> list[Cell]:
    """The cells of a table that describes the experiment, read from the jobs that ran."""
    cells = []
    for cell in published_cells("cqso", number, KEYS):
        keys = cell.keys
        method = network(keys["model"] or "FNN", "CQSO")
        found = (method.run(results, Case(keys["dataset"], s)) for s in SCENARIOS if keys["scenario"] in ("", s))
        cells.append(cell.filled(next(filter(None, found), None), _FACTS[keys["metric"]]))
    return cells


def _results(results: Results, number: int, dataset: str) -> Table:
    others = [*BASELINES, *(Method(label, "", sweep, ()) for label, sweep in results.added("method").items())]
    cells = published_cells("cqso", number, KEYS) + [
        Cell({"dataset": dataset, "scenario": scenario, "model": baseline.model, "trainer": "", "metric": metric})
        for baseline in others
        for scenario in SCENARIOS
        for metric in METRICS
    ]
    methods = {method[:2]: method for method in (FNN, *RIVALS, *others)}
    filled = [
        cell.mean(
            methods[cell.keys["model"], cell.keys["trainer"]].run(results, Case(dataset, cell.keys["scenario"])),
            METRICS[cell.keys["metric"]],
        )
        for cell in cells
    ]
    note = "T_E and G_E: CMF of the training and test MSE, on the series scaled to [-1, 1], centred and divided by √N."
    if dataset in ("MG", "LM"):
        note += " The series is our stand-in for the authors' file."
    return Table(number, f"{_TITLES[dataset]} ({dataset})", filled, ["model", "trainer"], ["scenario", "metric"], note)


def _control(results: Results) -> Table:
    methods = [FNN, TANH_FNN, network("FNN", "PSO"), network("FNN", "Rprop"), *(network(m, "CQSO") for m in RECURRENT)]
    cells = [
        Cell({**case._asdict(), "method": str(method), "metric": metric}).mean(
            method.run(results, case), METRICS[metric]
        )
        for case in CASES
        for metric in ("t_e", "g_e")
        for method in methods
    ]
    note = "The paper's FNN alone has linear hidden units, and is trained only by CQSO."
    return Table("control", "Recurrence or activation?", cells, ["dataset", "scenario", "metric"], ["method"], note)


def _tests(results: Results) -> Table:
    cells = []
    for case in CASES:
        family = [method.run(results, case) for method in (FNN, *RIVALS)]
        for metric in ("t_e", "g_e"):
            found = [run for run in family if run]
            raw = p_values(METRICS[metric], *found) if all(family) else [1.0] * len(RIVALS)
            for kind, values in (("raw", raw), ("Holm", holm(raw).tolist())):
                for rival, value in zip(RIVALS, values, strict=True):
                    keys = {**case._asdict(), "model": rival.model, "trainer": rival.trainer, "p": kind}
                    cells.append(Cell({**keys, "metric": metric}).filled(family, value))
    note = (
        "Two-sided Mann-Whitney U, so a small p may favour either side. Holm's correction is over the twelve of a row."
    )
    rows = ["dataset", "scenario", "metric", "p"]
    return Table("tests", "p-values of FNN-CQSO against each rival", cells, rows, ["model", "trainer"], note)
