"""How closely our numbers agree with those that a paper measured itself."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Verdict

BANDS = ("within 25%", "within a factor of 2", "further off", "not comparable, or not run")


@dataclass(frozen=True)
class Agreement:
    """Of the `cells` on which no choice was made. Intervals play no part, so a noisy method gains nothing."""

    cells: list[Cell]
    chosen_on: list[Cell]

    @classmethod
    def of(cls, tables: Iterable[Table]) -> Agreement:
        measured = [cell for table in tables for cell in table.cells if table.counts(cell)]
        return cls([cell for cell in measured if not cell.chosen_on], [cell for cell in measured if cell.chosen_on])

    def count(self, verdict: Verdict) -> int:
        return sum(cell.verdict is verdict for cell in self.cells)

    @property
    def compared(self) -> int:
        return len(self.cells) - self.count(Verdict.NOT_COMPARABLE) - self.count(Verdict.MISSING)

    @property
    def within_a_quarter(self) -> int:
        return sum(cell.is_within(0.75, 1.25) for cell in self.cells)

    @property
    def within_twofold(self) -> int:
        return sum(cell.is_within(0.5, 2) for cell in self.cells)

    @property
    def bands(self) -> list[int]:
        """How many cells lie in each of the `BANDS`, and in none before it."""
        ends = [0, self.within_a_quarter, self.within_twofold, self.compared, len(self.cells)]
        return [end - start for start, end in pairwise(ends)]

    @property
    def headline(self) -> str:
        total = len(self.cells)
        if not self.compared:
            return "No published value is compared." if total else "The paper has no result to compare with."
        close = self._share(self.within_a_quarter)
        twofold = self._share(self.within_twofold)
        sentence = f"Of {total:,} results, {close} within 25% and {twofold} within a factor of 2"
        lacking = {"not comparable": self.count(Verdict.NOT_COMPARABLE), "not run": self.count(Verdict.MISSING)}
        return "; ".join([sentence, *(f"{count} {why}" for why, count in lacking.items() if count)]) + "."

    @property
    def of_one_table(self) -> str:
        return self.headline

    def __str__(self) -> str:
        if self.chosen_on:
            return f"{self.headline} Our choices were made on {len(self.chosen_on)} more."
        return self.headline

    def _share(self, count: int) -> str:
        """A percentage of a handful would look more exact than it is."""
        return f"{count / len(self.cells):.0%}" if len(self.cells) >= 40 else str(count)
