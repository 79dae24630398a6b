"""A job: one dataset, model, trainer and scenario, to be run for some repeats."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from omegaconf import DictConfig

from tsrepro.data.errors import InputError, MissingDataError
from tsrepro.data.series import Series
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import override
from tsrepro.runner.config.plugins import check_combination
from tsrepro.runner.config.points import Point
from tsrepro.runner.config.settings import GROUPS, Settings, check_device
from tsrepro.runner.jobs import identity
from tsrepro.runner.jobs.contract import check_series
from tsrepro.runner.jobs.plugin_cache import plugin_for
from tsrepro.runner.storage.result import name_of
from tsrepro.runner.storage.store import Store

_OF_THE_COMMAND = ("seed", "device", "tracking", "output_dir", "rerun", "dry_run")  # apply to all of a paper's jobs


class Job:
    """One dataset, model, trainer and scenario, with their settings checked and their plugins built.

    A `Job` loads its data when first asked, and trains nothing. `overrides` are the `key=value` words from which a
    launcher's worker composes the same settings.
    """

    def __init__(self, settings: Settings, overrides: Sequence[str] = ()) -> None:
        self.settings = settings
        self.overrides = list(overrides)
        self.name = name_of(settings.choices)
        self.label = self.name  # a sweep replaces this by the settings that tell the job from the others
        self.store = Store(settings["output_dir"])
        self.config: dict[str, Any] = {group: settings.arguments(group) for group in GROUPS}
        self.config |= {"repeats": settings["repeats"], "seed": settings["seed"]}
        self.plugins = {group: plugin_for(group, self.config[group]) for group in GROUPS}
        check_device(settings)
        self.source = identity.source_of(self.config)

    @classmethod
    def of(cls, overrides: Sequence[str], composer: Composer) -> Job:
        """The job that these `key=value` overrides describe."""
        settings = composer.settings(overrides)
        check_combination(settings, composer)
        return cls(settings, overrides)

    @classmethod
    def at(cls, point: Point, config: DictConfig, paper: str, composer: Composer, own: Sequence[str] = ()) -> Job:
        """The job at a point of a paper's sweep, with the user's `own` overrides on top."""
        values = point.values | {key: config[key] for key in _OF_THE_COMMAND}
        values |= {"experiment": paper, "reading": point.reading, **point.changed}
        replaced = {word.partition("=")[0] for word in own}
        words = [override(k, v) for k, v in (point.choices | values).items() if k.partition(".")[0] not in replaced]
        if own or not composer.can_assemble(paper, point.choices):
            return cls.of([*words, *own], composer)
        settings = composer.assemble(point.choices, values)
        check_combination(settings, composer)
        return cls(settings, words)

    @cached_property
    def series(self) -> Series:
        """The data of the first repeat."""
        dataset = self.plugins["dataset"]
        return check_series(dataset.load(self.streams(0)[0]), dataset)

    @cached_property
    def problem(self) -> str | None:
        """Why the job's data are missing, or None if they load. A job with missing data has no id."""
        try:
            len(self.series)
        except MissingDataError as error:
            return str(error)
        return None

    @cached_property
    def id(self) -> str:
        current = identity.job_id(self.config, self.series)
        if current in self.store:
            return current
        earlier = identity.ids_in_format_1(self.config, self.series)
        return next(filter(self._is_stored_as, earlier), current)

    @property
    def details(self) -> list[str]:
        """The settings that tell this job from its neighbours in a sweep."""
        shown = [(group, key) for group in GROUPS for key in self.settings.about(group).get("shown", [])]
        details = [f"{key}={self.config[group][key]}" for group, key in shown]
        if self.config["seed"]:
            details.append(f"seed={self.config['seed']}")
        return details

    def streams(self, repeat: int) -> list[np.random.Generator]:
        """The random generators for a repeat's data and for its training.

        Every method sees the same data in its n-th repeat.
        """
        return np.random.default_rng([self.config["seed"], repeat]).spawn(2)

    def _is_stored_as(self, earlier_id: str) -> bool:
        if earlier_id not in self.store:
            return False
        try:
            provenance = self.store.load(earlier_id).provenance
        except InputError:
            return False
        same_device = (provenance["device"] != "cpu") == identity.runs_on_gpu(self.config)
        return same_device and provenance["data"]["columns"] == list(self.series.columns)


def distinct(jobs: Iterable[Job]) -> list[Job]:
    """The `jobs` without duplicates. One job may stand at several points of a sweep."""
    return list({job if job.problem else job.id: job for job in jobs}.values())
