"""Turns the errors of Hydra, OmegaConf and YAML into messages that say what to change."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

from hydra.errors import HydraException, MissingConfigException
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from tsrepro.data.errors import InputError, suggest

KeysBeside = Callable[[str], list[str]]  # gives the keys that exist where an unknown key was looked for


@contextmanager
def explained(overrides: Sequence[str], keys_beside: KeysBeside) -> Iterator[None]:
    """Raise an `InputError` in place of whatever composing a config with these `overrides` raises."""
    try:
        yield
    except YAMLError as error:
        raise InputError(f"A config file is not valid YAML: {' '.join(str(error).split())}") from error
    except HydraException as error:
        raise InputError(_message_for(error, keys_beside)) from error
    except (AttributeError, AssertionError) as error:  # OmegaConf's, when a key is added to a null
        if not any("hydra.sweeper.params" in word for word in overrides):
            raise
        raise InputError("hydra.sweeper.params belongs in a config file. Here, write -m KEY=A,B.") from error
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from error


def _message_for(error: HydraException, keys_beside: KeysBeside) -> str:
    text = str(error)
    if isinstance(error, MissingConfigException) and error.options:
        group, _, option = str(error.missing_cfg_file).rpartition("/")
        extra = option.partition("_")[0]
        if group.startswith("hydra/") and extra in ("optuna", "ray", "submitit"):
            return f"{group}={option} is not installed. It comes with tsrepro's extra [{extra}]."
        return f"There is no {group} '{option}'. {suggest(option, error.options)}"
    if text.startswith("Could not append to config. An item is already at 'experiment'"):
        return "+experiment=NAME adds a file experiment/NAME.yaml, and there is none. Is --config-dir missing?"
    if unknown := re.match(r"Could not override '([^']+)'", text):
        return _message_for_unknown(unknown[1], keys_beside)
    return text.split("\n\nConfig search path")[0].strip() or str(error.__cause__)


def _message_for_unknown(key: str, keys_beside: KeysBeside) -> str:
    if key in ("paper", "budget", "table", "only"):
        return f"'{key}' belongs to the verb reproduce, or to a multirun of a paper: tsrepro -m paper=cqso table=11"
    parent, _, _ = key.rpartition(".")
    if parent.endswith("keywords"):
        return f"A keyword of your own needs a plus: +{key}=..."
    known = keys_beside(key)
    if not known:
        return f"There is no setting '{key}' here. This {parent} has none."
    # The keys of one plugin share their start, which would make any two of them look alike.
    names = [each.removeprefix(f"{parent}.") for each in known]
    is_misspelt = get_close_matches(key.removeprefix(f"{parent}."), names, n=1)
    hint = suggest(key, known) if is_misspelt else f"Choose from: {', '.join(sorted(known))}."
    return f"There is no setting '{key}' here. {hint}"
