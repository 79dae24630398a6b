"""Writes the report: one page, and beside it each paper's tables and figures as files."""

from __future__ import annotations

import base64
import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from filelock import FileLock
from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from tsrepro.data.errors import writing
from tsrepro.runner.plots import as_png
from tsrepro.runner.report import formats
from tsrepro.runner.report.grid import MARKS, Grid, number
from tsrepro.runner.report.paper import Paper, Plot
from tsrepro.runner.report.runs import IncompleteError, Runs
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Standing, Verdict
from tsrepro.runner.store import FORMAT, HEADLINE, Store, method_of, reading_json, write_json
from tsrepro.runner.sweeps import started
from tsrepro.runner.tracking import Comparison, Tracker


class Chapter:
    """All that the report says of one paper."""

    def __init__(self, store: Store, name: str) -> None:
        self.name, self.runs = name, Runs(store, name)
        self.paper: Paper = import_module(f"tsrepro.runner.papers.{name}").PAPER
        self.claims = [(claim, *claim.examine(self.runs)) for claim in self.paper.claims]
        self.grids = [Grid(table, name) for table in (*self.paper.tables(self.runs), *_added_datasets(self.runs))]
        self.images = [(plot, self._png(plot)) for plot in self.paper.plots]
        results = [grid.table for grid in self.grids if not grid.table.setup]
        self.verdicts = Counter(cell.verdict for table in results for cell in table.cells if cell.published)
        self.standings = Counter(standing for claim, standing, _ in self.claims if not claim.control)
        self.results = list({run.result.id: run.result for run in self.runs.by_key.values()}.values())
        # Processor time, which other work on the machine does not stretch.
        seconds = [r.per_repeat.get("cpu_seconds", r.per_repeat["elapsed_seconds"]).sum() for r in self.results]
        self.hours = sum(seconds) / 3600

    def comparisons(self) -> list[Comparison]:
        cells = [cell for grid in self.grids for cell in grid.table.cells if cell.published]
        return [Comparison(*cell.source, float(cell.published), cell.verdict) for cell in cells if cell.source]

    def score(self) -> dict[str, Any]:
        """The paper's entry in the scoreboard."""
        baseline = next(f"{c.statement.rstrip('.')}: {standing}." for c, standing, _ in self.claims if c.baseline)
        return {
            "name": self.name,
            "short_name": self.paper.short_name,
            "cells": ", ".join(f"{self.verdicts[each]} {each}" for each in Verdict if self.verdicts[each]),
            "claims": ", ".join(f"{self.standings[each]} {str(each).removesuffix('s')}" for each in Standing),
            "baseline": baseline,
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
            for suffix, render in (
                ("csv", formats.as_csv),
                ("md", formats.as_markdown),
                ("tex", formats.as_latex),
            ):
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


def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("tsrepro.runner.report"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "number": number,
        "md": formats.escape_markdown,
        "base64": lambda png: base64.b64encode(png).decode(),
    }
    environment.globals |= {"Verdict": Verdict, "Standing": Standing, "MARKS": MARKS}
    return environment


def build_report(store: Store, papers: Sequence[str], tracker: Tracker | None = None) -> Path:
    """Returns the path of the page. A `tracker` gets the page too, and the published values."""
    chapters = [Chapter(store, name) for name in started(store, papers)]
    placed = {run.result.id for chapter in chapters for run in chapter.runs.by_key.values()}
    unplaced = (store.load(job_id) for job_id in store.ids() if job_id not in placed)
    others = sorted((result for result in unplaced if result.experiment not in papers), key=lambda result: result.name)
    page = (
        templates()
        .get_template("index.html")
        .render(
            chapters=chapters,
            not_started=[name for name in papers if name not in (chapter.name for chapter in chapters)],
            others=others,
            other_metrics=[name for name in HEADLINE if any(name in result.metrics for result in others)],
        )
    )
    folder = store.root / "report"
    with writing(folder), FileLock(folder / ".lock"):
        for chapter in chapters:
            chapter.write(folder / chapter.name)
        (folder / "index.html").write_text(page, encoding="utf-8")
        _write_scoreboard(folder)
        if tracker:
            for chapter in chapters:
                tracker.show_report(chapter.name, folder, chapter.comparisons())
    return folder / "index.html"


def copy_report(store: Store, papers: Sequence[str], target: Path) -> None:
    """Replace those papers in `target` that have results here, and keep the others."""
    with writing(target):
        for name in started(store, papers):
            if (target / name / "score.json").exists():  # never clear a folder that is not a report
                shutil.rmtree(target / name)
            shutil.copytree(store.root / "report" / name, target / name, dirs_exist_ok=True)
        _write_scoreboard(target)


def _write_scoreboard(folder: Path) -> None:
    scores = []
    for file in sorted(folder.glob("*/score.json")):
        with reading_json(file, "Delete its folder, and run report again.") as score:
            scores.append(score)
    (folder / "README.md").write_text(templates().get_template("scoreboard.md").render(scores=scores), encoding="utf-8")
