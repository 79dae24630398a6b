"""Runs planned jobs through a Hydra launcher: skips what is stored, and lets no failure stop the rest."""

from __future__ import annotations

import shlex
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hydra._internal.callbacks import Callbacks
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig

from tsrepro.data.errors import InputError, MissingDataError
from tsrepro.runner.composer import Composer, Spec, override
from tsrepro.runner.console import log, out
from tsrepro.runner.job import Job
from tsrepro.runner.plugins import check_combination
from tsrepro.runner.progress import watching
from tsrepro.runner.store import Store, name_of, writing
from tsrepro.runner.tracking import tracker_for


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


@dataclass
class Summary:
    trained: int = 0
    skipped: int = 0
    failures: dict[str, list[str]] = field(default_factory=dict)  # the jobs that each message stopped

    def fail(self, plan: Planned, message: str) -> None:
        self.failures.setdefault(message, []).append(name_of(plan.spec.choices))

    def show(self) -> None:
        for message, names in self.failures.items():
            others = f" and {len(names) - 1} more" if len(names) > 1 else ""
            log.print(f"Failed: {names[0]}{others}: {message}", style="red")
        failed = sum(map(len, self.failures.values()))
        log.print(f"{self.trained} trained, {self.skipped} already stored, {failed} failed.")


def execute(spec: Spec, on_repeat: Callable[[], None] = lambda: None) -> None:
    """Run the job unless it is stored, then log it."""
    job, store = Job.of(spec), Store(spec.settings["output_dir"])
    experiment = str(spec.settings["experiment"])
    result = store.load(job.id) if job.id in store else job.run(store, experiment, on_repeat)
    if spec.settings["tracking"]:
        tracker_for(store.root).mirror([result], experiment)


def launch(plans: Sequence[Planned], store: Store, composer: Composer, hydra_overrides: Sequence[str]) -> Summary:
    summary, pending = Summary(), {}
    for plan in plans:
        if plan.id is None:
            summary.fail(plan, str(plan.problem))
        elif plan.id in store:
            summary.skipped += 1
        else:
            pending[plan.id] = plan
    # The order of the hashes mixes cheap and costly jobs, which keeps the time estimate honest.
    queue = dict(sorted(pending.items()))
    if queue:
        with writing(store.results):
            for job_id in queue:
                _failure_file(store, job_id).unlink(missing_ok=True)
        stopped = _run_all(queue, store, composer, hydra_overrides)
        for job_id, plan in queue.items():
            if job_id in store:
                summary.trained += 1
            elif (file := _failure_file(store, job_id)).exists():
                summary.fail(plan, file.read_text(encoding="utf-8").partition("\n")[0])
            else:
                summary.fail(plan, stopped)
    for plan in plans:
        if plan.id and plan.id in store and store.load(plan.id).diverged:
            summary.fail(plan, "Some repeats diverged. The result is stored, and shows them.")
    return summary


def show_plan(plans: Sequence[Planned], store: Store) -> None:
    states = ["no data" if plan.id is None else "stored" if plan.id in store else "to run" for plan in plans]
    for plan, state in zip(plans, states, strict=True):
        out.print(f"{state:<8}{shlex.join(plan.overrides)}", soft_wrap=True)
    runs = sum(plan.spec.settings["repeats"] for plan, state in zip(plans, states, strict=True) if state == "to run")
    log.print(f"{len(plans)} jobs: {states.count('to run')} to run ({runs} runs), {states.count('stored')} stored.")


def track(plans: Sequence[Planned], store: Store) -> None:
    """Log whatever the workers did not: stored results that MLflow lacks, or all, if it was down."""
    tracker, wanted = tracker_for(store.root), [plan for plan in plans if plan.spec.settings["tracking"]]
    for experiment in {str(plan.spec.settings["experiment"]) for plan in wanted}:
        ids = {plan.id for plan in wanted if str(plan.spec.settings["experiment"]) == experiment}
        tracker.mirror([store.load(job_id) for job_id in ids if job_id and job_id in store], experiment)
    if tracker.failure:
        log.print(f"Results are stored, but MLflow did not take them: {tracker.failure}", style="yellow")
        log.print("`tsrepro sync` logs them later.", style="yellow")


def _run_all(queue: dict[str, Planned], store: Store, composer: Composer, hydra_overrides: Sequence[str]) -> str:
    """Returns what to say of a job that left neither a result nor an error."""
    overrides = [*hydra_overrides, override("output_dir", str(store.root)), "hydra.mode=MULTIRUN"]
    config = composer.compose("config", overrides, RunMode.MULTIRUN)
    context = HydraContext(composer.hydra.config_loader, Callbacks(config))
    launcher = Plugins.instance().instantiate_launcher(context, _task, config)
    waiting = set(queue)

    def count() -> int:
        waiting.difference_update([i for i in waiting if i in store or _failure_file(store, i).exists()])
        return len(queue) - len(waiting)

    with watching("jobs", len(queue), count):
        try:
            returns = launcher.launch([plan.overrides for plan in queue.values()], initial_job_idx=0)
            for each in returns:
                _ = each.return_value  # raises what a job could not record itself
        except Exception as error:  # each launcher has its own way to say that a worker died
            return f"The launcher stopped: {str(error).splitlines()[0] if str(error) else repr(error)}"
    return "The job left no result. Did its data change during the sweep?"


def _task(config: DictConfig) -> None:
    spec = Spec.of(config, HydraConfig.get().runtime.choices)
    try:
        execute(spec)
    except (Exception, SystemExit) as error:
        file = _failure_file(Store(spec.settings["output_dir"]), Job.of(spec).id)
        cause = str(error) if isinstance(error, InputError) else f"{error!r}; the traceback is in {file}"
        with writing(file.parent):
            file.write_text(f"{' '.join(cause.split())}\n\n{traceback.format_exc()}", encoding="utf-8")


def _failure_file(store: Store, job_id: str) -> Path:
    return store.root / "failures" / f"{job_id}.txt"
