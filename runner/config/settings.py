"""A job's settings, as Hydra has composed them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tsrepro.data.errors import InputError, suggest

GROUPS = ("dataset", "model", "trainer", "scenario")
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
        keys = [str(key) for key in config if key != "hydra"]
        values = plain(OmegaConf.masked_copy(config, keys))
        _check_top_level(values)
        return cls({group: choices[group] for group in GROUPS}, values)

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def about(self, group: str) -> dict[str, Any]:
        return self.values[group].get("about", {})

    def arguments(self, group: str) -> dict[str, Any]:
        """What the group's plugin is built from."""
        return {key: value for key, value in self.values[group].items() if key != "about"}


def plain(config: Any) -> Any:
    """As dicts and lists, with every interpolation resolved."""
    try:
        return OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        if "Missing mandatory value" in str(error):
            raise InputError(f"{error.full_key} has no default: add {error.full_key}=... to the command.") from error
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error


def flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """By dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat


def _check_top_level(values: Mapping[str, Any]) -> None:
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
