"""Turns command-line overrides into resolved settings through Hydra, and its errors into plain ones."""

from __future__ import annotations

import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Transformer
from hydra.errors import HydraException, MissingConfigException
from hydra.types import RunMode
from hydra.version import setbase
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.config.interpolations import parse_once
from tsrepro.runner.config.loader import Loader
from tsrepro.runner.config.settings import GROUPS, Settings

_PAPERS = Path(__file__).resolve().parents[1] / "papers"


class Composer:
    """The packaged configs, with those of the user's `config_path` before them and of `config_dir` after them.

    `config_name` is the file that every job starts from.
    """

    def __init__(
        self, config_dir: str | None = None, config_path: str | None = None, config_name: str | None = None
    ) -> None:
        setbase("1.3")
        parse_once()
        self.config_name = (config_name or "config").removesuffix(".yaml")
        self.folders: list[str] = []
        search_path = create_config_search_path("pkg://tsrepro.conf")
        if config_path is not None:
            ours = SearchPathQuery(provider="main")
            search_path.prepend("config-path", self._added("--config-path", config_path), anchor=ours)
        if config_dir is not None:
            last = SearchPathQuery(provider="schema")
            search_path.prepend("command-line", self._added("--config-dir", config_dir), anchor=last)
        self._loader = Loader(search_path)
        self.hydra = Hydra("tsrepro", self._loader)
        GlobalHydra.instance().clear()
        GlobalHydra.instance().initialize(self.hydra)
        self._is_plain = config_path is None and self.config_name == "config"
        self._files: dict[str, dict[str, Any]] = {}

    @classmethod
    def of(cls, options: Namespace) -> Composer:
        return cls(options.config_dir, options.config_path, options.config_name)

    def _added(self, flag: str, folder: str) -> str:
        if not Path(folder).is_dir():
            raise InputError(f"{flag} {folder} is not a folder.")
        self.folders.append(str(Path(folder).resolve()))
        if self.folders[-1] not in sys.path:  # for the modules that its `_target_`s name
            sys.path.append(self.folders[-1])
        return f"file://{self.folders[-1]}"

    def compose(self, name: str, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        with self.explaining(name, overrides):
            return self.hydra.config_loader.load_configuration(name, list(overrides), mode)

    def job_config(self, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        return self.compose(self.config_name, overrides, mode)

    def settings(self, overrides: Sequence[str]) -> Settings:
        config = self.job_config(overrides)
        return Settings.of(config, config.hydra.runtime.choices)

    def can_assemble(self, paper: str, choices: Mapping[str, str]) -> bool:
        """Only our own files are known to need no defaults list, and to have no misspelt key."""
        return self._is_plain and self.is_our_paper(paper) and choices.keys() == set(GROUPS)

    def assemble(self, choices: Mapping[str, str], values: Mapping[str, Any]) -> Settings:
        """What `settings` gives for four packaged `choices` and some `values`, in a small part of its time."""
        parts = {group: self.file(f"{group}/{choices[group]}") for group in GROUPS}
        config = OmegaConf.create({**self.file("config"), **parts})
        for key, value in values.items():
            OmegaConf.update(config, key, value, merge=False)
        return Settings.of(config, choices)

    def expand(self, overrides: Sequence[str]) -> list[list[str]]:
        """The overrides of each job of a multirun."""
        parsed = [self._parsed(word) for word in overrides]
        with self.explaining(self.config_name, overrides):
            return BasicSweeper.split_arguments(parsed, None)[0]

    def first_of(self, overrides: Sequence[str]) -> list[str]:
        """Those of a sweep's first job, without the continuous ranges that only a search can take."""
        first = []
        for word in overrides:
            parsed = self._parsed(word)
            if not parsed.is_sweep_override():
                first.append(word)
            elif parsed.is_discrete_sweep():
                value = next(iter(parsed.sweep_iterator(Transformer.str)), None)
                if value is None:
                    raise InputError(f"{word} sweeps over no value, so there is no job.")
                first.append(f"{parsed.get_key_element()}={value}")
        return first

    def options(self, group: str) -> list[str]:
        return self.hydra.config_loader.get_group_options(group)

    def about(self, group: str, name: str) -> dict[str, Any]:
        return self.file(f"{group}/{name}").get("about", {})

    def file(self, path: str) -> dict[str, Any]:
        """The settings in one file, unresolved and without its defaults list."""
        if path not in self._files:
            with self.explaining(self.config_name, []):
                content = self._loader.content_of(path)
            if not isinstance(content, dict):
                raise InputError(f"{path}.yaml must map keys to values.")
            self._files[path] = {key: value for key, value in content.items() if key not in ("defaults", "hydra")}
        return self._files[path]

    def is_our_paper(self, paper: str) -> bool:
        return (_PAPERS / paper / "__init__.py").exists()

    def folder_of(self, paper: str) -> Path:
        """Where a paper's published tables, its records and its check's baseline lie."""
        if not self.is_our_paper(paper):
            for folder in self.folders:
                if Path(folder, "paper", f"{paper}.yaml").exists():
                    return Path(folder, "paper", paper)
        return _PAPERS / paper

    @contextmanager
    def explaining(self, name: str, overrides: Sequence[str]) -> Iterator[None]:
        """Turns what Hydra raises about the config `name` and these overrides into a message."""
        try:
            yield
        except YAMLError as error:
            raise InputError(f"A config file is not valid YAML: {' '.join(str(error).split())}") from error
        except HydraException as error:
            raise InputError(self._explain(error, name, overrides)) from error
        except (AttributeError, AssertionError) as error:  # OmegaConf's, when a key is added to a null
            if not any("hydra.sweeper.params" in word for word in overrides):
                raise
            raise InputError("hydra.sweeper.params belongs in a config file. Here, write -m KEY=A,B.") from error
        except OmegaConfBaseException as error:
            raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error

    def _parsed(self, word: str) -> Override:
        with self.explaining(self.config_name, []):
            return OverridesParser.create(self.hydra.config_loader).parse_overrides([word])[0]

    def _explain(self, error: HydraException, name: str, overrides: Sequence[str]) -> str:
        text = str(error)
        if isinstance(error, MissingConfigException) and error.options:
            group, _, option = str(error.missing_cfg_file).rpartition("/")
            extra = option.partition("_")[0]
            if group.startswith("hydra/") and extra in ("optuna", "ray", "submitit"):
                return f"{group}={option} is not installed. It comes with tsrepro's extra [{extra}]."
            return f"There is no {group} '{option}'. {suggest(option, error.options)}"
        if unknown := re.match(r"Could not override '([^']+)'", text):
            return self._unknown_key(unknown[1], name, overrides)
        return text.split("\n\nConfig search path")[0].strip() or str(error.__cause__)

    def _unknown_key(self, key: str, name: str, overrides: Sequence[str]) -> str:
        if key in ("paper", "budget", "table"):
            return f"'{key}' belongs to the verb reproduce: tsrepro reproduce paper=... {key}=..."
        parent, _, _ = key.rpartition(".")
        if parent.endswith("keywords"):
            return f"A keyword of your own needs a plus: +{key}=..."
        groups = {*GROUPS, "paper", "hydra/launcher"} - {key}
        config = self.compose(name, self.first_of([word for word in overrides if word.partition("=")[0] in groups]))
        node = OmegaConf.select(config, parent) if parent else config
        prefix = f"{parent}." if parent else ""
        if not isinstance(node, DictConfig):
            node = config
            prefix = ""
        known = [f"{prefix}{each!s}" for each in node if each not in ("about", "_target_", "hydra")]
        return f"There is no setting '{key}' here. {suggest(key, known) if known else f'This {parent} has none.'}"
