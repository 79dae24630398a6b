"""What a sweep has found: its jobs in groups that can be compared, each ranked by the score."""

from __future__ import annotations

import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.metrics.significance import half_width, paired_t
from tsrepro.runner.storage.result import Result
from tsrepro.runner.storage.score import scores_of, why_no_score
from tsrepro.runner.storage.store import Store
from tsrepro.runner.storage.sweep import Member, Sweep

SCORE = "score"
# These axes only add runs of the same settings. Choosing among their values would be choosing luck.
REPLICATE_AXES = ("seed", "repeats")
_LEADING_METRICS = ("cmf_test", "owa", "mse")
_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class JobRow:
    """One job of a sweep. A job that has failed has a `failure`, and a `result` only if it diverged."""

    member: Member
    result: Result | None = None
    scores: Array | None = None  # of each repeat
    basis: str = ""  # equal for jobs whose errors come from the same data, rows and units
    failure: str = ""


@dataclass(frozen=True, eq=False)
class Contender:
    """One combination of the swept settings. It has several jobs if the sweep also goes over seeds."""

    at: dict[str, Any]
    members: list[Member]
    results: list[Result]
    scores: dict[tuple[int, int], float]  # by seed and repeat

    @property
    def label(self) -> str:
        return " ".join(f"{axis}={value}" for axis, value in self.at.items()) or self.members[0].name

    def sample(self, metric: str) -> Array:
        """The value of the score or of a metric in each run. Runs that two jobs share count once."""
        if metric == SCORE:
            return np.array(list(self.scores.values()))
        runs = _by_run([(result, result.per_repeat.get(metric)) for result in self.results])
        return np.array(list(runs.values()))

    def mean(self, metric: str) -> float:
        sample = self.sample(metric)
        return float(sample.mean()) if len(sample) else math.nan

    @property
    def seconds(self) -> float:
        """The median seconds of one run: GPU time if it used one, else CPU time.

        The median is used because a first run also loads kernels.
        """
        on_gpu = self.sample("gpu_seconds")
        return float(np.median(on_gpu if len(on_gpu) else self.sample("cpu_seconds")))


@dataclass(frozen=True, eq=False)
class Group:
    """Contenders with the same data and test rows. If they have scores, the lowest comes first."""

    label: str  # what sets this group apart from the sweep's others
    contenders: list[Contender]
    why_no_score: str

    @property
    def measure(self) -> str:
        """The name of the quantity to plot: the score, or else the scenario's main metric."""
        if not self.why_no_score:
            return SCORE
        metrics = self.contenders[0].results[0].metrics
        return next((name for name in _LEADING_METRICS if name in metrics), next(iter(metrics)))

    @cached_property
    def axes(self) -> list[str]:
        """The settings in which the contenders differ."""
        keys = dict.fromkeys(axis for each in self.contenders for axis in each.at)
        return [axis for axis in keys if len({repr(each.at.get(axis)) for each in self.contenders}) > 1]

    @property
    def is_spread(self) -> bool:
        """Whether the jobs differ only in their seeds or repeats, so that there is nothing to choose."""
        return len(self.contenders) == 1 and len(self.contenders[0].results) > 1

    @property
    def best(self) -> Contender | None:
        return None if self.why_no_score or self.is_spread else self.contenders[0]

    @cached_property
    def ties(self) -> list[Contender]:
        """The contenders that a paired t-test over the runs cannot tell from the best, at the 5% level."""
        best = self.best
        return [each for each in self.contenders[1:] if not _is_worse(each, best)] if best else []

    def label_of(self, contender: Contender) -> str:
        """A contender's label without the settings that all of this group share."""
        words = [f"{axis}={contender.at[axis]}" for axis in self.axes if axis in contender.at]
        return " ".join(words) or contender.label


