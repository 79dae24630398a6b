"""Runs what a command with no verb asks for, and prints the outcome: one job, a grid, or a search."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass

from omegaconf import DictConfig

from tsrepro.data.errors import InputError
from tsrepro.metrics.significance import half_width
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.display.console import log, out
from tsrepro.runner.display.numbers import is_real_interval
from tsrepro.runner.display.progress import showing_progress
from tsrepro.runner.jobs import training
from tsrepro.runner.jobs.dry_run import show_plan
from tsrepro.runner.jobs.hydra_run import as_hydra_run, refuse_what_has_no_effect
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.launch import launch, show_what_was_read, track, tracker_of, warn_if_not_logged
from tsrepro.runner.jobs.reuse import review_stored
from tsrepro.runner.storage.caveats import caveats_of
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.score import scores_of
from tsrepro.runner.storage.sweep import Member
from tsrepro.runner.sweeps.grid import commands_of, plan_grid
from tsrepro.runner.sweeps.plan import id_of
from tsrepro.runner.sweeps.running import finish, run_plans
from tsrepro.runner.sweeps.search import search
from tsrepro.runner.verbs.arguments import dashboard_command, invocation_of
from tsrepro.runner.verbs.sweep_output import show_finished


@dataclass(frozen=True)
class Command:
    """A parsed command. `config` is that of its first job. Each method returns the exit code."""

    options: Namespace
    composer: Composer
    config: DictConfig
    overrides: list[str]
    hydra_overrides: list[str]

    def run_grid(self) -> int:
        refuse_what_has_no_effect(self.config)
        commands = commands_of(self.overrides, self.config, self.composer)
        plan = plan_grid(commands, self.composer, invocation_of(self.options))
        first = plan.jobs[0]
        if first.settings["dry_run"]:
            return _dry_run(plan.jobs)
        tracker = tracker_of(first)
        [finished], tally = run_plans([plan], self.composer, self.hydra_overrides, tracker, self.options.fail_fast)
        show_finished(finished, first.settings["output_dir"])
        tally.show()
        if tracker:
            elsewhere = [job for job in plan.jobs if str(job.settings["experiment"]) != plan.sweep.experiment]
            track(elsewhere, first.store, tracker)
        return int(bool(tally.failures))

    def run_search(self) -> int:
        sweep, first = search(self.composer, [*self.overrides, *self.hydra_overrides], invocation_of(self.options))
        tracker = tracker_of(first)
        finished = finish(sweep, first.store, self.composer, tracker)
        show_finished(finished, first.settings["output_dir"])
        for cause, labels in finished.views.failures.items():
            log.print(f"Failed: {'; '.join(labels)}: {cause}", style="red")
        if tracker:
            warn_if_not_logged(tracker)
        return int(not sweep.finished)

    def run_one_job(self) -> int:
        refuse_what_has_no_effect(self.config)
        job = Job.of(self.overrides, self.composer)
        if job.settings["dry_run"]:
            return _dry_run([job])
        tracker = tracker_of(job)
        try:
            failed = self._train(job)
        except InputError as error:
            if tracker and id_of(job):
                member = Member(job.id, job.name, {}, job.overrides, failure=str(error))
                tracker.log_failure(member, str(job.settings["experiment"]))
            raise
        for result in job.store.readable([id_of(job)], quietly=True):
            _show_result(result)
        if tracker:
            track([job], job.store, tracker)
            log.print(f"Dashboard: {dashboard_command(job.settings['output_dir'])}")
        return int(failed)

    def _train(self, job: Job) -> bool:
        """Run one job, in this process unless the command names a launcher. Returns whether it has failed."""
        if self.config.hydra.runtime.choices["hydra/launcher"] == "basic":
            show_what_was_read([job])
            return as_hydra_run(self.config, self.composer, lambda: _train_here(job))
        tally = launch([job], job.store, self.composer, self.hydra_overrides)
        tally.show()
        return bool(tally.failures)


def _dry_run(jobs: list[Job]) -> int:
    show_what_was_read(jobs)
    show_plan(jobs, jobs[0].store)
    return 0


def _train_here(job: Job) -> bool:
    """Train the job in this process unless it is stored. Returns whether it has diverged."""
    if job.problem:
        raise InputError(job.problem)
    review_stored([job])
    if job.store.is_done(job.id):
        log.print("This job is already stored; nothing was trained.")
        return False
    done: list[None] = []
    with showing_progress("repeats", job.config["repeats"], lambda: len(done)):
        return bool(training.run(job, lambda: done.append(None)).diverged)


def _show_result(result: Result) -> None:
    """Print a job's score and metrics, as means over its repeats, with any caveats and the folder of its files."""
    out.print(f"{result.name}: job {result.id}, {result.repeats} repeat(s)", soft_wrap=True)
    scores = scores_of(result)
    samples = result.per_repeat if scores is None else {"score": scores, **result.per_repeat}
    for name, values in samples.items():
        mean = float(values.mean())
        width = half_width(values)
        interval = f" ± {width:.2g}" if is_real_interval(mean, width) else ""
        out.print(f"  {name:<22}{mean:.6g}{interval}")
    if result.repeats > 1:
        log.print("± is the 95% interval of the mean over the repeats.")
    if scores is not None:
        log.print(
            "Choose settings by the score, which is a validation error. mse and the other errors are on test rows."
        )
    for caveat in caveats_of([result]):
        out.print(caveat, style="yellow")
    log.print(f"Files: {result.folder}")
    if result.diverged:
        log.print(f"Failed: {result.diverged} of {result.repeats} repeats diverged.", style="red")
