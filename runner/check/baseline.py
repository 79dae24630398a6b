"""What `check` compares with: a paper's subset as it came out over several seeds."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.check.snapshot import Snapshot, family_of, is_mean
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing, Verdict
from tsrepro.runner.storage.json_files import FORMAT, reading_json, write_json

FILE = "baseline.json"
_DEVIATIONS = 6
_LEAST_FACTOR = 1.05  # for what no seed changes, but another processor may
_MOST_FACTOR = 2.0  # a wider limit would let a broken method through


@dataclass(frozen=True)
class Assertion:
    """One test case of the check: a `number`, a `cell`, a `claim`, or a `job` that failed."""

    kind: str
    name: str
    passed: bool
    detail: str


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
        """From the folder of a paper."""
        if not (folder / FILE).exists():
            raise InputError(f"{folder / FILE} does not exist yet. Add calibrate=6 to this command, once, to make it.")
        with reading_json(folder / FILE, "Restore it, or make it anew with calibrate=6.") as stored:
            return cls(**{name: value for name, value in stored.items() if name != "format"})

    def save(self, folder: Path) -> None:
        with writing(folder):
            write_json(folder / FILE, {"format": FORMAT, **vars(self)})

    @property
    def unguarded(self) -> list[str]:
        """Each metric of a sweep that is left with no limit at all."""
        guarded = {name.partition(":")[0] for name in self.numbers}
        return sorted({name.partition(":")[0] for name in self.unsteady} - guarded)

    def compare(self, snapshot: Snapshot, whole: bool) -> Iterator[Assertion]:
        """Unless the `whole` subset ran, what the snapshot lacks is passed over."""
        for name, (reference, factor) in self.numbers.items():
            if whole or name in snapshot.numbers:
                value = snapshot.numbers.get(name, math.nan)
                ratio = value / reference
                detail = f"{value:.4g} is {ratio:.3g} times the reference {reference:.4g} (limit: {factor:g}-fold)"
                yield Assertion("number", name, 1 / factor <= ratio <= factor, detail)
        for name in sorted(snapshot.numbers.keys() - {*self.numbers, *self.unsteady}):
            if not is_mean(name):
                yield Assertion("number", name, False, "has no reference; the subset has changed since its calibration")
        for name in self.cells:
            if whole or name in snapshot.cells:
                verdict = snapshot.cells.get(name, Cell({})).verdict
                passed = verdict in (Verdict.MATCH, Verdict.NEAR)
                yield Assertion("cell", name, passed, f"was a match, and is {verdict}")
        for name in self.claims:
            if whole or name in snapshot.claims:
                standing = snapshot.claims.get(name, Standing.UNDECIDED)
                yield Assertion("claim", name, standing is Standing.HOLDS, f"held; the verdict is now '{standing}'")


def _limits(snapshots: Sequence[Snapshot]) -> dict[str, tuple[float, float]]:
    """Each number's geometric mean over the seeds, and six deviations of its logarithm as a factor."""
    logs = {name: np.log([each.numbers[name] for each in snapshots]) for name in snapshots[0].numbers}
    variances = defaultdict(list)
    for name, values in logs.items():
        variances[family_of(name)].append(values.var(ddof=1))
    limits = {}
    for name, values in logs.items():
        # A few seeds can agree by luck, so no number is taken to be steadier than is usual among its like.
        variance = max(values.var(ddof=1), np.mean(variances[family_of(name)]))
        factor = max(math.exp(_DEVIATIONS * math.sqrt(variance)), _LEAST_FACTOR)
        limits[name] = (float(f"{math.exp(values.mean()):.5g}"), float(f"{factor:.3g}"))
    return limits


def _steady_match(cells: Sequence[Cell]) -> bool:
    """Wide intervals can match by luck, so the values must also stay near with the spread between seeds added."""
    if any(cell.verdict is not Verdict.MATCH for cell in cells):
        return False
    if len({cell.reproduced for cell in cells}) == 1:
        return True
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(np.array([cell.reproduced for cell in cells], dtype=float) / float(cells[0].published))
        return bool(abs(logs.mean()) + _DEVIATIONS * logs.std(ddof=1) < math.log(3))
