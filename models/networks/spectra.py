"""Decompositions into sine waves that need no search."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import Field, PositiveInt

from tsrepro.data.plugin import Frequency, plugin
from tsrepro.data.series import Array
from tsrepro.models.protocols import Parts, Shape, Task


@plugin
class _Waves:
    """A sum of sine waves that is fitted to the last `window` rows, or to all rows if that is null."""

    window: PositiveInt | None

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self._arrays: dict[str, Array] = {}

    def fit(self, task: Task) -> None:
        signal = task.train.values[:, : task.train.targets]
        first = 0 if self.window is None else max(len(signal) - self.window, 0)
        self._arrays = {"first": np.array(first), **self._solve(signal[first:])}

    def state(self) -> dict[str, Array]:
        return dict(self._arrays)

    def restore(self, state: Mapping[str, Array]) -> None:
        self._arrays = dict(state)

    def _solve(self, rows: Array) -> dict[str, Array]:
        raise NotImplementedError


@plugin
class Fourier(_Waves):
    """The discrete Fourier transform of the window, whose waves are continued. All of them count as one part.

    A window of n rows has waves at the frequencies 2πk / n, so the forecast repeats every n rows. If `frequencies`
    are given, only the mean and the wave nearest to each of them are kept.
    """

    frequencies: list[Frequency] = Field([])

    def parts(self, stop: int) -> Parts:
        first = int(self._arrays["first"])
        period = np.fft.ifft(self._arrays["spectrum"], axis=0).real
        level = period.mean(axis=0)
        repeated = period[np.arange(stop - first) % len(period)]
        return Parts(["all waves"], first, repeated[None] - level, level)

    def _solve(self, rows: Array) -> dict[str, Array]:
        spectrum = np.fft.fft(rows, axis=0)
        if self.frequencies:
            nearest = np.rint(np.array(self.frequencies) * len(rows) / (2 * np.pi)).astype(int)
            is_kept = np.zeros(len(rows), bool)
            is_kept[np.r_[0, nearest, -nearest] % len(rows)] = True  # a real wave has the bins k and -k
            spectrum[~is_kept] = 0
        return {"spectrum": spectrum}


@plugin
class KnownFrequencies(_Waves):
    """y(t) = level + Σ aₖ sin(λₖ t) + bₖ cos(λₖ t) over the `frequencies` λ, by least squares."""

    frequencies: Annotated[list[Frequency], Field(min_length=1)]

    def parts(self, stop: int) -> Parts:
        first = int(self._arrays["first"])
        weights = self._arrays["weights"]  # a₁, b₁, a₂, b₂, …, level
        values = self._waves(stop - first) @ weights[:-1].reshape(len(self.frequencies), 2, -1)
        return Parts([f"sine at {each:g}" for each in self.frequencies], first, values, weights[-1])

    def _solve(self, rows: Array) -> dict[str, Array]:
        features = np.column_stack([*self._waves(len(rows)), np.ones(len(rows))])
        return {"weights": np.linalg.lstsq(features, rows)[0]}

    def _waves(self, length: int) -> Array:
        """The sine and cosine at each frequency: shape (frequencies, length, 2)."""
        angles = np.outer(self.frequencies, np.arange(length))
        return np.stack([np.sin(angles), np.cos(angles)], axis=2)
