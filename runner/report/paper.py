"""What a paper's package gives the report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

from matplotlib.figure import Figure

from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.report.results import DivergedError, Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.records import Excerpt, IncompleteError
from tsrepro.runner.storage.result import Result

Finding = tuple[Standing, str]  # whether a claim holds, and the evidence in words


class Answer(NamedTuple):
    standing: Standing
    evidence: str


@dataclass(frozen=True)
class Claim:
    """A statement, and the rule that tests it. The same `test` is applied to the paper's tables and to each reading.

    A `control` is a question that the paper did not ask. If we set the rule after seeing results, `earlier_rule` has
    the name and the test of the rule before it, such as `("a margin of 10%", test)`. The evidence then also says what
    that earlier rule gives.
    """

    statement: str
    test: Callable[[Results], Finding]
    control: bool = False
    earlier_rule: tuple[str, Callable[[Results], Finding]] | None = None

    def examine(self, results: Results) -> Answer | None:
        """The claim's standing in `results`, or None if they lack what its rule needs."""
        results.used.clear()
        try:
            standing, evidence = self.test(results)
        except DivergedError as error:
            return Answer(Standing.UNDECIDED, f"A repeat diverged at '{error}'.")
        except IncompleteError:
            return None
        if any(result.budget == "quick" for result in results.used.values()):
            evidence += " (At budget=quick.)"
        return Answer(standing, evidence)

    def with_earlier_rule(self, answer: Answer, results: Results) -> Answer:
        """The `answer`, with a sentence on what the earlier rule gives on the same results."""
        if self.earlier_rule is None:
            return answer
        name, test = self.earlier_rule
        earlier = Claim(self.statement, test).examine(results)
        remark = (
            f" We set this rule after seeing results. With {name}, the standing is “{earlier.standing}”."
            if earlier
            else ""
        )
        return answer._replace(evidence=answer.evidence + remark)


@dataclass(frozen=True)
class Plot:
    """One of the paper's figures, drawn from one reading."""

    number: int | str  # the paper's number, or a word for a figure of ours
    caption: str
    draw: Callable[[Results], Figure]
    reading: str = RECONSTRUCTED

    @property
    def stem(self) -> str:
        return f"figure_{self.number:02d}" if isinstance(self.number, int) else f"figure_{self.number}"

    @property
    def heading(self) -> str:
        return f"Figure {self.number}. {self.caption}" if isinstance(self.number, int) else self.caption


def _nothing_published() -> Mapping[str, Result]:
    return {}


def _metrics_only(reading: str, key: str, result: Result) -> Excerpt:
    return Excerpt()


@dataclass(frozen=True)
class Paper:
    """All that the report needs to know of one paper: its claims, tables, figures and published numbers.

    - `published` gives the paper's own numbers as results, by the keys of our points.
    - `excerpt` gives what the tables, claims and figures need of a result beyond its metrics. A record keeps just that.
    - `caveat` is shown with every verdict on the paper.
    - `thesis` is the paper's first claim, in words for a newcomer.
    - `finding` gives one or two plain sentences on what we found, from the results of each reading.
    - `baseline_of` names the baseline whose error a cell holds, for the test of our baselines in `gate.py`.
    - `least_runs` is the fewest repeats that can decide a claim. No claim is tested in a reading whose `most_repeats`
      is lower.
    """

    short_name: str
    title: str
    citation: str
    claims: Sequence[Claim]
    tables: Callable[[Results], Iterable[Table]]
    plots: Sequence[Plot]
    published: Callable[[], Mapping[str, Result]] = _nothing_published
    excerpt: Callable[[str, str, Result], Excerpt] = _metrics_only
    caveat: str = ""
    thesis: str = ""
    finding: Callable[[Mapping[str, Results]], str] = lambda readings: ""
    baseline_of: Callable[[Cell], str] = lambda cell: ""
    least_runs: int = 1

    @staticmethod
    def named(name: str) -> Paper:
        return import_module(f"tsrepro.runner.papers.{name}").PAPER


def short_name_of(name: str) -> str:
    """What the report calls a paper: one of ours by its method, and a user's by its file."""
    return Paper.named(name).short_name if name.isidentifier() and find_spec(f"tsrepro.runner.papers.{name}") else name
