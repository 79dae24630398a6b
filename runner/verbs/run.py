"""A command without a verb: it runs one job, or with `-m` a sweep."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.implied_trainer import with_implied_trainer
from tsrepro.runner.config.overrides import key_of_word, parsable
from tsrepro.runner.config.settings import flattened
from tsrepro.runner.verbs import reproduce
from tsrepro.runner.verbs.arguments import split_hydra
from tsrepro.runner.verbs.hydra_options import show_config


def main(options: Namespace) -> int:
    """Run the job, grid or search that the command describes, or pass `-m paper=` on to `reproduce`."""
    if (options.multirun or options.cfg) and "paper" in map(key_of_word, options.words):
        return reproduce.main(options)
    composer = Composer.of(options)
    words = with_implied_trainer([parsable(word) for word in options.words], composer)
    config = composer.job_config(composer.first_of(words), RunMode.MULTIRUN)
    if options.cfg:
        show_config(config, options)
        return 0
    if config.get("reading"):
        raise InputError("'reading' belongs to the verb reproduce, or to a paper: tsrepro -m paper=NAME reading=NAME")
    is_sweep = options.multirun or config.hydra.mode is RunMode.MULTIRUN
    overrides, hydra_overrides = split_hydra(words, in_files=_launcher_settings(config, composer))
    still_swept = set(map(key_of_word, config.hydra.sweeper.get("params") or {})) - set(map(key_of_word, overrides))
    if still_swept and not is_sweep:
        raise InputError("hydra.sweeper.params describes a sweep. Add --multirun, or set hydra.mode=MULTIRUN.")

    # This loads the numerical libraries, which a misspelt command need not wait for.
    from tsrepro.runner.verbs.run_jobs import Command

    command = Command(options, composer, config, overrides, hydra_overrides)
    if not is_sweep:
        return command.run_one_job()
    return command.run_grid() if config.hydra.sweeper._target_.endswith(".BasicSweeper") else command.run_search()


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
