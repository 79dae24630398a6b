"""Expands a paper's sweep config into jobs, and remembers which job fills which cell."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from filelock import FileLock
from omegaconf import DictConfig, OmegaConf

from tsrepro.data.errors import writing
from tsrepro.runner.composer import GROUPS, plain
from tsrepro.runner.store import FORMAT, Store, reading_json, write_json

BUDGETS = ("paper", "quick", "smoke")  # the report takes a cell from the first that has it

# ${multiples:1-2,32} is [32, 64].
OmegaConf.register_new_resolver("multiples", lambda of, unit: [int(n) * unit for n in str(of).split("-")], replace=True)


@dataclass(frozen=True)
class Point:
    """One point of a sweep's grid, and the job that it stands for."""

    sweep: str
    labels: dict[str, Any]
    tables: list[str]
    choices: dict[str, str]
    values: dict[str, Any]

    @property
    def key(self) -> str:
        return key_of(self.sweep, self.labels)


def key_of(sweep: str, labels: Mapping[str, Any]) -> str:
    return " ".join([sweep, *(f"{name}={labels[name]}" for name in sorted(labels))])


def added_sweep(kind: str, label: str) -> str:
    """The name of the sweep in which the user has added a method or a dataset."""
    return f"{kind}:{quote(label)}"


def points(config: DictConfig, added: str | None = None) -> Iterator[Point]:
    """Every job of `config.paper` at `config.budget`, or of an `added_sweep`. See docs/configuration.md."""
    paper: Any = OmegaConf.to_container(config.paper)
    budget = config.budget
    for name, sweep in ({added: paper["added"][added.partition(":")[0]]} if added else paper["sweeps"]).items():
        layers = [paper, sweep, paper.get(budget.name, {}), sweep.get(budget.name, {})]
        grid = sweep["grid"] | {
            axis: values
            for layer in layers[2:]
            for axis, values in layer.get("grid", {}).items()
            if axis in sweep["grid"]
        }
        settings = {key: value for layer in layers for key, value in layer.get("set", {}).items()}
        scope = OmegaConf.create({"paper": paper, "grid": grid, "job": {"set": settings, "tables": sweep["tables"]}})
        axes = plain(scope.grid)
        for combination in itertools.product(*axes.values()):
            scope.point = labels = dict(zip(axes, combination, strict=True))
            job = plain(scope.job)
            values = {axis: value for axis, value in labels.items() if axis in GROUPS} | _merged(job["set"])
            values["repeats"] = config.repeats or min(values["repeats"], budget.most_repeats or values["repeats"])
            choices = {group: values.pop(group) for group in GROUPS if group in values}
            yield Point(name, labels, _names(job["tables"]), choices, values)


def _names(tables: Any) -> list[str]:
    return [name for each in tables for name in _names(each)] if isinstance(tables, list) else [str(tables)]


def _merged(settings: Mapping[str, Any]) -> dict[str, Any]:
    """An entry whose value is a mapping stands for that mapping's entries. Later ones win."""
    merged: dict[str, Any] = {}
    for key, value in settings.items():
        merged |= value if isinstance(value, dict) else {key: value}
    return merged


def record(store: Store, paper: str, budget: str, jobs: Mapping[str, str]) -> None:
    """Note the job id of each point, by its key."""
    file = _index_file(store, paper, budget)
    with writing(file.parent), FileLock(file.with_suffix(".lock")):
        write_json(file, {"format": FORMAT, "jobs": recorded(store, paper, budget) | dict(jobs)})


def recorded(store: Store, paper: str, budget: str) -> dict[str, str]:
    file = _index_file(store, paper, budget)
    if not file.exists():
        return {}
    with reading_json(file, "Delete it and run reproduce again; no result is lost.") as index:
        return dict(index["jobs"])


def started(store: Store, papers: Sequence[str]) -> list[str]:
    return [paper for paper in papers if any(_index_file(store, paper, budget).exists() for budget in BUDGETS)]


def _index_file(store: Store, paper: str, budget: str) -> Path:
    return store.root / "sweeps" / f"{paper}.{budget}.json"
