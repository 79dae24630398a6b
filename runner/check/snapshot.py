"""What one run of a paper's checked jobs gave: numbers, published cells and claims, each under a name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from tsrepro.runner.check.assertion import JobName
from tsrepro.runner.config.points import parts_of
from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.report.paper import Paper
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.result import Result

_NOISE = 1e-9  # smaller errors are rounding


@dataclass(frozen=True)
class Snapshot:
    """The numbers, table cells and claims from one run of a paper's checked jobs, by name.

    A number is named `METRIC of SWEEP: POINT`, or `METRIC of SWEEP: all …` if it is a mean over jobs. `jobs` has the
    jobs behind each number, and behind each cell that comes from one job.
    """

    numbers: dict[str, float] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)
    claims: dict[str, Standing] = field(default_factory=dict)
    jobs: dict[str, frozenset[JobName]] = field(default_factory=dict)

    def add_numbers(self, own: Results, metrics: Sequence[str], cut_short: Collection[str] = ()) -> None:
        """Add each job's numbers, and their geometric means over a sweep and over jobs that share one or two labels.

        A sweep that was `cut_short` gets no mean over all its jobs.
        """
        for metric in metrics:
            groups: dict[tuple[str, str], dict[JobName, float]] = defaultdict(dict)
            for key, result in own.by_key.items():
                value = _median_of(result, metric)
                if value is None:
                    continue
                sweep, labels = parts_of(key)
                job = JobName(own.reading, key)
                group = f"{metric} of {under(own.reading, sweep)}"
                self._add(f"{group}: {key.partition(' ')[2]}", value, [job])
                for shared in _label_sets(labels):
                    if shared or sweep not in cut_short:
                        groups[group, shared][job] = value
            for (group, shared), values in groups.items():
                if len(values) > 1:
                    # With the count in its name, a mean that `only=` has cut short is not taken for the full one.
                    which = f"all {len(values)} jobs with {shared}" if shared else "all jobs"
                    mean = float(np.exp(np.log(list(values.values())).mean()))
                    self._add(f"{group}: {which}", mean, values)

    def add_cells(self, paper: Paper, results: Results) -> None:
        for table in paper.tables(results):
            for cell in table.cells:
                if cell.published and cell.budget:
                    name = f"Table {table.name}: {' '.join(filter(None, cell.keys.values()))}"
                    self.cells[name] = cell
                    keys = [key for key, result in results.by_key.items() if result.id == cell.job]
                    self.jobs[name] = frozenset(JobName(results.reading, key) for key in keys)

    def add_claims(self, paper: Paper, results: Results) -> None:
        for claim in paper.claims:
            answer = claim.examine(results)
            self.claims[under(results.reading, claim.statement)] = answer.standing if answer else Standing.UNDECIDED

    def _add(self, name: str, value: float, jobs: Collection[JobName]) -> None:
        self.numbers[name] = value
        self.jobs[name] = frozenset(jobs)


def group_of(name: str) -> str:
    """The `METRIC of SWEEP` with which a number's name begins."""
    return name.partition(": ")[0]


def is_mean(name: str) -> bool:
    return name.partition(": ")[2].startswith("all ")


def family_of(name: str) -> str:
    """A key shared by the numbers that have the same metric and sweep, and cover equally many jobs."""
    return name.partition(" with ")[0] if is_mean(name) else group_of(name)


def under(reading: str, name: str) -> str:
    """The name with its reading in brackets, unless that is the reconstruction."""
    return name if reading == RECONSTRUCTED else f"{name} ({reading})"


def _median_of(result: Result, metric: str) -> float | None:
    """The metric's median over the repeats, or None if the result lacks it. A curve is first reduced to its mean.

    The median is used because a repeat's training now and then gets stuck.
    """
    if metric in result.per_repeat:
        values = result.per_repeat[metric]
    elif metric in (curves := result.curves()):
        values = np.nanmean(curves[metric], axis=1)
    else:
        return None
    return float(np.maximum(np.median(values), _NOISE))


def _label_sets(labels: Mapping[str, str]) -> Iterator[str]:
    words = [f"{name}={value}" for name, value in labels.items()]
    for count in range(min(len(words), 3)):
        yield from map(" ".join, combinations(words, count))
