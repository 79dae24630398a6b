"""How closely our numbers agree with those that a paper measured, and how well a constant guess would agree."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from tsrepro.data.errors import counted
from tsrepro.metrics.significance import rank_correlation, share_interval
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import MATCH_BAND, NEAR_BAND, Verdict

BANDS = ("within 25%", "within a factor of 2", "further off")
_LEAST_GROUP = 4  # cells, below which a group's median and rank correlation say nothing
_LEAST_FOR_A_PERCENTAGE = 40


@dataclass(frozen=True)
class Agreement:
    """Agreement with a paper, over the published `cells` that were not used to choose the reconstruction.

    `chosen_on` has the cells that were so used. Every share is a share of the forecasting errors that can be compared.
    Ratios, deviations and decisions are counted separately.
    """

    cells: list[Cell]
    chosen_on: list[Cell]
    groups: list[list[Cell]]  # the comparable errors, by their table, series, scenario and metric

    @classmethod
    def of(cls, tables: Iterable[Table]) -> Agreement:
        measured = [(table, cell) for table in tables for cell in table.cells if table.counts(cell)]
        groups = defaultdict(list)
        for table, cell in measured:
            if cell.is_error and cell.is_compared and not cell.chosen_on:
                groups[table.name, cell.series, cell.keys.get("scenario"), cell.keys.get("metric")].append(cell)
        cells = [cell for _, cell in measured]
        return cls([c for c in cells if not c.chosen_on], [c for c in cells if c.chosen_on], list(groups.values()))

    @cached_property
    def errors(self) -> list[Cell]:
        return [cell for group in self.groups for cell in group]

    @cached_property
    def others(self) -> list[Cell]:
        """The compared cells that are not forecasting errors, such as ratios, deviations and decisions."""
        return [cell for cell in self.cells if cell.is_compared and not cell.is_error]

    @cached_property
    def bands(self) -> list[int]:
        """How many errors lie in each of the `BANDS`. Each counts once, and the first band has those that match."""
        close = _matches(self.errors)
        twofold = sum(cell.is_within(*NEAR_BAND) for cell in self.errors)
        return [close, twofold - close, len(self.errors) - twofold]

    @property
    def of_a_constant(self) -> int | None:
        """How many errors would match if every cell of a group held our median for that group.

        Such a constant has the right level, but cannot tell methods apart. None if the groups are too small.
        """
        if not self._has_large_groups:
            return None
        medians = [float(np.median(_ours(group))) for group in self.groups]
        flat = [
            replace(cell, reproduced=median)
            for group, median in zip(self.groups, medians, strict=True)
            for cell in group
        ]
        return _matches(flat)

    @property
    def rank_correlation(self) -> float | None:
        """Spearman's correlation of our errors with the published ones within a group, as the median over groups."""
        large = [group for group in self.groups if len(group) >= _LEAST_GROUP]
        every = [rank_correlation(_ours(group), [float(cell.published) for cell in group]) for group in large]
        known = [each for each in every if not math.isnan(each)]
        return float(np.median(known)) if known and self._has_large_groups else None

    @property
    def of_a_perfect_copy(self) -> float | None:
        """How many errors the authors' own code would be expected to match with new seeds, if they give intervals.

        Each printed mean is taken to be log-normal, with the spread that its 95% interval implies.
        """
        if not self.errors or not all(cell.published_ci and float(cell.published) > 0 for cell in self.errors):
            return None
        spreads = np.array([float(cell.published_ci) / float(cell.published) for cell in self.errors]) / 1.96
        of_two_means = np.maximum(np.sqrt(2 * np.log1p(spreads**2)), 1e-12)
        low, high = (special.ndtr(math.log(end) / of_two_means) for end in MATCH_BAND)
        return float(np.sum(high - low))

    @property
    def headline(self) -> str:
        """The share of errors that match, in words, together with the share that a constant guess would get."""
        if not self.errors:
            return "No published error is compared."
        close, twofold, _ = self.bands
        sentence = (
            f"Of {counted(len(self.errors), 'published error')}, we get {self._share(close)} within 25%"
            f"{self._interval()} and {self._share(close + twofold)} within a factor of 2."
        )
        return f"{sentence} {self._figures_for_comparison()}"

    @property
    def of_one_table(self) -> str:
        """One sentence on how a single table compares. Empty if it has no value that counts."""
        parts = []
        if self.errors:
            close, twofold, _ = self.bands
            constant = "" if self.of_a_constant is None else f" (a constant would get {self.of_a_constant})"
            parts.append(f"{close} of {len(self.errors)} errors match{constant}")
            parts.append(f"{close + twofold} are within a factor of 2")
        if self.others:
            parts.append(f"{_matches(self.others)} of {len(self.others)} other values match")
        return f"Against the paper, {'; '.join(parts)}." if parts else ""

    def __str__(self) -> str:
        sentences = [self.headline, self._of_others()]
        if self.chosen_on:
            sentences.append(
                f"We used another {len(self.chosen_on)} values to choose our settings, so they do not count."
            )
        verdicts = [cell.verdict for cell in self.cells]
        for verdict, why in ((Verdict.NOT_COMPARABLE, "cannot be compared"), (Verdict.MISSING, "have not been run")):
            if count := verdicts.count(verdict):
                sentences.append(f"Left out are {count} that {why}.")
        return " ".join(filter(None, sentences))

    @property
    def _has_large_groups(self) -> bool:
        in_large = sum(len(group) for group in self.groups if len(group) >= _LEAST_GROUP)
        return in_large > 0.9 * len(self.errors)

    def _figures_for_comparison(self) -> str:
        constant = self.of_a_constant
        if constant is None:
            return "They are too few to show a pattern."
        sentence = f"One constant for each group of errors would get {self._share(constant)} within 25%"
        if (ceiling := self.of_a_perfect_copy) is not None:
            sentence += f", and the authors' code with new seeds about {self._share(round(ceiling))}"
        if (correlation := self.rank_correlation) is not None:
            sentence += f". The rank correlation within groups is {correlation:.2f}"
        return f"{sentence}."

    def _interval(self) -> str:
        """The 95% interval of the share that matches, as text. Empty if there are too few series or errors.

        The interval is taken over the series, since the cells of one series are not independent.
        """
        by_series = defaultdict(list)
        for cell in self.errors:
            by_series[cell.series].append(cell)
        if len(by_series) < _LEAST_GROUP or len(self.errors) < _LEAST_FOR_A_PERCENTAGE:
            return ""
        low, high = share_interval(list(map(_matches, by_series.values())), list(map(len, by_series.values())))
        return f" (95% interval {low:.0%} to {high:.0%})"

    def _of_others(self) -> str:
        if not self.others:
            return ""
        values = counted(len(self.others), "other value")
        return f"Of {values}, such as ratios, deviations and decisions, we match {_matches(self.others)}."

    def _share(self, count: int) -> str:
        """`count` as a percentage of the errors. With few errors it stays a count, which looks less exact."""
        return f"{count / len(self.errors):.0%}" if len(self.errors) >= _LEAST_FOR_A_PERCENTAGE else str(count)


def _matches(cells: Sequence[Cell]) -> int:
    return sum(cell.verdict is Verdict.MATCH for cell in cells)


def _ours(cells: Sequence[Cell]) -> list[float]:
    return [float(cell.reproduced or 0) for cell in cells]
