"""Tables as lists of cells, each with its published value, ours, and a verdict."""

from __future__ import annotations

import csv
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from tsrepro.metrics.significance import half_width
from tsrepro.runner.report.runs import Run
from tsrepro.runner.report.verdicts import Verdict, judge
from tsrepro.runner.storage.result import Result

Value = float | int | str


@dataclass(frozen=True)
class Cell:
    """`keys` place the cell, and include its `metric`. `caveat` says why its two values cannot be compared."""

    keys: Mapping[str, str]
    published: str = ""
    published_ci: str = ""
    quoted: bool = False
    caveat: str = ""
    reproduced: Value | None = None
    ci: float = math.nan
    budget: str = ""
    repeats: int = 0
    source: tuple[str, str] | None = None  # the job and its metric, if the value is one

    def filled(self, runs: Run | Sequence[Run | None] | None, value: Value | Callable[..., Value]) -> Cell:
        """With a `value` that came from `runs`, or a function of their results; unchanged if a run is missing."""
        wanted = runs if isinstance(runs, Sequence) else [runs]
        found = [run for run in wanted if run]
        if not found or len(found) < len(wanted):
            return self
        return replace(
            self,
            reproduced=value(*(run.result for run in found)) if callable(value) else value,
            budget=max(run.budget for run in found),  # the lowest: paper, quick, smoke
            repeats=min(run.result.config["repeats"] for run in found),
        )

    def mean(self, run: Run | None, sample: str | Callable[[Result], ArrayLike]) -> Cell:
        """With the mean and 95% interval of a metric's repeats, or of another sample from the result."""
        if run is None:
            return self
        values = run.result.per_repeat[sample] if isinstance(sample, str) else sample(run.result)
        mean, metric = float(np.asarray(values).mean()), sample if isinstance(sample, str) else self.keys["metric"]
        is_metric = math.isclose(mean, run.result.metrics.get(metric, math.nan))
        source = (run.result.id, metric) if is_metric else None
        return replace(self.filled(run, mean), ci=half_width(values), source=source)

    @property
    def verdict(self) -> Verdict:
        if self.reproduced is None and not (self.quoted and self.caveat):
            return Verdict.MISSING
        if self.reason or self.reproduced is None:
            return Verdict.NOT_COMPARABLE
        if isinstance(self.reproduced, str):
            return Verdict.MATCH
        rounding = 0.5 * 10 ** int(Decimal(self.published).as_tuple().exponent)
        return judge(float(self.published), self.reproduced, float(self.published_ci or rounding), self.ci)

    @property
    def matches_loosely(self) -> bool:
        """Whether a wide interval makes a match of values that differ over tenfold."""
        if self.verdict is not Verdict.MATCH or not isinstance(self.reproduced, float):
            return False
        smaller, larger = sorted([abs(self.reproduced), abs(float(self.published))])
        return 0 < 10 * smaller < larger

    @property
    def reason(self) -> str:
        """Why there is no comparison, if there is none."""
        if not self.published or self.caveat:
            return self.caveat or "not in the paper"
        if self.budget == "smoke":
            return "smoke budget"
        if isinstance(self.reproduced, str):
            return "" if self.reproduced.lower() == self.published.lower() else "another setting"
        if self.reproduced is None:
            return ""
        if not math.isfinite(self.reproduced):
            return "a repeat diverged"
        return "" if math.isfinite(float(self.published)) else "the published value is not finite"


@dataclass(frozen=True)
class Table:
    """`name` is the paper's number or a word. `rows` and `columns` name the keys that span it.

    A table of the `setup` describes data or settings, and its matches are not counted as reproduced results.
    """

    name: int | str
    title: str
    cells: Sequence[Cell]
    rows: Sequence[str]
    columns: Sequence[str]
    note: str = ""
    setup: bool = False

    @property
    def stem(self) -> str:
        return f"table_{self.name:02d}" if isinstance(self.name, int) else f"table_{self.name}"

    @property
    def heading(self) -> str:
        return f"Table {self.name}. {self.title}" if isinstance(self.name, int) else self.title


def published_rows(paper: str, number: int) -> list[dict[str, str]]:
    file = files(f"tsrepro.runner.papers.{paper}") / "published" / f"table_{number:02d}.csv"
    return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))


def published_cells(paper: str, number: int, keys: Sequence[str]) -> list[Cell]:
    """The unfilled cells of a published table with one value to a row."""
    return [
        Cell(
            {key: row[key] for key in (*keys, "metric")},
            row["value"],
            row.get("ci", ""),
            quoted=row.get("source", "").startswith(("quoted", "uncited")),
        )
        for row in published_rows(paper, number)
    ]
