"""A job's id: a hash of all that decides its result, and of nothing else."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from tsrepro.data.series import Series
from tsrepro.models.device import resolve
from tsrepro.models.hooks import imports_of, revision_of
from tsrepro.models.source_digest import fingerprint
from tsrepro.runner.config.plugins import (
    class_of,
    class_paths,
    is_ours,
    own_digests,
    parts_with_class,
    parts_with_device,
    with_devices,
)
from tsrepro.runner.storage.migrations import NAMED_IN_EVERY_ID
from tsrepro.runner.storage.result import Result

Config = Mapping[str, Any]  # the four groups' arguments, `repeats` and `seed`


def job_id(config: Config, series: Series) -> str:
    """The job's id. The data's path does not count, and of the device it counts only whether that is a GPU."""
    return _hashed(_on_device(config, _device_in_id(config)), series.checksum, _labels(config, series))


def ids_in_format_1(config: Config, series: Series) -> list[str]:
    """The ids under which the two earlier releases may have stored the job.

    Both hashed the device of a model's part as the user had spelt it. The first release did so for the model's own
    device too, and left out the columns' names.
    """

    def spelt(device: str) -> Config:
        return {**config, "model": {**config["model"], "device": device}} if "device" in config["model"] else config

    spellings = ("auto", "cuda", "cuda:0") if runs_on_gpu(config) else ("auto", "cpu")
    dates = _dates(series) if "path" in config["dataset"] else {}
    first_release = [_hashed(spelt(device), series.checksum, dates) for device in spellings]
    return [_hashed(spelt(_device_in_id(config)), series.checksum, _labels(config, series)), *first_release]


def runs_on_gpu(config: Config) -> bool:
    """Whether the model or any part of it runs on a GPU.

    `device=cuda` counts even if this machine has no GPU, since the cluster that runs the job may have one.
    """
    return any(device.startswith("cuda") for device in planned_devices(config).values())


def planned_devices(config: Config) -> dict[str, str]:
    """The value of each device setting, by a key such as `model.device`, with `auto` decided for this machine."""
    devices = {}
    for key, part in parts_with_device(config["model"]).items():
        device = str(part["device"])
        if device == "auto":
            prefers_cpu = getattr(class_of(part), "prefers_cpu", None)
            device = "cpu" if prefers_cpu and prefers_cpu(part) else resolve(device)
        devices[f"{key}.device"] = device
    return devices


def source_of(config: Config) -> str:
    """A digest of the code behind a job. Unlike its id, this changes with every edit, also of a comment."""
    parts = list(parts_with_class(config))
    ours = fingerprint(path.rpartition(".")[0] for part in parts for path in class_paths(part))
    theirs = [digest for part in parts for digests in own_digests(part) for digest in digests]
    return hashlib.sha256(" ".join([ours, *theirs]).encode()).hexdigest()[:16]


def is_outdated(result: Result) -> bool:
    """Whether one of our classes has raised its `revision` since the result was stored.

    False for a job with the user's own code or data, where we cannot tell.
    """
    config = result.config
    parts = list(parts_with_class(config))
    if _reads_own_data(config) or not all(is_ours(part["_target_"]) for part in parts):
        return False
    if any(imports_of(class_of(part)) for part in parts):
        return False
    return result.id not in ids_on_any_device(config, result.provenance["data"]["checksum"])


def ids_on_any_device(config: Config, checksum: str) -> set[str]:
    """The job's ids on a CPU and on a GPU. The dataset must be one of ours, and its `checksum` saves loading it."""
    variants = [config]
    if parts_with_device(config["model"]):
        variants += [_on_device(config, "auto"), _on_device(config, "cuda")]
    return {_hashed(variant, checksum, {}) for variant in variants}


def _reads_own_data(config: Config) -> bool:
    target = config["dataset"]["_target_"]
    return target.startswith("tsrepro.data.files.") or not is_ours(target)


def _labels(config: Config, series: Series) -> dict[str, Any]:
    """The dates, column names and time zone of a user's own data. They count for the id, as forecasts show them."""
    if not _reads_own_data(config):
        return {}
    return _dates(series) | {"columns": series.columns, "zone": series.zone}


def _dates(series: Series) -> dict[str, Any]:
    if series.time is None:
        return {}
    return {"dates": hashlib.sha256(series.time.astype("datetime64[s]").tobytes()).hexdigest()}


def _device_in_id(config: Config) -> str:
    """The device as a job's id spells it: `auto`, the default, for a CPU, and `cuda` for any GPU."""
    return "cuda" if runs_on_gpu(config) else "auto"


def _on_device(config: Config, device: str) -> Config:
    return {**config, "model": with_devices(config["model"], lambda _: device)}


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
    # 2 and 2.0 are the same setting. 1 and 1.0 are not: as a size, 1 is one row and 1.0 is all rows.
    if isinstance(value, float) and value.is_integer() and value != 1:
        return int(value)
    return value


@cache
def _defaults(target: str) -> list[tuple[str, Any]]:
    """The settings that an id leaves out, so that a new one changes no id until it is used."""
    if not is_ours(target):
        return []
    plugin = class_of({"_target_": target})
    named = NAMED_IN_EVERY_ID.get(plugin.__name__, "").split()
    return [(name, field.default) for name, field in plugin.__pydantic_fields__.items() if name not in named]
