"""What the tracker hands to the logging process."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.sweep import Member, Sweep


@dataclass(frozen=True)
class Entry:
    """A job to log. It has a `result` unless it failed, and `members` if it stands at points of a sweep."""

    result: Result | None
    members: Sequence[Member] = ()

    @property
    def failure(self) -> str:
        """Why the job failed or diverged. Empty if it did neither."""
        if self.result is None:
            return next(member.failure for member in self.members if member.failure)
        if self.result.diverged:
            return f"{self.result.diverged} of {self.result.repeats} repeats diverged."
        return ""


class Parent(NamedTuple):
    """The run of a sweep, and the key of the tag that marks the sweep's jobs."""

    run_id: str
    tag: str


class Comparison(NamedTuple):
    """A published value, and how the `metric` of one job compares with it."""

    job_id: str
    metric: str
    published: float
    verdict: str


class TableSummary(NamedTuple):
    """One table of a paper, under one reading."""

    name: str
    reading: str
    caption: str
    metrics: Mapping[str, float]
    files: Sequence[Path]


@dataclass
class Tally:
    """How many jobs were logged, found in MLflow already, or left out because a file of theirs is damaged."""

    counts: Counter[str] = field(default_factory=Counter)
    damage: list[str] = field(default_factory=list)


def experiment_of(sweep: Sweep) -> str:
    """What-ifs have an experiment of their own, so that no search among a paper's runs finds a changed one."""
    return f"{sweep.experiment} what-if" if sweep.kind == "what-if" else sweep.experiment


def members_by_job(sweep: Sweep) -> dict[str, list[Member]]:
    jobs: dict[str, list[Member]] = {}
    for member in sweep.members:
        jobs.setdefault(member.job or f"no data: {member.command}", []).append(member)
    return jobs
