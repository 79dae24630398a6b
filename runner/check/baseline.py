"""What `check` compares with: a paper's subset as it came out over several seeds."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tsrepro.runner.report.paper import Paper
from tsrepro.runner.report.runs import Runs
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing, Verdict
from tsrepro.runner.storage.json_files import FORMAT, reading_json, write_json

_DEVIATIONS = 6
_LEAST_FACTOR = 1.05  # for what no seed changes, but another processor may
_NOISE = 1e-9  # smaller errors are rounding
_OVERALL = "all jobs"


@dataclass(frozen=True)
class Reading:
    """One run of the subset. `numbers` are by metric, sweep and place, with a geometric mean for each sweep."""

    numbers: dict[str, float]
    cells: dict[str, Cell]
    claims: dict[str, Standing]

    @classmethod
    def of(cls, runs: Runs, whole: bool, metrics: Sequence[str], cells: bool = True) -> Reading:
        """A metric may also name a curve, and then stands for its mean."""
        numbers, logs = {}, defaultdict(list)
        for key, run in runs.by_key.items():
            sweep, _, place = key.partition(" ")
            samples = {
                name: np.nanmean(curve, axis=1) for name, curve in run.result.curves().items() if name in metrics
            }
            samples |= {name: values for name, values in run.result.per_repeat.items() if name in metrics}
            for metric, values in samples.items():
                # The median, since now and then a repeat gets stuck.
                value = float(np.maximum(np.median(values), _NOISE))
                numbers[f"{metric} of {sweep}: {place}"] = value
                logs[f"{metric} of {sweep}: {_OVERALL}"].append(math.log(value))
        numbers |= {name: math.exp(np.mean(each)) for name, each in logs.items() if whole and len(each) > 1}
        paper = Paper.named(runs.paper)
        published = {
            f"Table {table.name}: {' '.join(filter(None, cell.keys.values()))}": cell
            for table in paper.tables(runs)
            for cell in table.cells
            if cells and cell.published and cell.budget
        }
        return cls(numbers, published, {claim.statement: claim.examine(runs)[0] for claim in paper.claims if whole})


@dataclass(frozen=True)
class Assertion:
    """One test case of the check: a `number`, a `cell`, a `claim`, or a `job` that failed."""

    kind: str
    name: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class Baseline:
    """Each number with the factor by which it may move, and the cells and claims that held under every seed."""

    seeds: int
    numbers: dict[str, tuple[float, float]]
    cells: list[str]
    claims: list[str]

    @classmethod
    def of(cls, readings: Sequence[Reading]) -> Baseline:
        logs = {name: np.log([each.numbers[name] for each in readings]) for name in readings[0].numbers}
        numbers = {}
        for name, values in logs.items():
            # A few seeds can agree by luck, so no job is taken to be steadier than its sweep.
            kin = [logs[each] for each in logs if _family(each) == _family(name)]
            spread = math.sqrt(max(values.var(ddof=1), np.var(kin, axis=1, ddof=1).mean()))
            factor = max(math.exp(_DEVIATIONS * spread), _LEAST_FACTOR)
            numbers[name] = (float(f"{math.exp(values.mean()):.5g}"), float(f"{factor:.3g}"))
        cells = [name for name in readings[0].cells if _steady_match([each.cells[name] for each in readings])]
        claims = [name for name in readings[0].claims if all(each.claims[name] is Standing.HOLDS for each in readings)]
        return cls(len(readings), numbers, cells, claims)

    @classmethod
    def load(cls, paper: str) -> Baseline:
        with reading_json(file_of(paper), "Install tsrepro again.") as stored:
            return cls(stored["seeds"], stored["numbers"], stored["cells"], stored["claims"])

    def save(self, paper: str) -> None:
        write_json(file_of(paper), {"format": FORMAT, **vars(self)})

    def compare(self, reading: Reading, whole: bool) -> Iterator[Assertion]:
        """Unless the `whole` subset ran, what the reading lacks is passed over."""

        def expected(names: Sequence[str], found: Mapping[str, object]) -> list[str]:
            return [name for name in names if whole or name in found]

        for name in expected(list(self.numbers), reading.numbers):
            (reference, factor), value = self.numbers[name], reading.numbers.get(name, math.nan)
            detail = f"{value:.4g} is {value / reference:.3g} times the reference {reference:.4g}"
            yield Assertion(
                "number", name, 1 / factor <= value / reference <= factor, f"{detail} (limit: {factor:g}-fold)"
            )
        for name in sorted(reading.numbers.keys() - self.numbers.keys()):
            yield Assertion("number", name, False, "has no reference; the subset has changed since it was calibrated")
        for name in expected(self.cells, reading.cells):
            verdict = reading.cells.get(name, Cell({})).verdict
            yield Assertion("cell", name, verdict in (Verdict.MATCH, Verdict.NEAR), f"was a match, and is {verdict}")
        for name in expected(self.claims, reading.claims):
            standing = reading.claims.get(name, Standing.UNDECIDED)
            yield Assertion("claim", name, standing is Standing.HOLDS, f"held; the verdict is now '{standing}'")


def file_of(paper: str) -> Path:
    return Path(__file__).parents[1] / "papers" / paper / "baseline.json"


def _steady_match(cells: Sequence[Cell]) -> bool:
    """Wide intervals can match by luck, so the values must also stay near with the spread between seeds added."""
    if any(cell.verdict is not Verdict.MATCH for cell in cells):
        return False
    if len({cell.reproduced for cell in cells}) == 1:
        return True
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(np.array([cell.reproduced for cell in cells], dtype=float) / float(cells[0].published))
        return bool(abs(logs.mean()) + _DEVIATIONS * logs.std(ddof=1) < math.log(3))


def _family(name: str) -> tuple[str, bool]:
    return name.partition(":")[0], name.endswith(_OVERALL)
