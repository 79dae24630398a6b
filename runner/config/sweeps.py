"""Expands a paper's sweep config into jobs."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from omegaconf import DictConfig, OmegaConf

from tsrepro.runner.config.composer import GROUPS, plain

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
