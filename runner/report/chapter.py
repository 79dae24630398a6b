"""One paper's part of the report."""

from __future__ import annotations

import shutil
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tsrepro.runner.display.figures import as_png
from tsrepro.runner.report import formats
from tsrepro.runner.report.grid import Grid
from tsrepro.runner.report.paper import Paper, Plot
from tsrepro.runner.report.runs import IncompleteError, Runs
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.templating import templates
from tsrepro.runner.report.verdicts import Standing, Verdict
from tsrepro.runner.storage.json_files import FORMAT, write_json
from tsrepro.runner.storage.result import method_of
from tsrepro.runner.tracking.tracker import Comparison


class Chapter:
    """All that the report says of one paper."""

    def __init__(self, runs: Runs) -> None:
        self.name, self.runs, self.paper = runs.paper, runs, Paper.named(runs.paper)
        self.claims = [(claim, *claim.examine(self.runs)) for claim in self.paper.claims]
        self.grids = [Grid(table, self.name) for table in (*self.paper.tables(runs), *_added_datasets(runs))]
        self.images = [(plot, self._png(plot)) for plot in self.paper.plots]
        results = [grid.table for grid in self.grids if not grid.table.setup]
        self.verdicts = Counter(cell.verdict for table in results for cell in table.cells if cell.published)
        self.standings = Counter(standing for claim, standing, _ in self.claims if not claim.control)
        self.results = list({run.result.id: run.result for run in self.runs.by_key.values()}.values())
        # Processor time, which other work on the machine does not stretch.
        seconds = [r.per_repeat.get("cpu_seconds", r.per_repeat["elapsed_seconds"]).sum() for r in self.results]
        self.hours = sum(seconds) / 3600

    @property
    def against_baselines(self) -> str:
        try:
            return self.paper.against_baselines(self.runs)
        except IncompleteError:
            return "Needs more results."

    def comparisons(self) -> list[Comparison]:
        cells = [cell for grid in self.grids for cell in grid.table.cells if cell.published]
        return [Comparison(*cell.source, float(cell.published), cell.verdict) for cell in cells if cell.source]

    def score(self) -> dict[str, Any]:
        """The paper's entry in the scoreboard."""
        return {
            "name": self.name,
            "short_name": self.paper.short_name,
            "cells": ", ".join(f"{self.verdicts[each]} {each}" for each in Verdict if self.verdicts[each]),
            "claims": ", ".join(each.counted(self.standings[each]) for each in Standing),
            "baseline": self.against_baselines,
            "hours": round(self.hours, 2),
            "statements": [[claim.statement, standing, claim.control] for claim, standing, _ in self.claims],
        }

    def provenance(self) -> dict[str, str]:
        results = self.results
        budgets = Counter(run.budget for run in self.runs.by_key.values())
        origins = [result.provenance for result in results]
        facts = {
            "Budget": [f"{budget} ({count} jobs)" for budget, count in budgets.items()],
            "Runs": [f"{sum(result.config['repeats'] for result in results)}, in {self.hours:.2f} core-hours"],
            "Seed": [str(result.config["seed"]) for result in results],
            "Commit": [origin["commit"] or "unknown" for origin in origins],
            "Machine": [f"{origin['processor']} ({origin['device']})" for origin in origins],
            "Software": [f"{name} {version}" for origin in origins for name, version in origin["versions"].items()],
        }
        return {name: ", ".join(dict.fromkeys(values)) for name, values in facts.items()}

    def write(self, folder: Path) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for grid in self.grids:
            for suffix, render in (("csv", formats.as_csv), ("md", formats.as_markdown), ("tex", formats.as_latex)):
                (folder / f"{grid.table.stem}.{suffix}").write_text(render(grid), encoding="utf-8")
        for plot, png in self.images:
            if png:
                (folder / f"{plot.stem}.png").write_bytes(png)
        write_json(folder / "score.json", {"format": FORMAT, **self.score()})
        (folder / "README.md").write_text(templates().get_template("paper.md").render(chapter=self), encoding="utf-8")

    def _png(self, plot: Plot) -> bytes | None:
        try:
            return as_png(plot.draw(self.runs))
        except IncompleteError:
            return None


def _added_datasets(runs: Runs) -> Iterator[Table]:
    cells = []
    for label, sweep in runs.added("dataset").items():
        for run in (run for key, run in runs.by_key.items() if key.partition(" ")[0] == sweep):
            keys = {
                "dataset": label,
                "method": method_of(run.result.choices),
                "scenario": run.result.choices["scenario"],
            }
            names = [name for name in ("mse", "cmf_test", "owa") if name in run.result.metrics]
            cells += [Cell({**keys, "metric": name}).mean(run, name) for name in names]
    if cells:
        note = "The paper's protocol, with each model's default settings."
        yield Table("added", "Added datasets", cells, ["dataset", "method"], ["scenario", "metric"], note)
