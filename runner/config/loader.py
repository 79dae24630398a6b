"""Hydra's loader, taught to tell our key `experiment` from a user's group of that name."""

from __future__ import annotations

from typing import Any

from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.core.override_parser.overrides_parser import OverridesParser
from omegaconf import DictConfig


class Loader(ConfigLoaderImpl):
    """`+experiment=NAME` adds a file of the group, and `experiment=NAME` always sets the key."""

    def load_configuration(self, config_name: str | None, overrides: list[str], *more: Any, **named: Any) -> DictConfig:
        if not self.repository.group_exists("experiment"):
            return super().load_configuration(config_name, overrides, *more, **named)
        of_key = [word for word in overrides if word.startswith("experiment=")]
        others = [word for word in overrides if word not in of_key]
        config = super().load_configuration(config_name, others, *more, **named)
        for word in OverridesParser.create().parse_overrides(of_key):
            config.hydra.overrides.task.append(word.input_line)  # from which a sweeper takes its jobs
            if not word.is_sweep_override():
                config.experiment = word.value()
        return config
