"""A job's settings, as Hydra has composed them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from tsrepro.data.errors import InputError, suggest

GROUPS = ("dataset", "model", "trainer", "scenario")
EXPERIMENT_ALIAS = "mlflow_experiment"  # carries `experiment=` past a config group of that name
_TEXTS = ("device", "output_dir", "experiment", "reading")
_SWITCHES = ("tracking", "dry_run")
_OWN_FILE = "A file named by --config-name begins with `defaults: [config, _self_]`."
_LEAST = {"repeats": 1, "seed": 0}


@dataclass(frozen=True)
class Settings:
    """The option chosen in each group, and all values, resolved. `settings["seed"]` reads a top-level key."""

    choices: dict[str, str]
    values: dict[str, Any]

    @classmethod
    def of(cls, config: DictConfig, choices: Mapping[str, str]) -> Settings:
        restore_experiment(config)
        of_job = (
            OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
            if "hydra" in config
            else config
        )
        OmegaConf.copy_cache(config, of_job)  # which holds the time that ${now:...} stands for
        values = plain(of_job)
        OmegaConf.copy_cache(of_job, config)
        _check_top_level(values)
        return cls({group: choices[group] for group in GROUPS}, values)

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def about(self, group: str) -> dict[str, Any]:
        return self.values[group].get("about", {})

    def arguments(self, group: str) -> dict[str, Any]:
        """The settings that the group's plugin is built from: all but its `about` block."""
        return {key: value for key, value in self.values[group].items() if key != "about"}


def restore_experiment(config: DictConfig) -> None:
    """Move a value that came under `EXPERIMENT_ALIAS` to the key `experiment`."""
    if EXPERIMENT_ALIAS in config:
        with open_dict(config):
            config.experiment = config.pop(EXPERIMENT_ALIAS)


def plain(config: Any) -> Any:
    """A config as dicts and lists, with every interpolation resolved."""
    try:
        return OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        if "Missing mandatory value" in str(error):
            raise InputError(f"{error.full_key} has no default: add {error.full_key}=... to the command.") from error
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error


def flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested settings as one mapping, with dotted keys such as `model.hidden`."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat


def check_device(settings: Settings) -> None:
    """Refuse a misspelt device, also where the model does not read it."""
    if not re.fullmatch(r"auto|cpu|cuda(:\d+)?", str(settings["device"])):
        raise InputError(f"device={settings['device']} is not valid: expected auto, cpu, cuda or cuda:N.")


def _check_top_level(values: Mapping[str, Any]) -> None:
    """Refuse a job's top-level settings, such as `seed` and `repeats`, if one is unknown, missing or invalid."""
    known = [*GROUPS, *_TEXTS, *_SWITCHES, *_LEAST, "rerun"]
    for key in values:
        if key not in known:
            raise InputError(f"There is no setting '{key}'. {suggest(key, known)}")
    for key in known:
        if key not in values:
            raise InputError(f"A job needs the setting '{key}', which cannot be deleted. {_OWN_FILE}")
    if isinstance(values["experiment"], dict):
        raise InputError("A file in the group experiment must begin with the line `# @package _global_`.")
    for key in _SWITCHES:
        if type(values[key]) is not bool:
            raise InputError(f"{key}={values[key]!r} is not valid: expected true or false.")
    for key, least in _LEAST.items():
        if type(values[key]) is not int:
            raise InputError(f"{key}={values[key]!r} is not valid: expected a whole number.")
        if values[key] < least:
            raise InputError(f"{key}={values[key]} is not valid: it must be at least {least}.")
    if type(values["rerun"]) is not bool and values["rerun"] != "changed":
        raise InputError(f"rerun={values['rerun']!r} is not valid: expected true, false or changed.")
