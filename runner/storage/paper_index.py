"""Finds the jobs that were asked for at each point of a paper, in its stored sweeps. What-ifs do not count."""

from __future__ import annotations

import glob

from tsrepro.runner.storage.migrations import index_before_sweeps
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import Sweep, slug_of, sweeps_in


def jobs_by_point(store: Store, paper: str, reading: str, budget: str) -> dict[str, list[str]]:
    """The job ids at each point's key, with the one last asked for at the end."""
    points = index_before_sweeps(store.root, paper, reading, budget)
    for sweep in _sweeps_of(store, paper):
        for member in sweep.members if sweep.budget == budget else []:
            if member.job and member.reading == reading:
                earlier = [job_id for job_id in points.get(member.key, []) if job_id != member.job]
                points[member.key] = [*earlier, member.job]
    return points


def is_started(store: Store, paper: str) -> bool:
    """Whether any of the paper's own jobs has been asked for in this store."""
    return bool(_sweeps_of(store, paper)) or any((store.root / "sweeps").glob(f"{glob.escape(paper)}.*.json"))


def _sweeps_of(store: Store, paper: str) -> list[Sweep]:
    return [sweep for sweep in sweeps_in(store, slug_of(paper)) if sweep.kind == "paper" and sweep.paper == paper]
