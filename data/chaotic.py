"""Series from chaotic systems.

They use only `+ - * /` on Python floats in a fixed order: chaos would blow up any difference in
rounding between machines, and with it the data's checksum would change.
"""

from __future__ import annotations

from collections import deque
from functools import cache
from math import prod
from typing import Literal

import numpy as np
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt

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
