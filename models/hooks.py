"""The optional methods of a plugin. A plugin only defines the method, and needs no base class.

Any plugin may also have a class attribute `revision`, which is 1 otherwise. It is part of the job id: raise it when
the plugin's numbers change, and results of the old code are no longer reused. A class attribute `imports` lists the
settings that name a further class, whose file then counts for the id too.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from numpy.random import Generator

from tsrepro.data.series import Series
from tsrepro.models.checkpoints import Checkpoints
from tsrepro.models.protocols import Shape, Task, Trainer
from tsrepro.models.protocols import TrainsParts as TrainsParts  # a hook too, defined beside `train`, which calls it

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@runtime_checkable
class WarmsUp(Protocol):
    def warm_up(self, shape: Shape) -> None:
        """A model loads its libraries and compiles its kernels here, before the job is timed."""


@runtime_checkable
class HasTwins(Protocol):
    def twins(self) -> dict[str, Trainer]:
        """A trainer returns rival trainers by name, which `scenario=phases` runs on copies of the untrained model."""


@runtime_checkable
class Estimates(Protocol):
    def seconds(self, model: Any, task: Task) -> float:
        """A trainer estimates how long `task` would take, for `dry_run=true`."""


@runtime_checkable
class Resumes(Protocol):
    checkpoints: Checkpoints
    """A trainer saves finished work here. The runner points it at a folder that outlasts a killed job."""


@runtime_checkable
class Rehearses(Protocol):
    def first_task(self, series: Series, model: Any, rng: Generator) -> Task:
        """A scenario resets the model and returns its first training task, or raises if the data do not fit."""


@runtime_checkable
class Draws(Protocol):
    def draw(self, series: Series, outcome: Any) -> Figure:
        """A scenario draws the plot that is stored with a result, from the first repeat's outcome."""


def revision_of(plugin: type) -> int:
    return getattr(plugin, "revision", 1)


def imports_of(plugin: type) -> tuple[str, ...]:
    return getattr(plugin, "imports", ())
