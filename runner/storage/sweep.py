"""A stored sweep: its command, the settings that vary, and the job at each point."""

from __future__ import annotations

import glob
import re
import shlex
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.storage.json_files import FORMAT, reading_json, write_json
from tsrepro.runner.storage.store import Store

Kind = Literal["grid", "search", "paper", "what-if"]

PAGE = "index.html"
SUMMARY = "summary.csv"
_FILE = "sweep.json"


@dataclass(frozen=True)
class Member:
    """The job at one point of a sweep. One job may stand at several points."""

    job: str  # its id, which is empty if its data could not be loaded
    name: str  # its dataset, method and scenario
    at: dict[str, Any]  # the value of each axis that this point has
    command: list[str]  # the words that run this job alone
    failure: str = ""  # why the job failed or diverged, if it did

    # These place the job in a paper's tables.
    reading: str = ""
    key: str = ""
    tables: list[str] = field(default_factory=list)
    change: str = ""  # in a what-if, the changed settings; empty in the unchanged table

    @property
    def label(self) -> str:
        """The settings that tell this point from the others of its sweep."""
        return " ".join(f"{axis}={value}" for axis, value in self.at.items()) or self.name


@dataclass(frozen=True)
class Sweep:
    """A grid, a search, a paper's tables or a what-if. The same sweep always has the same `name` and folder."""

    name: str
    kind: Kind
    title: str
    command: list[str]  # the words that follow `tsrepro`
    experiment: str  # in MLflow
    axes: list[str]
    members: list[Member]
    started: str  # when it was last asked for, in ISO 8601
    finished: bool = False
    paper: str = ""
    budget: str = ""
    tables: list[str] = field(default_factory=list)  # those that `table=` has named, if any
    changes: list[str] = field(default_factory=list)  # of a what-if, each as words for a shell

    def folder_in(self, store: Store) -> Path:
        """The sweep's folder, which holds its page, summary and plots once it has finished."""
        return store.root / "sweeps" / self.name

    def listing(self) -> dict[str, Any]:
        """The sweep's entry in a list of sweeps."""
        jobs = {member.job or member.label: member.failure for member in self.members}
        return {
            "name": self.name,
            "kind": self.kind,
            "started": self.started[:16].replace("T", " "),
            "jobs": len(jobs),
            "failed": sum(map(bool, jobs.values())),
            "finished": self.finished,
            "command": shlex.join(["tsrepro", *self.command]),
        }

    def save(self, store: Store) -> None:
        folder = self.folder_in(store)
        with writing(folder):
            write_json(folder / _FILE, {"format": FORMAT, **asdict(self)})


def slug_of(title: str) -> str:
    """The start of a folder's name, made of a title's letters and digits."""
    return re.sub(r"[^a-z0-9_]+", "-", title.lower())[:60].strip("-") or "sweep"


def find_sweep(store: Store, wanted: str | None = None) -> Sweep:
    """The one sweep whose name is or contains `wanted`. Without it, or for `last`, the newest sweep."""
    every = sweeps_in(store)
    if not every:
        raise InputError(f"There is no sweep in {store.root}. Run one with -m, or set output_dir.")
    if wanted in (None, "last"):
        return every[-1]
    found = [each for each in every if each.name == wanted] or [each for each in every if wanted in each.name]
    if len(found) != 1:
        raise InputError(f"{len(found) or 'No'} sweeps have '{wanted}' in their name. `tsrepro sweeps` lists them.")
    return found[0]


def sweeps_in(store: Store, prefix: str = "") -> list[Sweep]:
    """The stored sweeps whose names begin with `prefix`, oldest first. A damaged one is left out with a warning."""
    return sorted(_readable(store, prefix), key=lambda sweep: sweep.started)


def _readable(store: Store, prefix: str) -> Iterator[Sweep]:
    for file in (store.root / "sweeps").glob(f"{glob.escape(prefix)}*/{_FILE}"):
        try:
            status = file.stat()
            yield _read(file, (status.st_ino, status.st_mtime_ns))
        except InputError as error:
            store.warn(error)


@lru_cache(maxsize=256)  # the report asks for a paper's sweeps once for each reading and budget
def _read(file: Path, version: tuple[int, int]) -> Sweep:
    with reading_json(file, "Run the sweep's command again; no result is lost.") as stored:
        members = [Member(**member) for member in stored["members"]]
        fields = {key: value for key, value in stored.items() if key not in ("format", "name", "members")}
        return Sweep(name=file.parent.name, members=members, **fields)
