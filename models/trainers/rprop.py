"""Resilient propagation (Riedmiller and Braun, 1993), without weight backtracking."""

from __future__ import annotations

from typing import Annotated, Protocol

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt

from tsrepro.data.plugin import OpenShare, plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.protocols import Task


class DifferentiableLoss(Protocol):
    def with_gradient(self, weights: Array) -> tuple[float, Array]:
        """The error at `weights`, and its gradient in their shape."""


class Differentiable(Protocol):
    weights: Array

    def loss(self, span: Span) -> DifferentiableLoss: ...


@plugin
class Rprop:
    """w ← w − Δ sign(∂E/∂w), over the full batch, with a step Δ for each weight.

    Δ is multiplied by `grow` while the sign holds. When it flips, Δ is multiplied by `shrink` and the weight
    rests for one iteration (iRprop⁻ of Igel and Hüsken, 2000). With `keep_best` the model holds the best
    weights of this call, as it does under a swarm; without, it holds the latest.
    """

    iterations: PositiveInt
    first_step: PositiveFloat
    smallest_step: PositiveFloat
    largest_step: PositiveFloat
    grow: Annotated[float, Field(gt=1)]
    shrink: OpenShare
    keep_best: bool

    def __post_init__(self) -> None:
        self._weights: Array | None = None

    def fit(self, model: Differentiable, task: Task) -> None:
        if self._weights is None:
            self._weights = model.weights
            self._steps = np.full_like(model.weights, self.first_step)
            self._direction = np.zeros_like(model.weights)
        loss = model.loss(task.train)
        if not self.keep_best:
            for _ in task.steps(self.iterations):
                _, gradient = loss.with_gradient(self._weights)
                self._weights = model.weights = self._weights + self._move(gradient)
            return

        lowest, _ = loss.with_gradient(model.weights)
        _, gradient = loss.with_gradient(self._weights)
        for _ in task.steps(self.iterations):
            self._weights = self._weights + self._move(gradient)
            error, gradient = loss.with_gradient(self._weights)
            if error < lowest:
                lowest = error
                model.weights = self._weights

    def _move(self, gradient: Array) -> Array:
        """Adapt the steps to the gradient's signs, and return the change of each weight."""
        agreement = np.sign(gradient) * self._direction
        self._steps[agreement > 0] *= self.grow
        self._steps[agreement < 0] *= self.shrink
        self._steps = self._steps.clip(self.smallest_step, self.largest_step)
        self._direction = np.where(agreement < 0, 0.0, np.sign(gradient))
        return -self._direction * self._steps
