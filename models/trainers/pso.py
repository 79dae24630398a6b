"""Particle swarm optimisation on a von Neumann grid (Kennedy and Mendes, 2002)."""

from __future__ import annotations

import math

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.models.protocols import Task
from tsrepro.models.trainers.swarm import (
    Objective,
    Particles,
    Searchable,
    Swarm,
    neighbourhood_bests,
    remember,
    von_neumann,
    within,
)


@plugin
class PSO(Swarm):
    """Every particle is a whole weight vector. It flies as in `Swarm`, led by the best of its neighbourhood.

    The swarm is as large as all of CQSO's subswarms together, unless the number of `particles` is given.
    """

    particles: PositiveInt | None = None

    def fit(self, model: Searchable, task: Task) -> None:
        loss = model.loss(task.train)
        limits = self._limits_of(model)
        if self._particles is None:
            groups = math.ceil(len(model.weights) / self.group_size)
            count = self.particles or groups * self.particles_per_group
            self._particles = Particles(np.column_stack([model.weights, model.draw_weights(count - 1, task.rng)]))
            self._best_errors = loss.errors_of(self._particles.bests)
        elif not self.stale_bests:
            self._best_errors = loss.errors_of(self._particles.bests)

        particles = self._particles
        size, count = particles.bests.shape
        best_errors = self._best_errors[None]  # of the only swarm
        for progress in task.steps(self.iterations):
            leaders = neighbourhood_bests(particles.bests, best_errors, von_neumann(count), size)
            self._fly(particles, leaders, progress, task.rng)
            errors = _errors_within(limits, particles.positions, loss)[None]
            remember(particles.positions, errors, particles.bests, best_errors, size)
            model.weights = particles.bests[:, best_errors.argmin()].astype(np.float64)


def _errors_within(limits: Array | None, positions: Array, loss: Objective) -> Array:
    """The error of each position. A position beyond the `limits` is not scored, and its error is infinite."""
    if limits is None:
        return loss.errors_of(positions)
    (inside,) = within(positions, limits, len(limits))
    errors = np.full(len(inside), np.inf, np.float32)
    if inside.any():
        errors[inside] = loss.errors_of(positions.compress(inside, axis=1))
    return errors
