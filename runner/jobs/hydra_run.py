"""Applies the `hydra:` block of a config, from a file or the command line, and refuses what would have no effect."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from hydra.core.utils import run_job
from hydra.errors import HydraException
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.hydra_internals import Callbacks
from tsrepro.runner.storage.store import Store

T = TypeVar("T")


def refuse_what_has_no_effect(config: DictConfig) -> None:
    hydra = config.hydra
    kept_by_id = "Results are kept by job id under output_dir, so that a sweep can resume."
    if OmegaConf.to_container(hydra.run) != {"dir": "${output_dir}"}:
        raise InputError(f"hydra.run.dir cannot be set. {kept_by_id} Set output_dir instead.")
    if hydra.output_subdir is not None:
        raise InputError(f"hydra.output_subdir cannot be set. {kept_by_id} Each result.json has its job's config.")
    if hydra.job.chdir:
        raise InputError(f"hydra.job.chdir cannot be set. {kept_by_id}")


def callbacks_of(config: DictConfig) -> Callbacks:
    try:
        return Callbacks(config)
    except HydraException as error:
        raise InputError(f"hydra.callbacks cannot be built: {error.__cause__ or error}") from error


def as_hydra_run(config: DictConfig, composer: Composer, work: Callable[[], T]) -> T:
    """Do a single job's `work` with the callbacks, environment and logging that the config sets."""
    config.hydra.mode = RunMode.RUN
    with writing(Store(config.output_dir).root):
        config.hydra.run.dir = str(Store(config.output_dir).root).replace("${", "\\${")
    callbacks = callbacks_of(config)
    context = HydraContext(composer.loader, callbacks)
    logs = config.hydra.runtime.choices.get("hydra/job_logging") != "none"
    callbacks.on_run_start(config=config, config_name=composer.config_name)
    mistakes: list[InputError] = []

    def task(_: DictConfig) -> T:
        try:
            return work()
        except InputError as mistake:
            mistakes.append(mistake)
            raise

    returned = run_job(task, config, "hydra.run.dir", None, context, configure_logging=logs)
    callbacks.on_run_end(config=config, config_name=composer.config_name, job_return=returned)
    if mistakes:  # Hydra would print a line of its own before our message
        raise mistakes[0]
    return returned.return_value
