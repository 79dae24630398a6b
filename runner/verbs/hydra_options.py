"""Hydra's own flags, which show something and run nothing."""

from __future__ import annotations

import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import pairwise

from hydra.core.hydra_config import HydraConfig
from omegaconf import Container, DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import parsable


def show_config(config: DictConfig, options: Namespace) -> None:
    """Print a config as `--cfg`, `--package` and `--resolve` ask."""
    HydraConfig.instance().set_config(config)
    OmegaConf.set_readonly(config.hydra, None)
    keys = [str(key) for key in config if options.cfg == "all" or (key == "hydra") == (options.cfg == "hydra")]
    if options.resolve:
        _resolve(config)
    shown = OmegaConf.masked_copy(config, keys)
    if options.package not in (None, "_global_"):
        shown = OmegaConf.select(shown, options.package)
        if shown is None:
            raise InputError(f"--package {options.package}: the config has no such key.")
    print(OmegaConf.to_yaml(shown).rstrip() if isinstance(shown, Container) else shown)


def _resolve(config: DictConfig) -> None:
    """Resolve a config in place. Values that exist only once a job runs stay as they are written."""
    for key in config:
        with suppress(OmegaConfBaseException):
            value = config[key]
            if isinstance(value, DictConfig):
                _resolve(value)
            else:
                config[key] = OmegaConf.to_container(value, resolve=True) if isinstance(value, Container) else value


def show_help(parser: ArgumentParser, options: Namespace) -> None:
    Composer.of(options).hydra.hydra_help(None, parser, Namespace(overrides=[]))


def show_info(options: Namespace) -> None:
    composer = Composer.of(options)
    words = composer.first_of([parsable(word) for word in options.words])
    composer.job_config(words)
    with composer.explaining(composer.config_name, words):
        composer.hydra.show_info(options.info, composer.config_name, words)


def complete(options: Namespace, verbs: Collection[str]) -> None:
    """Installs or removes the shell's completion, or answers one of its queries."""
    if len(options.words) != 1 or not re.fullmatch(r"(install|uninstall|query)=(bash|zsh|fish)", options.words[0]):
        raise InputError("-sc takes install=SHELL or uninstall=SHELL, where SHELL is bash, zsh or fish.")
    if not options.words[0].startswith("query"):
        Composer.of(options).hydra.shell_completion(None, options.words)
        return
    line = os.environ.get("COMP_LINE", "")
    typed = re.sub(r"^\s*(\S*python\S*\s+)?\S+", "", line)
    *done, last = re.split(r"\s+", typed)
    print(*(verb for verb in verbs if verb.startswith(last) and not any(done)), end=" ")
    composer = Composer(_value_of(done, "--config-dir", "-cd"), _value_of(done, "--config-path", "-cp"))
    of_paper = "reproduce" in done or any(word.startswith("paper=") for word in (*done, last))
    name = "reproduce" if of_paper else _value_of(done, "--config-name", "-cn") or "config"
    # Hydra's own parser knows neither our verbs nor our flags.
    words = [word for word in done if "=" in word and not word.startswith("-")]
    os.environ["COMP_LINE"] = " ".join(["tsrepro", "-m", *words, last.lstrip("-")])
    with suppress(Exception):  # a half-typed line has no completions, and is no error
        composer.hydra.shell_completion(name, options.words)


def _value_of(words: Sequence[str], *flags: str) -> str | None:
    return next((value for flag, value in pairwise(words) if flag in flags), None)
