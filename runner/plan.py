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

from tsrepro.data.errors import MissingDataError
from tsrepro.models.protocols import Task
from tsrepro.runner.composer import Composer, Spec
from tsrepro.runner.console import log, out
from tsrepro.runner.job import Job
from tsrepro.runner.plugins import check_combination
from tsrepro.runner.store import Store, name_of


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

    @property
    def name(self) -> str:
        return name_of(self.spec.choices)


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


def _asked(job: Job) -> float | None:
    """The trainer's estimate for a repeat, from the first task that the scenario would give it."""
    model, trainer, scenario = (deepcopy(job.plugins[group]) for group in ("model", "trainer", "scenario"))
    if hasattr(trainer, "seconds"):
        try:
            scenario.run(job.series, model, _Listener(), np.random.default_rng(0))
        except _Overheard as first:
            begin, end = first.args[1].progress
            return trainer.seconds(*first.args) * getattr(scenario, "folds", 1) / (end - begin)
    return None
