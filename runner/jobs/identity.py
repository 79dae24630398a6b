"""A job's id: a hash of all that decides its result, and of nothing else."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from hydra.utils import get_object

from tsrepro.data.series import Series
from tsrepro.models.device import resolve
from tsrepro.models.hooks import imports_of, revision_of
from tsrepro.models.source_digest import fingerprint
from tsrepro.runner.config.plugins import class_of, is_ours, own_digests, parts_with_class
from tsrepro.runner.storage.migrations import NAMED_IN_EVERY_ID
from tsrepro.runner.storage.result import Result

Config = Mapping[str, Any]  # the four groups' arguments, `repeats` and `seed`


def job_id(config: Config, series: Series) -> str:
    """Where the data lies does not count, and of the device only whether it is a GPU."""
    labels: dict[str, Any] = {}
    if _reads_own_data(config):
        labels = _dates(series) | {"columns": series.columns, "zone": series.zone}
    return _hashed(_on_device(config, "cuda" if runs_on_gpu(config) else "auto"), series.checksum, labels)


def ids_in_format_1(config: Config, series: Series) -> list[str]:
    """The first release named the device as it was spelt, and left out the columns' names."""
    spellings = ("auto", "cuda", "cuda:0") if runs_on_gpu(config) else ("auto", "cpu")
    labels = _dates(series) if "path" in config["dataset"] else {}
    return [_hashed(_on_device(config, device), series.checksum, labels) for device in spellings]


def runs_on_gpu(config: Config) -> bool:
    """`device=cuda` counts even where there is none, since the job may be sent to a cluster."""
    device = str(config["model"].get("device", "cpu"))
    if device == "auto" and config["model"].get("engine") != "compiled":
        device = resolve(device)
    return device.startswith("cuda")


def source_of(config: Config) -> str:
    """A digest of the code behind a job. Unlike its id, this changes with every edit, also of a comment."""
    parts = list(parts_with_class(config))
    ours = fingerprint(part["_target_"].rpartition(".")[0] for part in parts)
    theirs = [digest for part in parts for digests in own_digests(part) for digest in digests]
    return hashlib.sha256(" ".join([ours, *theirs]).encode()).hexdigest()[:16]


def is_outdated(result: Result) -> bool:
    """Whether one of our classes has raised its revision since. Of the user's code and data we cannot tell."""
    config = result.config
    parts = list(parts_with_class(config))
    if _reads_own_data(config) or not all(is_ours(part["_target_"]) for part in parts):
        return False
    if any(imports_of(class_of(part)) for part in parts):
        return False
    return result.id not in ids_on_any_device(config, result.provenance["data"]["checksum"])


def ids_on_any_device(config: Config, checksum: str) -> set[str]:
    """For one of our datasets, whose `checksum` is known, so that it need not be loaded."""
    devices = {"auto", "cuda", config["model"]["device"]} if "device" in config["model"] else {""}
    return {_hashed(_on_device(config, device), checksum, {}) for device in devices}


def _reads_own_data(config: Config) -> bool:
    """Then its dates and names count too, since a forecast carries them on."""
    target = config["dataset"]["_target_"]
    return target.startswith("tsrepro.data.files.") or not is_ours(target)


def _dates(series: Series) -> dict[str, Any]:
    if series.time is None:
        return {}
    return {"dates": hashlib.sha256(series.time.astype("datetime64[s]").tobytes()).hexdigest()}


def _on_device(config: Config, device: str) -> Config:
    if "device" not in config["model"]:
        return config
    return {**config, "model": {**config["model"], "device": device}}


def _hashed(config: Config, checksum: str, labels: Mapping[str, Any]) -> str:
    dataset = {key: value for key, value in config["dataset"].items() if key != "path"}
    decisive = _canonical({**config, "dataset": dataset, **labels})
    text = json.dumps([decisive, checksum, list(_code(config))], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _code(config: Config) -> Iterator[int | str]:
    """Each class's revision and, if it is the user's, the digest of its file."""
    for part in parts_with_class(config):
        files = own_digests(part)
        yield revision_of(class_of(part))
        yield from (digests[0] for digests in files)


def _canonical(value: Any) -> Any:
    if isinstance(value, dict):
        defaults = _defaults(value.get("_target_", ""))
        return {key: _canonical(each) for key, each in value.items() if (key, each) not in defaults}
    # 2 and 2.0 are the same setting. 1 and 1.0 are not: one row against all of them.
    if isinstance(value, float) and value.is_integer() and value != 1:
        return int(value)
    return value


@cache
def _defaults(target: str) -> list[tuple[str, Any]]:
    """The settings that an id leaves out, so that a new one changes no id until it is used."""
    if not is_ours(target):
        return []
    plugin = get_object(target)
    named = NAMED_IN_EVERY_ID.get(plugin.__name__, "").split()
    return [(name, field.default) for name, field in plugin.__pydantic_fields__.items() if name not in named]
