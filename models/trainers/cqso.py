"""Cooperative quantum swarm optimisation (Unger, Ombuki-Berman and Engelbrecht, 2013)."""

from __future__ import annotations

import math

import numpy as np
from pydantic import PositiveFloat

from tsrepro.data.series import Array
from tsrepro.data.settings import Share, plugin
from tsrepro.models.compiling import kernel
from tsrepro.models.protocols import Task
from tsrepro.models.trainers.swarm import Particles, Searchable, Swarm


@kernel()
def cloud_around(centre: Array, radius: float, group: int, normal: Array, uniform: Array) -> Array:
    """Columns in which each run of `group` weights is uniform in a ball around that part of `centre`.

    They are made from `normal` draws (weights, count) and `uniform` ones (groups, count).
    """
    cloud = np.empty(normal.shape, np.float32)
    for low in range(0, len(centre), group):
        high = min(low + group, len(centre))
        for column in range(normal.shape[1]):
            squared = 0.0
            for i in range(low, high):
                squared += normal[i, column] ** 2
            stretch = radius * uniform[low // group, column] ** (1 / (high - low)) / math.sqrt(squared)
            for i in range(low, high):
                cloud[i, column] = centre[i] + stretch * normal[i, column]
    return cloud


@plugin
class CQSO(Swarm):
    """One subswarm for every `group_size` consecutive weights, scored inside the best whole vector so far.

    That context vector also leads each subswarm. A `quantum_share` of the particles do not fly, but are
    drawn anew every iteration within `radius` of it. A particle's remembered best is scored again
    every iteration, since the context around it has moved.
    """

    radius: PositiveFloat
    quantum_share: Share

    def fit(self, model: Searchable, task: Task) -> None:
        loss = model.loss(task.train)
        context = model.weights.astype(np.float32)
        quantum = round(self.quantum_share * self.particles_per_group)
        flying = self.particles_per_group - quantum
        if self._particles is None or not self.stale_bests:
            self._error = float(loss.errors_of(context[:, None].copy())[0])
        if self._particles is None:
            self._particles = Particles(model.draw_weights(flying, task.rng))

        particles = self._particles
        groups = math.ceil(len(context) / self.group_size)
        group_of = np.arange(len(context)) // self.group_size
        for progress in task.steps(self.iterations):
            # All subswarms can move first, as only a subswarm's own turn changes its part of the context.
            self._fly(particles, context[:, None].repeat(flying, axis=1), progress, task.rng)
            draws = task.rng.standard_normal((len(context), quantum)), task.rng.random((groups, quantum))
            cloud = cloud_around(context, self.radius, self.group_size, *draws)
            candidates = np.concatenate([particles.positions, particles.bests, cloud], axis=1)
            self._error, errors = loss.improve_by_groups(context, self._error, candidates, self.group_size)
            improved = errors[:, :flying] < errors[:, flying : 2 * flying]
            np.copyto(particles.bests, particles.positions, where=improved[group_of])
            model.weights = context.astype(np.float64)
