"""The paper's grids of architectures, and where they lie in our sweeps."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.stats import spearmanr

from tsrepro.data.series import Array
from tsrepro.runner.config.points import grid_of, key_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.records import Excerpt, Partial, Record
from tsrepro.runner.storage.result import Result

# In the order of the paper's tables.
DATASETS = {"electricity": "Electricity", "sp500": "S&P 500", "traffic": "Traffic", "walmart": "Walmart"}
SEARCHED = grid_of("ga_lstm", "search")["dataset"]
_LABELS = {"naive": "Last value", "seasonal_naive": "Seasonal naive", "ar": "Least-squares AR"}
BASELINES = {_LABELS[model]: model for model in grid_of("ga_lstm", "baselines")["model"]}

_PUBLISHED_REPEATS = 10


@dataclass(frozen=True)
class Architectures:
    """The networks of one table, in its order."""

    dataset: str
    depth: int
    standardised: bool = False

    @property
    def number(self) -> int:
        return 2 * list(DATASETS).index(self.dataset) + self.depth

    @cached_property
    def rows(self) -> list[dict[str, str]]:
        return published_rows("ga_lstm", self.number)

    @property
    def names(self) -> list[str]:
        return [row["layers"] for row in self.rows]

    @property
    def widths(self) -> Array:
        """Shape (networks, depth)."""
        return np.array([name.split("-") for name in self.names], dtype=int)

    @property
    def last_widths(self) -> Array:
        return self.widths[:, -1]

    @property
    def multiples(self) -> Array:
        """The widths in units of the dataset's θ."""
        return self.widths // self.widths.min()

    @property
    def widest(self) -> int:
        """The index of the largest network, whose layers are all equal."""
        return int(self.widths.sum(axis=1).argmax())

    @property
    def patterns(self) -> Array:
        return np.array([pattern_of(widths) for widths in self.widths])

    @property
    def keys(self) -> list[str]:
        sweep = "standardised" if self.standardised else {2: "two", 3: "three"}[self.depth]
        return [key_of(sweep, dataset=self.dataset, widths="-".join(map(str, each))) for each in self.multiples]

    def by_last_width(self) -> list[Array]:
        """For each last width, which networks end in it."""
        return [self.last_widths == width for width in np.unique(self.last_widths)]

    def published(self, metric: str) -> Array:
        return np.array([row[metric] for row in self.rows], dtype=float)

    def measured(self, results: Results, metric: str = "mse") -> Array:
        return np.array([sample(results.need(key), metric).mean() for key in self.keys])

    def repeats(self, results: Results) -> Array:
        return np.array([results.need(key).repeats for key in self.keys])


TWO = {dataset: Architectures(dataset, 2) for dataset in DATASETS}
THREE = {dataset: Architectures(dataset, 3) for dataset in DATASETS}
STANDARDISED = {dataset: Architectures(dataset, 2, standardised=True) for dataset in DATASETS}
PRINTED = sorted([*TWO.values(), *THREE.values()], key=lambda grid: grid.number)


def pattern_of(widths: Array) -> str:
    """The second width over the first; or for three layers their order in letters, A being the narrowest."""
    if len(widths) == 2:
        return f"{widths[1] / widths[0]:g}"
    _, ranks = np.unique(widths, return_inverse=True)
    return "".join("ABC"[rank] for rank in ranks)


def baseline(dataset: str, model: str, standardised: bool = False) -> str:
    return key_of("standardised_baselines" if standardised else "baselines", dataset=dataset, model=model)


def search(dataset: str) -> str:
    return key_of("search", dataset=dataset)


def sample(result: Result, metric: str) -> Array:
    """`seconds` are the GPU's, or else the processor's, which other work on the machine does not stretch."""
    if metric == "seconds":
        metric = "gpu_seconds" if "gpu_seconds" in result.metrics else "cpu_seconds"
    return result.per_repeat[metric]


def best_fitness(result: Result) -> Array:
    """Of each repeat of a search. Unlike the metric `validation_mse`, it is in the units of `random_validation_mse`."""
    return result.curves()["validation_mse"][:, -1]


def variation(result: Result) -> float:
    """The deviation of the one-step forecasts of the first target, over that of the target itself."""
    if isinstance(result, Record):  # which may keep no row of the data
        return result.curves()["variation"].item()
    table = result.table("forecasts")
    first = (table["step"] == 1) & (table["target"] == 0)
    return float(table["forecast"][first].std() / table["actual"][first].std())


def correlation(first: Array, second: Array) -> float:
    """Spearman's, and 0 if either is constant."""
    if np.ptp(first) == 0 or np.ptp(second) == 0:
        return 0.0
    return float(spearmanr(first, second).statistic)


def pareto(errors: Array, seconds: Array) -> Array:
    """Whether each network is unbeaten: no other is as good on both counts and better on one."""
    unbeaten = []
    for error, time in zip(errors, seconds, strict=True):
        as_good = (errors <= error) & (seconds <= time)
        better = (errors < error) | (seconds < time)
        unbeaten.append(not np.any(as_good & better))
    return np.array(unbeaten)


def published() -> dict[str, Result]:
    """Tables 2 to 9 as results."""
    records: dict[str, Result] = {}
    for grid in PRINTED:
        for key, row in zip(grid.keys, grid.rows, strict=True):
            means = {"mse": float(row["mse"]), "gpu_seconds": float(row["seconds"])}
            records[key] = Record.of(means, config=Partial(repeats=_PUBLISHED_REPEATS))
    return records


def excerpt(reading: str, key: str, result: Result) -> Excerpt:
    if key in map(search, SEARCHED):
        return Excerpt(curves={name: result.curves()[name] for name in ("layers", "validation_mse")})
    return Excerpt(curves={"variation": [[variation(result)]]})
