"""Multiple superimposed oscillators (MSO)."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from pydantic import Field, PositiveInt

from tsrepro.data.plugin import plugin
from tsrepro.data.series import Series
from tsrepro.data.trigonometry import sine

FREQUENCIES = (0.2, 0.311, 0.42, 0.51, 0.63, 0.74, 0.85, 0.97)


@plugin
class Oscillators:
    """y(t) = Σ aₖ sin(λₖ t + φₖ) over the first `waves` of the benchmark's frequencies.

    Each repeat draws the phases, and unless `balanced` the amplitudes from [0, 1]. They are drawn again
    at each of the rows in `changes`.
    """

    waves: Annotated[int, Field(ge=1, le=len(FREQUENCIES))]
    length: PositiveInt
    balanced: bool
    changes: list[PositiveInt]

    def load(self, rng: np.random.Generator) -> Series:
        frequencies = np.array(FREQUENCIES[: self.waves])
        changes = np.unique(self.changes)
        phases = rng.uniform(0, 2 * np.pi, (len(changes) + 1, self.waves))
        amplitudes = np.ones_like(phases) if self.balanced else rng.random(phases.shape)
        t = np.arange(self.length)
        stretch = np.searchsorted(changes, t, side="right")
        waves = amplitudes[stretch] * sine(np.outer(t, frequencies) + phases[stretch])
        truth = {"frequencies": frequencies, "amplitudes": amplitudes, "changes": changes}
        return Series(waves.sum(axis=1), truth=truth)
