"""Hydra's loader. Ours merges the same files only once, and tells our key `experiment` from a group of that name."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Hashable
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any

from hydra._internal.config_loader_impl import ConfigLoaderImpl, get_overrides_dirname
from hydra._internal.config_repository import ConfigRepository
from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.plugins.config_source import ConfigResult
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

_PACKAGED = ("hydra", "main")  # the providers whose files cannot change while we run
_MOST_REMEMBERED = 1000
_remembered: dict[Hashable, Any] = {}


def _once(key: Hashable, make: Callable[[], Any]) -> Any:
    """A fresh copy each time, since Hydra edits what it is given."""
    if key not in _remembered:
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        _remembered[key] = make()
    return deepcopy(_remembered[key])


class _Repository(ConfigRepository):
    def load_config(self, config_path: str) -> ConfigResult | None:
        load = partial(super().load_config, config_path)
        return _once(config_path, load) if self.is_packaged(config_path) else load()

    def is_packaged(self, config_path: str) -> bool:
        source = next((each for each in self.sources if each.is_config(config_path)), None)
        return source is not None and source.provider in _PACKAGED


class Loader(ConfigLoaderImpl):
    def __init__(self, config_search_path: ConfigSearchPath) -> None:
        super().__init__(config_search_path)
        self.repository: _Repository = _Repository(config_search_path)
        # The user may edit their own files between two commands, so what comes of those is remembered for one.
        is_packaged = all(source.provider in (*_PACKAGED, "schema") for source in self.get_sources())
        self._scope = None if is_packaged else uuid.uuid4()

    def load_configuration(
        self, config_name: str | None, overrides: list[str], run_mode: RunMode, *more: Any, **named: Any
    ) -> DictConfig:
        stock = super().load_configuration

        def compose(words: list[str]) -> DictConfig:
            return stock(config_name, words, run_mode, *more, **named)

        if self.repository.group_exists("experiment"):
            return _with_experiment_as_key(compose, overrides)
        parsed = OverridesParser.create().parse_overrides(overrides)
        # A search path, which the user's own primary file may set too, brings groups that look like keys here.
        is_plain = not any(each.is_sweep_override() or each.key_or_group == "hydra.searchpath" for each in parsed)
        if not (is_plain and self.repository.is_packaged(str(config_name))):
            return compose(overrides)

        # The jobs of a sweep mostly merge the same files, and differ in the values that are set afterwards.
        values = [each for each in parsed if self._sets_a_value(each)]
        of_files = [str(each.input_line) for each in parsed if not self._sets_a_value(each)]
        config = _once((self._scope, config_name, run_mode, *of_files), partial(compose, of_files))
        config.hydra.runtime.cwd = str(Path.cwd())
        self._apply_overrides_to_config(values, config)
        of_task = [each for each in parsed if not each.is_hydra_override()]
        config.hydra.overrides.task = [each.input_line for each in of_task]
        config.hydra.job.override_dirname = get_overrides_dirname(of_task, **config.hydra.job.config.override_dirname)
        return config

    def content_of(self, path: str) -> Any:
        """One file as dicts and lists, unresolved."""

        def read() -> Any:
            source = next(each for each in self.get_sources() if each.is_config(path))
            return OmegaConf.to_container(source.load_config(path).config)

        return _once(("content", path), read) if self.repository.is_packaged(path) else read()

    def _sets_a_value(self, override: Override) -> bool:
        return not override.is_hydra_override() and not self.repository.group_exists(override.key_or_group)


def _with_experiment_as_key(compose: Callable[[list[str]], DictConfig], overrides: list[str]) -> DictConfig:
    """`+experiment=NAME` adds a file of the group, and `experiment=NAME` always sets the key."""
    of_key = [word for word in overrides if word.startswith("experiment=")]
    config = compose([word for word in overrides if word not in of_key])
    for word in OverridesParser.create().parse_overrides(of_key):
        config.hydra.overrides.task.append(word.input_line)  # from which a sweeper takes its jobs
        if not word.is_sweep_override():
            config.experiment = word.value()
    return config
