"""The gate is a test of our baselines: our runs may contradict a paper only if their errors match the paper's."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean

from tsrepro.metrics.significance import half_width
from tsrepro.runner.display.numbers import number
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import NEAR_BAND


@dataclass(frozen=True)
class BaselineRatio:
    """The ratio of our errors to the paper's for one baseline: its geometric mean, and 90% interval over the series."""

    name: str
    ratio: float
    low: float  # NaN with one series
    high: float

    @classmethod
    def of(cls, name: str, log_ratios: Mapping[str, list[float]]) -> BaselineRatio:
        """The ratio from the cells' `log_ratios` by series. A series counts once, as its cells are not independent."""
        of_series = [fmean(values) for values in log_ratios.values()]
        centre = fmean(of_series)
        reach = half_width(of_series, 0.9)
        return cls(name, math.exp(centre), math.exp(centre - reach), math.exp(centre + reach))

    @property
    def matches(self) -> bool:
        return NEAR_BAND[0] <= self.low and self.high <= NEAR_BAND[1]

    def __str__(self) -> str:
        interval = "one series, so no interval"
        if not math.isnan(self.low):
            interval = f"{number(self.low, 2)} to {number(self.high, 2)}"
        return f"{number(self.ratio, 2)} for {self.name} ({interval})"


@dataclass(frozen=True)
class Gate:
    """The test of our baselines. It is passed if each one's whole interval lies within a factor of 2 of the paper."""

    baselines: list[BaselineRatio]

    @classmethod
    def of(cls, tables: Iterable[Table], baseline_of: Callable[[Cell], str]) -> Gate:
        """The gate for `tables`. `baseline_of` names the baseline whose error a cell holds, or gives "" if none."""
        log_ratios: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for cell in (cell for table in tables if not table.setup for cell in table.cells):
            if _has_two_errors(cell) and (name := baseline_of(cell)):
                log_ratios[name][cell.series].append(math.log(float(cell.reproduced or 0) / float(cell.published)))
        return cls([BaselineRatio.of(name, by_series) for name, by_series in log_ratios.items()])

    @property
    def is_passed(self) -> bool:
        return bool(self.baselines) and all(baseline.matches for baseline in self.baselines)

    @property
    def objection(self) -> str:
        """Why a claim that fails in our runs would say nothing against the paper. Empty if the gate is passed."""
        if not self.baselines:
            return "no published baseline could be compared with ours"
        differing = [baseline.name for baseline in self.baselines if not baseline.matches]
        return f"our baselines are not shown to match the paper's ({', '.join(differing)})" if differing else ""

    def __str__(self) -> str:
        if not self.baselines:
            return "No published baseline could be compared with ours, so our runs cannot contradict this paper."
        ratios = "; ".join(map(str, self.baselines))
        outcome = "Each interval lies within 0.5 to 2, so our runs can contradict this paper."
        if all(math.isnan(baseline.low) for baseline in self.baselines):
            outcome = "It takes two series to show a match, so our runs cannot contradict this paper."
        elif not self.is_passed:
            outcome = "An interval reaches beyond 0.5 to 2, so a gap may be ours, and cannot contradict this paper."
        return f"Our baselines' errors divided by the paper's, with 90% intervals across series: {ratios}. {outcome}"


def _has_two_errors(cell: Cell) -> bool:
    """Whether the cell has our error and the paper's, both positive. A quoted baseline counts despite its caveat."""
    if not (cell.is_error and cell.published and isinstance(cell.reproduced, float)) or cell.budget == "smoke":
        return False
    is_comparable = cell.quoted or not cell.caveat
    return is_comparable and 0 < cell.reproduced < math.inf and 0 < float(cell.published) < math.inf
