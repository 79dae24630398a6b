"""The tables of the tuning sweeps, which see only the first window's training cases, split 70:30."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from statistics import geometric_mean

from tsrepro.runner.config.points import grid_of, key_of
from tsrepro.runner.papers.cqso.design import DATASETS, KEYS, RECURRENT
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_cells
from tsrepro.runner.storage.result import Result

# Table 3's name for each of our settings, which is also the name of its sweep.
_SETTINGS = {"quantum_radius": "radius", "quantum_percent": "quantum_share", "dimensions_per_group": "group_size"}


def candidates_table(results: Results) -> Table:
    published = published_cells("cqso", 3, KEYS)
    cells = []
    for printed_as, setting in _SETTINGS.items():
        row = [cell for cell in published if cell.keys["metric"] == printed_as]
        values = grid_of("cqso", setting)["value"]
        for number, (cell, value) in enumerate(zip(row, values, strict=True), start=1):
            found = _tried(results, setting, list(DATASETS.values()), ["fnn"], value)
            placed = Cell({**cell.keys, "candidate": str(number)}, cell.published)
            cells.append(placed.filled(next(filter(None, found), None), partial(_as_printed, setting)))
    return Table(3, "CQSO settings that were tried", cells, ["metric"], ["candidate"], setup=True)


def tuning_table(results: Results) -> Table:
    rows = {label: [dataset] for label, dataset in DATASETS.items()}
    rows["All"] = list(DATASETS.values())
    cells: list[Cell] = []
    for label, setting in product(rows, _SETTINGS.values()):
        grid = grid_of("cqso", setting)
        tried = {value: _tried(results, setting, rows[label], grid["model"], value) for value in grid["value"]}
        cells += _compared({"dataset": label, "setting": setting}, tried, _mean_cmf)
    note = (
        "The mean of the training and validation CMF, over that of the best candidate, as a geometric mean over the "
        "FNN and the Elman network. One setting varies at a time. Tables 5 to 12 use 0.5, 0.2 and 6 for all series."
    )
    return Table("tuning", "Tuning CQSO on validation data", cells, ["dataset"], ["setting", "metric"], note)


def sizes_table(results: Results) -> Table:
    sweeps = [(model, "hidden") for model in ("FNN", *RECURRENT)]
    sweeps.append(("TDNN", "delays"))
    cells: list[Cell] = []
    for label, (model, setting) in product(DATASETS, sweeps):
        values = grid_of("cqso", setting)["value"]
        tried = {value: _tried(results, setting, [DATASETS[label]], [model.lower()], value) for value in values}
        cells += _compared({"dataset": label, "setting": f"{model} {setting}"}, tried, _validation_mse)
    note = "Validation MSE over that of the best candidate. For information: Tables 5 to 12 use Table 2 as printed."
    return Table("sizes", "Hidden units and delays on validation data", cells, ["dataset"], ["setting", "metric"], note)


def _tried(
    results: Results, setting: str, datasets: Sequence[str], models: Sequence[str], value: float
) -> list[Result | None]:
    keys = [key_of(setting, dataset=dataset, model=model, value=value) for dataset, model in product(datasets, models)]
    return [results.get(key) for key in keys]


def _as_printed(setting: str, result: Result) -> Value:
    value = result.config["trainer"][setting]
    return round(100 * value) if setting == "quantum_share" else value


def _mean_cmf(result: Result) -> float:
    """The mean of the training and validation CMF. In a tuning job, `cmf_test` is measured on the validation data."""
    return (result.metrics["cmf_train"] + result.metrics["cmf_test"]) / 2


def _validation_mse(result: Result) -> float:
    return result.metrics["validation_mse"]


def _compared(
    keys: dict[str, str], tried: dict[float, list[Result | None]], error_of: Callable[[Result], float]
) -> Iterator[Cell]:
    """A cell for each candidate's error relative to the lowest, and one that names the winner."""
    cells = {f"{value:g}": Cell({**keys, "metric": f"{value:g}"}) for value in tried}
    pick = Cell({**keys, "metric": "pick"})
    everyone = [result for found in tried.values() for result in found]
    if not all(everyone):
        yield from (*cells.values(), pick)
        return
    errors = {}
    for name, found in zip(cells, tried.values(), strict=True):
        errors[name] = geometric_mean(error_of(result) for result in found if result)
    best = min(errors, key=errors.__getitem__)
    for name, cell in cells.items():
        yield cell.filled(everyone, errors[name] / errors[best])
    yield pick.filled(everyone, best)
