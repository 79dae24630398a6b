"""ESMoN as a forecaster that keeps synchronising while it is tested."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from pydantic import NonNegativeInt, PositiveInt
from scipy.signal import find_peaks, periodogram

from tsrepro.data.plugin import plugin
from tsrepro.data.scaling import Scaler, fit_scaler
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.networks.modules.ensemble import Ensemble
from tsrepro.models.protocols import Shape, Task

_EDGE = 1e-3  # frequencies stay this far inside (0, π)


@plugin
class Synchronizing:
    """An ensemble of a constant, and of a sine module for each of the `waves` strongest peaks in the training spectrum.

    The trainer `search` synchronises it with the series. It starts `lead` rows before the first forecast, and reads
    each further row only after that row has been forecast. Each target has an ensemble of its own, and other input
    columns are not read.
    """

    waves: PositiveInt
    lead: NonNegativeInt
    search: Any

    @property
    def lookback(self) -> int:
        return self.search.window

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        self._arrays = {"seed": np.array(rng.integers(2**63))}  # so that a stored model searches alike

    def fit(self, task: Task) -> None:
        values = task.train.values[:, : task.train.targets]
        scaler = fit_scaler("amplitude", values, slice(None))
        ranges = np.array([self._ranges(column) for column in values.T])
        self._arrays |= {"ranges": ranges, "offset": scaler.offset, "spread": scaler.spread}

    def predict(self, span: Span) -> Array:
        span = span.with_history(self.lookback + self.lead)
        scaler = Scaler(self._arrays["offset"], self._arrays["spread"])
        signals = scaler.apply(span.values[:, : span.targets])
        forecasts = [
            self._forecast_target(signals[:, target], ranges, span)
            for target, ranges in enumerate(self._arrays["ranges"])
        ]
        return scaler.undo(np.stack(forecasts, axis=-1))

    def state(self) -> dict[str, Array]:
        return dict(self._arrays)

    def restore(self, state: Mapping[str, Array]) -> None:
        self._arrays = dict(state)

    def _ranges(self, values: Array) -> Array:
        """A range of frequencies around each strong peak, reaching one step of the spectrum to either side."""
        frequencies, power = periodogram(values, fs=2 * np.pi, window="hann", nfft=4 * len(values), detrend="linear")
        peaks, _ = find_peaks(power)
        strength = np.zeros_like(power)
        strength[peaks] = power[peaks]
        centres = frequencies[np.argsort(-strength, kind="stable")[: self.waves]]
        return np.clip(centres[:, None] + np.array([-2, 2]) * np.pi / len(values), _EDGE, np.pi - _EDGE)

    def _forecast_target(self, signal: Array, ranges: Array, span: Span) -> Array:
        """One target's forecasts, of shape (cases, horizon)."""
        rng = np.random.default_rng(int(self._arrays["seed"]))
        search = deepcopy(self.search)
        ensemble = Ensemble(ranges=ranges.tolist(), level=True)
        ensemble.reset(Shape(), rng)
        forecasts = np.empty((len(span), span.horizon))
        for case in range(len(span)):
            row = span.start + case
            search.fit(ensemble, Task(Span(signal[:row, None], 0), rng))
            forecasts[case] = ensemble.parts(row + span.horizon).total[-span.horizon :, 0]
        return forecasts
