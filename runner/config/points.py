"""Expands a paper's sweeps into points, each of which stands for a job. docs/papers.md has the format."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from importlib.resources import files
from typing import Any, NamedTuple
from urllib.parse import quote

from omegaconf import DictConfig, OmegaConf

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.point_blocks import PointBlock
from tsrepro.runner.config.readings import RECONSTRUCTED, Reading, lineage, readings_of
from tsrepro.runner.config.settings import GROUPS, plain

_OF_A_SWEEP = {"grid", "set", "tables", "paper", "quick", "smoke", "check"}

# ${multiples:1-2,32} is [32, 64].
OmegaConf.register_new_resolver("multiples", lambda of, unit: [int(n) * unit for n in str(of).split("-")], replace=True)


class _Resolved(NamedTuple):
    choices: dict[str, str]
    values: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Point:
    """One point of a sweep's grid under one reading. Its job is resolved when first asked for, as that is slow."""

    sweep: str
    labels: dict[str, Any]
    reading: str
    resolve: Callable[[], _Resolved]
    resolve_tables: Callable[[], list[str]]
    repeats: int | None = None  # in place of those that the paper's file and the budget give
    changed: Mapping[str, Any] = field(default_factory=dict)  # the settings that a what-if replaces

    @cached_property
    def _job(self) -> _Resolved:
        return self.resolve()

    @cached_property
    def tables(self) -> list[str]:
        """The names of the tables that need this point."""
        return self.resolve_tables()

    @property
    def choices(self) -> dict[str, str]:
        """The option in each group."""
        return self._job.choices

    @property
    def values(self) -> dict[str, Any]:
        """The settings that the paper gives this point's job, by their dotted keys."""
        repeats = {"repeats": self.repeats} if self.repeats else {}
        return {**self._job.values, **repeats, **self.changed}

    @property
    def key(self) -> str:
        return key_of(self.sweep, **self.labels)

    def has(self, words: str) -> bool:
        """Whether all `words` are in its key, or name its reading."""
        return {*self.key.split(), f"reading={self.reading}"}.issuperset(words.split())


def key_of(sweep: str, /, **labels: Any) -> str:
    """The name by which a point's result is found, such as `own dataset=henon model=reesnn`."""
    return " ".join([sweep, *(f"{name}={labels[name]}" for name in sorted(labels))])


def parts_of(key: str) -> tuple[str, dict[str, str]]:
    """The sweep and the labels in a key."""
    sweep, *words = key.split(" ")
    return sweep, {name: value for name, _, value in (word.partition("=") for word in words)}


def added_sweep(kind: str, label: str) -> str:
    """The name of the sweep in which the user has added a method or a dataset."""
    return f"{kind}:{quote(label)}"


@cache
def grid_of(paper: str, sweep: str) -> dict[str, list[Any]]:
    """The axes of one of our papers' sweeps, for the code that makes its tables."""
    return plain(_packaged(paper).paper.sweeps[sweep].grid)


@cache
def _packaged(paper: str) -> DictConfig:
    text = (files("tsrepro.conf") / "paper" / f"{paper}.yaml").read_text(encoding="utf-8")
    return OmegaConf.create({"paper": OmegaConf.create(text)})


def points(
    config: DictConfig, reading: str = RECONSTRUCTED, added: str | None = None, given: Sequence[str] = ()
) -> Iterator[Point]:
    """Every point of `config.paper` at `config.budget`, or of an `added_sweep`.

    A point that `reading` does not change is that of the reading which it extends, and comes after its own. No
    overlay replaces the `given` keys, which are those of the command line.
    """
    unresolved: Any = OmegaConf.to_container(config.paper)
    readings = lineage(readings_of(unresolved), reading)
    taken: set[str] = set()
    while readings:
        scope = _overlaid(config.paper, readings, given)
        paper = OmegaConf.to_container(scope.paper)
        last = readings.pop()
        for name, sweep in _sweeps(paper, added).items():
            for point in _expanded(config, scope, paper, last, name, sweep):
                if point.key not in taken:
                    taken.add(point.key)
                    yield point
        if not last.only:
            return


