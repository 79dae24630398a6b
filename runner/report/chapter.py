"""One paper's part of the report."""

from __future__ import annotations

import shutil
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from tsrepro.runner.config.points import parts_of
from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND, Reading
from tsrepro.runner.display.escaping import rows_as_csv
from tsrepro.runner.display.figures import Picture, as_png
from tsrepro.runner.report import gathering, summary_plots, table_formats
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.claim_verdicts import PUBLISHED, Examined, Ruling
from tsrepro.runner.report.paper import Claim, Paper, Plot
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.table_layout import TableLayout
from tsrepro.runner.report.templating import templates
from tsrepro.runner.storage.json_files import FORMAT, write_json
from tsrepro.runner.storage.records import IncompleteError
from tsrepro.runner.storage.result import Result, method_of
from tsrepro.runner.tracking.tracker import Comparison


class Chapter:
    """All that the report says of one paper, from each reading's `own` results and perhaps the `reference`'s.

    Cells show the user's results wherever there are any. Claims and figures take them where they are at least as full
    as the reference's.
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
        self.shown = self._mixed(own, reference, strongest=False)
        self.judged = self._mixed(own, reference, strongest=True)
        self.tables = {reading: tables_of(paper, results) for reading, results in self.shown.items()}
        if reference and any(results.by_key for results in own.values()):
            for reading, results in gathering.completed(reference, readings).items():
                if own[reading].by_key:
                    self.tables[reading] = _beside_reference(self.tables[reading], tables_of(paper, results))
        self.grids = {reading: self._grids(reading) for reading in self.tables if not readings[reading].undoes}
        self.agreements = {reading: Agreement.of(tables) for reading, tables in self.tables.items()}
        self.agreement = self.agreements[RECONSTRUCTED]
        bases = {PUBLISHED: Results(paper.published(), PUBLISHED), **self.judged}
        examined = [self._examined(claim, bases) for claim in paper.claims]
        self.claims = [each for each in examined if not each.claim.control]
        self.controls = [each for each in examined if each.claim.control]
        self.results = list({r.id: r for each in self.shown.values() for r in each.by_key.values()}.values())
        self.openers: list[Picture] = []
        self.figures: list[Picture] = []

    def draw(self) -> None:
        """Fill `openers` and `figures`, which takes most of a report's time."""
        scatter = summary_plots.ours_against_published(self.agreement)
        effects = summary_plots.effects_of_choices(self.readings, self.agreements, self.claims)
        if scatter:
            self.openers.append(Picture("agreement", "Our reconstruction against the paper.", as_png(scatter)))
        if effects:
            caption = "What each choice does. A frame marks a standing that differs from the reconstruction's."
            if any(reading.most_repeats for reading in self.readings.values()):
                caption += " With fewer runs, a claim is more often undecided."
            self.openers.append(Picture("choices", caption, as_png(effects)))
        self.figures = [Picture(plot.stem, plot.heading, self._png(plot)) for plot in self.paper.plots]

    @property
    def rulings(self) -> dict[Ruling, list[Examined]]:
        by_ruling = {ruling: [each for each in self.claims if each.ruling is ruling] for ruling in Ruling}
        return {ruling: claims for ruling, claims in by_ruling.items() if claims}

    @property
    def hours(self) -> float:
        """Of the processor, which other work on the machine does not stretch."""
        seconds = [r.per_repeat.get("cpu_seconds", r.per_repeat["elapsed_seconds"]).sum() for r in self.results]
        return sum(seconds) / 3600

    @property
    def against_baselines(self) -> str:
        """Under the sound protocol, where that has run."""
        for reading in (SOUND, RECONSTRUCTED):
            try:
                return self.paper.against_baselines(self.judged.get(reading, Results({})))
            except IncompleteError:
                continue
        return "Needs more results."

    @property
    def thesis(self) -> str:
        return self.paper.thesis or next((each.claim.statement for each in self.claims), self.paper.title)

    @property
    def confirmed_in(self) -> list[TableLayout]:
        """The tables with a cell that the user has run and the reference has too. The paper's own come first."""
        grids = [grid for grids in self.grids.values() for grid in grids if not grid.table.setup]
        rerun = [grid for grid in grids if any(cell.agrees_with_reference is not None for cell in grid.table.cells)]
        return sorted(rerun, key=lambda grid: not grid.has_published)

    @property
    def confirmation(self) -> str:
        """How those cells compare, if there are any."""
        agreeing = Counter(cell.agrees_with_reference for grid in self.confirmed_in for cell in grid.table.cells)
        rerun = agreeing[True] + agreeing[False]
        return f"Cells confirmed on this machine: {agreeing[True]} of {rerun}." if rerun else ""

    def comparisons(self) -> list[Comparison]:
        cells = [cell for tables in self.tables.values() for table in tables for cell in table.cells]
        sourced = [(cell.source, cell) for cell in cells if cell.source and cell.published]
        return [Comparison(*source, float(cell.published), cell.verdict) for source, cell in sourced]

    def score(self) -> dict[str, Any]:
        """The paper's entry in the scoreboard."""
        counts = "; ".join(f"{len(claims)} {ruling}" for ruling, claims in self.rulings.items())
        return {
            "name": self.name,
            "short_name": self.paper.short_name,
            "thesis": self.thesis,
            "inferred": self.readings[RECONSTRUCTED].summary,
            "cells": str(self.agreement),
            "bands": self.agreement.bands,
            "main_claim": {
                basis: answer.standing for each in self.claims[:1] for basis, answer in each.answers.items()
            },
            "claims": f"{counts}. {self.paper.caveat}".strip(),
            "baseline": self.against_baselines,
            "hours": round(self.hours, 2),
            "statements": [[e.claim.statement, e.verdict, e.claim.control] for e in (*self.claims, *self.controls)],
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

    def write(self, folder: Path) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for layout in (layout for layouts in self.grids.values() for layout in layouts):
            table_formats.write_table(layout, folder)
        for picture in (*self.openers, *self.figures):
            if picture.png:
                (folder / f"{picture.stem}.png").write_bytes(picture.png)
        (folder / "claims.csv").write_text(rows_as_csv(self._claim_rows()), encoding="utf-8")
        write_json(folder / "score.json", {"format": FORMAT, **self.score()})
        (folder / "README.md").write_text(templates().get_template("paper.md").render(chapter=self), encoding="utf-8")

    def _mixed(
        self, own: Mapping[str, Results], reference: Mapping[str, Results] | None, strongest: bool
    ) -> dict[str, Results]:
        if reference:
            own = {name: gathering.over_reference(own[name], reference[name], strongest) for name in own}
        return gathering.completed(own, self.readings)

    def _grids(self, reading: str) -> list[TableLayout]:
        """The reading's tables, laid out. A further reading may leave whole tables out."""
        tables = [table for table in self.tables[reading] if reading == RECONSTRUCTED or table.has_results]
        return layouts_of(tables, self.name, self.shown[reading])

    def _examined(self, claim: Claim, bases: Mapping[str, Results]) -> Examined:
        answers = {basis: claim.examine(results) for basis, results in bases.items()}
        return Examined(claim, {basis: answer for basis, answer in answers.items() if answer}, self.readings)

    def _claim_rows(self) -> Iterator[list[object]]:
        yield ["claim", "basis", "standing", "evidence", "verdict", "control"]
        for each in (*self.claims, *self.controls):
            for basis, answer in each.answers.items():
                yield [each.claim.statement, basis, *answer, each.verdict, str(each.claim.control).lower()]

    def _png(self, plot: Plot) -> bytes | None:
        try:
            return as_png(plot.draw(self.judged.get(plot.reading, Results({}))))
        except IncompleteError:
            return None


def tables_of(paper: Paper, results: Results) -> list[Table]:
    """The paper's tables filled with these results, and a table for any dataset that the user has added."""
    return [*paper.tables(results), *_added_datasets(results)]


def layouts_of(tables: Sequence[Table], paper: str, results: Results, more_words: str = "") -> list[TableLayout]:
    """The tables laid out. `more_words` end every command that reruns one of them, or one of their cells."""
    # Rows that the user has added have no point that `only=` could name.
    keys = {result.id: key for key, result in results.by_key.items() if ":" not in parts_of(key)[0]}
    return [TableLayout(table, paper, results.reading, keys, more_words) for table in tables]


def _beside_reference(tables: list[Table], of_reference: list[Table]) -> list[Table]:
    """With each cell that the user has run told what the reference has there."""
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
