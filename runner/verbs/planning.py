"""From a paper's config to its jobs, for the verbs that run a paper."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from omegaconf import DictConfig

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import Point
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage import sweep_index
from tsrepro.runner.storage.records import records_in
from tsrepro.runner.storage.store import Store


def as_recorded(at: Sequence[Point], paper: str, composer: Composer) -> list[Point]:
    """Those that have a reference record, each with the repeats that it had."""
    records = {reading: records_in(composer.folder_of(paper), reading) for reading in {point.reading for point in at}}
    recorded = [(point, records[point.reading].get(point.key)) for point in at]
    return [replace(point, repeats=each.repeats) for point, each in recorded if each]


def planned(
    paper: str, config: DictConfig, at: Sequence[Point], composer: Composer, own: Sequence[str] = ()
) -> list[Job]:
    """The job at each point. Unless this is a dry run, the store notes which that is."""
    jobs = [Job.at(point, config, paper, composer, own) for point in at]
    ids: dict[str, dict[str, str]] = defaultdict(dict)
    for point, job in zip(at, jobs, strict=True):
        ids[point.reading] |= {} if job.problem else {point.key: job.id}
    if not config.dry_run:
        for reading, by_key in ids.items():
            sweep_index.note(Store(config.output_dir), paper, reading, config.budget.name, by_key)
    return jobs
