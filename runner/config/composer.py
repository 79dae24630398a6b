"""Turns command-line overrides into resolved settings through Hydra, and its errors into plain ones."""

from __future__ import annotations

import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException, MissingConfigException
from hydra.types import RunMode
from hydra.version import setbase
from omegaconf import DictConfig, OmegaConf

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.settings import GROUPS, Settings


class Composer:
    """The packaged configs, and those of the user's `config_dir`."""

    def __init__(self, config_dir: str | None = None) -> None:
        setbase("1.3")
        search_path = create_config_search_path("pkg://tsrepro.conf")
        self.config_dir = config_dir and str(Path(config_dir).resolve())
        if config_dir is not None:
            if not Path(config_dir).is_dir():
                raise InputError(f"--config-dir {config_dir} is not a folder.")
            last = SearchPathQuery(provider="schema")
            search_path.prepend("command-line", f"file://{self.config_dir}", anchor=last)
            if self.config_dir not in sys.path:  # for the modules that its `_target_`s name
                sys.path.append(str(self.config_dir))
        GlobalHydra.instance().clear()
        self.hydra = Hydra.create_main_hydra2("tsrepro", search_path)
        self._files: dict[str, dict[str, Any]] = {}

    def compose(self, name: str, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        try:
            return self.hydra.config_loader.load_configuration(name, list(overrides), mode)
        except HydraException as error:
            raise InputError(self._explain(error, name, overrides)) from error

    def settings(self, overrides: Sequence[str]) -> Settings:
        config = self.compose("config", overrides)
        return Settings.of(config, config.hydra.runtime.choices)

    def assemble(self, choices: Mapping[str, str], values: Mapping[str, Any]) -> Settings:
        """What `settings` gives for four packaged `choices` and some `values`, in a small part of its time."""
        parts = {group: self.file(f"{group}/{choices[group]}") for group in GROUPS}
        config = OmegaConf.create({**self.file("config"), **parts})
        for key, value in values.items():
            OmegaConf.update(config, key, value, merge=False)
        return Settings.of(config, choices)

    def expand(self, overrides: Sequence[str]) -> list[list[str]]:
        """The overrides of each job of a multirun."""
        try:
            parsed = OverridesParser.create(self.hydra.config_loader).parse_overrides(list(overrides))
            return BasicSweeper.split_arguments(parsed, None)[0]
        except HydraException as error:
            raise InputError(str(error)) from error

    def is_sweep(self, argument: str) -> bool:
        return OverridesParser.create(self.hydra.config_loader).parse_override(argument).is_sweep_override()

    def options(self, group: str) -> list[str]:
        return self.hydra.config_loader.get_group_options(group)

    def about(self, group: str, name: str) -> dict[str, Any]:
        return self.file(f"{group}/{name}").get("about", {})

    def file(self, path: str) -> dict[str, Any]:
        """The settings in one file, unresolved and without its defaults list."""
        if path not in self._files:
            source = next(each for each in self.hydra.config_loader.get_sources() if each.is_config(path))
            settings: Any = OmegaConf.to_container(source.load_config(path).config)
            self._files[path] = {key: value for key, value in settings.items() if key not in ("defaults", "hydra")}
        return self._files[path]

    def _explain(self, error: HydraException, name: str, overrides: Sequence[str]) -> str:
        text = str(error)
        if isinstance(error, MissingConfigException) and error.options:
            group, _, option = str(error.missing_cfg_file).rpartition("/")
            if group.startswith("hydra/") and (extra := option.partition("_")[0]) in ("optuna", "ray", "submitit"):
                return f"{group}={option} is not installed. It comes with tsrepro's extra [{extra}]."
            return f"There is no {group} '{option}'. {suggest(option, error.options)}"
        if unknown := re.match(r"Could not override '([^']+)'", text):
            key = unknown[1]
            groups = [each for each in overrides if each.partition("=")[0] in (*GROUPS, "paper", "hydra/launcher")]
            config = self.compose(name, [each for each in groups if not each.startswith(f"{key}=")])
            parent, dot, _ = key.rpartition(".")
            node = OmegaConf.select(config, parent) if parent else config
            if not isinstance(node, DictConfig):
                node, parent, dot = config, "", ""
            known = [f"{parent}{dot}{each!s}" for each in node if each not in ("about", "_target_", "hydra")]
            if key in ("paper", "budget", "table"):
                return f"'{key}' belongs to the verb reproduce: tsrepro reproduce paper=... {key}=..."
            return f"There is no setting '{key}' here. {suggest(key, known) if known else f'This {parent} has none.'}"
        return text.split("\n\nConfig search path")[0].strip() or str(error.__cause__)
