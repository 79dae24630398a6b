"""All that a plugin may have beyond what its protocol demands. It needs only the member, and no base class.

Any plugin may also have a class attribute `revision`, which is 1 otherwise. It is part of the job id: raise it when
the plugin's numbers change, and results of the old code are no longer reused. A class attribute `imports` lists the
settings that name a further class, whose file then counts for the id too.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from tsrepro.data.series import Series
    from tsrepro.models.checkpoints import Checkpoints
    from tsrepro.models.protocols import Fit, Shape, Task, Trainer


@runtime_checkable
class WarmsUp(Protocol):
    def warm_up(self, shape: Shape) -> None:
        """Of a model: load and compile before the clock starts."""


@runtime_checkable
class TrainsParts(Protocol):
    def train_parts(self, trainer: Trainer, task: Task) -> Fit | None:
        """Of a model that is made of parts: hand each of them to the trainer."""


@runtime_checkable
class HasTwins(Protocol):
    def twins(self) -> dict[str, Trainer]:
        """Of a trainer: others that `scenario=phases` runs beside it, each on a copy of the untrained model."""


@runtime_checkable
class Estimates(Protocol):
    def seconds(self, model: Any, task: Task) -> float:
        """Of a trainer: how long it would take over `task`, for `dry_run=true`."""


@runtime_checkable
class Resumes(Protocol):
    checkpoints: Checkpoints
    """Of a trainer: the runner sets this to a place that outlasts a killed job."""


@runtime_checkable
class Rehearses(Protocol):
    def first_task(self, series: Series, model: Any, rng: Generator) -> Task:
        """Of a scenario: reset the model and return what it would be trained on first, or say why that cannot be."""


@runtime_checkable
class Draws(Protocol):
    def draw(self, series: Series, outcome: Any) -> Figure:
        """Of a scenario: the plot that is stored with a result, from its first repeat's outcome."""


def revision_of(plugin: type) -> int:
    return getattr(plugin, "revision", 1)


def imports_of(plugin: type) -> tuple[str, ...]:
    return getattr(plugin, "imports", ())
