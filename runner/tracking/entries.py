"""What passes between the tracker and the logging process."""

from __future__ import annotations

import hashlib
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.sweep import Member, Sweep


class TrackingError(Exception):
    """MLflow did not do what was asked. The message is one line."""


@dataclass(frozen=True)
class Entry:
    """A job to log. It has a `result` unless it failed, and `members` if it stands at points of a sweep."""

    result: Result | None
    members: Sequence[Member] = ()

    @property
    def job_id(self) -> str:
        return self.result.id if self.result else job_id_at(self.members[0])

    @property
    def failure(self) -> str:
        """Why the job failed or diverged. Empty if it did neither."""
        if self.result is None:
            return next(member.failure for member in self.members if member.failure)
        if self.result.diverged:
            return f"{self.result.diverged} of {self.result.repeats} repeats diverged."
        return ""


class Parent(NamedTuple):
    """The MLflow run of a sweep, and the key of the tag that marks the runs of the sweep's jobs."""

    run_id: str
    tag: str


class Comparison(NamedTuple):
    """A published value, and how the `metric` of one job compares with it."""

    job_id: str
    metric: str
    published: float
    verdict: str


@dataclass
class Tally:
    """The ids of the jobs that were logged or were in MLflow already, and the errors of damaged results left out."""

    logged: set[str] = field(default_factory=set)
    found: set[str] = field(default_factory=set)
    damage: list[str] = field(default_factory=list)
    handled: int = 0  # counts a job once for each sweep or experiment that has it


def experiment_of(sweep: Sweep) -> str:
    """The name of the sweep's MLflow experiment.

    What-ifs have an experiment of their own, so that no search among a paper's runs finds a changed job.
    """
    return f"{sweep.experiment} what-if" if sweep.kind == "what-if" else sweep.experiment


def job_id_at(member: Member) -> str:
    """The id of the member's job. A job whose data could not be loaded has none, and gets a digest of its command."""
    return member.job or f"no-data-{hashlib.sha256(shlex.join(member.command).encode()).hexdigest()[:16]}"


def members_by_job(members: Iterable[Member]) -> dict[str, list[Member]]:
    jobs: dict[str, list[Member]] = {}
    for member in members:
        jobs.setdefault(job_id_at(member), []).append(member)
    return jobs
