"""The trainer of models that fit themselves."""

from typing import Protocol

from tsrepro.data.plugin import plugin
from tsrepro.models.protocols import Fit, Task


class SelfFitting(Protocol):
    def fit(self, task: Task) -> Fit | None: ...


@plugin
class Direct:
    """Leaves the work to the model's own `fit`."""

    def fit(self, model: SelfFitting, task: Task) -> Fit | None:
        return model.fit(task)
