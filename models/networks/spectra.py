"""Decompositions into sine waves that need no search."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import Field, PositiveInt

from tsrepro.data.series import Array
from tsrepro.data.settings import Frequency, plugin
from tsrepro.models.protocols import Parts, Shape, Task


@plugin
class _Waves:
    """Fitted on the last `window` rows, or on all."""

    window: PositiveInt | None

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self._arrays: dict[str, Array] = {}

    def fit(self, task: Task) -> None:
        rows = task.train.values[-(self.window or 0) :, : task.train.targets]
        self._arrays = {"first": np.array(len(task.train.values) - len(rows)), **self._solve(rows)}

    def state(self) -> dict[str, Array]:
        return dict(self._arrays)

    def restore(self, state: Mapping[str, Array]) -> None:
        self._arrays = dict(state)

    def _solve(self, rows: Array) -> dict[str, Array]:
        raise NotImplementedError


@plugin
class Fourier(_Waves):
    """The discrete Fourier transform. Continued, its waves repeat the window; they count as one part."""

    def parts(self, stop: int) -> Parts:
        first, spectrum = int(self._arrays["first"]), self._arrays["spectrum"]
        period = np.fft.ifft(spectrum, axis=0).real
        level = period.mean(axis=0)
        return Parts(["all waves"], first, period[None, np.arange(stop - first) % len(period)] - level, level)

    def _solve(self, rows: Array) -> dict[str, Array]:
        return {"spectrum": np.fft.fft(rows, axis=0)}


@plugin
class KnownFrequencies(_Waves):
    """The level, and the amplitude and phase at each of the `frequencies`, by least squares."""

    frequencies: Annotated[list[Frequency], Field(min_length=1)]

    def parts(self, stop: int) -> Parts:
        first, weights = int(self._arrays["first"]), self._arrays["weights"]
        values = self._waves(stop - first) @ weights[:-1].reshape(len(self.frequencies), 2, -1)
        return Parts([f"sine at {each:g}" for each in self.frequencies], first, values, weights[-1])

    def _solve(self, rows: Array) -> dict[str, Array]:
        return {"weights": np.linalg.lstsq(np.column_stack([*self._waves(len(rows)), np.ones(len(rows))]), rows)[0]}

    def _waves(self, length: int) -> Array:
        angles = np.outer(self.frequencies, np.arange(length))
        return np.stack([np.sin(angles), np.cos(angles)], axis=2)
