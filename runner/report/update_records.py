"""Merges a store's results into a paper's reference records, job by job."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile
from typing import Any

from omegaconf import DictConfig

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.points import Point, parts_of, points
from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.jobs.identity import ids_on_any_device, job_id
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.report.gathering import candidates
from tsrepro.runner.report.user_paper import paper_of
from tsrepro.runner.storage import records
from tsrepro.runner.storage.result import BUDGETS, Result
from tsrepro.runner.storage.store import Store


@dataclass
class Merge:
    """Merges the results of `store` into one paper's reference records, and notes which were written or refused."""

    paper: str
    store: Store
    composer: Composer
    written: int = 0
    refused: dict[str, list[str]] = field(default_factory=dict)  # the refused points, by the reason

    def run(self) -> None:
        self._excerpt = paper_of(self.paper, self.composer).excerpt
        self._config = cache(self._config_at)
        self._points = cache(self._points_at)
        for reading in readings_of(self.composer.file(f"paper/{self.paper}")):
            for sweep, offers in self._offers(reading).items():
                self._merge_file(reading, sweep, offers)

    def _config_at(self, budget: str) -> DictConfig:
        return self.composer.compose("reproduce", [f"paper={self.paper}", f"budget={budget}"])

    def _points_at(self, reading: str, budget: str) -> dict[str, Point]:
        return points_by_key(self._config(budget), reading)

    def _offers(self, reading: str) -> dict[str, dict[str, list[Result]]]:
        """The reading's stored results, by sweep and key, at the points that the paper's file has today.

        Rows that the user has added have no such point, and are left out.
        """
        offers: dict[str, dict[str, list[Result]]] = defaultdict(lambda: defaultdict(list))
        for budget in BUDGETS:
            for key, stored in candidates(self.store, self.paper, reading, budget, self.composer).items():
                if stored and key in self._points(reading, budget):
                    offers[parts_of(key)[0]][key] += stored
        return offers

    def _merge_file(self, reading: str, sweep: str, offers: Mapping[str, Sequence[Result]]) -> None:
        """Update the file of one sweep's records from `offers`, the stored results by the key of their point.

        Records at points that the paper's file no longer has are dropped.
        """
        file = records.file_of(self.composer.folder_of(self.paper), reading, sweep)
        before = records.read_file(file)
        after = {key: stored for key, stored in before.items() if key in self._points(reading, "paper")}
        for key, offered in offers.items():
            result = self._accepted(reading, key, offered, after.get(key))
            if result is None:
                continue
            stored = records.as_stored(result, self._excerpt(reading, key, result))
            stored["reading"] = reading
            if key not in after or _without_timings(stored) != _without_timings(after[key]):
                after[key] = stored
                self.written += 1
        if after != before:
            records.write_file(file, after)

    def _accepted(
        self, reading: str, key: str, offered: Sequence[Result], stored: Mapping[str, Any] | None
    ) -> Result | None:
        """The eligible result with the highest budget and the most repeats. If there is none, note why."""
        record = records.from_stored(stored) if stored else None
        reasons = []
        for result in sorted(offered, key=lambda result: result.effort, reverse=True):
            reasons.append(self._why_refused(reading, key, result, record))
            if reasons[-1] is None:
                return result
        self.refused.setdefault(str(reasons[0]), []).append(f"{reading} {key}")
        return None

    def _why_refused(self, reading: str, key: str, result: Result, record: Result | None) -> str | None:
        """Why `result` may not become the record at the point `key`, or None if it may. `record` is the present one."""
        commit = result.provenance["commit"] or ""
        if result.budget == "smoke":
            return "A smoke run is never a reference."
        if result.diverged:
            return "A repeat diverged."
        # A user's paper may run on an installed wheel, which has no commit.
        is_traceable = commit or not self.composer.is_our_paper(self.paper)
        if not is_traceable or commit.endswith("-dirty"):
            return "Its code was not committed. Commit it, and run the job again with rerun=true."
        if not self._is_current(reading, key, result):
            return "It is not the job that the paper's file asks for, with seed 0 and today's revisions."
        if record is None or not self._is_current(reading, key, record):
            return None
        if BUDGETS.index(result.budget) > BUDGETS.index(record.budget) or result.repeats < record.repeats:
            return "The record has a higher budget or more repeats."
        return None

    def _is_current(self, reading: str, key: str, result: Result) -> bool:
        point = self._points(reading, result.budget).get(key)
        return point is not None and is_current(result, point, self._config(result.budget), self.composer)


def points_by_key(config: DictConfig, reading: str) -> dict[str, Point]:
    """The points at which the reading has a job of its own, by their keys."""
    own = takewhile(lambda point: point.reading == reading, points(config, reading))
    return {point.key: point for point in own}


def is_current(result: Result, point: Point, config: DictConfig, composer: Composer) -> bool:
    """Whether `result` has the id that the job at `point` has today.

    If the job's data cannot be loaded, the checksum that is stored in the result stands in for it.
    """
    job = Job.at(point, config, result.experiment, composer)
    job.config["repeats"] = result.repeats
    if job.problem:
        return result.id in ids_on_any_device(job.config, result.provenance["data"]["checksum"])
    return result.id in {job_id(job.config, job.series), *ids_on_any_device(job.config, job.series.checksum)}


def _without_timings(stored: Mapping[str, Any]) -> list[Any]:
    """What a record says, apart from when and how quickly it was made."""
    metrics = {name: values for name, values in stored["per_repeat"].items() if not name.endswith("_seconds")}
    return [stored["id"], stored["budget"], metrics, stored["curves"], stored["tables"]]
