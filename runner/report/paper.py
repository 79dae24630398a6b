"""What a paper's package gives the report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module

from matplotlib.figure import Figure

from tsrepro.runner.report.runs import IncompleteError, Runs
from tsrepro.runner.report.table import Table
from tsrepro.runner.report.verdicts import Standing

Finding = tuple[Standing, str]  # with the statistic that decided it


@dataclass(frozen=True)
class Claim:
    """A statement and its test. A `control` is a question that the paper did not ask."""

    statement: str
    test: Callable[[Runs], Finding]
    control: bool = False

    def examine(self, runs: Runs) -> Finding:
        runs.budgets_used.clear()
        try:
            standing, evidence = self.test(runs)
        except IncompleteError:
            return Standing.UNDECIDED, runs.shortfall
        return standing, f"{evidence} (At budget=quick.)" if "quick" in runs.budgets_used else evidence


@dataclass(frozen=True)
class Plot:
    """One of the paper's figures."""

    number: int
    caption: str
    draw: Callable[[Runs], Figure]

    @property
    def stem(self) -> str:
        return f"figure_{self.number:02d}"

    @property
    def heading(self) -> str:
        return f"Figure {self.number}. {self.caption}"


@dataclass(frozen=True)
class Paper:
    short_name: str
    title: str
    citation: str
    claims: Sequence[Claim]
    against_baselines: Callable[[Runs], str]  # one sentence, for the scoreboard
    tables: Callable[[Runs], Iterable[Table]]
    plots: Sequence[Plot]

    @staticmethod
    def named(name: str) -> Paper:
        return import_module(f"tsrepro.runner.papers.{name}").PAPER
