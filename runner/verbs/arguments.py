"""What the verbs share in reading their arguments."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Mapping, Sequence
from shlex import quote

from tsrepro.data.errors import InputError, suggest
from tsrepro.runner.sweeps.invocation import Invocation

_LAUNCHERS = {
    "joblib": {"batch_size": "1"},  # or a long job may be bundled with others
    "ray": {
        "ray.init.include_dashboard": "false",
        "ray.init.object_store_memory": "null",  # the launcher's own value keeps it from joining a cluster
        "ray.remote.max_retries": "0",  # we retry, and find out which job is to blame
    },
}


def settings_of(words: Sequence[str], **defaults: str) -> dict[str, str]:
    """Parse `key=value` words on top of `defaults`, for a verb with no Hydra config. Other keys are refused."""
    settings = dict(defaults)
    for word in words:
        key, equals, value = word.partition("=")
        if not equals or key not in defaults:
            raise InputError(f"This verb has no setting '{key}'. {suggest(key, defaults)}")
        settings[key] = value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"" else value
    return settings


def one_of(settings: Mapping[str, str], key: str, *values: str) -> str:
    value = settings[key].lower()
    if value not in values:
        raise InputError(f"{key}={settings[key]} is not valid: expected {' or '.join(values)}.")
    return value


def papers_of(asked: str, known: Sequence[str]) -> list[str]:
    if not asked:
        raise InputError(f"Say which paper: paper={'|'.join([*known, 'all'])}.")
    papers = list(known) if asked == "all" else asked.split(",")
    for paper in papers:
        if paper not in known:
            raise InputError(f"There is no paper '{paper}'. {suggest(paper, known)}")
    return papers


def group_of(argument: str) -> str:
    """The first part of an override's key: `model` for `+model.hidden=3`."""
    return re.split(r"[.=]", argument.lstrip("+~"))[0]


def label_of(own: Sequence[str]) -> str:
    """What to call a row that the user adds: `elman hidden=3` for `model=elman model.hidden=3`."""
    if not any(each.startswith(f"{group_of(each)}=") for each in own):
        raise InputError(f"{own[0]} describes a row to add, so it needs {group_of(own[0])}=NAME too.")
    return " ".join(re.sub(r"^\W*\w+[.=]", "", each) for each in own)


def split_hydra(
    overrides: Sequence[str], launcher: str | None = None, in_files: Mapping[str, str] | None = None
) -> tuple[list[str], list[str]]:
    """Split `overrides` into those of the job and those of Hydra, and add our defaults for the launcher in use.

    `launcher` is used if none is named. `in_files` has the launcher's settings from config files, which no default
    replaces. If the launcher asks for GPUs and no device is given, the job's overrides get `device=cuda`.
    """
    own = [each for each in overrides if each.lstrip("+~").startswith(("hydra.", "hydra/"))]
    of_job = [each for each in overrides if each not in own]
    given = dict(in_files or {}) | {key: value for key, _, value in (each.lstrip("+~").partition("=") for each in own)}
    if launcher and "hydra/launcher" not in given:
        own.append(f"hydra/launcher={launcher}")
    for key, value in _LAUNCHERS.get(given.get("hydra/launcher", launcher or ""), {}).items():
        if f"hydra.launcher.{key}" not in given:
            own.append(f"++hydra.launcher.{key}={value}")
    # The device is part of a job's id, and the machine that plans the jobs may have no GPU.
    if any(map(_asks_for_gpus, given.items())) and "device" not in map(group_of, of_job):
        of_job.append("device=cuda")
    return of_job, own


def _asks_for_gpus(setting: tuple[str, str]) -> bool:
    """Whether a launcher's setting gives each job a GPU, or a share of one. Ray's `init` only declares what exists."""
    key, value = setting
    if "gpus" in key.rpartition(".")[2] and ".init." not in key:
        return bool(re.search(r"[1-9]", value))
    return key.endswith("gres") and "gpu" in value


def invocation_of(options: Namespace) -> Invocation:
    """The command line, as a sweep stores it."""
    given = {
        "--config-dir": options.config_dir,
        "--config-path": options.config_path,
        "--config-name": options.config_name,
    }
    flags = [word for flag, value in given.items() if value for word in (flag, value)]
    return Invocation(options.arguments, flags)


def dashboard_command(output_dir: object) -> str:
    return "tsrepro ui" if output_dir == "outputs" else f"tsrepro ui {quote(f'output_dir={output_dir}')}"