class Summary:
    """The stored results of a sweep's jobs. A job that stands at several points has one row."""

    def __init__(self, sweep: Sweep, store: Store) -> None:
        self.sweep = sweep
        first_points: dict[str, Member] = {}
        for member in sweep.members:
            first_points.setdefault(member.job or member.label, member)
        self.rows = [_row_of(member, store) for member in first_points.values()]
        self.failures = [row for row in self.rows if row.failure]

    @cached_property
    def groups(self) -> list[Group]:
        by_basis: dict[frozenset[str], list[Contender]] = defaultdict(list)
        for rows in self._rows_by_settings():
            # A setting that fails under one seed must not win on the others.
            if not any(row.failure for row in rows):
                by_basis[frozenset(row.basis for row in rows)].append(_contender_of(rows))
        labels = _labels(list(by_basis.values()))
        return [_group_of(label, contenders) for label, contenders in zip(labels, by_basis.values(), strict=True)]

    def records(self) -> list[dict[str, Any]]:
        """The content of summary.csv: for each job its axes, its score, whether it is the best, and its metrics."""
        best = {result.id for group in self.groups if group.best for result in group.best.results}
        metrics = list(dict.fromkeys(name for row in self.rows if row.result for name in row.result.metrics))
        records = []
        for row in self.rows:
            record = {"job": row.member.job} | {axis: row.member.at.get(axis) for axis in self.sweep.axes}
            record["score"] = None if row.scores is None else float(row.scores.mean())
            record["score_ci"] = None if row.scores is None or len(row.scores) < 2 else half_width(row.scores)
            record["best"] = row.member.job in best
            stored = row.result.metrics if row.result else {}
            record |= {name: stored.get(name) for name in metrics if name not in record}
            records.append(record | {"failure": row.failure or None})
        return records

    def _rows_by_settings(self) -> Iterator[list[JobRow]]:
        by_settings = defaultdict(list)
        for row in self.rows:
            by_settings[repr(_settings_at(row.member))].append(row)
        yield from by_settings.values()


def _row_of(member: Member, store: Store) -> JobRow:
    if not member.job or member.job not in store:
        return JobRow(member, failure=member.failure or "It has not run yet.")
    try:
        result = store.load(member.job)
        if result.diverged:
            return JobRow(member, result, failure=f"{result.diverged} of {result.repeats} repeats diverged.")
        scores = scores_of(result)
        if scores is not None and not np.isfinite(scores).all():
            return JobRow(member, result, failure="Its validation error diverged.")
        return JobRow(member, result, scores, _basis_of(result))
    except InputError as damage:
        return JobRow(member, failure=str(damage))


def _basis_of(result: Result) -> str:
    """A digest of the data, the tested rows and their values, and whatever else decides what an error means."""
    scenario = result.config["scenario"]
    parts = [result.provenance["data"]["checksum"], why_no_score(result)]
    if (result.folder / "forecasts.csv").exists():
        tested = result.table_as_text("forecasts")
        parts += [column.tolist() for name, column in tested.items() if name != "forecast"]
        parts += [scenario.get(key) for key in ("_target_", "validation", "folds", "cmf_scaling")]
    else:
        parts.append(scenario)
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _settings_at(member: Member) -> dict[str, Any]:
    return {axis: value for axis, value in member.at.items() if axis not in REPLICATE_AXES}


def _by_run(samples: Sequence[tuple[Result, Array | None]]) -> dict[tuple[int, int], float]:
    """Each value by the seed and the repeat that gave it."""
    return {
        (result.config["seed"], repeat): float(value)
        for result, values in samples
        if values is not None
        for repeat, value in enumerate(values)
    }


def _contender_of(rows: Sequence[JobRow]) -> Contender:
    scored = [(row.result, row.scores) for row in rows if row.result]
    members = [row.member for row in rows]
    return Contender(_settings_at(members[0]), members, [result for result, _ in scored], _by_run(scored))


def _group_of(label: str, contenders: list[Contender]) -> Group:
    reason = why_no_score(contenders[0].results[0])
    return Group(label, contenders if reason else sorted(contenders, key=lambda each: each.mean(SCORE)), reason)


def _labels(groups: Sequence[Sequence[Contender]]) -> list[str]:
    """A label for each group: the settings that all its contenders share, except those that all groups share."""
    shared = [
        {axis: value for axis, value in group[0].at.items() if all(each.at.get(axis) == value for each in group)}
        for group in groups
    ]
    common = {axis for axis, value in (shared or [{}])[0].items() if all(each.get(axis) == value for each in shared)}
    labels = [" ".join(f"{axis}={value}" for axis, value in each.items() if axis not in common) for each in shared]
    return [label or f"group {number}" * (len(groups) > 1) for number, label in enumerate(labels, 1)]


def _is_worse(contender: Contender, best: Contender) -> bool:
    """Whether a paired t-test tells the contender's scores from those of the best, at the 5% level.

    Runs with the same seed and repeat have seen the same data, so they form the pairs.
    """
    differences = [score - best.scores[run] for run, score in contender.scores.items() if run in best.scores]
    return paired_t(differences) < _LEVEL
