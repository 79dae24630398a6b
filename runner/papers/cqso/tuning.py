"""The tuning sweeps, read by validation error alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from statistics import geometric_mean

from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.papers.cqso.design import DATASETS, KEYS, RECURRENT
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_cells
from tsrepro.runner.storage.result import Result

CANDIDATES: dict[str, Sequence[float]] = {
    "radius": (0.2, 0.5, 0.8, 1.0, 2.0),
    "quantum_share": (0.1, 0.2, 0.3, 0.4, 0.5),
    "group_size": (4, 6, 8, 10, 12),
}
_PRINTED_AS = {
    "quantum_radius": ("radius", 1),
    "quantum_percent": ("quantum_share", 100),
    "dimensions_per_group": ("group_size", 1),
}
_MODELS = ("fnn", "elman")


def candidates_table(results: Results) -> Table:
    cells = []
    for index, cell in enumerate(published_cells("cqso", 3, KEYS)):
        setting, factor = _PRINTED_AS[cell.keys["metric"]]
        found = (
            results.get(key_of(setting, dataset=d, model="fnn", value=CANDIDATES[setting][index % 5]))
            for d in DATASETS.values()
        )
        placed = Cell({**cell.keys, "candidate": str(index % 5 + 1)}, cell.published)
        cells.append(placed.filled(next(filter(None, found), None), partial(_setting, setting, factor)))
    return Table(3, "CQSO settings that were tried", cells, ["metric"], ["candidate"], setup=True)


def tuning_table(results: Results) -> Table:
    cells: list[Cell] = []
    for label, dataset in DATASETS.items():
        for setting, values in CANDIDATES.items():
            groups = [
                [results.get(key_of(setting, dataset=dataset, model=m, value=v)) for m in _MODELS] for v in values
            ]
            cells += _compared({"dataset": label, "setting": setting}, values, groups)
    note = (
        "Validation MSE over that of the best candidate, as the geometric mean of the FNN and the Elman network. "
        "One setting varies at a time. Tables 5 to 12 use the picks."
    )
    return Table("tuning", "Tuning CQSO on validation data", cells, ["dataset"], ["setting", "metric"], note)


def sizes_table(results: Results) -> Table:
    sweeps = [(model, "hidden", (2, 4, 8)) for model in ("FNN", *RECURRENT)] + [("TDNN", "delays", (1, 2, 4, 6))]
    cells: list[Cell] = []
    for label, dataset in DATASETS.items():
        for model, setting, values in sweeps:
            groups = [[results.get(key_of(setting, dataset=dataset, model=model.lower(), value=v))] for v in values]
            cells += _compared({"dataset": label, "setting": f"{model} {setting}"}, values, groups)
    note = "Validation MSE over that of the best candidate. For information: Tables 5 to 12 use Table 2 as printed."
    return Table("sizes", "Hidden units and delays on validation data", cells, ["dataset"], ["setting", "metric"], note)


def _setting(name: str, factor: int, result: Result) -> Value:
    value = result.config["trainer"][name]
    return value if factor == 1 else round(value * factor)


def _compared(keys: dict[str, str], values: Sequence[float], groups: list[list[Result | None]]) -> Iterator[Cell]:
    """A cell for each candidate's error relative to the lowest, and one that names the winner."""
    everyone = [run for group in groups for run in group]
    errors = [geometric_mean([r.metrics["validation_mse"] for r in g if r] or [1]) for g in groups]
    shown: dict[str, Value] = {f"{v:g}": error / min(errors) for v, error in zip(values, errors, strict=True)}
    shown["pick"] = f"{values[errors.index(min(errors))]:g}"
    for name, value in shown.items():
        yield Cell({**keys, "metric": name}).filled(everyone, value)
