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
from tsrepro.data.plugin import OpenShare, plugin
from tsrepro.data.series import Array, Series


@plugin
class Logistic:
    """The logistic map in the form x ← x + 3x(1 − x), which peaks at 4/3. The series leaves the `start` out."""

    length: PositiveInt
    start: OpenShare

    def load(self, rng: np.random.Generator) -> Series:
        x = self.start
        values = []
        for _ in range(self.length):
            x = x + 3 * x * (1 - x)
            values.append(x)
        return Series(np.array(values))


@plugin
class MackeyGlass:
    """dx/dt = 0.2 x(t − τ) / (1 + x(t − τ)¹⁰) − 0.1 x(t), from a constant history (Mackey and Glass, 1977).

    τ is the `delay`. The integrator takes steps of 0.1, and there is a sample every `interval`. The first `transient`
    samples are dropped. `normalise` maps the series onto [0, 1].
    """

    length: PositiveInt
    delay: PositiveInt
    history: PositiveFloat
    transient: NonNegativeInt
    integrator: Literal["euler", "heun"]
    normalise: bool
    interval: PositiveInt = 1

    def load(self, rng: np.random.Generator) -> Series:
        duration = (self.transient + self.length) * self.interval
        at_whole_times = _mackey_glass(duration, self.delay, self.history, heun=self.integrator == "heun")
        values = at_whole_times[:: self.interval][self.transient :]
        return Series(_onto_unit_range(values) if self.normalise else values)


@cache
def _mackey_glass(length: int, delay: int, history: float, heun: bool) -> Array:
    """The Mackey-Glass series at whole times, integrated in steps of 0.1 by Euler's method, or by Heun's if `heun`.

    `history` is the constant value of x up to time 0.
    """

    def slope(now: float, then: float) -> float:
        return 0.2 * then / (1 + prod([then] * 10)) - 0.1 * now

    kept = 10 * delay + 1  # from x(t − τ) to x(t)
    past = deque([history] * kept, maxlen=kept)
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
    """x of the map x ← 1 − 1.4 x² + y, y ← 0.3 x, from the origin (Hénon, 1976).

    The first `transient` values are dropped. `normalise` maps the series onto [0, 1].
    """

    length: PositiveInt
    transient: NonNegativeInt
    normalise: bool = False

    def load(self, rng: np.random.Generator) -> Series:
        x, y = 0.0, 0.0
        orbit = []
        for _ in range(self.transient + self.length):
            x, y = 1 - 1.4 * x * x + y, 0.3 * x
            orbit.append(x)
        values = np.array(orbit[self.transient :])
        return Series(_onto_unit_range(values) if self.normalise else values)


@plugin
class Lorenz:
    """x of the system x' = 10 (y − x), y' = x (28 − z) − y, z' = xy − 8z/3, from (1, 1, 1) (Lorenz, 1963).

    It is sampled every `interval`, by classical Runge-Kutta steps of at most 0.005. The first `transient` samples
    are dropped. `normalise` maps the series onto [0, 1].
    """

    length: PositiveInt
    interval: PositiveFloat
    transient: NonNegativeInt
    normalise: bool = False

    def load(self, rng: np.random.Generator) -> Series:
        values = _lorenz(self.transient + self.length, self.interval)[self.transient :]
        return Series(_onto_unit_range(values) if self.normalise else values)


@cache
def _lorenz(length: int, interval: float) -> Array:
    """The Lorenz system's x, every `interval` time units from (1, 1, 1), by fourth-order Runge-Kutta."""

    def slope(at: list[float]) -> list[float]:
        x, y, z = at
        return [10 * (y - x), x * (28 - z) - y, x * y - 8 * z / 3]

    def moved(start: list[float], rates: list[float], time: float) -> list[float]:
        return [place + time * rate for place, rate in zip(start, rates, strict=True)]

    steps = ceil(interval / 0.005)
    h = interval / steps
    point = [1.0, 1.0, 1.0]
    samples = np.empty(length)
    for t in range(length):
        samples[t] = point[0]
        for _ in range(steps):
            k1 = slope(point)
            k2 = slope(moved(point, k1, h / 2))
            k3 = slope(moved(point, k2, h / 2))
            k4 = slope(moved(point, k3, h))
            point = [point[i] + h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / 6 for i in range(3)]
    return samples


@plugin
class Narma:
    """y(t+1) = 0.3 y(t) + 0.05 y(t) Σ y(t-9 … t) + 1.5 u(t-9) u(t) + 0.1, with u uniform on [0, 0.5].

    Each repeat draws u anew, and again if y diverges. The first `transient` values are dropped. `with_input` gives u
    as a second column. `normalise` maps each column onto [0, 1].
    """

    length: PositiveInt
    transient: NonNegativeInt
    with_input: bool
    normalise: bool = False

    def load(self, rng: np.random.Generator) -> Series:
        both = self._draw(rng)[-self.length :]
        if self.normalise:
            both = _onto_unit_range(both)
        return Series(both, ("value", "input")) if self.with_input else Series(both[:, 0])

    def _draw(self, rng: np.random.Generator) -> Array:
        """y and u, as two columns."""
        escaped = 1.5
        for _ in range(100):
            u = rng.uniform(0, 0.5, 10 + self.transient + self.length).tolist()
            y = [0.0] * 10
            while len(y) < len(u) and y[-1] < escaped:
                t = len(y) - 1
                y.append(0.3 * y[t] + 0.05 * y[t] * fsum(y[-10:]) + 1.5 * u[t - 9] * u[t] + 0.1)
            if y[-1] < escaped:
                return np.column_stack([y, u])
        raise InputError(f"NARMA diverged in 100 draws of {self.length} values. Lower dataset.length.")


@plugin
class LinearNarma:
    """tanh(z), where z(t) = 0.35 z(t-1) + 0.75 u(t-1) u(t-10) + 0.1, with u uniform on [0, 0.4].

    This is what `generate_NARMA_sequence.m` in N. Chouikhi's repository MOPSO-ESN computes. Its sum over the last ten
    values is taken only once, so that z is linear in its own past, unlike NARMA-10. Each repeat draws u anew. The first
    `transient` values are dropped. `normalise` maps the series onto [0, 1].
    """

    length: PositiveInt
    transient: NonNegativeInt
    normalise: bool = False

    def load(self, rng: np.random.Generator) -> Series:
        u = rng.uniform(0, 0.4, 10 + self.transient + self.length).tolist()
        z = [0.1] * 10
        for t in range(10, len(u)):
            z.append(0.35 * z[t - 1] + 0.75 * u[t - 1] * u[t - 10] + 0.1)
        values = _tanh(np.array(z[-self.length :]))
        return Series(_onto_unit_range(values) if self.normalise else values)


def _tanh(x: Array) -> Array:
    """tanh by Lambert's continued fraction, which is exact to rounding for x within ±1.

    A library's tanh rounds differently between machines.
    """
    tail = np.zeros_like(x)
    for odd in range(21, 1, -2):
        tail = x * x / (odd + tail)
    return x / (1 + tail)


def _onto_unit_range(values: Array) -> Array:
    ranges = np.ptp(values, axis=0)
    return (values - values.min(axis=0)) / np.where(ranges > 0, ranges, 1.0)
