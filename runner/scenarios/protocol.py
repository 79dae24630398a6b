"""What the runner asks of a scenario."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from tsrepro.data.series import Array, Series


@dataclass(frozen=True)
class Outcome:
    """One repeat of a job.

    `metrics` and the one-dimensional `curves` are stored for every repeat; the rest for the first only.
    `tables` become CSV files, name by name and column by column. `model` is what it takes to use
    the trained model again.
    """

    metrics: Mapping[str, float]
    curves: Mapping[str, Array] = field(default_factory=dict)
    tables: Mapping[str, Mapping[str, Array]] = field(default_factory=dict)
    model: Mapping[str, Array] = field(default_factory=dict)


class Scenario(Protocol):
    """A scenario may also have `draw(series, outcome) -> Figure`, for the plot stored with a result."""

    def run(self, series: Series, model: Any, trainer: Any, rng: np.random.Generator) -> Outcome:
        """Train and score a fresh `model` with a fresh `trainer`."""