def _sweeps(paper: Any, added: str | None) -> dict[str, Any]:
    """The sweeps of a paper's file by name, checked for mistakes.

    If `added` names the sweep of a row that the user adds, as `KIND:...`, the only sweep is the block `added.KIND`.
    """
    if added:
        kind = added.partition(":")[0]
        if kind not in paper.get("added", {}):
            raise InputError(f"This paper's file has no block `added.{kind}`, so no {kind} can be added to it.")
        return {added: paper["added"][kind]}
    sweeps = paper.get("sweeps")
    if not isinstance(sweeps, dict) or not sweeps:
        raise InputError("A paper's file needs a block `sweeps`. docs/own-paper.md shows one.")
    for name, sweep in sweeps.items():
        if not isinstance(sweep, dict) or not isinstance(sweep.get("grid"), dict) or "tables" not in sweep:
            raise InputError(f"paper.sweeps.{name} needs a `grid` of axes, and the `tables` that it fills.")
        for key in sweep.keys() - _OF_A_SWEEP:
            raise InputError(f"paper.sweeps.{name} has no key '{key}'. {suggest(key, _OF_A_SWEEP)}")
    return sweeps


def _overlaid(paper: DictConfig, readings: Sequence[Reading], given: Sequence[str]) -> DictConfig:
    """A copy of the paper's file under the `readings`' overlays. `${paper.KEY}` is resolved in this scope."""
    scope = OmegaConf.create()
    scope.paper = paper  # this copies it without parsing its interpolations again
    if "readings" in scope.paper:
        del scope.paper["readings"]
    kept = {key: deepcopy(OmegaConf.select(scope, key)) for key in given}
    scope.merge_with(*({"paper": reading.overlay} for reading in readings))
    for key, value in kept.items():
        OmegaConf.update(scope, key, value, merge=False)
    return scope


def _expanded(
    config: DictConfig, scope: DictConfig, paper: Any, reading: Reading, name: str, sweep: Any
) -> Iterator[Point]:
    """The points of the sweep `name` that `reading` changes, at the budget of the command's `config`.

    `scope` holds the paper's file under the reading's overlays, and resolves its interpolations. `paper` is the same
    file as plain, unresolved data, and `sweep` is this sweep's block of it.
    """
    if not reading.changes(name, {}):
        return
    of_budget = [paper.get(config.budget.name, {}), sweep.get(config.budget.name, {})]
    grid = dict(sweep["grid"])
    for block in of_budget:
        grid |= {axis: values for axis, values in block.get("grid", {}).items() if axis in grid}
    to_set: dict[str, Any] = {}
    for block in (paper, sweep, *of_budget):
        to_set |= block.get("set", {})

    within = OmegaConf.create({"grid": grid, "set": to_set, "tables": [sweep["tables"]]}, parent=scope)
    scope.point = {}  # sweeps share the scope, and a grid must not see the point of another
    axes = plain(within.grid)
    for axis, labels in axes.items():
        if not isinstance(labels, list) or any(" " in str(label) for label in labels):
            raise InputError(f"paper.sweeps.{name}.grid.{axis} must be a list of values without spaces.")

    settings = PointBlock(within["set"], scope, paper)
    table_names = PointBlock(within.tables, scope, paper)

    def resolved(labels: dict[str, Any]) -> _Resolved:
        values = {axis: value for axis, value in labels.items() if axis in GROUPS} | _flattened(settings.at(labels))
        limits = [values.get("repeats", 1), config.budget.most_repeats, reading.most_repeats]
        values["repeats"] = config.repeats or min(filter(None, limits))
        choices = {group: values.pop(group) for group in GROUPS if group in values}
        return _Resolved(choices, values)

    def tables(labels: dict[str, Any]) -> list[str]:
        return _names(table_names.at(labels))

    for combination in itertools.product(*axes.values()):
        labels = dict(zip(axes, combination, strict=True))
        if reading.changes(name, labels):
            yield Point(name, labels, reading.name, partial(resolved, labels), partial(tables, labels))


def _names(tables: Any) -> list[str]:
    if isinstance(tables, list):
        return [name for each in tables for name in _names(each)]
    return [str(tables)]


def _flattened(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings, with each value that is a mapping replaced by that mapping's entries. Later entries win."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= value if isinstance(value, dict) else {key: value}
    return flat
