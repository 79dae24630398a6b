"""The paper's grids of architectures, and where they lie in our sweeps."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.stats import spearmanr

from tsrepro.data.series import Array
from tsrepro.metrics.significance import half_width
from tsrepro.runner.config.points import grid_of, key_of
from tsrepro.runner.report.claim_verdicts import PUBLISHED
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.records import Excerpt, IncompleteError, Partial, Record
from tsrepro.runner.storage.result import Result

# In the order of the paper's tables.
DATASETS = {"electricity": "Electricity", "sp500": "S&P 500", "traffic": "Traffic", "walmart": "Walmart"}
SEARCHED = grid_of("ga_lstm", "search")["dataset"]
_LABELS = {"naive": "Last value", "seasonal_naive": "Seasonal naive", "ar": "Least-squares AR"}
BASELINES = {_LABELS[model]: model for model in grid_of("ga_lstm", "baselines")["model"]}

_PUBLISHED_REPEATS = 10


class MixedDevicesError(IncompleteError):
    """Some networks of one grid ran on a GPU and others on a CPU, so their times cannot be compared."""


@dataclass(frozen=True)
class Architectures:
    """The networks of one of the paper's tables, in its order."""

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
        """The units in each layer of each network: shape (networks, depth)."""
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
        """Each network's mean over its repeats."""
        return np.array([runs.mean() for runs in self._runs(results, metric)])

    def bounds(self, results: Results, metric: str = "mse") -> tuple[Array, Array]:
        """The lower and upper end of each mean's 95% interval. One run sets no bound, and a printed mean is exact."""
        means = self.measured(results, metric)
        if results.reading == PUBLISHED:
            return means, means
        reach = np.nan_to_num([half_width(runs) for runs in self._runs(results, metric)], nan=np.inf, posinf=np.inf)
        return np.maximum(means - reach, 0), means + reach

    def _runs(self, results: Results, metric: str) -> list[Array]:
        """Each network's values of a metric. The metric `seconds` needs all networks to have run on one device."""
        networks = [results.need(key) for key in self.keys]
        if metric == "seconds":
            metric = clock_of(networks)
            if not all(metric in network.metrics for network in networks):
                raise MixedDevicesError(f"{DATASETS[self.dataset]} with {self.depth} layers")
        return [network.per_repeat[metric] for network in networks]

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


def clock_of(results: Iterable[Result | None]) -> str:
    """The one metric in which the times of `results` are given: GPU time if any of them has it, and else CPU time."""
    return "gpu_seconds" if any(result and "gpu_seconds" in result.metrics for result in results) else "cpu_seconds"


def stopped_at_limit(result: Result) -> Array:
    """For each repeat, whether the limit on epochs ended its training while the validation error was still falling.

    Without `patience`, that is a run whose last epoch is its best. A run in sample has no validation, and never counts.
    """
    if "best_epoch" not in result.per_repeat:
        return np.zeros(result.repeats, bool)
    trainer = result.config["trainer"]
    return result.per_repeat["best_epoch"] + (trainer.get("patience") or 1) > trainer["epochs"]


def best_fitness(result: Result) -> Array:
    """The lowest validation MSE that each repeat of a search found, in the scaled units of `random_validation_mse`."""
    return result.curves()["validation_mse"][:, -1]


def variation(result: Result) -> float:
    """The deviation of the one-step forecasts of the first target, over that of the target itself."""
    if isinstance(result, Record):  # which may keep no row of the data
        return result.curves()["variation"].item()
    table = result.table("forecasts")
    first = (table["step"] == 1) & (table["target"] == 0)
    return float(table["forecast"][first].std() / table["actual"][first].std())


def correlation(first: Array, second: Array) -> float:
    """Spearman's rank correlation, or 0 if either array is constant."""
    if np.ptp(first) == 0 or np.ptp(second) == 0:
        return 0.0
    return float(spearmanr(first, second).statistic)


def correlation_bounds(rho: float, count: int) -> tuple[float, float]:
    """The 95% interval of a rank correlation among `count` networks (Fieller, Hartley and Pearson, 1957)."""
    centre = np.arctanh(np.clip(rho, -0.999, 0.999))
    reach = 1.96 * np.sqrt(1.06 / (count - 3))
    return float(np.tanh(centre - reach)), float(np.tanh(centre + reach))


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
