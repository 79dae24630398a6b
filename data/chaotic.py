"""Series from chaotic systems.

They use only `+ - * /` on Python floats in a fixed order: chaos would blow up any difference in
rounding between machines, and with it the data's checksum would change.
"""

from __future__ import annotations

from collections import deque
from functools import cache
from math import ceil, fsum, prod
from typing import Literal

import numpy as np
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array, Series
from tsrepro.data.settings import OpenShare, plugin


@plugin
class Logistic:
    """x ← x + 3x(1 − x), the form of the logistic map that peaks at 4/3. The start is not included."""

    length: PositiveInt
    start: OpenShare

    def load(self, rng: np.random.Generator) -> Series:
        x, values = self.start, []
        for _ in range(self.length):
            x = x + 3 * x * (1 - x)
            values.append(x)
        return Series(np.array(values))


@plugin
class MackeyGlass:
    """dx/dt = 0.2 x(t − τ) / (1 + x(t − τ)¹⁰) − 0.1 x(t), from a constant history, sampled at whole t.

    The integrator takes ten steps to a sample. `normalise` maps the series onto [0, 1].
    """

    length: PositiveInt
    delay: PositiveInt
    history: PositiveFloat
    transient: NonNegativeInt
    integrator: Literal["euler", "heun"]
    normalise: bool

    def load(self, rng: np.random.Generator) -> Series:
        samples = _mackey_glass(self.transient + self.length, self.delay, self.history, self.integrator == "heun")
        values = samples[self.transient :]
        return Series((values - values.min()) / np.ptp(values) if self.normalise else values)


@cache
def _mackey_glass(length: int, delay: int, history: float, heun: bool) -> Array:
    def slope(now: float, then: float) -> float:
        return 0.2 * then / (1 + prod([then] * 10)) - 0.1 * now

    past = deque([history] * (10 * delay + 1), maxlen=10 * delay + 1)
    samples = np.empty(length)
    for t in range(length):
        samples[t] = past[-1]
        for _ in range(10):
            rate = slope(past[-1], past[0])
            if heun:
                rate = (rate + slope(past[-1] + 0.1 * rate, past[1])) / 2
            past.append(past[-1] + 0.1 * rate)
    return samples


@plugin
class Henon:
    """x of the map x ← 1 − 1.4 x² + y, y ← 0.3 x, from the origin."""

    length: PositiveInt
    transient: NonNegativeInt

    def load(self, rng: np.random.Generator) -> Series:
        x, y, values = 0.0, 0.0, []
        for _ in range(self.transient + self.length):
            x, y = 1 - 1.4 * x * x + y, 0.3 * x
            values.append(x)
        return Series(np.array(values[self.transient :]))


@plugin
class Lorenz:
    """x of the system x' = 10 (y − x), y' = x (28 − z) − y, z' = xy − 8z/3, from (1, 1, 1).

    It is sampled every `interval`, by classical Runge-Kutta steps of at most 0.005.
    """

    length: PositiveInt
    interval: PositiveFloat
    transient: NonNegativeInt

    def load(self, rng: np.random.Generator) -> Series:
        return Series(_lorenz(self.transient + self.length, self.interval)[self.transient :])


@cache
def _lorenz(length: int, interval: float) -> Array:
    def slope(at: list[float], along: list[float], distance: float) -> list[float]:
        x, y, z = (start + distance * rate for start, rate in zip(at, along, strict=True))
        return [10 * (y - x), x * (28 - z) - y, x * y - 8 * z / 3]

    steps = ceil(interval / 0.005)
    h, point, samples = interval / steps, [1.0, 1.0, 1.0], np.empty(length)
    for t in range(length):
        samples[t] = point[0]
        for _ in range(steps):
            rates = [slope(point, point, 0)]
            for distance in (h / 2, h / 2, h):
                rates.append(slope(point, rates[-1], distance))
            point = [p + h * (a + 2 * b + 2 * c + d) / 6 for p, a, b, c, d in zip(point, *rates, strict=True)]
    return samples


@plugin
class Narma:
    """y(t+1) = 0.3 y(t) + 0.05 y(t) Σ y(t-9 … t) + 1.5 u(t-9) u(t) + 0.1, with u uniform on [0, 0.5].

    Each repeat draws u anew, and again if y escapes. `with_input` gives u as a second column.
    """

    length: PositiveInt
    transient: NonNegativeInt
    with_input: bool

    def load(self, rng: np.random.Generator) -> Series:
        for _ in range(100):
            u, y = rng.uniform(0, 0.5, 10 + self.transient + self.length).tolist(), [0.0] * 10
            while len(y) < len(u) and y[-1] < 1.5:
                t = len(y) - 1
                y.append(0.3 * y[t] + 0.05 * y[t] * fsum(y[-10:]) + 1.5 * u[t - 9] * u[t] + 0.1)
            if y[-1] < 1.5:
                both = np.column_stack([y, u])[-self.length :]
                return Series(both, ("value", "input")) if self.with_input else Series(both[:, 0])
        raise InputError(f"NARMA diverged in 100 draws of {self.length} values. Lower dataset.length.")
