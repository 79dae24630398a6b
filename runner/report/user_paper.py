"""A user's paper, built from its YAML file: tables of a metric by method and case, and claims that a method wins."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import Any, Literal

from omegaconf import OmegaConf
from pydantic import Field, ValidationError

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.plugin import plugin
from tsrepro.metrics.significance import half_width
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import key_of
from tsrepro.runner.config.settings import plain
from tsrepro.runner.report.claim_verdicts import PUBLISHED
from tsrepro.runner.report.paper import Claim, Finding, Paper
from tsrepro.runner.report.randomness import is_one_random_draw
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.user_tables import read_published
from tsrepro.runner.report.verdicts import Standing, always, mostly
from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.result import Result


@plugin
class _TableEntry:
    sweep: str
    title: str = ""
    metric: str = "mse"
    methods: str = "model"  # the axis of the sweep that names the methods


@plugin
class _ClaimEntry:
    statement: str
    table: int
    winner: str
    beats: str | list[str]
    cases: Literal["most", "all"] = "most"

    @property
    def rivals(self) -> list[str]:
        return [self.beats] if isinstance(self.beats, str) else self.beats


@plugin
class _Report:
    title: str = ""
    citation: str = ""
    tables: dict[int, _TableEntry] = Field({})
    claims: list[_ClaimEntry] = Field([])
    module: str = ""  # with further `CLAIMS`, `tables(results)` or `PLOTS`


@dataclass(frozen=True)
class _Layout:
    """A sweep as a table: a row for each method, and a column for each case, which is a point of the other axes."""

    number: int
    entry: _TableEntry
    axes: Mapping[str, Sequence[str]]
    published: Mapping[str, Cell]  # by key

    @property
    def methods(self) -> Sequence[str]:
        return self.axes[self.entry.methods]

    @property
    def cases(self) -> list[dict[str, str]]:
        others = {axis: values for axis, values in self.axes.items() if axis != self.entry.methods}
        return [dict(zip(others, values, strict=True)) for values in product(*others.values())]

    def key(self, method: str, case: Mapping[str, str]) -> str:
        return key_of(self.entry.sweep, **case, **{self.entry.methods: method})

    def table(self, results: Results) -> Table:
        metric = self.entry.metric
        cells = []
        for method, case in product(self.methods, self.cases):
            key = self.key(method, case)
            cell = replace(
                self.published.get(key, Cell({})), keys={self.entry.methods: method, **case, "metric": metric}
            )
            cells.append(cell.mean(self.with_metric(results.get(key)), metric))
        for (label, sweep), case in product(results.added("method").items(), self.cases):
            cell = Cell({self.entry.methods: label, **case, "metric": metric})
            cells.append(cell.mean(results.get(key_of(sweep, **case)), metric))
        columns = list(self.cases[0]) or ["metric"]
        return Table(self.number, self.entry.title or metric, cells, [self.entry.methods], columns)

    def with_metric(self, result: Result | None) -> Result | None:
        if result and self.entry.metric not in result.metrics:
            raise InputError(
                f"Table {self.number} shows '{self.entry.metric}', which {result.name} does not measure. "
                f"{suggest(self.entry.metric, result.metrics)}"
            )
        return result


def paper_of(name: str, composer: Composer) -> Paper:
    """The paper with this name: one of ours, or else the one that the user's file declares under `report`."""
    if composer.is_our_paper(name):
        return Paper.named(name)
    scope = OmegaConf.create({"paper": composer.file(f"paper/{name}")})
    if "report" not in scope.paper:
        raise InputError(f"paper/{name}.yaml needs a block `report` with its tables. docs/own-paper.md shows one.")
    try:
        report = _Report(**plain(scope.paper.report))
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"paper.report.{'.'.join(map(str, problem['loc']))}: {problem['msg']}.") from error
    folder = composer.folder_of(name)
    layouts = {number: _layout(number, entry, scope.paper.sweeps, folder) for number, entry in report.tables.items()}
    module = _module(report.module)

    def tables(results: Results) -> Iterator[Table]:
        yield from (layout.table(results) for layout in layouts.values())
        yield from module["tables"](results) if "tables" in module else []

    return Paper(
        short_name=name,
        title=report.title or composer.about("paper", name).get("summary", name),
        citation=report.citation,
        claims=[*(_claim(entry, layouts, composer) for entry in report.claims), *module.get("CLAIMS", [])],
        tables=tables,
        plots=module.get("PLOTS", []),
        baseline_of=partial(_rival_in, report.claims, layouts),
        published=partial(_published, list(layouts.values())),
    )


