"""One paper's part of the report."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from tsrepro.runner.config.points import parts_of
from tsrepro.runner.config.readings import RECONSTRUCTED, Reading
from tsrepro.runner.display.figures import Picture, as_png
from tsrepro.runner.report import gathering, plots
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.claim_verdicts import PUBLISHED, ClaimVerdict, Examined
from tsrepro.runner.report.gate import Gate
from tsrepro.runner.report.paper import Paper, Plot
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.table_layout import TableLayout
from tsrepro.runner.storage.records import IncompleteError, Partial
from tsrepro.runner.storage.result import Result, method_of
from tsrepro.runner.tracking.tracker import Comparison


class Chapter:
    """All that the report says of one paper, from the user's `own` results and perhaps the `reference` records.

    Both are given by reading. The tables use `shown`, which prefers the user's results. Claims, figures and the
    agreement use `judged`, which prefers a result of the user only if it has at least the record's budget and repeats,
    so that a quick run changes no conclusion.
    """

    def __init__(
        self,
        name: str,
        paper: Paper,
        readings: Mapping[str, Reading],
        own: Mapping[str, Results],
        reference: Mapping[str, Results] | None = None,
    ) -> None:
        self.name = name
        self.paper = paper
        self.readings = readings
        self.shown = self._merged_with_reference(own, reference, strongest=False)
        self.judged = self._merged_with_reference(own, reference, strongest=True)
        self.results = list({r.id: r for each in self.shown.values() for r in each.by_key.values()}.values())
        self._own = own
        self._with_reference = bool(reference)

        judged_tables = {reading: tables_of(paper, results) for reading, results in self.judged.items()}
        self.tables = dict(judged_tables)
        for reading, results in gathering.completed(reference, readings).items() if reference else []:
            if own[reading].by_key:
                self.tables[reading] = _beside_reference(
                    tables_of(paper, self.shown[reading]), tables_of(paper, results)
                )
        self.layouts = {reading: self._layouts(reading) for reading in self.tables if not readings[reading].undoes}
        self.agreements = {reading: Agreement.of(tables) for reading, tables in judged_tables.items()}
        self.agreement = self.agreements[RECONSTRUCTED]

        self.gate = Gate.of(judged_tables[RECONSTRUCTED], paper.baseline_of)
        bases = {PUBLISHED: Results(paper.published(), PUBLISHED)}
        bases |= {name: results for name, results in self.judged.items() if self._can_decide(readings[name])}
        examined = [Examined.of(claim, bases, readings, self.gate) for claim in paper.claims]
        self.claims = [each for each in examined if not each.claim.control]
        self.controls = [each for each in examined if each.claim.control]
        self.summary_figures: list[Picture] = []
        self.figures: list[Picture] = []

    def draw(self) -> None:
        """Draw the `summary_figures` and the paper's own `figures`. This takes most of a report's time."""
        if scatter := plots.ours_against_published(self.agreement):
            self.summary_figures.append(Picture("agreement", "Our reconstruction against the paper.", as_png(scatter)))
        if effects := plots.effects_of_choices(self.readings, self.agreements, self.claims):
            caption = "Whether each claim holds under each reading. A frame marks a difference from the reconstruction."
            self.summary_figures.append(Picture("choices", caption, as_png(effects)))
        self.figures = [Picture(plot.stem, plot.heading, self._png(plot)) for plot in self.paper.plots]

    @property
    def hours(self) -> float:
        """The total processor time of the results. Unlike elapsed time, it does not depend on the machine's load."""
        seconds = [r.per_repeat.get("cpu_seconds", r.per_repeat["elapsed_seconds"]).sum() for r in self.results]
        return sum(seconds) / 3600

    @cached_property
    def finding(self) -> str:
        """One or two sentences on what we found. Empty if the results that they need are missing."""
        try:
            return self.paper.finding(Partial(self.judged))
        except IncompleteError:
            return ""

    @property
    def thesis(self) -> str:
        return self.paper.thesis or next((each.claim.statement for each in self.claims), self.paper.title)

    @property
    def left_out(self) -> str:
        """A sentence that counts, by reason, the user's stored results that no table shows. Empty if there are none."""
        shown = {result.id for result in self.results}
        reasons = {
            job: why for results in self._own.values() for job, why in results.left_out.items() if job not in shown
        }
        parts = [f"{count} because {why}" for why, count in Counter(reasons.values()).items()]
        return f"Stored results that are left out: {'; '.join(parts)}." if parts else ""

    @property
    def confirmed_in(self) -> list[TableLayout]:
        """The tables with a cell that the user has run and the reference has too. The paper's own come first."""
        layouts = [layout for layouts in self.layouts.values() for layout in layouts if not layout.table.setup]
        rerun = [each for each in layouts if any(map(_is_set_beside_a_record, each.table.cells))]
        return sorted(rerun, key=lambda layout: not layout.has_published)

    @property
    def confirmation(self) -> str:
        """How the cells that the user has run compare with the reference, if there are any."""
        cells = [cell for layout in self.confirmed_in for cell in layout.table.cells]
        agreeing = Counter(cell.agrees_with_reference for cell in cells)
        rerun = agreeing[True] + agreeing[False]
        sentences = [f"Cells confirmed on this machine: {agreeing[True]} of {rerun}."] if rerun else []
        if shorter := sum(cell.too_short_to_confirm for cell in cells):
            sentences.append(f"Cells that differ but had fewer repeats or epochs, and so decide nothing: {shorter}.")
        return " ".join(sentences)

    def comparisons(self) -> list[Comparison]:
        cells = [cell for tables in self.tables.values() for table in tables for cell in table.cells]
        sourced = [(cell.source, cell) for cell in cells if cell.source and cell.published]
        return [Comparison(*source, float(cell.published), cell.verdict) for source, cell in sourced]

    def score(self) -> dict[str, Any]:
        """The paper's entry in the scoreboard and on the front page."""
        verdicts = Counter(each.verdict for each in self.claims)
        counts = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in ClaimVerdict if verdicts[verdict])
        return {
            "name": self.name,
            "short_name": self.paper.short_name,
            "thesis": self.thesis,
            "finding": self.finding,
            "headline": self.agreement.headline,
            "cells": str(self.agreement),
            "bands": self.agreement.bands,
            "of_a_constant": self.agreement.of_a_constant,
            "gate": str(self.gate),
            "counts": f"Its claims: {counts or 'none'}. {self.paper.caveat}".strip(),
            "claims": [
                {"statement": e.claim.statement, "verdict": e.verdict, "reason": e.reason, "own_test": e.own_test}
                for e in self.claims
            ],
            "hours": round(self.hours, 2),
            "with_reference": self._with_reference,
            "confirmation": self.confirmation,
        }

    def provenance(self) -> dict[str, str]:
        budgets = Counter(result.budget for result in self.results)
        origins = [result.provenance for result in self.results]
        facts = {
            "Budget": [f"{budget} ({count} jobs)" for budget, count in sorted(budgets.items())],
            "Runs": [f"{sum(result.repeats for result in self.results)}, in {self.hours:.2f} core-hours"],
            "Seed": [str(result.config["seed"]) for result in self.results],
            "Commit": sorted(origin["commit"] or "unknown" for origin in origins),
            "Machine": [f"{origin['processor']} ({origin['device']})" for origin in origins],
            "Software": [f"{name} {version}" for origin in origins for name, version in origin["versions"].items()],
        }
        return {name: ", ".join(dict.fromkeys(values)) for name, values in facts.items()}

    def _merged_with_reference(
        self, own: Mapping[str, Results], reference: Mapping[str, Results] | None, strongest: bool
    ) -> dict[str, Results]:
        if reference:
            own = {name: gathering.over_reference(own[name], reference[name], strongest) for name in own}
        return gathering.completed(own, self.readings)

    def _layouts(self, reading: str) -> list[TableLayout]:
        """The reading's tables, laid out. Except in the reconstruction, tables without any result are left out."""
        tables = [table for table in self.tables[reading] if reading == RECONSTRUCTED or table.has_results]
        return layouts_of(tables, self.name, self.shown[reading])

    def _can_decide(self, reading: Reading) -> bool:
        return (reading.most_repeats or math.inf) >= self.paper.least_runs

    def _png(self, plot: Plot) -> bytes | None:
        try:
            return as_png(plot.draw(self.judged.get(plot.reading, Results({}))))
        except IncompleteError:
            return None


