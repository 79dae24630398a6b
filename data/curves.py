"""Closed curves in the plane, drawn at constant speed.

Complex products, `np.hypot` and `np.interp` round differently from one processor to the next, and would
change a job's id. So they are written out here.
"""

from __future__ import annotations

from typing import Literal

import numpy as np
from pydantic import NonNegativeFloat, PositiveInt

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array, Series
from tsrepro.data.trigonometry import cosine, sine

CurveName = Literal["ellipse", "eight"]
PERIOD = 300
ANGLES = (np.pi / 4, 3 * np.pi / 4)


@plugin
class Curve:
    """An ellipse with half-axes of 1 : 0.528, or Booth's lemniscate (Koryakin, Otte and Butz, 2022, appendix).

    Each repeat draws the curve's angle, and noise that is uniform within ±`noise` on each axis.
    """

    curve: CurveName
    length: PositiveInt
    noise: NonNegativeFloat

    def load(self, rng: np.random.Generator) -> Series:
        lowest, highest = ANGLES
        angle = lowest + (highest - lowest) * rng.random(1)
        points = trace(self.curve, angle, self.length)[0]
        noisy = points + self.noise * rng.uniform(-1, 1, points.shape)
        return Series(noisy, ("x", "y"), targets=2, season=PERIOD, truth={"names": np.array([self.curve])})


def trace(curve: CurveName, angles: Array, length: int) -> Array:
    """The curve with a long half-axis of 0.5, turned by each angle: shape (angles, length, 2)."""
    period = 0.5 * _evenly_spaced(_vertices(curve))
    x, y = period[np.arange(length) % PERIOD].T
    cos, sin = cosine(angles)[:, None], sine(angles)[:, None]
    return np.stack([x * cos - y * sin, x * sin + y * cos], axis=-1)


def _vertices(curve: CurveName) -> Array:
    """A closed polygon with a long half-axis of 1: shape (PERIOD + 1, 2)."""
    alpha = np.arange(PERIOD + 1) * (2 * np.pi / PERIOD)
    cos, sin = cosine(alpha), sine(alpha)
    if curve == "ellipse":
        return np.column_stack([cos, 0.528 * sin])
    # ρ² = (2m² + n) cos² α + (2m² - n) sin² α, with m = 1 and n = 40
    radius = np.sqrt(np.maximum(0, 42 * cos * cos - 38 * sin * sin) / 42)
    return np.column_stack([radius * cos, radius * sin * np.sign(cos)])


def _evenly_spaced(vertices: Array) -> Array:
    """`PERIOD` points at equal distances along the polygon, from its first vertex on."""
    edges = np.diff(vertices, axis=0)
    lengths = np.sqrt((edges * edges).sum(axis=1))
    travelled = np.r_[0, lengths.cumsum()]
    distances = np.arange(PERIOD) * travelled[-1] / PERIOD
    edge = np.searchsorted(travelled, distances, side="right") - 1
    share = (distances - travelled[edge]) / lengths[edge]
    return vertices[edge] + share[:, None] * edges[edge]
