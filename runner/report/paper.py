"""What a paper's package gives the report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from tsrepro.runner.report.runs import IncompleteError, Runs
from tsrepro.runner.report.table import Table
from tsrepro.runner.report.verdicts import Standing

Finding = tuple[Standing, str]  # with the statistic that decided it


@dataclass(frozen=True)
class Claim:
    """A statement and its test. A `control` is a question that the paper did not ask.

    One control of each paper is its `baseline`, which the scoreboard quotes.
    """

    statement: str
    test: Callable[[Runs], Finding]
    control: bool = False
    baseline: bool = False

    def examine(self, runs: Runs) -> Finding:
        runs.budgets_used.clear()
        try:
            standing, evidence = self.test(runs)
        except IncompleteError:
            return Standing.UNDECIDED, f"Needs more results: tsrepro reproduce paper={runs.paper}"
        return standing, f"{evidence} (At budget=quick.)" if "quick" in runs.budgets_used else evidence


@dataclass(frozen=True)
class Plot:
    """`name` is the paper's figure number or a word."""

    name: int | str
    caption: str
    draw: Callable[[Runs], Figure]

    @property
    def stem(self) -> str:
        return f"figure_{self.name:02d}" if isinstance(self.name, int) else f"figure_{self.name}"

    @property
    def heading(self) -> str:
        return f"Figure {self.name}. {self.caption}" if isinstance(self.name, int) else self.caption


@dataclass(frozen=True)
class Paper:
    short_name: str
    title: str
    citation: str
    claims: Sequence[Claim]
    tables: Callable[[Runs], Iterable[Table]]
    plots: Sequence[Plot]