def tables_of(paper: Paper, results: Results) -> list[Table]:
    """The paper's tables filled with these results, and a table for any dataset that the user has added."""
    return [*paper.tables(results), *_added_datasets(results)]


def layouts_of(tables: Sequence[Table], paper: str, results: Results, more_words: str = "") -> list[TableLayout]:
    """Lay the tables out. `more_words` are overrides to append to each command that reruns a table or a cell."""
    # Rows that the user has added have no point that `only=` could name.
    keys = {result.id: key for key, result in results.by_key.items() if ":" not in parts_of(key)[0]}
    return [TableLayout(table, paper, results.reading, keys, more_words) for table in tables]


def _is_set_beside_a_record(cell: Cell) -> bool:
    return cell.agrees_with_reference is not None or cell.too_short_to_confirm


def _beside_reference(tables: list[Table], of_reference: list[Table]) -> list[Table]:
    """The `tables`, with each cell that the user has run marked by whether it agrees with the reference."""
    recorded = {(table.name, *cell.keys.items()): cell for table in of_reference for cell in table.cells}
    return [
        replace(table, cells=[cell.beside(recorded.get((table.name, *cell.keys.items()))) for cell in table.cells])
        for table in tables
    ]


def _added_datasets(results: Results) -> Iterator[Table]:
    cells = []
    for label, sweep in results.added("dataset").items():
        for key, result in results.by_key.items():
            if parts_of(key)[0] == sweep:
                cells += _headline_cells(label, result)
    if cells:
        note = "The paper's protocol, with each model's default settings."
        yield Table("added", "Added datasets", cells, ["dataset", "method"], ["scenario", "metric"], note)


def _headline_cells(dataset: str, result: Result) -> list[Cell]:
    keys = {"dataset": dataset, "method": method_of(result.choices), "scenario": result.choices["scenario"]}
    names = [name for name in ("mse", "cmf_test", "owa") if name in result.metrics]
    return [Cell({**keys, "metric": name}).mean(result, name) for name in names]
