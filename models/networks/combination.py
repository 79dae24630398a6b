"""A combination of forecasts, which is hard to beat by choosing among them (Petropoulos and Svetunkov, 2020)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.univariate import AnyHorizon, Univariate
from tsrepro.models.preprocessing import part_of
from tsrepro.models.protocols import Shape, Task


@plugin
class Combination(AnyHorizon):
    """ŷ is the median of the `members`' forecasts at each step, so that one member that diverges does no harm."""

    members: Annotated[dict[str, Any], Field(min_length=1)]

    def __post_init__(self) -> None:
        for name, member in self.members.items():
            if not isinstance(member, Univariate):
                raise ValueError(f"members.{name} must be a classical model: theta, ets or ridge_ar.")

    @property
    def lookback(self) -> int:
        return max(member.lookback for member in self.members.values())

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        for member in self.members.values():
            member.reset(shape, rng)

    def fit(self, task: Task) -> None:
        for member in self.members.values():
            member.fit(task)

    def predict(self, span: Span) -> Array:
        return np.median([member.predict(span) for member in self.members.values()], axis=0)

    def state(self) -> dict[str, Array]:
        arrays: dict[str, Array] = {}
        for name, member in self.members.items():
            arrays |= {f"{name}/{key}": array for key, array in member.state().items()}
        return arrays

    def restore(self, state: Mapping[str, Array]) -> None:
        for name, member in self.members.items():
            member.restore(part_of(state, name))
