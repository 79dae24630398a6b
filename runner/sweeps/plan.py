"""A plan is a sweep that is about to run: what will be stored of it, and the job at each of its points."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.sweep import Kind, Member, Sweep, slug_of
from tsrepro.runner.sweeps.invocation import Invocation


@dataclass(frozen=True)
class Plan:
    sweep: Sweep
    jobs: list[Job]  # one for each of the sweep's members, in their order


def sweep_of(kind: Kind, title: str, members: Sequence[Member], invocation: Invocation, **fields: Any) -> Sweep:
    """A new sweep, named after its title and its jobs. The same jobs at the same points give the same name."""
    points = [(member.job, member.at, member.reading, member.key, member.change) for member in members]
    digest = hashlib.sha256(json.dumps([kind, fields, points], sort_keys=True).encode()).hexdigest()
    return Sweep(
        name=f"{slug_of(title)}-{digest[:8]}",
        kind=kind,
        title=title,
        command=list(invocation.words),
        axes=list(dict.fromkeys(axis for member in members for axis in member.at)),
        members=list(members),
        started=datetime.now(UTC).isoformat(timespec="microseconds"),
        **fields,
    )


def id_of(job: Job) -> str:
    """The job's id, or an empty string if its data cannot be loaded."""
    return "" if job.problem else job.id
