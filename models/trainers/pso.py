"""Particle swarm optimisation on a von Neumann grid (Kennedy and Mendes, 2002)."""

from __future__ import annotations

import math

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.plugin import plugin
from tsrepro.models.protocols import Task
from tsrepro.models.trainers.swarm import Particles, Searchable, Swarm, neighbourhood_bests, remember, von_neumann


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
        size, count = particles.bests.shape
        best_errors = self._best_errors[None]  # of the only swarm
        for progress in task.steps(self.iterations):
            leaders = neighbourhood_bests(particles.bests, best_errors, von_neumann(count), size)
            self._fly(particles, leaders, progress, task.rng)
            errors = loss.errors_of(particles.positions)[None]
            remember(particles.positions, errors, particles.bests, best_errors, size)
            model.weights = particles.bests[:, best_errors.argmin()].astype(np.float64)
