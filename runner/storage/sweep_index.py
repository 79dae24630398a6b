"""Remembers which job fills which point of a paper's sweeps, at each budget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from filelock import FileLock

from tsrepro.data.errors import writing
from tsrepro.runner.storage.json_files import FORMAT, reading_json, write_json
from tsrepro.runner.storage.store import Store

BUDGETS = ("paper", "quick", "smoke")  # the report takes a cell from the first that has it


def record(store: Store, paper: str, budget: str, jobs: Mapping[str, str]) -> None:
    """Note the job id of each point, by its key."""
    file = _index_file(store, paper, budget)
    with writing(file.parent), FileLock(file.with_suffix(".lock")):
        write_json(file, {"format": FORMAT, "jobs": recorded(store, paper, budget) | dict(jobs)})


def recorded(store: Store, paper: str, budget: str) -> dict[str, str]:
    file = _index_file(store, paper, budget)
    if not file.exists():
        return {}
    with reading_json(file, "Delete it and run reproduce again; no result is lost.") as index:
        return dict(index["jobs"])


def started(store: Store, papers: Sequence[str]) -> list[str]:
    return [paper for paper in papers if any(_index_file(store, paper, budget).exists() for budget in BUDGETS)]


def _index_file(store: Store, paper: str, budget: str) -> Path:
    return store.root / "sweeps" / f"{paper}.{budget}.json"
