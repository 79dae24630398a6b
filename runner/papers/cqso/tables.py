"""Tables 1 to 12, the activation control and the significance tests."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

from tsrepro.metrics.significance import holm
from tsrepro.runner.papers.cqso import held_out, tuning
from tsrepro.runner.papers.cqso.contests import p_values_of
from tsrepro.runner.papers.cqso.design import (
    BASELINES,
    CASES,
    ERRORS,
    FNN,
    KEYS,
    METRICS,
    RECURRENT_CQSO,
    RIVALS,
    SCENARIOS,
    TABLES,
    TANH_FNN,
    Case,
    Method,
    cases_of,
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
    of_series = [_results(results, number, dataset) for number, dataset in TABLES.items()]
    yield from of_series
    yield held_out.agreement_table(results, of_series)
    yield _control(results)
    yield _tests(results)
    yield tuning.tuning_table(results)
    yield tuning.sizes_table(results)


def _facts(results: Results, number: int) -> list[Cell]:
    """The cells of a table that describes the experiment, read from the jobs that ran."""
    cells = []
    for cell in published_cells("cqso", number, KEYS):
        keys = cell.keys
        method = network(keys["model"] or "FNN", "CQSO")
        scenarios = [keys["scenario"]] if keys["scenario"] else list(SCENARIOS)
        found = [results.get(method.key(Case(keys["dataset"], scenario))) for scenario in scenarios]
        cells.append(cell.filled(next(filter(None, found), None), _FACTS[keys["metric"]]))
    return cells


def _results(results: Results, number: int, dataset: str) -> Table:
    """The paper's Table `number`: each method's errors on `dataset`, with our baselines and any added methods."""
    cells = []
    for cell in published_cells("cqso", number, KEYS):
        method = network(cell.keys["model"], cell.keys["trainer"])
        result = results.get(method.key(Case(dataset, cell.keys["scenario"])))
        cells.append(cell.mean(result, METRICS[cell.keys["metric"]]))

    added = [Method(label, "", sweep, {}) for label, sweep in results.added("method").items()]
    for method, case, metric in product([*BASELINES, *added], cases_of(dataset), METRICS):
        cell = Cell({**case._asdict(), "model": method.model, "trainer": "", "metric": metric})
        cells.append(cell.mean(results.get(method.key(case)), METRICS[metric]))

    note = "T_E and G_E: CMF of the training and test MSE, on the series scaled to [-1, 1], centred and divided by √N."
    if dataset in ("MG", "LM"):
        note += " The series is our stand-in for the authors' file."
    if added:
        note += " An added method's windows are always split in time order, so reading=sound compares it more fairly."
    return Table(number, f"{_TITLES[dataset]} ({dataset})", cells, ["model", "trainer"], ["scenario", "metric"], note)


def _control(results: Results) -> Table:
    methods = [FNN, TANH_FNN, network("FNN", "PSO"), network("FNN", "Rprop"), *RECURRENT_CQSO]
    cells = []
    for case, metric, method in product(CASES, ERRORS, methods):
        cell = Cell({**case._asdict(), "method": str(method), "metric": metric})
        cells.append(cell.mean(results.get(method.key(case)), METRICS[metric]))
    note = "The paper's FNN alone has linear hidden units, and is trained only by CQSO."
    return Table("control", "Recurrence or activation?", cells, ["dataset", "scenario", "metric"], ["method"], note)


def _tests(results: Results) -> Table:
    """The table of Mann-Whitney p-values, raw and Holm-corrected, of FNN-CQSO against each rival."""
    cells = []
    for case, metric in product(CASES, ERRORS):
        family = [results.get(method.key(case)) for method in (FNN, *RIVALS)]
        raw = [1.0] * len(RIVALS)  # a cell stays empty if one of the family is missing
        if all(family):
            ours, *theirs = [result.per_repeat[METRICS[metric]] for result in family if result]
            raw = p_values_of([(ours, sample) for sample in theirs]).tolist()
        for kind, values in (("raw", raw), ("Holm", holm(raw).tolist())):
            for rival, value in zip(RIVALS, values, strict=True):
                keys = {**case._asdict(), "model": rival.model, "trainer": rival.trainer, "p": kind, "metric": metric}
                cells.append(Cell(keys).filled(family, value))
    note = (
        "Two-sided Mann-Whitney U, so a small p may favour either side. Holm's correction is over the twelve of a row."
    )
    rows = ["dataset", "scenario", "metric", "p"]
    return Table("tests", "p-values of FNN-CQSO against each rival", cells, rows, ["model", "trainer"], note)
