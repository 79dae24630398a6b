"""What the particle swarms share. They know a model only as a weight vector with a loss."""

from __future__ import annotations

import math
from functools import cache
from typing import Protocol, runtime_checkable

import numpy as np
from pydantic import NonNegativeFloat, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.compiling import kernel


class Objective(Protocol):
    """A model's loss as a swarm needs it: it scores many candidate weight vectors at once.

    Candidates are float32 arrays of shape (weights, count). An error that would be NaN is infinite.
    """

    def errors_of(self, candidates: Array) -> Array: ...

    def improve_by_groups(self, best: Array, error: float, candidates: Array, group: int) -> tuple[float, Array]:
        """For each run of `group` weights in turn, try every candidate's values for them inside `best`.

        `best`, whose error is `error`, takes over each improvement at once. Returns its new error, and
        all errors in the shape (groups, count).
        """


class Searchable(Protocol):
    weights: Array

    def draw_weights(self, count: int, rng: np.random.Generator) -> Array: ...

    def loss(self, span: Span) -> Objective: ...


@runtime_checkable
class StartsInRange(Protocol):
    def starting_range(self) -> Array:
        """For each weight, the largest absolute value with which it can start."""


class Particles:
    """Positions, velocities and remembered bests, each of shape (weights, particles)."""

    def __init__(self, positions: Array) -> None:
        self.positions = positions.astype(np.float32, order="C")
        self.velocities = np.zeros_like(self.positions)
        self.bests = self.positions.copy()


@cache
def von_neumann(count: int) -> Array:
    """Each particle and its four neighbours on the squarest torus of `count` cells: shape (5, count)."""
    rows = max(n for n in range(1, math.isqrt(count) + 1) if count % n == 0)
    grid = np.arange(count).reshape(rows, -1)
    above = np.roll(grid, 1, axis=0)
    below = np.roll(grid, -1, axis=0)
    left = np.roll(grid, 1, axis=1)
    right = np.roll(grid, -1, axis=1)
    return np.stack([grid, above, below, left, right]).reshape(5, count)


@kernel()
def neighbourhood_bests(bests: Array, best_errors: Array, neighbours: Array, group: int) -> Array:
    """For each neighbourhood, which is a column of `neighbours`, its particles' best position with the lowest error.

    Each run of `group` weights is a swarm of its own, with a row of `best_errors` (swarms, particles).
    """
    count = neighbours.shape[1]
    leaders = np.empty((len(bests), count), np.float32)
    for swarm, errors in enumerate(best_errors):
        followed = neighbours[0].astype(np.uintp)
        for others in neighbours[1:]:
            for i in range(count):
                if errors[others[i]] < errors[followed[i]]:
                    followed[i] = others[i]
        for weight in range(swarm * group, min((swarm + 1) * group, len(bests))):
            for i in range(count):
                leaders[weight, i] = bests[weight, followed[i]]
    return leaders


@kernel()
def remember(positions: Array, errors: Array, bests: Array, best_errors: Array, group: int) -> None:
    """Update each particle's best where its position has a lower error. Errors have the shape (swarms, particles)."""
    for swarm in range(len(errors)):
        improved = np.flatnonzero(errors[swarm] < best_errors[swarm])
        for i in improved:
            best_errors[swarm, i] = errors[swarm, i]
        for weight in range(swarm * group, min((swarm + 1) * group, len(bests))):
            for i in improved:
                bests[weight, i] = positions[weight, i]


@kernel()
def within(positions: Array, limits: Array, group: int) -> Array:
    """Whether each run of `group` weights of each particle lies within ±`limits`: shape (swarms, particles)."""
    count = positions.shape[1]
    inside = np.ones((math.ceil(len(limits) / group), count), np.bool_)
    for weight, limit in enumerate(limits):
        of_swarm = inside[weight // group]
        row = positions[weight]
        for i in range(count):
            of_swarm[i] &= abs(row[i]) <= limit
    return inside


@plugin
class Swarm:
    """v ← ω v + c₁ r₁ (own best − x) + c₂ r₂ (leader − x),  x ← x + v  (Shi and Eberhart, 1998).

    ω moves linearly from `first_inertia` to `last_inertia` over the whole run, and r₁ and r₂ are drawn
    per weight. There are `particles_per_group` particles for every `group_size` weights. When the data
    changes, remembered errors are computed again, unless `stale_bests`.

    With `bounded_bests`, a position outside the range in which the weights start has an infinite error. The particle
    flies on, but that position never becomes a best.
    """

    iterations: PositiveInt
    group_size: PositiveInt
    particles_per_group: PositiveInt
    first_inertia: NonNegativeFloat
    last_inertia: NonNegativeFloat
    cognitive: NonNegativeFloat
    social: NonNegativeFloat
    stale_bests: bool
    bounded_bests: bool = False

    def __post_init__(self) -> None:
        self._particles: Particles | None = None

    def _limits_of(self, model: Searchable) -> Array | None:
        """For each weight, the largest absolute value that a particle's best may have. None without `bounded_bests`."""
        if not self.bounded_bests:
            return None
        if not isinstance(model, StartsInRange):
            raise InputError(
                f"trainer.bounded_bests=true needs a model whose weights start in a known range, such as model=elman. "
                f"{type(model).__name__} has no method starting_range."
            )
        return model.starting_range().astype(np.float32)

    def _fly(self, particles: Particles, leaders: Array, progress: float, rng: np.random.Generator) -> None:
        """Update the velocity and position of the first `count` particles, given their `leaders` (weights, count)."""
        inertia = self.first_inertia + (self.last_inertia - self.first_inertia) * progress
        # r₁ and r₂ are whole numbers over 2¹⁶, four from each draw: drawing is otherwise most of a large swarm's move.
        bits = rng.bit_generator.random_raw(leaders.size // 2 + 1).view(np.uint16)
        pulls = (inertia, self.cognitive / 2**16, self.social / 2**16)
        _move(particles.positions, particles.velocities, particles.bests, leaders, bits, pulls)


@kernel(_nrt=False)  # or every row would have its references counted
def _move(
    positions: Array, velocities: Array, bests: Array, leaders: Array, bits: Array, pulls: tuple[float, float, float]
) -> None:
    """One PSO step, in place: v ← inertia × v + c₁r₁(best − x) + c₂r₂(leader − x), and then x ← x + v.

    The arrays have a row for each weight and a column for each particle; only particles with a column in `leaders`
    move. `bits` holds r₁ and then r₂ as random 16-bit integers, so `pulls` is (inertia, c₁ / 2¹⁶, c₂ / 2¹⁶).
    """
    inertia = np.float32(pulls[0])
    cognitive = np.float32(pulls[1])
    social = np.float32(pulls[2])
    count = leaders.shape[1]
    for weight in range(len(leaders)):
        x = positions[weight]
        v = velocities[weight]
        best = bests[weight]
        leader = leaders[weight]
        r1 = bits[weight * count :]
        r2 = bits[leaders.size + weight * count :]
        for i in range(count):
            own_pull = cognitive * np.float32(r1[i]) * (best[i] - x[i])
            social_pull = social * np.float32(r2[i]) * (leader[i] - x[i])
            v[i] = inertia * v[i] + own_pull + social_pull
            x[i] += v[i]
