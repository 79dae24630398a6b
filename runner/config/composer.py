"""Turns command-line overrides into resolved settings through Hydra."""

from __future__ import annotations

import re
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from hydra import version
from hydra.core.object_type import ObjectType
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Transformer
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tsrepro.data.errors import InputError
from tsrepro.runner.config.explanations import explained
from tsrepro.runner.config.hydra_internals import VERSION_BASE, Hydra, loader_of, our_version_base
from tsrepro.runner.config.settings import EXPERIMENT_ALIAS, GROUPS, Settings, restore_experiment

_PAPERS = Path(__file__).resolve().parents[1] / "papers"
_AS_TYPED = {"True": "true", "False": "false"}  # Hydra hands swept switches back in Python's spelling
_OF_PACKAGED_FILES: dict[tuple[str, ...], Any] = {}


class Composer:
    """The packaged configs, with those of the user's `config_path` before them and of `config_dir` after them.

    `config_name` is the file that every job starts from.
    """

    def __init__(
        self, config_dir: str | None = None, config_path: str | None = None, config_name: str | None = None
    ) -> None:
        self.config_name = (config_name or "config").removesuffix(".yaml")
        self.folders: list[str] = []
        self.loader = loader_of(self._added("--config-path", config_path), self._added("--config-dir", config_dir))
        self._parser = OverridesParser.create(self.loader)
        self._parsed: dict[str, Override] = {}
        self._is_plain = config_path is None and self.config_name == "config"
        # The user may edit their files between two commands, so what comes of those is remembered for only one.
        self._remembered = {} if self.folders else _OF_PACKAGED_FILES
        self._resolver_cache = OmegaConf.create()  # gives all jobs of a command the same ${now:...}

    @classmethod
    def of(cls, options: Namespace) -> Composer:
        """The composer of a command line, which has the process to itself."""
        version.setbase(VERSION_BASE)
        return cls(options.config_dir, options.config_path, options.config_name)

    @cached_property
    def hydra(self) -> Hydra:
        """Hydra's application object, for its sweepers, its help and its shell completion."""
        return Hydra("tsrepro", self.loader)

    def _added(self, flag: str, folder: str | None) -> str | None:
        if folder is None:
            return None
        if not Path(folder).is_dir():
            raise InputError(f"{flag} {folder} is not a folder.")
        self.folders.append(str(Path(folder).resolve()))
        if self.folders[-1] not in sys.path:  # for the modules that its `_target_`s name
            sys.path.append(self.folders[-1])
        return self.folders[-1]

    def compose(self, name: str, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        """The config that Hydra composes from the file `name` and these overrides."""
        with self.explaining(name, overrides), our_version_base():
            config = self.loader.load_configuration(name, self.for_hydra(overrides), mode)
        restore_experiment(config)
        self._share_resolver_cache(config)
        return config

    def job_config(self, overrides: Sequence[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        return self.compose(self.config_name, overrides, mode)

    def for_hydra(self, overrides: Sequence[str]) -> list[str]:
        """The overrides with `experiment=` under its alias, if Hydra would take that key for a group of the user's."""
        if "experiment" not in self._groups:
            return list(overrides)
        return [re.sub(r"^experiment=", f"++{EXPERIMENT_ALIAS}=", word) for word in overrides]

    def settings(self, overrides: Sequence[str]) -> Settings:
        """The resolved settings of the job that these overrides describe.

        Hydra takes a tenth of a second to merge a job's files, and the jobs of a sweep mostly share them. So the files
        are merged once, and plain `key=value` words are set on a copy. Anything else goes through Hydra.
        """
        parsed = [self.parsed(word) for word in overrides]
        of_values = [each for each in parsed if not self.picks_a_file(each)]
        if all(map(_is_plain_value, of_values)):
            content, choices = self.merged_files([str(each.input_line) for each in parsed if each not in of_values])
            with suppress(OmegaConfBaseException):  # Hydra explains a wrong key below
                config = OmegaConf.create(content, flags={"struct": True})
                for each in of_values:
                    OmegaConf.update(config, each.key_or_group, each.value(), force_add=each.is_force_add())
                return self._resolved(config, choices)
        config = self.job_config(overrides)
        return self._resolved(config, config.hydra.runtime.choices)

    def can_assemble(self, paper: str, choices: Mapping[str, str]) -> bool:
        """Whether `assemble` can make a job of this paper. Only our papers are known to set no key that a job lacks."""
        return self._is_plain and self.is_our_paper(paper) and choices.keys() == set(GROUPS)

    def assemble(self, choices: Mapping[str, str], values: Mapping[str, Any]) -> Settings:
        """The settings of a job with four packaged `choices` and these `values`, made without Hydra.

        Nearly every job of a paper has other files, so merging them through Hydra would take minutes.
        """
        parts = {group: self.file(f"{group}/{choices[group]}") for group in GROUPS}
        config = OmegaConf.create({**self.file("config"), **parts})
        for key, value in values.items():
            OmegaConf.update(config, key, value, merge=False)
        return self._resolved(config, choices)

    def merged_files(self, words: Sequence[str]) -> tuple[Any, dict[str, str]]:
        """The unresolved content of the files that `words` pick, and the option of each group."""
        key = ("merged", self.config_name, *words)
        # A `config_dir` is searched after our own folder, so it cannot change what our files give.
        only_ours = self._is_plain and _packaged_choices().issuperset(words)
        remembered = _OF_PACKAGED_FILES if only_ours else self._remembered
        if key not in remembered:
            config = self.job_config(words)
            content: Any = OmegaConf.to_container(config)
            del content["hydra"]
            remembered[key] = content, dict(config.hydra.runtime.choices)
        return remembered[key]

    def _resolved(self, config: DictConfig, choices: Mapping[str, str]) -> Settings:
        self._share_resolver_cache(config)
        settings = Settings.of(config, choices)
        OmegaConf.copy_cache(config, self._resolver_cache)
        return settings

    def _share_resolver_cache(self, config: DictConfig) -> None:
        OmegaConf.copy_cache(self._resolver_cache, config)

    def picks_a_file(self, override: Override) -> bool:
        """Whether the override chooses an option of a group, as `model=elman` does."""
        key = override.key_or_group
        if key not in self._groups and "/" not in key:
            return False
        return override.get_key_element() != "experiment" and bool(self.options(key))

    @cached_property
    def _groups(self) -> list[str]:
        return self._listed("", ObjectType.GROUP)

    def expand(self, overrides: Sequence[str]) -> list[list[str]]:
        """The overrides of each job of a grid. Of two words with the same key, the later one counts."""
        choices = {}
        for each in map(self.parsed, overrides):
            key = each.get_key_element()
            if not each.is_sweep_override():
                choices[key] = [str(each.input_line)]
            elif each.is_discrete_sweep():
                choices[key] = [f"{key}={_AS_TYPED.get(value, value)}" for value in each.sweep_string_iterator()]
            else:
                raise InputError(f"{each.input_line} is a continuous range. It needs hydra/sweeper=optuna.")
            if not choices[key]:
                raise InputError(f"{each.input_line} sweeps over no value, so there is no job.")
        return [list(words) for words in product(*choices.values())]

    def first_of(self, overrides: Sequence[str]) -> list[str]:
        """The overrides of a sweep's first job, without the continuous ranges that only a search can take."""
        first = []
        for word in overrides:
            parsed = self.parsed(word)
            if not parsed.is_sweep_override():
                first.append(word)
            elif parsed.is_discrete_sweep():
                value = next(iter(parsed.sweep_iterator(Transformer.str)), None)
                if value is None:
                    raise InputError(f"{word} sweeps over no value, so there is no job.")
                first.append(f"{parsed.get_key_element()}={value}")
        return first

    def options(self, group: str) -> list[str]:
        """The names of a group's files. Empty if there is no such group."""
        if ("options", group) not in self._remembered:
            self._remembered["options", group] = self._listed(group, ObjectType.CONFIG)
        return list(self._remembered["options", group])

    def _listed(self, group: str, kind: ObjectType) -> list[str]:
        """The files or subgroups of a group. The loader's own listing would first copy all of Hydra's schemas."""
        sources = [source for source in self.loader.get_sources() if source.is_group(group)]
        return sorted({name for source in sources for name in source.list(group, kind)})

    def about(self, group: str, name: str) -> dict[str, Any]:
        return self.file(f"{group}/{name}").get("about", {})

    def file(self, path: str) -> dict[str, Any]:
        """The settings in one file, unresolved and without its defaults list."""
        if ("file", path) not in self._remembered:
            with self.explaining(self.config_name, []), our_version_base():
                source = next(each for each in self.loader.get_sources() if each.is_config(path))
                content = OmegaConf.to_container(source.load_config(path).config)
            if not isinstance(content, dict):
                raise InputError(f"{path}.yaml must map keys to values.")
            self._remembered["file", path] = {k: v for k, v in content.items() if k not in ("defaults", "hydra")}
        return self._remembered["file", path]

    def is_our_paper(self, paper: str) -> bool:
        return (_PAPERS / paper / "__init__.py").exists()

    def folder_of(self, paper: str) -> Path:
        """Where a paper's published tables, its records and its check's baseline lie."""
        if not self.is_our_paper(paper):
            for folder in self.folders:
                if Path(folder, "paper", f"{paper}.yaml").exists():
                    return Path(folder, "paper", paper)
        return _PAPERS / paper

    def explaining(self, name: str, overrides: Sequence[str]) -> AbstractContextManager[None]:
        """Within this block, what Hydra raises about the config `name` and these overrides becomes a plain message."""
        return explained(overrides, lambda key: self._keys_beside(key, name, overrides))

    def parsed(self, word: str) -> Override:
        if word not in self._parsed:
            with self.explaining(self.config_name, []):
                self._parsed[word] = self._parser.parse_overrides([word])[0]
        return self._parsed[word]

    def _keys_beside(self, key: str, name: str, overrides: Sequence[str]) -> list[str]:
        """The keys that the config has in the place where an unknown `key` was looked for."""
        groups = {*GROUPS, "paper", "hydra/launcher"} - {key}
        config = self.compose(name, self.first_of([word for word in overrides if word.partition("=")[0] in groups]))
        parent, _, _ = key.rpartition(".")
        node = OmegaConf.select(config, parent) if parent else None
        keys, prefix = (node, f"{parent}.") if isinstance(node, DictConfig) else (config, "")
        return [f"{prefix}{each!s}" for each in keys if each not in ("about", "_target_", "hydra")]


@cache
def _packaged_choices() -> set[str]:
    """Every word that picks one of our own files, such as `model=elman`."""
    ours = Composer()
    return {f"{group}={option}" for group in GROUPS for option in ours.options(group)}


def _is_plain_value(override: Override) -> bool:
    """Whether the override gives one value to a job's key, as `key=value` and `++key=value` do."""
    is_special = override.is_sweep_override() or override.is_hydra_override() or override.package is not None
    return not (is_special or override.is_add() or override.is_delete())
