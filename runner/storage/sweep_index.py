"""Remembers which jobs have been asked for at each point of a paper's sweeps, by reading and budget.

A job is noted before it runs and displaces no other, so a sweep that is cut off loses nothing.
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from filelock import FileLock

from tsrepro.data.errors import writing
from tsrepro.runner.storage.json_files import FORMAT, write_json
from tsrepro.runner.storage.migrations import index_before_sweeps
from tsrepro.runner.storage.store import Store


def note(store: Store, paper: str, reading: str, budget: str, jobs: Mapping[str, str]) -> None:
    """Add a job id to each point, by its key."""
    file = _file(store, paper, reading, budget)
    with writing(file.parent), FileLock(file.with_suffix(".lock")):
        points = noted(store, paper, reading, budget)
        for key, job_id in jobs.items():
            earlier = [each for each in points.get(key, []) if each != job_id]
            points[key] = [*earlier, job_id]
        write_json(file, {"format": FORMAT, "points": points})


def noted(store: Store, paper: str, reading: str, budget: str) -> dict[str, list[str]]:
    return index_before_sweeps(store.root, paper, reading, budget)


def _file(store: Store, paper: str, reading: str, budget: str) -> Path:
    return store.root / "sweeps" / f"{paper}.{reading}.{budget}.json"
