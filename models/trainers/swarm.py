"""What the particle swarms share. They know a model only as a weight vector with a loss."""

from __future__ import annotations

from typing import Protocol

import numpy as np
from pydantic import NonNegativeFloat, PositiveInt

from tsrepro.data.series import Array
from tsrepro.data.settings import plugin
from tsrepro.data.span import Span
from tsrepro.models.compiling import kernel


class Objective(Protocol):
    """Candidates are float32 arrays of shape (weights, count). No error is NaN: that ranks last."""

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


class Particles:
    """Positions, velocities and remembered bests, each of shape (weights, particles)."""

    def __init__(self, positions: Array) -> None:
        self.positions = positions.astype(np.float32, order="C")
        self.velocities = np.zeros_like(self.positions)
        self.bests = self.positions.copy()


@plugin
class Swarm:
    """v ← ω v + c₁ r₁ (own best − x) + c₂ r₂ (leader − x),  x ← x + v  (Shi and Eberhart, 1998).

    ω moves linearly from `first_inertia` to `last_inertia` over the whole run, and r₁ and r₂ are drawn
    per weight. There are `particles_per_group` particles for every `group_size` weights. When the data
    changes, remembered errors are computed again, unless `stale_bests`.
    """

    iterations: PositiveInt
    group_size: PositiveInt
    particles_per_group: PositiveInt
    first_inertia: NonNegativeFloat
    last_inertia: NonNegativeFloat
    cognitive: NonNegativeFloat
    social: NonNegativeFloat
    stale_bests: bool

    def __post_init__(self) -> None:
        self._particles: Particles | None = None

    def _fly(self, particles: Particles, leaders: Array, progress: float, rng: np.random.Generator) -> None:
        """Move every particle; `leaders` has the shape of the positions."""
        inertia = self.first_inertia + (self.last_inertia - self.first_inertia) * progress
        # Sixteen bits are plenty for a factor, and drawing is otherwise most of a large swarm's move.
        bits = rng.bit_generator.random_raw(leaders.size // 2 + 1).view(np.uint16)
        pulls = np.array([inertia, self.cognitive / 2**16, self.social / 2**16], np.float32)
        _move(particles.positions, particles.velocities, particles.bests, leaders, bits, pulls)


@kernel()
def _move(positions: Array, velocities: Array, bests: Array, leaders: Array, bits: Array, pulls: Array) -> None:
    x, v, best, leader = positions.ravel(), velocities.ravel(), bests.ravel(), leaders.ravel()
    inertia, cognitive, social = pulls[0], pulls[1], pulls[2]
    own_bits, social_bits = bits[: len(x)], bits[len(x) :]
    for i in range(len(x)):
        own_pull = cognitive * np.float32(own_bits[i]) * (best[i] - x[i])
        social_pull = social * np.float32(social_bits[i]) * (leader[i] - x[i])
        v[i] = inertia * v[i] + own_pull + social_pull
        x[i] += v[i]
