"""Closed curves in the plane, drawn at constant speed."""

from __future__ import annotations

from typing import Literal

import numpy as np
from pydantic import NonNegativeFloat, PositiveInt

from tsrepro.data.series import Array, Series
from tsrepro.data.settings import plugin

CurveName = Literal["ellipse", "eight"]
PERIOD = 300
ANGLES = (np.pi / 4, 3 * np.pi / 4)


@plugin
class Curve:
    """Each repeat draws the curve's angle, and noise that is uniform within ±`noise` on each axis."""

    curve: CurveName
    length: PositiveInt
    noise: NonNegativeFloat

    def load(self, rng: np.random.Generator) -> Series:
        points = trace(self.curve, rng.uniform(*ANGLES, 1), self.length)[0]
        noisy = points + self.noise * rng.uniform(-1, 1, points.shape)
        return Series(noisy, ("x", "y"), targets=2, season=PERIOD, truth={"names": np.array([self.curve])})


def trace(curve: CurveName, angles: Array, length: int) -> Array:
    """The curve with a long half-axis of 0.5, turned by each angle: shape (angles, length, 2)."""
    alpha = np.linspace(0, 2 * np.pi, PERIOD + 1)
    cos, sin = np.cos(alpha), np.sin(alpha)
    if curve == "ellipse":
        vertices = cos + 0.528j * sin
    else:  # Booth's lemniscate with m = 1 and n = 40
        vertices = np.sqrt(np.maximum(0, 42 * cos**2 - 38 * sin**2) / 42) * (cos + 1j * sin * np.sign(cos))
    travelled = np.r_[0, np.abs(np.diff(vertices)).cumsum()]
    points = 0.5 * np.interp(np.arange(length) % PERIOD * travelled[-1] / PERIOD, travelled, vertices)
    turned = np.outer(np.exp(1j * angles), points)
    return np.stack([turned.real, turned.imag], axis=-1)
