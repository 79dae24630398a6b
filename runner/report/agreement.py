"""How closely our numbers agree with those that a paper measured itself."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Verdict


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

    def __str__(self) -> str:
        total = len(self.cells)
        if not total:
            return "The paper has no result of its own to compare with."
        if self.compared:
            close = self._share(self.within_a_quarter)
            twofold = self._share(self.within_twofold)
            sentences = [f"Of {total}, {close} within 25% and {twofold} within a factor of 2."]
        else:
            sentences = [f"None of {total} is compared."]
        for verdict in (Verdict.NOT_COMPARABLE, Verdict.MISSING):
            if count := self.count(verdict):
                sentences.append(f"{count} {verdict}.")
        if self.chosen_on:
            sentences.append(f"Our choices were made on {len(self.chosen_on)} more.")
        return " ".join(sentences)

    def _share(self, count: int) -> str:
        """A percentage of a handful would look more exact than it is."""
        return f"{count / len(self.cells):.0%}" if len(self.cells) >= 40 else str(count)
