"""Runs jobs through a Hydra launcher: skips what is stored, and lets no failure stop the rest."""

from __future__ import annotations

import uuid
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from hydra.core.plugins import Plugins
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override
from tsrepro.runner.display.console import log
from tsrepro.runner.display.progress import showing_progress
from tsrepro.runner.jobs.hydra_run import callbacks_of, refuse_what_has_no_effect
from tsrepro.runner.jobs.identity import planned_devices
from tsrepro.runner.jobs.job import Job, distinct
from tsrepro.runner.jobs.reuse import review_stored
from tsrepro.runner.jobs.worker import Worker, failure_file, record_failure
from tsrepro.runner.storage.store import Store
from tsrepro.runner.tracking.tracker import Tracker, tracker_for

_FEW = 20
_LONGEST_ARRAY = 1000  # Slurm's usual limit is 1,001


@dataclass
class Tally:
    """How the jobs of a launch have ended."""

    trained: int = 0
    skipped: int = 0
    not_started: int = 0
    failures: dict[str, list[str]] = field(default_factory=dict)  # the labels of the failed jobs, by the cause
    _causes: dict[str, str] = field(default_factory=dict)  # by job id

    def fail(self, job: Job, cause: str) -> None:
        self.failures.setdefault(cause, []).append(job.label)
        if not job.problem:
            self._causes[job.id] = cause

    def cause_of(self, job: Job) -> str:
        """Why the job has failed. Empty if it has not."""
        return job.problem or self._causes.get(job.id, "")

    def show(self) -> None:
        for cause, labels in self.failures.items():
            others = f" and {len(labels) - _FEW} more" if len(labels) > _FEW else ""
            log.print(f"Failed: {'; '.join(labels[:_FEW])}{others}: {cause}", style="red")
        failed = sum(map(len, self.failures.values()))
        stopped = f", {self.not_started} not started" if self.not_started else ""
        log.print(f"{self.trained} trained, {self.skipped} already stored, {failed} failed{stopped}.")


def launch(
    jobs: Sequence[Job],
    store: Store,
    composer: Composer,
    hydra_overrides: Sequence[str],
    fail_fast: bool = False,
    on_start: Callable[[], None] = lambda: None,
) -> Tally:
    """Run those of the `jobs` that are not stored. With `fail_fast`, no job is started once one has failed.

    `on_start` is called once the launcher's settings have been accepted, and before any job runs.
    """
    words = [*jobs[0].overrides, *hydra_overrides, override("output_dir", str(store.root)), "hydra.mode=MULTIRUN"]
    config = composer.job_config(words, RunMode.MULTIRUN)
    refuse_what_has_no_effect(config)
    callbacks = callbacks_of(config)
    show_what_was_read(jobs)
    review_stored(jobs)
    tally = Tally()
    pending = _pending(jobs, store, tally)
    on_start()

    callbacks.on_multirun_start(config=config, config_name=composer.config_name)
    causes: dict[str, str | None] = {}
    if pending and not (fail_fast and tally.failures):
        causes = _Queue(pending, store, composer, config, HydraContext(composer.loader, callbacks), fail_fast).run()
    for job_id, job in pending.items():
        if job_id not in causes:
            tally.not_started += 1
        elif cause := causes[job_id]:
            tally.fail(job, cause)
        else:
            tally.trained += 1
    callbacks.on_multirun_end(config=config, config_name=composer.config_name)
    return tally


def show_what_was_read(jobs: Sequence[Job]) -> None:
    """Print a line on each data file, since its layout was guessed."""
    for description in dict.fromkeys(job.series.description for job in jobs if not job.problem):
        if description:
            log.print(description)


def track(jobs: Sequence[Job], store: Store, tracker: Tracker | None = None) -> None:
    """Log those of the jobs' stored results that MLflow lacks. A sweep logs its own jobs instead."""
    tracker = tracker or tracker_for(store.root)
    wanted = defaultdict(set)
    for job in jobs:
        if job.settings["tracking"] and not job.problem:
            wanted[str(job.settings["experiment"])].add(job.id)
    for experiment, ids in wanted.items():
        tracker.mirror(store.readable(sorted(ids), quietly=True), experiment)
    warn_if_not_logged(tracker)


def tracker_of(job: Job) -> Tracker | None:
    """The tracker for the job's output folder, unless it has `tracking=false`. MLflow starts up meanwhile."""
    if not job.settings["tracking"]:
        return None
    tracker = tracker_for(job.store.root)
    tracker.warm_up()
    return tracker


def warn_if_not_logged(tracker: Tracker) -> None:
    if tracker.failure:
        log.print(f"Results are stored, but MLflow did not take them: {tracker.failure}", style="yellow")
        log.print("`tsrepro sync` logs them later.", style="yellow")


def _pending(jobs: Sequence[Job], store: Store, tally: Tally) -> dict[str, Job]:
    """The jobs that are still to run, by id. Those that are stored or cannot run are counted in the `tally`."""
    pending = {}
    for job in distinct(jobs):
        try:
            if job.problem:
                tally.fail(job, job.problem)
            elif store.is_done(job.id):
                tally.skipped += 1
            else:
                pending[job.id] = job
        except InputError as error:
            tally.fail(job, str(error))
    return pending


