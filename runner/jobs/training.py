"""Runs one job in this process: its repeats, and then the saving of its result."""

from __future__ import annotations

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import cache
from io import BytesIO
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.models import clocks
from tsrepro.models.checkpoints import Checkpoints
from tsrepro.models.hooks import Draws, Resumes, WarmsUp
from tsrepro.runner.config.plugins import parts_with_device
from tsrepro.runner.display.console import log
from tsrepro.runner.jobs.contract import check_state, explaining_missing_attributes
from tsrepro.runner.jobs.head_start import HeadStart, head_start_of
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.scenarios.protocol import NO_MODEL, Outcome
from tsrepro.runner.scenarios.view import shape_of
from tsrepro.runner.storage.ending import ending_of
from tsrepro.runner.storage.provenance import describe_data, describe_software
from tsrepro.runner.storage.result import Result


def run(job: Job, on_repeat: Callable[[], None] = lambda: None) -> Result:
    """Train the job unless it is stored. The finished repeats of an earlier attempt are kept."""
    store = job.store
    if not store.is_done(job.id):
        with store.working_on(job.id) as folder:
            if not store.is_done(job.id):  # unless we have been waiting for another process to finish it
                _report_unused_gpu(job)
                checkpoints = Checkpoints(folder / job.source)  # never mix repeats from two versions of the code
                head_start = head_start_of(job)
                stored = head_start.outcomes if head_start else []
                _save(job, _outcomes(job, stored, checkpoints, on_repeat), head_start)
    return store.load(job.id)


def _report_unused_gpu(job: Job) -> None:
    device = str(job.settings["device"])
    if device.startswith("cuda") and not parts_with_device(job.config["model"]):
        model = job.settings.choices["model"]
        notice = f"model={model} runs on the CPU in spite of device={device}, since it has no setting for a device."
        _say_once(f"{notice} model=lstm and model=torch can use a GPU.", job.store.root)


@cache
def _say_once(notice: str, output_dir: Path) -> None:
    """Print a notice once for each output folder, and not for every job of a sweep."""
    log.print(notice, style="yellow")


def _outcomes(
    job: Job, stored: list[Outcome], checkpoints: Checkpoints, on_repeat: Callable[[], None]
) -> list[Outcome]:
    """The outcome of each of the job's repeats: taken from `stored` or from a checkpoint, or else trained now.

    `stored` has the first repeats, from a stored job that had fewer. `on_repeat` is called after each repeat.
    """
    repeats = job.config["repeats"]
    outcomes = []
    # One thread, so that sums are taken in the same order however many jobs run side by side.
    with threadpool_limits(1):
        check_state(job.plugins["model"], job.series, job.config["scenario"].get("horizon", 1))
        if isinstance(job.plugins["model"], WarmsUp):
            deepcopy(job.plugins["model"]).warm_up(shape_of(job.series))
        is_random = repeats > 1 and _has_random_data(job)
        for repeat in range(repeats):
            name = f"repeat-{repeat}"
            if repeat < len(stored):
                outcome = stored[repeat]
            elif kept := checkpoints.get(name):
                outcome = Outcome.of_flat(kept)
            else:
                series = _series_of_repeat(job, repeat) if repeat and is_random else job.series
                outcome = _repeat(job, repeat, series, checkpoints)
                if repeats > 1 and not outcome.diverged:
                    checkpoints.put(name, outcome.flat())
            outcomes.append(outcome)
            on_repeat()
    return outcomes


def _has_random_data(job: Job) -> bool:
    """Whether the dataset draws random numbers as it loads. If not, every repeat gets the first repeat's series."""
    used = job.streams(0)[0]
    untouched = job.streams(0)[0]
    job.plugins["dataset"].load(used)
    return used.random() != untouched.random() or used.spawn(1)[0].random() != untouched.spawn(1)[0].random()


def _series_of_repeat(job: Job, repeat: int) -> Series:
    series = job.plugins["dataset"].load(job.streams(repeat)[0])
    if job.plugins["dataset"].load(job.streams(0)[0]).checksum != job.series.checksum:
        raise InputError(f"The data of dataset={job.settings.choices['dataset']} changed while its job was running.")
    return series


def _repeat(job: Job, repeat: int, series: Series, checkpoints: Checkpoints) -> Outcome:
    """Run and time repeat number `repeat` on fresh copies of the plugins. Only repeat 0 keeps its tables and model."""
    model, trainer, scenario = (deepcopy(job.plugins[group]) for group in ("model", "trainer", "scenario"))
    if isinstance(trainer, Resumes):
        trainer.checkpoints = checkpoints
    before = clocks.read()
    # A repeat that diverges is counted, and needs no warning.
    with np.errstate(over="ignore", invalid="ignore"), explaining_missing_attributes(model, job.settings.choices):
        outcome = scenario.run(series, model, trainer, job.streams(repeat)[1])
    times = clocks.since(before)
    if not times["gpu_seconds"]:
        del times["gpu_seconds"]
    outcome = replace(outcome, metrics={**outcome.metrics, **times})
    if repeat:
        return replace(outcome, tables={}, model={})
    return replace(outcome, model={**outcome.model, **ending_of(series)})


def _save(job: Job, outcomes: list[Outcome], head_start: HeadStart | None) -> None:
    """Store the job's result, with its provenance and overview plot.

    `head_start` is the stored job with fewer repeats that gave this one its first repeats, if there is one.
    """
    first = outcomes[0]
    if NO_MODEL in first.model:
        log.print(f"The errors are stored, but not the model: {first.model[NO_MODEL]}", style="yellow")
    software = describe_software(on_gpu="gpu_seconds" in first.metrics)
    provenance = {**software, "source": job.source, "data": describe_data(job.series)}
    if head_start:
        provenance["continues"] = head_start.id
    description = {
        "choices": job.settings.choices,
        "details": job.details,
        "experiment": str(job.settings["experiment"]),
        "reading": job.settings["reading"],
        "config": job.config,
        "provenance": provenance,
    }
    plot = head_start.plot if head_start else _plot(job, first)

    def save_plot(folder: Path) -> None:
        (folder / "overview.png").write_bytes(plot)

    job.store.save(job.id, description, outcomes, save_plot)


def _plot(job: Job, first: Outcome) -> bytes:
    from tsrepro.runner.scenarios.plots import overview  # Matplotlib is slow to import, and planning needs none

    scenario = job.plugins["scenario"]
    figure = scenario.draw(job.series, first) if isinstance(scenario, Draws) else overview(job.series, first)
    png = BytesIO()
    figure.savefig(png, format="png", pil_kwargs={"compress_level": 3})
    return png.getvalue()
