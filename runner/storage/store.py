"""The result store: a folder for each job, which appears whole or not at all."""

from __future__ import annotations

import csv
import math
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.display.console import log
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.storage.json_files import FORMAT, reading_json, write_json
from tsrepro.runner.storage.result import RUN_AGAIN, Result

_AGAIN = "again"


class Store:
    def __init__(self, output_dir: str | Path) -> None:
        self.root = Path(str(output_dir)).expanduser().absolute()
        self.results = self.root / "results"
        self._warned: set[str] = set()

    def __contains__(self, job_id: str) -> bool:
        return (self.results / job_id / "result.json").is_file()

    def is_done(self, job_id: str) -> bool:
        """Whether the job is stored, has no diverged repeat, and has not been marked for a rerun by `ask_again`."""
        if (self._partial(job_id) / _AGAIN).exists():
            return False
        return job_id in self and not self.load(job_id).diverged

    def ask_again(self, job_id: str) -> None:
        """Mark a stored job to be run again. Its result stays until the new one takes its place."""
        with writing(self._partial(job_id)):
            (self._partial(job_id) / _AGAIN).touch()

    def was_cut_off(self, job_id: str) -> bool:
        """Whether a process is running the job now, or has died while it did."""
        return (self._partial(job_id) / "running").exists()

    def worker_crashed(self, job_id: str) -> bool:
        """Whether a process died while it ran the job. Waits for any process that is still running it."""
        if not self.was_cut_off(job_id):
            return False
        with self._lock(job_id):
            return self.was_cut_off(job_id)

    @contextmanager
    def working_on(self, job_id: str) -> Iterator[Path]:
        """Lock the job, waiting for any other process that runs it, and yield the folder for its unfinished work.

        The folder is kept, also between attempts, until the job is done.
        """
        folder = self._partial(job_id)
        with ExitStack() as stack:
            with writing(folder.parent):
                stack.enter_context(self._lock(job_id))
                folder.mkdir(exist_ok=True)
                (folder / "running").touch()
            try:
                yield folder
            finally:
                (folder / "running").unlink(missing_ok=True)
            if self.is_done(job_id):
                shutil.rmtree(folder, ignore_errors=True)

    def _lock(self, job_id: str) -> FileLock:
        return FileLock(self.root / ".locks" / job_id)

    def _partial(self, job_id: str) -> Path:
        return self.root / "partial" / job_id

    def ids(self) -> list[str]:
        return sorted(file.parent.name for file in self.results.glob("[!.]*/result.json"))

    def load(self, job_id: str) -> Result:
        folder = self.results / job_id
        with reading_json(folder / "result.json", RUN_AGAIN) as stored:
            return Result(
                folder=folder,
                details=stored.get("details", ()),
                reading=stored.get("reading"),
                metrics={name: float(value) for name, value in stored["metrics"].items()},
                per_repeat={name: np.array(values, dtype=float) for name, values in stored["per_repeat"].items()},
                **{key: stored[key] for key in ("id", "choices", "experiment", "config", "provenance")},
            )

    def find(self, start: str) -> Result:
        """The one result whose id begins with `start`."""
        found = [job_id for job_id in self.ids() if job_id.startswith(start)]
        if len(found) != 1:
            raise InputError(f"{len(found) or 'No'} jobs in {self.root} have an id that begins with '{start}'.")
        return self.load(found[0])

    def readable(self, job_ids: Iterable[str], quietly: bool = False) -> Iterator[Result]:
        """The results of these jobs, skipping absent and damaged ones. Warns of a damaged one, unless `quietly`."""
        for job_id in job_ids:
            try:
                result = self.load(job_id)
            except FileNotFoundError:
                continue
            except InputError as error:
                if not quietly:
                    self.warn(error)
                continue
            yield result

    def warn(self, damage: InputError) -> None:
        if str(damage) not in self._warned:
            self._warned.add(str(damage))
            log.print(f"Left out: {damage}", style="yellow")

    def save(
        self,
        job_id: str,
        description: Mapping[str, Any],
        outcomes: Sequence[Outcome],
        add_files: Callable[[Path], None],
    ) -> Result:
        """Write a job's result to a draft folder, publish that in one rename, and return the result.

        `description` goes into result.json, and `outcomes` has one entry for each repeat. `add_files` is called with
        the draft folder, to write further files into it.
        """
        names = dict.fromkeys(name for outcome in outcomes for name in outcome.metrics)
        per_repeat = {name: [float(each.metrics.get(name, math.nan)) for each in outcomes] for name in names}
        metrics = {name: sum(values) / len(values) for name, values in per_repeat.items()}
        draft = self._partial(job_id) / uuid.uuid4().hex
        folder = self.results / job_id
        with writing(self.results):
            try:
                draft.mkdir(parents=True)
                _write_arrays(draft, outcomes)
                add_files(draft)
                content = {"format": FORMAT, "id": job_id, **description, "metrics": metrics, "per_repeat": per_repeat}
                write_json(draft / "result.json", content)
                self._publish(draft, folder)
                (self._partial(job_id) / _AGAIN).unlink(missing_ok=True)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        return self.load(job_id)

    def _publish(self, draft: Path, folder: Path) -> None:
        try:
            draft.rename(folder)
        except OSError:
            if self.is_done(folder.name):  # another process finished the same job first
                return
            old = draft.with_suffix(".old")  # it diverged, was asked for again, or has lost its result.json
            folder.rename(old)
            draft.rename(folder)
            shutil.rmtree(old)


def _write_arrays(folder: Path, outcomes: Sequence[Outcome]) -> None:
    """Write every repeat's curves (padded with NaN) and candidates, and the first repeat's model and tables."""
    curves: dict[str, Any] = {}
    for name in outcomes[0].curves:
        rows = [outcome.curves.get(name, np.empty(0)) for outcome in outcomes]
        curves[name] = np.full((len(rows), max(map(len, rows))), np.nan)
        for padded, row in zip(curves[name], rows, strict=True):
            padded[: len(row)] = row
    np.savez_compressed(folder / "curves.npz", allow_pickle=False, **curves)
    np.savez(folder / "model.npz", allow_pickle=False, **outcomes[0].model)
    tables = dict(outcomes[0].tables)
    if names := list(outcomes[0].candidates):
        counts = [len(outcome.candidates["name"]) for outcome in outcomes]
        tables["candidates"] = {"repeat": np.repeat(np.arange(len(outcomes)) + 1, counts)} | {
            name: np.concatenate([outcome.candidates[name] for outcome in outcomes]) for name in names
        }
    for name, columns in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows([list(columns), *zip(*(c.tolist() for c in columns.values()), strict=True)])
