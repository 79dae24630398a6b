"""What the runner asks of a scenario."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from tsrepro.data.series import Array, Series

NO_MODEL = "problem"  # the entry of `Outcome.model` that says why there is none


@dataclass(frozen=True)
class Outcome:
    """What one repeat of a job gives.

    `metrics`, the one-dimensional `curves` and the columns that describe a search's `candidates` are stored
    for every repeat; the rest for the first only. `tables` maps the name of each CSV file to its
    columns. `model` is what it takes to use the trained model again.
    """

    metrics: Mapping[str, float]
    curves: Mapping[str, Array] = field(default_factory=dict)
    tables: Mapping[str, Mapping[str, Array]] = field(default_factory=dict)
    model: Mapping[str, Array] = field(default_factory=dict)
    candidates: Mapping[str, Array] = field(default_factory=dict)

    @property
    def diverged(self) -> bool:
        return not math.isfinite(self.metrics.get("mse", 0))

    def flat(self) -> dict[str, Any]:
        """All values of the outcome in one mapping, by names such as `curves/test_mse`."""
        parts = {name: part for name, part in vars(self).items() if name != "tables"}
        parts |= {f"tables/{name}": table for name, table in self.tables.items()}
        return {f"{name}/{key}": value for name, part in parts.items() for key, value in part.items()}

    @classmethod
    def of_flat(cls, arrays: Mapping[str, Array]) -> Outcome:
        parts: dict[str, dict[str, Any]] = {"metrics": {}}
        for path, array in arrays.items():
            name, key = path.split("/", 1)
            part = parts.setdefault(name, {})
            if name == "tables":
                table, key = key.split("/", 1)
                part = part.setdefault(table, {})
            part[key] = float(array) if name == "metrics" else array
        return cls(**parts)


class Scenario(Protocol):
    def run(self, series: Series, model: Any, trainer: Any, rng: np.random.Generator) -> Outcome:
        """Train and score a fresh `model` with a fresh `trainer`."""
