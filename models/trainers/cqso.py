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
    within,
)


@kernel()
def cloud_around(centre: Array, radius: float, group: int, normal: Array, uniform: Array) -> Array:
    """Random points, one to a column: each run of `group` weights is uniform in a ball around that part of `centre`.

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


@kernel()
def cilib_cloud_around(centres: Array, radius: float, group: int, exponential: Array, uniform: Array) -> Array:
    """A point near each column of `centres`, drawn as the library CIlib draws it: denser towards the centre.

    The weights of a run of `group` divide the squared radius at random, and each moves by a uniform amount within ±
    the root of its part. `exponential` and `uniform` are standard draws in the shape of `centres`.
    """
    cloud = np.empty(centres.shape, np.float32)
    for low in range(0, len(centres), group):
        high = min(low + group, len(centres))
        for column in range(centres.shape[1]):
            total = 0.0
            for i in range(low, high):
                total += exponential[i, column]
            for i in range(low, high):
                reach = radius * math.sqrt(exponential[i, column] / total)
                cloud[i, column] = centres[i, column] + reach * (2 * uniform[i, column] - 1)
    return cloud


@plugin
class CQSO(Swarm):
    """One subswarm for every `group_size` consecutive weights, scored inside the best whole vector so far.

    That vector is the context. A `quantum_share` of each subswarm does not fly, but is drawn anew every
    iteration: x ~ uniform in the ball of `radius` around the context (Blackwell and Branke, 2006). The others
    fly as in `Swarm`, and their `leader` is the context or the best of their von Neumann neighbours.
    With `cloud=cilib`, a quantum particle is drawn around its own leader instead, and more often near the centre.

    A particle's best was scored in a context that has moved since. With `rescore_bests`, those of the flying
    particles are scored again every iteration, which takes up to twice the evaluations of a PSO of this size.
    `rescore_bests=all` includes those of the quantum particles. The context takes over whatever improves it, and
    under `stale_bests` its own error is never computed again.

    The first iteration scores the starting particles. With `scores_start` that is done before it, as in PSO.
    """

    radius: PositiveFloat
    quantum_share: Share
    leader: Literal["context", "neighbour"] = "context"
    rescore_bests: bool | Literal["all"] = True
    cloud: Literal["uniform", "cilib"] = "uniform"
    scores_start: bool = False

    def fit(self, model: Searchable, task: Task) -> None:
        loss = model.loss(task.train)
        limits = self._limits_of(model)
        context = model.weights.astype(np.float32)
        if self._particles is None:
            self._particles = self._starting_particles(model, task.rng)
            self._error = _error_of(context, loss)
            if self.scores_start:
                self._update_bests(self._particles, context, loss, limits)
        elif not self.stale_bests:
            self._rescore_on_new_data(self._particles, context, loss)

        particles = self._particles
        for progress in task.steps(self.iterations):
            # All subswarms can move first, as only a subswarm's own turn changes its part of the context.
            self._fly(particles, self._leaders(particles, context, slice(self._flying)), progress, task.rng)
            particles.positions[:, self._flying :] = self._cloud(particles, context, task.rng)
            self._update_bests(particles, context, loss, limits)
            model.weights = context.astype(np.float64)

    def _starting_particles(self, model: Searchable, rng: np.random.Generator) -> Particles:
        """The first particles. Each run of `group_size` rows is a subswarm, and the quantum particles come last."""
        self._quantum = round(self.quantum_share * self.particles_per_group)
        self._flying = self.particles_per_group - self._quantum
        self._rescored = self.particles_per_group if self.rescore_bests == "all" else self._flying
        groups = math.ceil(len(model.weights) / self.group_size)
        self._best_errors = np.full((groups, self.particles_per_group), np.inf, np.float32)
        at_the_context = model.weights[:, None].repeat(self._quantum, axis=1)
        return Particles(np.hstack([model.draw_weights(self._flying, rng), at_the_context]))

    def _rescore_on_new_data(self, particles: Particles, context: Array, loss: Objective) -> None:
        """Score the context on new data, and rescore the particles' bests or discard their old errors."""
        self._error = _error_of(context, loss)
        if self.rescore_bests:
            self._best_errors[:, self._rescored :] = np.inf  # the others are scored in the next iteration
        else:
            self._best_errors = self._score_in_context(particles.bests, context, loss)

    def _leaders(self, particles: Particles, context: Array, columns: slice) -> Array:
        """The leaders (weights, count) of the particles in these `columns`."""
        neighbours = von_neumann(self.particles_per_group)[:, columns]
        if self.leader == "context":
            return context[:, None].repeat(neighbours.shape[1], axis=1)
        return neighbourhood_bests(particles.bests, self._best_errors, neighbours, self.group_size)

    def _cloud(self, particles: Particles, context: Array, rng: np.random.Generator) -> Array:
        """New positions (weights, count) for the quantum particles."""
        shape = (len(context), self._quantum)
        if self.cloud == "cilib":
            centres = self._leaders(particles, context, slice(self._flying, None))
            exponential = rng.standard_exponential(shape)
            return cilib_cloud_around(centres, self.radius, self.group_size, exponential, rng.random(shape))
        normal = rng.standard_normal(shape)
        uniform = rng.random((len(self._best_errors), self._quantum))
        return cloud_around(context, self.radius, self.group_size, normal, uniform)

    def _update_bests(self, particles: Particles, context: Array, loss: Objective, limits: Array | None) -> None:
        errors = self._score(particles, context, loss, limits)
        remember(particles.positions, errors, particles.bests, self._best_errors, self.group_size)

    def _score(self, particles: Particles, context: Array, loss: Objective, limits: Array | None) -> Array:
        """The errors (groups, particles) of the positions. With `rescore_bests`, the bests are scored alongside."""
        positions = particles.positions
        if limits is not None:
            inside = within(positions, limits, self.group_size).repeat(self.group_size, axis=0)
            positions = np.where(inside[: len(limits)], positions, np.nan)  # a NaN weight has an infinite error
        if not self.rescore_bests:
            return self._score_in_context(positions, context, loss)
        count = self._rescored
        candidates = [positions[:, :count], particles.bests[:, :count], positions[:, count:]]
        errors = self._score_in_context(np.hstack(candidates), context, loss)
        self._best_errors[:, :count] = errors[:, count : 2 * count]
        return np.hstack([errors[:, :count], errors[:, 2 * count :]])

    def _score_in_context(self, candidates: Array, context: Array, loss: Objective) -> Array:
        """Score the candidates inside the context, which takes over whatever improves it."""
        self._error, errors = loss.improve_by_groups(context, self._error, candidates, self.group_size)
        return errors


def _error_of(weights: Array, loss: Objective) -> float:
    return float(loss.errors_of(weights[:, None].copy())[0])
