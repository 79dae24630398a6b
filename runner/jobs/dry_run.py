"""Lists jobs with their likely time, and trains none."""

from __future__ import annotations

import os
import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import deepcopy
from datetime import timedelta
from statistics import fmean
from typing import Any

import numpy as np

from tsrepro.data.errors import counted
from tsrepro.models.hooks import Estimates, Rehearses
from tsrepro.models.protocols import Task
from tsrepro.runner.display.console import log, out
from tsrepro.runner.jobs.head_start import head_start_of
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.store import Store

_HOUSEKEEPING = ("dry_run=", "tracking=", "output_dir=")
_LONG_LINE = 80


def show_plan(jobs: Sequence[Job], store: Store, labels: Sequence[str] | None = None) -> None:
    """Print a line for each job: whether it is stored, its likely time, and its label or its overrides."""
    paces = defaultdict(list)
    stored = {}
    for result in store.readable(store.ids()):
        # Not the elapsed time, which other work on the machine stretches.
        paces[result.name].append(result.metrics.get("gpu_seconds") or result.metrics["cpu_seconds"])
        stored[result.id] = result.provenance.get("source") if store.is_done(result.id) else "unfinished"
    estimates: dict[str, float] = {}
    for job, label in zip(jobs, labels or _short_commands(jobs), strict=True):
        state = _state(job, stored)
        seconds = 0.0
        if state == "to run":
            pace = _trainers_estimate(job) or fmean(paces[job.name] or [0])
            seconds = pace * _repeats_left(job)
            estimates[job.id] = seconds
        out.print(f"{state:<8}{_clock(seconds):>9}  {label}", soft_wrap=True)
    log.print(f"{counted(len(jobs), 'job')}, with {counted(len(estimates), 'distinct one')} to run.")
    if known := [seconds for seconds in estimates.values() if seconds]:
        cores = os.cpu_count() or 1
        together = _clock(max(sum(known) / cores, *known))
        log.print(f"{len(known)} of them take about {_clock(sum(known))} on one core, or {together} on {cores}.")
    if unknown := len(estimates) - len(known):
        log.print(f"{unknown} have no estimate until a job of their kind has run here, as at budget=quick.")


def _short_commands(jobs: Sequence[Job]) -> list[str]:
    """Each job's overrides. If they make long lines, the words that all jobs share are printed once instead."""
    commands = [[word for word in job.overrides if not word.startswith(_HOUSEKEEPING)] for job in jobs]
    if len(jobs) > 1 and max(len(shlex.join(words)) for words in commands) > _LONG_LINE:
        shared = [word for word in commands[0] if all(word in words for words in commands)]
        log.print(f"Every job has: {shlex.join(shared)}")
        commands = [[word for word in words if word not in shared] for words in commands]
    return [shlex.join(words) or job.name for words, job in zip(commands, jobs, strict=True)]


def first_task(job: Job) -> tuple[Any, Task] | None:
    """An untrained copy of the job's model, and the task that it would first be trained on.

    None if the scenario cannot tell. Raises an InputError if the series does not suit the model or the scenario.
    """
    scenario = job.plugins["scenario"]
    if not isinstance(scenario, Rehearses):
        return None
    model = deepcopy(job.plugins["model"])
    return model, scenario.first_task(job.series, model, np.random.default_rng(0))


def _state(job: Job, sources: Mapping[str, str | None]) -> str:
    if job.problem:
        return "no data"
    if sources.get(job.id, "unfinished") == "unfinished" or job.settings["rerun"] is True:
        return "to run"
    return "to run" if job.settings["rerun"] and sources[job.id] != job.source else "stored"


def _repeats_left(job: Job) -> int:
    head_start = head_start_of(job)
    return job.config["repeats"] - (len(head_start.outcomes) if head_start else 0)


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=max(1, round(seconds)))) if seconds else ""


def _trainers_estimate(job: Job) -> float | None:
    """The trainer's estimate of the seconds that one repeat takes, or None if it gives none."""
    trainer = job.plugins["trainer"]
    first = first_task(job) if isinstance(trainer, Estimates) else None
    if first is None:
        return None
    model, task = first
    begin, end = task.progress
    return trainer.seconds(model, task) * job.config["scenario"].get("folds", 1) / (end - begin)
