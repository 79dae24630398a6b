"""A job: one dataset, model, trainer and scenario, run for some repeats."""

from __future__ import annotations

import hashlib
import json
import time
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.series import Series
from tsrepro.models.device import gpu_clock
from tsrepro.runner.composer import GROUPS, Spec
from tsrepro.runner.plugins import build, revisions
from tsrepro.runner.provenance import describe_data, describe_software
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.store import Result, Store

_ROOT_KEYS = {
    "repeats": int,
    "seed": int,
    "device": str,
    "output_dir": str,
    "experiment": str,
    "tracking": bool,
    "dry_run": bool,
}


@dataclass(frozen=True, eq=False)
class Job:
    id: str
    choices: dict[str, str]
    config: dict[str, Any]
    plugins: dict[str, Any]
    series: Series  # of the first repeat

    @classmethod
    def of(cls, spec: Spec) -> Job:
        """Check the settings, build the plugins and load the data. Trains nothing."""
        _check_root(spec.settings)
        config: dict[str, Any] = {group: spec.arguments(group) for group in GROUPS}
        plugins = {group: _built(group, json.dumps(config[group])) for group in GROUPS}
        config |= {key: spec.settings[key] for key in ("repeats", "seed")}
        series = plugins["dataset"].load(_streams(config["seed"], 0)[0])
        # The data's content counts, not where it lies.
        decisive = config | {"dataset": {k: v for k, v in config["dataset"].items() if k != "path"}}
        identity = json.dumps([_canonical(decisive), series.checksum, list(revisions(config))], sort_keys=True)
        return cls(hashlib.sha256(identity.encode()).hexdigest()[:16], spec.choices, config, plugins, series)

    def run(self, store: Store, experiment: str, on_repeat: Callable[[], None] = lambda: None) -> Result:
        from tsrepro.runner.plots import overview  # Matplotlib is slow to import, and planning needs none

        outcomes = []
        # One thread, so that sums are taken in the same order however many jobs run side by side.
        with threadpool_limits(1):
            for repeat in range(self.config["repeats"]):
                outcome = self._repeat(repeat)
                outcomes.append(outcome if repeat == 0 else Outcome(outcome.metrics, outcome.curves))
                on_repeat()
        record = {
            "choices": self.choices,
            "experiment": experiment,
            "config": self.config,
            "provenance": {
                **describe_software("gpu_seconds" in outcomes[0].metrics),
                "data": describe_data(self.series),
            },
        }
        draw = getattr(self.plugins["scenario"], "draw", overview)
        figure = draw(self.series, outcomes[0])

        def save_plot(folder: Path) -> None:
            figure.savefig(folder / "overview.png")

        return store.save(self.id, record, outcomes, save_plot)

    def _repeat(self, repeat: int) -> Outcome:
        data_rng, run_rng = _streams(self.config["seed"], repeat)
        series = self.plugins["dataset"].load(data_rng)
        model, trainer, scenario = (deepcopy(self.plugins[group]) for group in ("model", "trainer", "scenario"))
        started, gpu_before = time.perf_counter(), gpu_clock.seconds
        with np.errstate(over="ignore", invalid="ignore"):  # a diverged repeat is counted instead
            outcome = scenario.run(series, model, trainer, run_rng)
        times = {"elapsed_seconds": time.perf_counter() - started}
        if gpu_clock.seconds > gpu_before:
            times["gpu_seconds"] = gpu_clock.seconds - gpu_before
        return replace(outcome, metrics={**outcome.metrics, **times})


def _streams(seed: int, repeat: int) -> list[np.random.Generator]:
    """For the data and for the run. Every method sees the same data in its n-th repeat."""
    return np.random.default_rng([seed, repeat]).spawn(2)


@lru_cache(maxsize=256)  # the jobs of a sweep share most of their plugins; each repeat works on copies
def _built(group: str, settings: str) -> Any:
    return build(group, json.loads(settings))


def _canonical(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _canonical(each) for key, each in value.items()}
    # 2 and 2.0 are the same setting. 1 and 1.0 are not: one row against all of them.
    return int(value) if isinstance(value, float) and value.is_integer() and value != 1 else value


def _check_root(settings: dict[str, Any]) -> None:
    for key, value in settings.items():
        if key not in (*GROUPS, *_ROOT_KEYS):
            raise InputError(f"There is no setting '{key}'. {suggest(key, [*GROUPS, *_ROOT_KEYS])}")
        if key in _ROOT_KEYS and _ROOT_KEYS[key] is not str and type(value) is not _ROOT_KEYS[key]:
            expected = "a whole number" if _ROOT_KEYS[key] is int else "true or false"
            raise InputError(f"{key}={value!r} is not valid: expected {expected}.")
    for key, least in (("repeats", 1), ("seed", 0)):
        if settings[key] < least:
            raise InputError(f"{key}={settings[key]} is not valid: it must be at least {least}.")