def _for_worker(job: Job) -> list[str]:
    """The job's overrides with `auto` replaced by the device that was planned.

    A worker that chose another device would store another job than the one that we wait for.
    """
    return [*job.overrides, *(f"{key}={device}" for key, device in planned_devices(job.config).items())]


def _sends_arrays(config: DictConfig) -> bool:
    return "submitit" in config.hydra.launcher._target_


class _Queue:
    """Sends jobs to the launcher in batches until each has ended, and finds out which one has killed a worker."""

    def __init__(
        self,
        jobs: dict[str, Job],
        store: Store,
        composer: Composer,
        config: DictConfig,
        context: HydraContext,
        fail_fast: bool,
    ) -> None:
        self._jobs = jobs
        self._store = store
        self._stop_file = store.root / "partial" / f"stop-{uuid.uuid4().hex}" if fail_fast else None
        self._composer = composer
        worker = replace(Worker.here(composer), stop_file=self._stop_file)
        self._launcher = Plugins.instance().instantiate_launcher(context, worker, config)
        longest = _LONGEST_ARRAY if _sends_arrays(config) else len(jobs)
        self._batch = config.hydra.sweeper.get("max_batch_size") or longest
        self._launched = 0
        self._ended: dict[str, str | None] = {}  # with the cause, for those that failed

    def run(self) -> dict[str, str | None]:
        """Run the queue. Returns the ids of the jobs that have ended, each with the cause if it failed."""
        with writing(self._store.results):
            for job_id in self._jobs:
                failure_file(self._store, job_id).unlink(missing_ok=True)
        # The order of the hashes mixes cheap and costly jobs, which keeps the time estimate honest.
        # A few jobs keep the order given, in which the slowest can come first.
        queue = list(self._jobs) if len(self._jobs) <= _FEW else sorted(self._jobs)
        queue.sort(key=self._store.was_cut_off)  # a job that may have killed the last sweep goes last
        try:
            with showing_progress("jobs", len(queue), self._count):
                while queue and not self._has_to_stop():
                    self._run_batch(queue[: self._batch])
                    queue = self._not_ended(queue)
        finally:
            if self._stop_file:
                self._stop_file.unlink(missing_ok=True)
        return self._ended

    def _has_to_stop(self) -> bool:
        return self._stop_file is not None and any(self._ended.values())

    def _run_batch(self, batch: Sequence[str]) -> None:
        stopped = self._launch(batch)
        # A launcher gives up when one worker dies. Jobs on other machines run on, and are waited for.
        # Those of a pool die with it, and running each of them alone finds out which was to blame.
        suspects = [job_id for job_id in self._not_ended(batch) if self._store.worker_crashed(job_id)]
        for job_id in suspects:
            alone = stopped if len(batch) == 1 else self._launch([job_id])
            if self._not_ended([job_id]):
                cause = f"Its worker died, as when memory runs out. {alone}"
                record_failure(self._store, job_id, cause)
                self._end(job_id, cause)
        if not suspects and len(self._not_ended(batch)) == len(batch):
            self._ended |= dict.fromkeys(batch, stopped)

    def _launch(self, ids: Sequence[str]) -> str:
        """Launch the jobs. Returns the cause to report for any of them that leaves neither a result nor an error."""
        first_number = self._launched
        self._launched += len(ids)
        try:
            commands = [self._composer.for_hydra(_for_worker(self._jobs[job_id])) for job_id in ids]
            returns = self._launcher.launch(commands, first_number)
            for job_id, returned in zip(ids, returns, strict=True):
                if cause := returned.return_value:
                    self._end(job_id, cause)
        except Exception as error:  # each launcher has its own way to say that a worker died
            if isinstance(error.__context__, KeyboardInterrupt):  # Ctrl-C reached a worker too
                raise KeyboardInterrupt from error
            return f"The launcher stopped: {str(error).strip().partition(chr(10))[0] or repr(error)}"
        return "The job left no result. Did its data or code change during the sweep, or is output_dir not shared?"

    def _not_ended(self, ids: Sequence[str]) -> list[str]:
        """The jobs among `ids` that have not ended, judged by the files that the workers leave."""
        for job_id in ids:
            if job_id not in self._ended:
                if (file := failure_file(self._store, job_id)).exists():
                    self._end(job_id, file.read_text(encoding="utf-8").partition("\n")[0])
                elif self._store.is_done(job_id):
                    self._end(job_id, None)
        return [job_id for job_id in ids if job_id not in self._ended]

    def _end(self, job_id: str, cause: str | None) -> None:
        if cause and cause not in self._ended.values():
            log.print(f"{self._jobs[job_id].label}: {cause}", style="red")
        self._ended[job_id] = cause

    def _count(self) -> int:
        return len(self._jobs) - len(self._not_ended(list(self._jobs)))
