"""Jobs before they run: checked, identified, and for a dry run, listed with their likely time."""

from __future__ import annotations

import os
import shlex
from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from datetime import timedelta
from statistics import fmean
from typing import Any, NoReturn

import numpy as np
from omegaconf import DictConfig

from tsrepro.data.errors import MissingDataError
from tsrepro.models.protocols import Task
from tsrepro.runner.config.composer import Composer, Spec, override
from tsrepro.runner.config.plugins import check_combination
from tsrepro.runner.config.sweeps import Point
from tsrepro.runner.display.console import log, out
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.storage.result import name_of
from tsrepro.runner.storage.store import Store


@dataclass(frozen=True, eq=False)
class Planned:
    """A job that passed its checks, or the reason why its data could not be had."""

    overrides: list[str]
    spec: Spec
    id: str | None = None
    problem: str | None = None

    @classmethod
    def of(cls, overrides: Sequence[str], spec: Spec, composer: Composer) -> Planned:
        check_combination(spec, composer)
        try:
            return cls(list(overrides), spec, id=Job.of(spec).id)
        except MissingDataError as error:
            return cls(list(overrides), spec, problem=str(error))

    @classmethod
    def at(cls, point: Point, config: DictConfig, paper: str, composer: Composer, own: Sequence[str] = ()) -> Planned:
        """The job at a point of a paper's sweep, with the user's `own` overrides on top."""
        shared = {key: config[key] for key in ("seed", "device", "tracking", "output_dir")}
        values, replaced = point.values | shared | {"experiment": paper}, {each.partition("=")[0] for each in own}
        given = [override(k, v) for k, v in (point.choices | values).items() if k.partition(".")[0] not in replaced]
        spec = composer.spec([*given, *own]) if own else composer.assemble(point.choices, values)
        return cls.of([*given, *own], spec, composer)

    @property
    def name(self) -> str:
        return name_of(self.spec.choices)


def distinct(plans: Sequence[Planned]) -> list[Planned]:
    """Each job once, though it may fill several places of a sweep."""
    return list({plan.id or plan: plan for plan in plans}.values())


def show_plan(plans: Sequence[Planned], store: Store) -> None:
    paces = defaultdict(list)
    for result in map(store.load, store.ids()):
        paces[result.name].append(result.metrics["elapsed_seconds"])
    estimates: dict[str, float | None] = {}
    for plan in plans:
        state = "no data" if plan.id is None else "stored" if store.is_done(plan.id) else "to run"
        if plan.id and state == "to run":
            pace = _asked(Job.of(plan.spec)) or fmean(paces[plan.name] or [0])
            estimates[plan.id] = pace * plan.spec.settings["repeats"] or None
        out.print(f"{state:<8}{_clock(estimates.get(plan.id or '')):>9}  {shlex.join(plan.overrides)}", soft_wrap=True)
    log.print(f"{len(plans)} jobs, of which {len(estimates)} distinct ones are to run.")
    if known := [seconds for seconds in estimates.values() if seconds]:
        cores = os.cpu_count() or 1
        together = _clock(max(sum(known) / cores, *known))
        log.print(f"{len(known)} of them take about {_clock(sum(known))} on one core, or {together} on {cores}.")
    if unknown := len(estimates) - len(known):
        log.print(f"{unknown} have no estimate until a job of their kind has run here, as at budget=quick.")


def _clock(seconds: float | None) -> str:
    return str(timedelta(seconds=max(1, round(seconds)))) if seconds else ""


class _Overheard(BaseException):
    """Carries the first task out of a scenario."""


class _Listener:
    def fit(self, model: Any, task: Task) -> NoReturn:
        raise _Overheard(model, task)


def first_task(job: Job) -> tuple[Any, Task] | None:
    """Runs the scenario up to its first training, which shows whether it can take this model and series."""
    model, scenario = deepcopy(job.plugins["model"]), deepcopy(job.plugins["scenario"])
    try:
        scenario.run(job.series, model, _Listener(), np.random.default_rng(0))
    except _Overheard as overheard:
        return overheard.args[0], overheard.args[1]
    return None


def _asked(job: Job) -> float | None:
    """The trainer's estimate for a repeat, if it has one."""
    if not hasattr(job.plugins["trainer"], "seconds") or not (first := first_task(job)):
        return None
    begin, end = first[1].progress
    return job.plugins["trainer"].seconds(*first) * job.config["scenario"].get("folds", 1) / (end - begin)
