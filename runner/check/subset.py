"""Runs the part of a paper that its file marks with `check`, or else all of it, from scratch."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from omegaconf import DictConfig

from tsrepro.data.errors import InputError, counted, writing
from tsrepro.runner.check.baseline import Assertion
from tsrepro.runner.check.snapshot import Snapshot
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override
from tsrepro.runner.config.points import Point, points
from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND, readings_of
from tsrepro.runner.display.console import log
from tsrepro.runner.jobs.job import Job, distinct
from tsrepro.runner.jobs.launch import launch
from tsrepro.runner.report import gathering
from tsrepro.runner.report.user_paper import paper_of
from tsrepro.runner.storage import sweep_index
from tsrepro.runner.storage.store import Store


@dataclass(frozen=True)
class Subset:
    composer: Composer
    hydra_overrides: Sequence[str]
    only: str  # words that a job's name must have

    def run(self, paper: str, seed: int) -> tuple[Snapshot, list[Assertion]]:
        """What came out under the reconstructed and the sound reading, and the jobs that failed."""
        readings = readings_of(self.composer.file(f"paper/{paper}"))
        readings = {name: reading for name, reading in readings.items() if name in (RECONSTRUCTED, SOUND)}
        described = paper_of(paper, self.composer)
        with _empty_store() as store:
            given = [f"paper={paper}", "budget=paper", f"seed={seed}", "tracking=false"]
            config = self.composer.compose("reproduce", [*given, override("output_dir", str(store.root))])
            config.budget.name = "check"
            jobs: list[Job] = []
            for name in readings:
                by_key = {
                    point.key: Job.at(point, config, paper, self.composer) for point in self._points(config, name)
                }
                sweep_index.note(
                    store, paper, name, "paper", {k: job.id for k, job in by_key.items() if not job.problem}
                )
                jobs += by_key.values()
            if not jobs:
                raise InputError(f"No job in the check of {paper} has '{self.only}' in its name.")
            log.print(f"Checking {paper}: {counted(len(distinct(jobs)), 'job')}.")
            summary = launch(jobs, store, self.composer, self.hydra_overrides)
            failures = [Assertion("job", names[0], False, cause) for cause, names in summary.failures.items()]

            own = {name: gathering.from_store(store, paper, name, self.composer) for name in readings}
            whole = not (self.only or failures)
            wanted = config.paper.get("check", {})
            snapshot = Snapshot()
            for name, results in gathering.completed(own, readings).items():
                snapshot.add_numbers(own[name], wanted.get("metrics", ["mse"]), whole)
                if name == RECONSTRUCTED and wanted.get("cells", True):
                    snapshot.add_cells(described, results)
                if whole:
                    snapshot.add_claims(described, results)
            return snapshot, failures

    def _points(self, config: DictConfig, reading: str) -> Iterator[Point]:
        sweeps = config.paper.sweeps
        checked = [name for name in sweeps if "check" in sweeps[name]] or list(sweeps)
        for point in points(config, reading):
            is_checked = point.reading == reading and point.sweep in checked
            if is_checked and point.has(self.only):
                yield point


@contextmanager
def _empty_store() -> Iterator[Store]:
    """Under the current folder, which a cluster's nodes share. Modules too are bred anew there."""
    with writing(Path.cwd()), tempfile.TemporaryDirectory(prefix=".tsrepro-check-", dir=".") as folder:
        store = Store(folder)
        os.environ["TSREPRO_MODULE_DIR"] = str(store.root / "modules")
        try:
            yield store
        finally:
            os.environ.pop("TSREPRO_MODULE_DIR", None)
