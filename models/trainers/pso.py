"""Particle swarm optimisation on a von Neumann grid (Kennedy and Mendes, 2002)."""

from __future__ import annotations

import math

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.settings import plugin
from tsrepro.models.protocols import Task
from tsrepro.models.trainers.swarm import Particles, Searchable, Swarm, best_neighbours
from tsrepro.models.trainers.swarm import von_neumann as von_neumann  # also known by this module's name


@plugin
class PSO(Swarm):
    """Every particle is a whole weight vector. It flies as in `Swarm`, led by the best of its neighbourhood.

    The swarm is as large as all of CQSO's subswarms together, unless the number of `particles` is given.
    """

    particles: PositiveInt | None = None

    def fit(self, model: Searchable, task: Task) -> None:
        loss = model.loss(task.train)
        if self._particles is None:
            groups = math.ceil(len(model.weights) / self.group_size)
            count = self.particles or groups * self.particles_per_group
            self._particles = Particles(np.column_stack([model.weights, model.draw_weights(count - 1, task.rng)]))
            self._best_errors = loss.errors_of(self._particles.bests)
        elif not self.stale_bests:
            self._best_errors = loss.errors_of(self._particles.bests)

        particles = self._particles
        for progress in task.steps(self.iterations):
            leaders = particles.bests.take(best_neighbours(self._best_errors), axis=1)
            self._fly(particles, leaders, progress, task.rng)
            errors = loss.errors_of(particles.positions)
            improved = np.flatnonzero(errors < self._best_errors)
            particles.bests[:, improved] = particles.positions[:, improved]
            self._best_errors[improved] = errors[improved]
            model.weights = particles.bests[:, self._best_errors.argmin()].astype(np.float64)
