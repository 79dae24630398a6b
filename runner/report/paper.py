"""What a paper's package gives the report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import NamedTuple

from matplotlib.figure import Figure

from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.report.results import DivergedError, Results
from tsrepro.runner.report.table import Table
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.records import Excerpt, IncompleteError
from tsrepro.runner.storage.result import Result

Finding = tuple[Standing, str]  # with the statistic that decided it


class Answer(NamedTuple):
    standing: Standing
    evidence: str


@dataclass(frozen=True)
class Claim:
    """A statement and its one rule, which is asked of the paper's own tables and of each reading.

    A `control` is a question that the paper did not ask.
    """

    statement: str
    test: Callable[[Results], Finding]
    control: bool = False

    def examine(self, results: Results) -> Answer | None:
        """None if the rule needs what `results` lack."""
        results.budgets_used.clear()
        try:
            standing, evidence = self.test(results)
        except DivergedError as error:
            return Answer(Standing.UNDECIDED, f"A repeat diverged at '{error}'.")
        except IncompleteError:
            return None
        if "quick" in results.budgets_used:
            evidence += " (At budget=quick.)"
        return Answer(standing, evidence)


@dataclass(frozen=True)
class Plot:
    """One of the paper's figures, drawn from one reading."""

    number: int
    caption: str
    draw: Callable[[Results], Figure]
    reading: str = RECONSTRUCTED

    @property
    def stem(self) -> str:
        return f"figure_{self.number:02d}"

    @property
    def heading(self) -> str:
        return f"Figure {self.number}. {self.caption}"


def _nothing_published() -> Mapping[str, Result]:
    return {}


def _metrics_only(reading: str, key: str, result: Result) -> Excerpt:
    return Excerpt()


@dataclass(frozen=True)
class Paper:
    """`published` gives the paper's own numbers as results, by the keys of our points.

    `excerpt` gives what the tables, claims and figures need of a result beyond its metrics; a record keeps just that.
    A `caveat` is shown with every verdict on the paper. The `thesis` is its first claim, in words for a newcomer.
    """

    short_name: str
    title: str
    citation: str
    claims: Sequence[Claim]
    against_baselines: Callable[[Results], str]  # one sentence, for the scoreboard
    tables: Callable[[Results], Iterable[Table]]
    plots: Sequence[Plot]
    published: Callable[[], Mapping[str, Result]] = _nothing_published
    excerpt: Callable[[str, str, Result], Excerpt] = _metrics_only
    caveat: str = ""
    thesis: str = ""

    @staticmethod
    def named(name: str) -> Paper:
        return import_module(f"tsrepro.runner.papers.{name}").PAPER
