"""The methods that every model and trainer must have. The optional ones are listed in `hooks`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.metrics.errors import mse


@dataclass(frozen=True)
class Shape:
    """What a model must know of the series before it can draw its weights."""

    columns: int = 1
    targets: int = 1
    horizon: int = 1
    season: int = 1


class Forecaster(Protocol):
    @property
    def lookback(self) -> int:
        """The rows of history that the first forecast needs. Known after `reset`."""

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        """Forget everything learned and draw new weights."""

    def predict(self, span: Span) -> Array:
        """Forecasts of shape (cases, horizon, targets). The forecast of row t may read only rows before t."""

    def state(self) -> dict[str, Array]:
        """Everything learned, as plain arrays."""

    def restore(self, state: Mapping[str, Array]) -> None:
        """Load what `state()` returned. The model has been `reset` with the same shape before."""


@dataclass(frozen=True, eq=False)
class Parts:
    """A signal as `level` (targets) plus `values` (parts, rows, targets), from row `first` on."""

    names: Sequence[str]
    first: int
    values: Array
    level: Array

    @property
    def total(self) -> Array:
        return self.values.sum(axis=0) + self.level


@runtime_checkable
class Decomposer(Protocol):
    """A model that explains a signal as a sum of generators, and forecasts by letting them run on."""

    def reset(self, shape: Shape, rng: np.random.Generator) -> None: ...

    def parts(self, stop: int) -> Parts:
        """What each generator gives, from the earliest row that the model explains up to `stop`."""

    def state(self) -> dict[str, Array]: ...

    def restore(self, state: Mapping[str, Array]) -> None: ...


@dataclass(frozen=True)
class Task:
    """One call to a trainer.

    An iterative trainer loops over `steps`, through which the scenario sets the number of iterations
    and watches the model. `progress` is the stretch of the whole run, from 0 to 1, that this call covers.
    """

    train: Span
    rng: np.random.Generator
    validation: Span | None = None
    iterations: int | None = None
    progress: tuple[float, float] = (0.0, 1.0)
    on_iteration: Callable[[], None] | None = None

    def steps(self, default: int) -> Iterator[float]:
        """Yield the run's progress, from 0 to 1, once for each of `iterations` iterations, or else of `default`.

        The scenario may score the model after any iteration, so it must then hold the weights that the trainer would
        leave if it stopped there.
        """
        first, last = self.progress
        count = self.iterations or default
        for done in range(count):
            yield first + (last - first) * done / count
            if self.on_iteration:
                self.on_iteration()

    def held_out(self, share: float = 0.2) -> tuple[Span, Span]:
        """The training and validation spans. A task without validation rows holds out its last training rows."""
        return self.train.split(share) if self.validation is None else (self.train, self.validation)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model that a search has tried. If `model` is given, the scenario tests it too."""

    name: str
    metrics: Mapping[str, float]
    model: Forecaster | None = None


@dataclass(frozen=True)
class Fit:
    """What a trainer reports about its training. Scenarios store `metrics` and `curves` beside their own."""

    metrics: Mapping[str, float]
    curves: Mapping[str, Array]
    candidates: Sequence[Candidate] = ()

    def __or__(self, other: Fit) -> Fit:
        candidates = [*self.candidates, *other.candidates]
        return Fit({**self.metrics, **other.metrics}, {**self.curves, **other.curves}, candidates)


class Trainer(Protocol):
    def fit(self, model: Any, task: Task) -> Fit | None:
        """Improve `model` in place. A later call on the same model carries on from this one."""


@runtime_checkable
class TrainsParts(Protocol):
    def train_parts(self, trainer: Trainer, task: Task) -> Fit | None:
        """A model that is made of parts hands each of them to the trainer."""


def train(model: Any, trainer: Trainer, task: Task) -> Fit:
    """Fit `model`, or let it hand its parts to the trainer."""
    fit = model.train_parts(trainer, task) if isinstance(model, TrainsParts) else trainer.fit(model, task)
    return fit or Fit({}, {})


def error_of(model: Forecaster, span: Span) -> float:
    """The MSE, for choosing between candidates: infinite rather than NaN, so that a diverged one ranks last."""
    error = mse(span.actual, model.predict(span))
    return math.inf if math.isnan(error) else error
