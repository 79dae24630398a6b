"""Cooperative quantum swarm optimisation (Unger, Ombuki-Berman and Engelbrecht, 2013)."""

from __future__ import annotations

import math
from typing import Literal

import numpy as np
from pydantic import PositiveFloat

from tsrepro.data.plugin import Share, plugin
from tsrepro.data.series import Array
from tsrepro.models.compiling import kernel
from tsrepro.models.protocols import Task
from tsrepro.models.trainers.swarm import (
    Objective,
    Particles,
    Searchable,
    Swarm,
    neighbourhood_bests,
    remember,
    von_neumann,
)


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

    That vector is the context. A `quantum_share` of each subswarm does not fly, but is drawn anew every
    iteration: x ~ uniform in the ball of `radius` around the context (Blackwell and Branke, 2006). The others
    fly as in `Swarm`, and their `leader` is the context or the best of their von Neumann neighbours.

    A particle's best was scored in a context that has moved since. With `rescore_bests`, those of the flying
    particles are scored again every iteration, which takes up to twice the evaluations of a PSO of this size.
    """

    radius: PositiveFloat
    quantum_share: Share
    leader: Literal["context", "neighbour"] = "context"
    rescore_bests: bool = True

    def fit(self, model: Searchable, task: Task) -> None:
        loss = model.loss(task.train)
        context = model.weights.astype(np.float32)
        if self._particles is None:
            self._particles = self._scatter(model, task.rng)
            self._error = _error_of(context, loss)
        elif not self.stale_bests:
            self._renew(self._particles, context, loss)

        particles = self._particles
        for progress in task.steps(self.iterations):
            # All subswarms can move first, as only a subswarm's own turn changes its part of the context.
            self._fly(particles, self._leaders(particles, context), progress, task.rng)
            particles.positions[:, self._flying :] = self._cloud(context, task.rng)
            errors = self._score(particles, context, loss)
            remember(particles.positions, errors, particles.bests, self._best_errors, self.group_size)
            model.weights = context.astype(np.float64)

    def _scatter(self, model: Searchable, rng: np.random.Generator) -> Particles:
        """Each run of `group_size` rows is a subswarm. The flying particles are the first columns."""
        self._quantum = round(self.quantum_share * self.particles_per_group)
        self._flying = self.particles_per_group - self._quantum
        groups = math.ceil(len(model.weights) / self.group_size)
        self._best_errors = np.full((groups, self.particles_per_group), np.inf, np.float32)
        at_the_context = model.weights[:, None].repeat(self._quantum, axis=1)
        return Particles(np.hstack([model.draw_weights(self._flying, rng), at_the_context]))

    def _renew(self, particles: Particles, context: Array, loss: Objective) -> None:
        """Score what is remembered on the new data."""
        self._error = _error_of(context, loss)
        if self.rescore_bests:
            self._best_errors[:, self._flying :] = np.inf  # the others are scored in the next iteration
        else:
            self._best_errors = self._try(particles.bests, context, loss)

    def _leaders(self, particles: Particles, context: Array) -> Array:
        if self.leader == "context":
            return context[:, None].repeat(self._flying, axis=1)
        neighbours = von_neumann(self.particles_per_group)[:, : self._flying]
        return neighbourhood_bests(particles.bests, self._best_errors, neighbours, self.group_size)

    def _cloud(self, context: Array, rng: np.random.Generator) -> Array:
        normal = rng.standard_normal((len(context), self._quantum))
        uniform = rng.random((len(self._best_errors), self._quantum))
        return cloud_around(context, self.radius, self.group_size, normal, uniform)

    def _score(self, particles: Particles, context: Array, loss: Objective) -> Array:
        """The errors (groups, particles) of the positions."""
        if not self.rescore_bests:
            return self._try(particles.positions, context, loss)
        flying = self._flying
        candidates = [particles.positions[:, :flying], particles.bests[:, :flying], particles.positions[:, flying:]]
        errors = self._try(np.hstack(candidates), context, loss)
        self._best_errors[:, :flying] = errors[:, flying : 2 * flying]
        return np.hstack([errors[:, :flying], errors[:, 2 * flying :]])

    def _try(self, candidates: Array, context: Array, loss: Objective) -> Array:
        """Score the candidates inside the context, which takes over whatever improves it."""
        self._error, errors = loss.improve_by_groups(context, self._error, candidates, self.group_size)
        return errors


def _error_of(weights: Array, loss: Objective) -> float:
    return float(loss.errors_of(weights[:, None].copy())[0])
