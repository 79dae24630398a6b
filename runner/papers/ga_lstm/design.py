"""The paper's grids of architectures, and where they lie in our sweeps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tsrepro.data.series import Array
from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.result import Result

DATASETS = {"electricity": "Electricity", "sp500": "S&P 500", "traffic": "Traffic", "walmart": "Walmart"}
SEARCHED = ("sp500", "walmart")
BASELINES = {"Last value": "naive", "Seasonal naive": "seasonal_naive", "Least-squares AR": "ar"}


@dataclass(frozen=True)
class Architectures:
    """The networks of one table."""

    dataset: str
    depth: int
    standardised: bool = False

    @property
    def number(self) -> int:
        return 2 * list(DATASETS).index(self.dataset) + self.depth

    @property
    def names(self) -> list[str]:
        return [row["layers"] for row in published_rows("ga_lstm", self.number)]

    @property
    def widths(self) -> Array:
        """Shape (networks, depth)."""
        return np.array([name.split("-") for name in self.names], dtype=int)

    @property
    def patterns(self) -> Array:
        return np.array([pattern_of(widths) for widths in self.widths])

    @property
    def places(self) -> list[str]:
        sweep = "standardised" if self.standardised else "two" if self.depth == 2 else "three"
        multiples = self.widths // self.widths.min()
        return [key_of(sweep, dataset=self.dataset, widths="-".join(map(str, each))) for each in multiples]

    def published(self, metric: str) -> Array:
        return np.array([row[metric] for row in published_rows("ga_lstm", self.number)], dtype=float)

    def measured(self, results: Results, metric: str = "mse") -> Array:
        return np.array([sample(results.need(place), metric).mean() for place in self.places])


def pattern_of(widths: Array) -> str:
    """The second width over the first; or for three layers their order in letters, A being the narrowest."""
    if len(widths) == 2:
        return f"{widths[1] / widths[0]:g}"
    return "".join("ABC"[rank] for rank in np.unique(widths, return_inverse=True)[1])


def sample(result: Result, metric: str) -> Array:
    """`seconds` are the GPU's, or else the processor's, which other work on the machine does not stretch."""
    if metric == "seconds":
        metric = "gpu_seconds" if "gpu_seconds" in result.metrics else "cpu_seconds"
    return result.per_repeat[metric]


def baseline(dataset: str, name: str) -> str:
    return key_of("baselines", dataset=dataset, model=BASELINES[name])


def pareto(errors: Array, seconds: Array) -> Array:
    """Whether each network is unbeaten: no other is as good on both counts and better on one."""
    points = np.column_stack([errors, seconds])
    return np.array([not any((other <= own).all() and (other < own).any() for other in points) for own in points])
