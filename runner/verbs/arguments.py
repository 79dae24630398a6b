"""What the verbs share in reading their arguments."""

from __future__ import annotations

import re
from collections.abc import Sequence
from shlex import quote

from tsrepro.data.errors import InputError, suggest


def settings_of(words: Sequence[str], **defaults: str) -> dict[str, str]:
    """The `key=value` words of a verb that composes no config."""
    settings = dict(defaults)
    for word in words:
        key, equals, value = word.partition("=")
        if not equals or key not in defaults:
            raise InputError(f"This verb has no setting '{key}'. {suggest(key, defaults)}")
        settings[key] = value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"" else value
    return settings


def group_of(argument: str) -> str:
    """`model` for `+model.hidden=3`."""
    return re.split(r"[.=]", argument.lstrip("+~"))[0]


def label_of(own: Sequence[str]) -> str:
    """What to call a row that the user adds: `elman hidden=3` for `model=elman model.hidden=3`."""
    if not any(each.startswith(f"{group_of(each)}=") for each in own):
        raise InputError(f"{own[0]} describes a row to add, so it needs {group_of(own[0])}=NAME too.")
    return " ".join(re.sub(r"^\W*\w+[.=]", "", each) for each in own)


def split_hydra(overrides: Sequence[str]) -> tuple[list[str], list[str]]:
    """The overrides of the job, and those of Hydra itself."""
    own = [each for each in overrides if each.lstrip("+~").startswith(("hydra.", "hydra/"))]
    return [each for each in overrides if each not in own], own


def on_all_cores(hydra_overrides: Sequence[str] = ()) -> list[str]:
    """With the joblib launcher, unless another is named."""
    if any(each.startswith("hydra/launcher=") for each in hydra_overrides):
        return list(hydra_overrides)
    # One job at a time to each worker: joblib would otherwise bundle a long job with others.
    return ["hydra/launcher=joblib", "hydra.launcher.batch_size=1", *hydra_overrides]


def dashboard_command(output_dir: object) -> str:
    return "tsrepro ui" if output_dir == "outputs" else f"tsrepro ui {quote(f'output_dir={output_dir}')}"
