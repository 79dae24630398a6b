"""No verb: one job, or with `-m` a sweep of them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable
from tsrepro.runner.config.settings import flattened
from tsrepro.runner.display.console import log, out, print_table
from tsrepro.runner.verbs.arguments import dashboard_command, split_hydra
from tsrepro.runner.verbs.hydra_options import show_config

if TYPE_CHECKING:
    from tsrepro.runner.jobs.job import Job
    from tsrepro.runner.storage.store import Store


def main(options: Namespace) -> int:
    composer = Composer.of(options)
    words = [parsable(word) for word in options.words]
    config = composer.job_config(composer.first_of(words), RunMode.MULTIRUN)
    if options.cfg:
        show_config(config, options)
        return 0
    is_sweep = options.multirun or config.hydra.mode is RunMode.MULTIRUN
    overrides, hydra_overrides = split_hydra(words, in_files=_launcher_settings(config, composer))
    if is_sweep and not config.hydra.sweeper._target_.endswith(".BasicSweeper"):
        from tsrepro.runner.jobs.search import search

        return search(composer, [*overrides, *hydra_overrides])
    commands = composer.expand([*_of_sweeper(config), *overrides]) if is_sweep else [overrides]
    if not is_sweep and _of_sweeper(config):
        raise InputError("hydra.sweeper.params describes a sweep. Add --multirun, or set hydra.mode=MULTIRUN.")
    every = [composer.settings(words) for words in commands]
    if len({(str(settings["output_dir"]), settings["dry_run"]) for settings in every}) > 1:
        raise InputError("output_dir and dry_run cannot be swept over.")
    if any(settings["reading"] for settings in every):
        raise InputError("'reading' belongs to the verb reproduce: tsrepro reproduce paper=... reading=...")

    from tsrepro.runner.config.plugins import check_combination
    from tsrepro.runner.jobs.dry_run import show_plan
    from tsrepro.runner.jobs.hydra_run import as_hydra_run, refuse_what_has_no_effect
    from tsrepro.runner.jobs.job import Job
    from tsrepro.runner.jobs.launch import launch, show_what_was_read, track

    refuse_what_has_no_effect(config)
    for settings in every:
        check_combination(settings, composer)
    jobs = [Job(settings, words) for settings, words in zip(every, commands, strict=True)]
    first = jobs[0]
    if first.settings["dry_run"]:
        show_what_was_read(jobs)
        show_plan(jobs, first.store)
        return 0
    if is_sweep or config.hydra.runtime.choices["hydra/launcher"] != "basic":
        summary = launch(jobs, first.store, composer, hydra_overrides, options.fail_fast)
        _show_sweep(jobs, first.store)
        summary.show()
        failed = bool(summary.failures)
    else:
        show_what_was_read(jobs)
        failed = as_hydra_run(config, composer, lambda: _run_here(first))
    track(jobs, first.store)
    if first.settings["tracking"]:
        log.print(f"Dashboard: {dashboard_command(first.settings['output_dir'])}")
    return int(failed)


def _launcher_settings(config: DictConfig, composer: Composer) -> dict[str, str]:
    """The launcher that `config` has, and those of its settings that are not the launcher's own defaults."""
    launcher = config.hydra.runtime.choices["hydra/launcher"]
    if launcher == "basic":
        return {}
    stock = composer.compose("config", [f"hydra/launcher={launcher}"])
    unresolved: Any = [OmegaConf.to_container(each.hydra.launcher) for each in (config, stock)]
    chosen, defaults = (flattened(each, "hydra.launcher.") for each in unresolved)
    changed = {key: str(value) for key, value in chosen.items() if value != defaults.get(key)}
    return {"hydra/launcher": launcher, **changed}


def _of_sweeper(config: DictConfig) -> list[str]:
    """The overrides in `hydra.sweeper.params`. The command line's come after them, and so replace them."""
    params = config.hydra.sweeper.get("params") or {}
    return [parsable(f"{key}={value}") for key, value in params.items()]


def _run_here(job: Job) -> bool:
    """Run one job in this process and print its metrics. Returns whether it diverged."""
    from tsrepro.metrics.significance import half_width
    from tsrepro.runner.display.progress import watching
    from tsrepro.runner.jobs import training
    from tsrepro.runner.jobs.reuse import review_stored
    from tsrepro.runner.storage.result import IN_SAMPLE

    if job.problem:
        raise InputError(job.problem)
    review_stored([job])
    if job.store.is_done(job.id):
        log.print("This job is already stored; nothing was trained.")
    else:
        done: list[None] = []
        with watching("repeats", job.config["repeats"], lambda: len(done)):
            training.run(job, lambda: done.append(None))
    result = job.store.load(job.id)
    out.print(f"{result.name}: job {result.id}, {result.repeats} repeat(s)", soft_wrap=True)
    for name, values in result.per_repeat.items():
        interval = f" ± {half_width(values):.2g}" if len(values) > 1 else ""
        out.print(f"  {name:<22}{result.metrics[name]:.6g}{interval}")
    if result.in_sample:
        out.print(IN_SAMPLE, style="yellow")
    log.print(f"Files: {result.folder}")
    if result.diverged:
        log.print(f"Failed: {result.diverged} of {result.repeats} repeats diverged.", style="red")
    return bool(result.diverged)


def _show_sweep(jobs: Sequence[Job], store: Store) -> None:
    """One row a job, named by the overrides in which the jobs differ."""
    from tsrepro.runner.storage.result import HEADLINE

    common = set.intersection(*(set(job.overrides) for job in jobs))
    done = [(job, result) for job in jobs if not job.problem for result in store.readable([job.id], quietly=True)]
    names = [name for name in HEADLINE if any(name in result.metrics for _, result in done)]
    rows = []
    for job, result in done:
        label = " ".join(each for each in job.overrides if each not in common) or result.name
        if result.in_sample:
            label += " (in sample)"
        rows.append([label, result.id, *(f"{result.metrics[n]:.4g}" if n in result.metrics else "" for n in names)])
    if rows:
        print_table(["job", "id", *names], rows)
