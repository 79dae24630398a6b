"""Particle swarm optimisation on a von Neumann grid (Kennedy and Mendes, 2002)."""

from __future__ import annotations

import math

import numpy as np

from tsrepro.data.series import Array
from tsrepro.data.settings import plugin
from tsrepro.models.protocols import Task
from tsrepro.models.trainers.swarm import Particles, Searchable, Swarm


def von_neumann(count: int) -> Array:
    """Each particle and its four neighbours on the squarest torus of `count` cells: shape (5, count)."""
    rows = max(n for n in range(1, math.isqrt(count) + 1) if count % n == 0)
    grid = np.arange(count).reshape(rows, -1)
    return np.stack([grid, *(np.roll(grid, by, axis) for axis in (0, 1) for by in (1, -1))]).reshape(5, count)


@plugin
class PSO(Swarm):
    """Every particle is a whole weight vector, and is led by the best of its neighbourhood."""

    def fit(self, model: Searchable, task: Task) -> None:
        loss = model.loss(task.train)
        if self._particles is None:
            count = self.particles_per_group * math.ceil(len(model.weights) / self.group_size)
            self._particles = Particles(np.column_stack([model.weights, model.draw_weights(count - 1, task.rng)]))
            self._best_errors = loss.errors_of(self._particles.bests)
        elif not self.stale_bests:
            self._best_errors = loss.errors_of(self._particles.bests)

        particles, best_errors = self._particles, self._best_errors
        everyone, neighbours = np.arange(len(best_errors)), von_neumann(len(best_errors))
        for progress in task.steps(self.iterations):
            leaders = neighbours[best_errors[neighbours].argmin(axis=0), everyone]
            self._fly(particles, particles.bests.take(leaders, axis=1), progress, task.rng)
            errors = loss.errors_of(particles.positions)
            improved = np.flatnonzero(errors < best_errors)
            particles.bests[:, improved] = particles.positions[:, improved]
            best_errors[improved] = errors[improved]
            model.weights = particles.bests[:, best_errors.argmin()].astype(np.float64)
