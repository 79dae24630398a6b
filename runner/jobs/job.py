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
from hydra.utils import get_object
from threadpoolctl import threadpool_limits

from tsrepro.data.errors import InputError, suggest
from tsrepro.data.series import Series
from tsrepro.models.checkpoints import Checkpoints
from tsrepro.models.device import gpu_clock
from tsrepro.runner.config.composer import GROUPS, Spec
from tsrepro.runner.config.plugins import build, revisions
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import ending_of, shape_of
from tsrepro.runner.storage.migrations import NAMED_IN_EVERY_ID
from tsrepro.runner.storage.provenance import describe_data, describe_software
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.store import Store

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
    details: list[str]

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
        if "path" in config["dataset"] and series.time is not None:  # a forecast continues these dates
            decisive["dates"] = hashlib.sha256(series.time.astype("datetime64[s]").tobytes()).hexdigest()
        identity = json.dumps([_canonical(decisive), series.checksum, list(revisions(config))], sort_keys=True)
        details = [f"{key}={config[group][key]}" for group in GROUPS for key in spec.about(group).get("shown", [])]
        details += [f"seed={config['seed']}"] if config["seed"] else []
        return cls(hashlib.sha256(identity.encode()).hexdigest()[:16], spec.choices, config, plugins, series, details)

    def run(self, store: Store, experiment: str, on_repeat: Callable[[], None] = lambda: None) -> Result:
        """The stored result, or else a new one, for which the repeats of an earlier attempt are kept."""
        if not store.is_done(self.id):
            with store.working_on(self.id) as folder:
                if not store.is_done(self.id):  # unless we have been waiting for another process to finish it
                    self._save(store, experiment, self._outcomes(folder, on_repeat))
        return store.load(self.id)

    def _outcomes(self, folder: Path, on_repeat: Callable[[], None]) -> list[Outcome]:
        outcomes, checkpoints = [], Checkpoints(folder)
        # One thread, so that sums are taken in the same order however many jobs run side by side.
        with threadpool_limits(1):
            if hasattr(model := deepcopy(self.plugins["model"]), "warm_up"):
                model.warm_up(shape_of(self.series))
            for repeat in range(self.config["repeats"]):
                kept = checkpoints.get(name := f"repeat-{repeat}")
                outcomes.append(Outcome.of_flat(kept) if kept else self._repeat(repeat, checkpoints))
                if not kept and not outcomes[-1].diverged and self.config["repeats"] > 1:
                    checkpoints.put(name, outcomes[-1].flat())
                on_repeat()
        return outcomes

    def _save(self, store: Store, experiment: str, outcomes: list[Outcome]) -> None:
        from tsrepro.runner.scenarios.plots import overview  # Matplotlib is slow to import, and planning needs none

        record = {
            "choices": self.choices,
            "details": self.details,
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

        store.save(self.id, record, outcomes, save_plot)

    def _repeat(self, repeat: int, checkpoints: Checkpoints) -> Outcome:
        data_rng, run_rng = _streams(self.config["seed"], repeat)
        series = self.plugins["dataset"].load(data_rng)
        model, trainer, scenario = (deepcopy(self.plugins[group]) for group in ("model", "trainer", "scenario"))
        if hasattr(trainer, "checkpoints"):
            trainer.checkpoints = checkpoints
        before = _clocks()
        with np.errstate(over="ignore", invalid="ignore"):  # a diverged repeat is counted instead
            outcome = scenario.run(series, model, trainer, run_rng)
        times = {name: now - before[name] for name, now in _clocks().items()}
        if not times["gpu_seconds"]:
            del times["gpu_seconds"]
        outcome = replace(outcome, metrics={**outcome.metrics, **times})
        if repeat:
            return replace(outcome, tables={}, model={})
        return replace(outcome, model={**outcome.model, **ending_of(series)})


def _clocks() -> dict[str, float]:
    return {
        "elapsed_seconds": time.perf_counter(),
        "cpu_seconds": time.process_time(),
        "gpu_seconds": gpu_clock.seconds,
    }


def _streams(seed: int, repeat: int) -> list[np.random.Generator]:
    """For the data and for the run. Every method sees the same data in its n-th repeat."""
    return np.random.default_rng([seed, repeat]).spawn(2)


@lru_cache(maxsize=256)  # the jobs of a sweep share most of their plugins; each repeat works on copies
def _built(group: str, settings: str) -> Any:
    return build(group, json.loads(settings))


def _canonical(value: Any) -> Any:
    if isinstance(value, dict):
        defaults = _defaults(value.get("_target_", ""))
        return {key: _canonical(each) for key, each in value.items() if (key, each) not in defaults}
    # 2 and 2.0 are the same setting. 1 and 1.0 are not: one row against all of them.
    return int(value) if isinstance(value, float) and value.is_integer() and value != 1 else value


def _defaults(target: str) -> list[tuple[str, Any]]:
    if not target.startswith("tsrepro."):
        return []
    plugin = get_object(target)
    named = NAMED_IN_EVERY_ID.get(plugin.__name__, "").split()
    return [(name, field.default) for name, field in plugin.__pydantic_fields__.items() if name not in named]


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
