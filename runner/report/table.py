"""Tables as lists of cells, each with its published value, ours, and a verdict."""

from __future__ import annotations

import csv
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from tsrepro.metrics.significance import half_width
from tsrepro.runner.report.verdicts import Verdict, judge
from tsrepro.runner.storage.caveats import caveats_of
from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.result import BUDGETS, Result

Value = float | int | str

_RATIOS = {"owa", "rho", "rate", "final_rate"}  # metrics for which 1 means no difference
_NEITHER_ERRORS_NOR_RATIOS = {"std", "improvement", "decision", "new_units", "cao"}


@dataclass(frozen=True)
class Cell:
    """One cell of a table: the `published` value as it is printed, and our `reproduced` one.

    `keys` give the cell's row and column, and include its `metric`. `caveat` says why its two values cannot be
    compared. A published value is `quoted` if the paper takes it from other work, or names no source. It is `derived`
    if it is not a result that the paper measured of its own methods, such as a time or a statistic that we computed
    from its tables. It is `chosen_on` if we used it to choose the reconstruction's settings. A whole number, such as an
    order or a count, agrees only if it is equal.
    """

    keys: Mapping[str, str]
    published: str = ""
    published_ci: str = ""
    quoted: bool = False
    derived: bool = False
    chosen_on: bool = False
    caveat: str = ""
    reproduced: Value | None = None
    ci: float = math.nan
    budget: str = ""
    repeats: int = 0
    source: tuple[str, str] | None = None  # the job's id and the metric's name, if our value is a job's metric
    job: str = ""  # the id of the result that our value came from, if it came from only one
    in_sample: bool = False
    run_here: bool = False  # the user ran all of its results, and none is a reference record
    agrees_with_reference: bool | None = None
    too_short_to_confirm: bool = False  # it differs from a reference record that had more repeats or epochs
    warnings: tuple[str, ...] = ()  # what a reader must be told of its results

    def filled(self, results: Result | Sequence[Result | None] | None, value: Value | Callable[..., Value]) -> Cell:
        """A copy of this cell with our `value`, or with `value(*results)`. If any result is None, it stays unfilled."""
        wanted = results if isinstance(results, Sequence) else [results]
        found = [result for result in wanted if result]
        if not found or len(found) < len(wanted):
            return self
        return replace(
            self,
            reproduced=value(*found) if callable(value) else value,
            budget=max((result.budget for result in found), key=BUDGETS.index),
            repeats=min(result.repeats for result in found),
            job=found[0].id if len(found) == 1 else "",
            in_sample=any(result.in_sample for result in found),
            warnings=tuple(caveats_of(found)),
            run_here=not any(isinstance(result, Record) for result in found),
        )

    def mean(self, result: Result | None, sample: str | Callable[[Result], ArrayLike]) -> Cell:
        """This cell with the mean and 95% interval of a metric's repeats, or of another sample from the result."""
        if result is None:
            return self
        metric = sample if isinstance(sample, str) else self.keys["metric"]
        values = result.per_repeat[sample] if isinstance(sample, str) else sample(result)
        mean = float(np.asarray(values).mean())
        is_metric = math.isclose(mean, result.metrics.get(metric, math.nan), rel_tol=1e-5)
        source = (result.id, metric) if is_metric else None
        return replace(self.filled(result, mean), ci=half_width(values), source=source)

    def beside(self, recorded: Cell | None) -> Cell:
        """This cell, marked by whether it agrees with the `recorded` cell of the reference, if the user has run it."""
        if not self.run_here or self.is_time or recorded is None or recorded.reproduced is None:
            return self
        agrees = self.reproduced == recorded.reproduced
        if isinstance(self.reproduced, float) and isinstance(recorded.reproduced, float):
            verdict = judge(recorded.reproduced, self.reproduced, recorded.ci, self.ci)
            agrees = verdict in (Verdict.MATCH, Verdict.UNCERTAIN)
        is_shorter = self.repeats < recorded.repeats or BUDGETS.index(self.budget) > BUDGETS.index(recorded.budget)
        if is_shorter and not agrees:
            return replace(self, too_short_to_confirm=True)
        return replace(self, agrees_with_reference=agrees)

    @property
    def series(self) -> str:
        """The series that the value was measured on. Cells of one series are not independent."""
        return self.keys.get("dataset") or self.keys.get("series", "")

    @property
    def is_ratio(self) -> bool:
        return self.keys.get("metric") in _RATIOS

    @property
    def is_error(self) -> bool:
        """Whether the value is a forecasting error, and not a ratio, a deviation, a decision or a time."""
        is_number = not isinstance(self.reproduced, str | int)
        return is_number and not (
            self.is_ratio or self.is_time or self.keys.get("metric") in _NEITHER_ERRORS_NOR_RATIOS
        )

    @property
    def is_compared(self) -> bool:
        return self.verdict not in (Verdict.NOT_COMPARABLE, Verdict.MISSING)

    @property
    def is_time(self) -> bool:
        """Whether the value is a duration, which differs from run to run."""
        return any("seconds" in key or "time" in key.split() for key in self.keys.values())

    @cached_property
    def verdict(self) -> Verdict:
        if self.reproduced is None and not (self.quoted and self.caveat):
            return Verdict.MISSING
        if self.reason or self.reproduced is None:
            return Verdict.NOT_COMPARABLE
        if isinstance(self.reproduced, str) or self._rounds_to_published():
            return Verdict.MATCH
        if isinstance(self.reproduced, int):
            return Verdict.LOWER if self.reproduced < float(self.published) else Verdict.HIGHER
        published_ci = float(self.published_ci or self._rounding)
        return judge(float(self.published), self.reproduced, published_ci, self.ci, self.is_ratio)

    @property
    def ratio(self) -> float | None:
        """Our value divided by the published one, or None if they cannot be compared by a ratio."""
        if self.reason or not isinstance(self.reproduced, float) or not float(self.published):
            return None
        return self.reproduced / float(self.published)

    def is_within(self, low: float, high: float) -> bool:
        """Whether the ratio lies between `low` and `high`, or ours would be printed as the published value is."""
        if self.reason or self.reproduced is None:
            return False
        if isinstance(self.reproduced, str) or self._rounds_to_published():
            return True
        return self.ratio is not None and low <= self.ratio <= high

    @property
    def _rounding(self) -> float:
        """Half a unit of the last digit printed."""
        return 0.5 * 10 ** int(Decimal(self.published).as_tuple().exponent)

    def _rounds_to_published(self) -> bool:
        return abs(float(self.reproduced or 0) - float(self.published)) <= self._rounding

    @property
    def reason(self) -> str:
        """Why our value cannot be compared with the published one. Empty if nothing prevents that."""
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
    """A table of the report. `name` is its number in the paper, or a word for a table of ours.

    `rows` and `columns` name the cells' keys that label its rows and its columns. A `setup` table describes data or
    settings, and its matches are not counted as reproduced results.
    """

    name: int | str
    title: str
    cells: Sequence[Cell]
    rows: Sequence[str]
    columns: Sequence[str]
    note: str = ""
    setup: bool = False

    def counts(self, cell: Cell) -> bool:
        """Whether the paper measured this value itself. Only such cells count towards its agreement."""
        return bool(cell.published) and not (self.setup or cell.quoted or cell.derived)

    @property
    def stem(self) -> str:
        return f"table_{self.name:02d}" if isinstance(self.name, int) else f"table_{self.name}"

    @property
    def heading(self) -> str:
        heading = f"Table {self.name}. {self.title}" if isinstance(self.name, int) else self.title
        return f"{heading} (in sample)" if self.in_sample else heading

    @property
    def has_results(self) -> bool:
        return any(cell.reproduced is not None for cell in self.cells)

    @property
    def in_sample(self) -> bool:
        return not self.setup and any(cell.in_sample for cell in self.cells)


def published_rows(paper: str, number: int) -> list[dict[str, str]]:
    file = files(f"tsrepro.runner.papers.{paper}") / "published" / f"table_{number:02d}.csv"
    return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))


def published_cells(paper: str, number: int, keys: Sequence[str]) -> list[Cell]:
    """The cells of a published table, without our values yet. Its CSV file must have one value in each row."""
    return [
        Cell(
            {key: row[key] for key in (*keys, "metric")},
            row["value"],
            row.get("ci", ""),
            quoted=row.get("source", "").startswith(("quoted", "uncited")),
            chosen_on=row.get("chosen_on", "") == "true",
        )
        for row in published_rows(paper, number)
    ]
