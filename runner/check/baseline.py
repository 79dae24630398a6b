"""What `check` compares with: the results that the checked part of a paper gave over several seeds."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.check.assertion import Assertion
from tsrepro.runner.check.snapshot import Snapshot, family_of, group_of, is_mean
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing, Verdict
from tsrepro.runner.storage.json_files import FORMAT, reading_json, write_json

FILE = "baseline.json"
_DEVIATIONS = 6
_LEAST_FACTOR = 1.05  # for a number that no seed changes, but another processor may
_MOST_FACTOR = 2.0  # a wider limit would let a broken method through
_CELL_FACTOR = 3  # how far from its published value a cell may move


@dataclass(frozen=True)
class Baseline:
    """Each number with the factor by which it may move, and the cells and claims that held under every seed.

    A job's number is `unsteady` if seeds move it too much for a limit of its own. It then counts only in means.
    """

    seeds: int
    numbers: dict[str, tuple[float, float]]
    cells: list[str]
    claims: list[str]
    unsteady: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, snapshots: Sequence[Snapshot]) -> Baseline:
        first = snapshots[0]
        limits = _limits(snapshots)
        numbers = {name: limit for name, limit in limits.items() if limit[1] <= _MOST_FACTOR}
        unsteady = [name for name in limits if name not in numbers and not is_mean(name)]
        cells = [name for name in first.cells if _steady_match([each.cells[name] for each in snapshots])]
        claims = [name for name in first.claims if all(each.claims[name] is Standing.HOLDS for each in snapshots)]
        return cls(len(snapshots), numbers, cells, claims, unsteady)

    @classmethod
    def load(cls, folder: Path) -> Baseline:
        """The baseline in a paper's folder."""
        if not (folder / FILE).exists():
            raise InputError(f"{folder / FILE} does not exist yet. Add calibrate=6 to this command, once, to make it.")
        with reading_json(folder / FILE, "Restore it, or make it anew with calibrate=6.") as stored:
            return cls(**{name: value for name, value in stored.items() if name != "format"})

    def save(self, folder: Path) -> None:
        with writing(folder):
            write_json(folder / FILE, {"format": FORMAT, **vars(self)})

    @property
    def guarded(self) -> set[str]:
        """Each `METRIC of SWEEP` that has a limit on a job or on a mean."""
        return {group_of(name) for name in self.numbers}

    @property
    def unguarded(self) -> list[str]:
        """Each `METRIC of SWEEP` that is left with no limit at all."""
        return sorted({group_of(name) for name in self.unsteady} - self.guarded)

    def compare(self, snapshot: Snapshot, whole: bool) -> Iterator[Assertion]:
        """Compare a snapshot with this baseline. What the snapshot lacks fails only if the `whole` subset has run."""
        known = {*self.numbers, *self.unsteady}
        added = [name for name in snapshot.numbers if name not in known and not is_mean(name)]
        removed = [name for name in known if whole and name not in snapshot.numbers]
        with_other_jobs = {group_of(name) for name in [*added, *removed]}
        numbers = [self._number(name, snapshot) for name in self.numbers if name in snapshot.numbers]
        for number in _without_duplicates(numbers):
            is_other_mean = is_mean(number.name) and group_of(number.name) in with_other_jobs
            yield replace(number, outdated=is_other_mean)
        for name in added:
            yield Assertion("number", name, False, f"{snapshot.numbers[name]:.4g}", "none", outdated=True)
        yield from (_cell(name, snapshot) for name in self.cells if name in snapshot.cells)
        yield from (_claim(name, snapshot) for name in self.claims if name in snapshot.claims)
        if whole:
            expected = {"number": self.numbers, "cell": self.cells, "claim": self.claims}
            found = {*snapshot.numbers, *snapshot.cells, *snapshot.claims}
            for kind, names in expected.items():
                absent = [name for name in names if name not in found]
                yield from (Assertion(kind, name, False, "absent", "present", outdated=True) for name in absent)

    def _number(self, name: str, snapshot: Snapshot) -> Assertion:
        reference, factor = self.numbers[name]
        value = snapshot.numbers[name]
        ratio = value / reference
        return Assertion(
            "number",
            name,
            passed=1 / factor <= ratio <= factor,
            value=f"{value:.4g}",
            baseline=f"{reference:.4g}",
            limit=f"{reference / factor:.4g} to {reference * factor:.4g}",
            used=abs(math.log(ratio)) / math.log(factor) if ratio > 0 else math.inf,
            jobs=snapshot.jobs.get(name, frozenset()),
        )


def _without_duplicates(numbers: Sequence[Assertion]) -> list[Assertion]:
    """The numbers without duplicates, which arise where several labels select the same jobs, and so the same mean.

    Of each set of duplicates, only the one with the tightest limit is kept.
    """
    tightest: dict[object, Assertion] = {}
    for number in numbers:
        mean = (group_of(number.name), number.jobs or number.name)
        if mean not in tightest or number.used > tightest[mean].used:
            tightest[mean] = number
    return list(tightest.values())


def _cell(name: str, snapshot: Snapshot) -> Assertion:
    cell = snapshot.cells[name]
    shown = f"{cell.reproduced:.4g}" if isinstance(cell.reproduced, float) else cell.reproduced
    return Assertion(
        "cell",
        name,
        passed=cell.is_within(1 / _CELL_FACTOR, _CELL_FACTOR),
        value=f"{shown}, {cell.verdict}",
        baseline=f"matched the published {cell.published}",
        limit=f"within a factor of {_CELL_FACTOR}",
        jobs=snapshot.jobs.get(name, frozenset()),
    )


def _claim(name: str, snapshot: Snapshot) -> Assertion:
    standing = snapshot.claims[name]
    return Assertion("claim", name, standing is Standing.HOLDS, str(standing), baseline=str(Standing.HOLDS))


def _limits(snapshots: Sequence[Snapshot]) -> dict[str, tuple[float, float]]:
    """Each number's geometric mean over the seeds, and the factor by which it may move.

    The factor stands for six standard deviations of the number's logarithm, and is at least `_LEAST_FACTOR`.
    """
    logs = {name: np.log([each.numbers[name] for each in snapshots]) for name in snapshots[0].numbers}
    variances = defaultdict(list)
    for name, values in logs.items():
        variances[family_of(name)].append(values.var(ddof=1))
    limits = {}
    for name, values in logs.items():
        # A few seeds can agree by luck, so a number gets at least the mean variance of similar numbers.
        variance = max(values.var(ddof=1), np.mean(variances[family_of(name)]))
        factor = max(math.exp(_DEVIATIONS * math.sqrt(variance)), _LEAST_FACTOR)
        limits[name] = (float(f"{math.exp(values.mean()):.5g}"), float(f"{factor:.3g}"))
    return limits


def _steady_match(cells: Sequence[Cell]) -> bool:
    """Whether a cell matched under every seed, and would stay within its limit even six deviations from its mean."""
    if any(cell.verdict is not Verdict.MATCH for cell in cells):
        return False
    if len({cell.reproduced for cell in cells}) == 1:
        return True
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(np.array([cell.reproduced for cell in cells], dtype=float) / float(cells[0].published))
        return bool(abs(logs.mean()) + _DEVIATIONS * logs.std(ddof=1) < math.log(_CELL_FACTOR))
