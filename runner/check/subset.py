"""Runs the part of a paper that its file marks with `check`, or else all of it, from scratch."""

from __future__ import annotations

import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from omegaconf import DictConfig

from tsrepro.data.errors import InputError, counted, writing
from tsrepro.runner.check.assertion import Assertion, JobName
from tsrepro.runner.check.snapshot import Snapshot, under
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override
from tsrepro.runner.config.points import Point, points
from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND, Reading, readings_of
from tsrepro.runner.display.console import log
from tsrepro.runner.jobs.job import Job, distinct
from tsrepro.runner.jobs.launch import Tally, launch
from tsrepro.runner.report import gathering
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.user_paper import paper_of
from tsrepro.runner.storage.store import Store


@dataclass(frozen=True)
class Rerun:
    """What one run of a paper's subset gave. It is `whole` unless `only=` or a failed job has left a part out."""

    snapshot: Snapshot
    failures: list[Assertion]
    jobs: int
    whole: bool


@dataclass(frozen=True)
class Subset:
    composer: Composer
    hydra_overrides: Sequence[str]
    only: str  # words that a job's name must have
    device: str

    def run(self, paper: str, seed: int) -> Rerun:
        """Run the paper's checked jobs under the reconstructed and the sound reading."""
        readings = self._readings(paper)
        described = paper_of(paper, self.composer)
        with _empty_store() as store:
            given = [f"paper={paper}", "budget=paper", f"seed={seed}", "tracking=false"]
            given += [override("device", self.device), override("output_dir", str(store.root))]
            config = self.composer.compose("reproduce", given)
            config.budget.name = "check"
            checked = {JobName(name, point.key): point for name in readings for point in _points(config, name)}
            chosen = {name: point for name, point in checked.items() if point.has(self.only)}
            if not chosen:
                raise InputError(f"No job in the check of {paper} has '{self.only}' in its name.")
            jobs = {name: Job.at(point, config, paper, self.composer) for name, point in chosen.items()}
            count = len(distinct(jobs.values()))
            log.print(f"Checking {paper}: {counted(count, 'job')}.")
            ended = launch(list(jobs.values()), store, self.composer, self.hydra_overrides)
            failures = _failures(jobs, ended)

            failed = {name for failure in failures for name in failure.jobs}
            finished = {name: job for name, job in jobs.items() if name not in failed}
            own = {reading: _results(finished, reading, store) for reading in readings}
            left_out = [point for name, point in checked.items() if name not in finished]
            wanted = config.paper.get("check", {})
            snapshot = Snapshot()
            for name, results in gathering.completed(own, readings).items():
                cut_short = {point.sweep for point in left_out if point.reading == name}
                snapshot.add_numbers(own[name], wanted.get("metrics", ["mse"]), cut_short)
                if name == RECONSTRUCTED and wanted.get("cells", True):
                    snapshot.add_cells(described, results)
                if not left_out:
                    snapshot.add_claims(described, results)
            return Rerun(snapshot, failures, count, whole=not left_out)

    def main_numbers(self, paper: str) -> list[str]:
        """The names of the numbers behind the paper's main claim, for each reading that the check runs."""
        main = self.composer.file(f"paper/{paper}").get("check", {}).get("main", [])
        if not isinstance(main, list) or not all(" of " in str(name) for name in main):
            raise InputError("paper.check.main must list names of the form METRIC of SWEEP, as in [mse of own].")
        readings = self._readings(paper).values()
        return [
            under(reading.name, name)
            for name in main
            for reading in readings
            if reading.changes(name.partition(" of ")[2], {})
        ]

    def _readings(self, paper: str) -> dict[str, Reading]:
        readings = readings_of(self.composer.file(f"paper/{paper}"))
        return {name: reading for name, reading in readings.items() if name in (RECONSTRUCTED, SOUND)}


def _points(config: DictConfig, reading: str) -> Iterator[Point]:
    sweeps = config.paper.sweeps
    checked = [name for name in sweeps if "check" in sweeps[name]] or list(sweeps)
    return (point for point in points(config, reading) if point.reading == reading and point.sweep in checked)


def _failures(jobs: Mapping[JobName, Job], ended: Tally) -> list[Assertion]:
    """A failed assertion for each cause of job failures, however many jobs that cause has stopped."""
    by_cause = defaultdict(list)
    for name, job in jobs.items():
        if cause := ended.cause_of(job):
            by_cause[cause].append(name)
    return [
        Assertion("job", under(*names[0]), False, cause, jobs=frozenset(names)) for cause, names in by_cause.items()
    ]


def _results(jobs: Mapping[JobName, Job], reading: str, store: Store) -> Results:
    own = {name.key: store.load(job.id) for name, job in jobs.items() if name.reading == reading}
    return Results({key: replace(result, budget="paper") for key, result in own.items()}, reading)


@contextmanager
def _empty_store() -> Iterator[Store]:
    """A temporary store below the current folder, which a cluster's nodes share. Pretrained modules go there too."""
    with writing(Path.cwd()), tempfile.TemporaryDirectory(prefix=".tsrepro-check-", dir=".") as folder:
        store = Store(folder)
        os.environ["TSREPRO_MODULE_DIR"] = str(store.root / "modules")
        try:
            yield store
        finally:
            os.environ.pop("TSREPRO_MODULE_DIR", None)