def _module(name: str) -> dict[str, Any]:
    try:
        return vars(import_module(name)) if name else {}
    except (ImportError, SyntaxError) as error:
        raise InputError(f"paper.report.module: {name} cannot be imported: {error}") from error


def _layout(number: int, entry: _TableEntry, sweeps: Any, folder: Path) -> _Layout:
    where = f"paper.report.tables.{number}"
    if entry.sweep not in sweeps:
        raise InputError(f"{where}: there is no sweep '{entry.sweep}'. {suggest(entry.sweep, sweeps)}")
    axes = {axis: [str(value) for value in values] for axis, values in plain(sweeps[entry.sweep].grid).items()}
    if entry.methods not in axes:
        raise InputError(f"{where}.methods: its sweep has no axis '{entry.methods}'. {suggest(entry.methods, axes)}")
    cells = read_published(folder / "published" / f"table_{number:02d}.csv", axes)
    return _Layout(number, entry, axes, {key_of(entry.sweep, **cell.keys): cell for cell in cells})


def _published(layouts: Sequence[_Layout]) -> dict[str, Result]:
    values: dict[str, dict[str, float]] = {}
    for layout in layouts:
        for key, cell in layout.published.items():
            values.setdefault(key, {})[layout.entry.metric] = float(cell.published)
    return {key: Record.of(metrics) for key, metrics in values.items()}


def _claim(entry: _ClaimEntry, layouts: Mapping[int, _Layout], composer: Composer) -> Claim:
    if entry.table not in layouts:
        raise InputError(f"The claim '{entry.statement}' names table {entry.table}, which paper.report.tables lacks.")
    layout = layouts[entry.table]
    for method in (entry.winner, *entry.rivals):
        if method not in layout.methods:
            raise InputError(f"The claim '{entry.statement}' names '{method}'. {suggest(method, layout.methods)}")
    return Claim(entry.statement, partial(_wins, layout, entry, composer))


def _rival_in(claims: Sequence[_ClaimEntry], layouts: Mapping[int, _Layout], cell: Cell) -> str:
    """The method of a cell, if a claim says that it is beaten. Those methods are the paper's baselines."""
    methods = [(cell.keys.get(layouts[claim.table].entry.methods, ""), claim.rivals) for claim in claims]
    return next((method for method, rivals in methods if method in rivals), "")


def _wins(layout: _Layout, entry: _ClaimEntry, composer: Composer, results: Results) -> Finding:
    """Test the claim that `entry.winner` has a lower error than its rivals in most cases, or in all.

    A case may be too close to call. The claim is decided only if counting such cases either way gives the same answer.
    """
    outcomes = []
    for case in layout.cases:
        ours, *rivals = (results.need(layout.key(method, case)) for method in (entry.winner, *entry.rivals))
        if results.reading != PUBLISHED and any(is_one_random_draw(each, composer) for each in (ours, *rivals)):
            return Standing.UNDECIDED, "One random run can decide nothing. Set repeats to 2 or more."
        outcomes.append(min(_duel(ours, rival, layout.entry.metric) for rival in rivals))
    won = outcomes.count(1)
    unclear = outcomes.count(0)
    rule = mostly if entry.cases == "most" else always
    standings = {rule(won, len(outcomes)), rule(won + unclear, len(outcomes))}
    evidence = f"{entry.winner} has the lower {layout.entry.metric} in {won} of {len(outcomes)} cases"
    evidence += f", and {unclear} more are too close to call." if unclear else "."
    return standings.pop() if len(standings) == 1 else Standing.UNDECIDED, evidence


def _duel(ours: Result, rival: Result, metric: str) -> int:
    """1 if our mean is lower than the rival's by more than their combined interval, 0 if too close to call, else -1."""
    widths = [half_width(result.per_repeat[metric]) for result in (ours, rival)]
    margin = math.hypot(*(width for width in widths if math.isfinite(width)))
    lead = rival.metrics[metric] - ours.metrics[metric]
    if lead > margin:
        return 1
    return 0 if lead > -margin else -1
