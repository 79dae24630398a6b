"""The scenario in which a series arrives in parts, and the model's training continues after each."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.scaling import Scaling
from tsrepro.data.series import Array, Series
from tsrepro.metrics.errors import owa
from tsrepro.models.hooks import HasTwins
from tsrepro.models.networks.baselines import Naive
from tsrepro.models.protocols import Forecaster, Task, Trainer, train
from tsrepro.models.trainers.direct import Direct
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts, View, shape_of

_OWN = "phase"  # the prefix of the curves of the job's own model, as in `phase_mse`


@dataclass
class _Track:
    """One model with its trainer, and its results in the phases so far."""

    model: Forecaster
    trainer: Trainer
    rng: np.random.Generator
    forecasts: list[Forecasts] = field(default_factory=list)
    records: list[dict[str, float]] = field(default_factory=list)  # each phase's scores and training metrics

    def curve(self, name: str) -> Array:
        return np.array([record.get(name, np.nan) for record in self.records])

    def owa(self, reference: _Track, errors: tuple[str, str] = ("mse", "smape"), since: int = 0) -> float:
        ours = [self.curve(name)[since:].mean() for name in errors]
        theirs = [reference.curve(name)[since:].mean() for name in errors]
        return owa(ours, theirs)


@plugin
class Phases:
    """Phase t trains on parts 0 to t, going on from the phase before, and forecasts part t + 1 step by step.

    A trainer may offer `twins()`: other trainers, each of which gets a copy of the untrained model and the
    same random numbers. `owa` is the mean of the ratios of the model's MSE and sMAPE to those of the first twin, and
    `owa_<name>` is the same for each other twin; `later_owa` leaves phase 0 out. `m4_owa` compares sMAPE and MASE, in
    the data's units, with those of M4's Naive2. It is given only for series without a season, where Naive2 repeats the
    last value.
    """

    parts: Annotated[int, Field(ge=3)]
    scaling: Scaling
    score_scaled: bool
    cuts: list[PositiveInt] | None = None
    skipped_rows: NonNegativeInt = 0

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        weights_rng, training_rng = rng.spawn(2)
        own = _Track(model, trainer, training_rng)
        naive = _Track(Naive(), Direct(), training_rng)
        own.model.reset(shape_of(series), weights_rng)
        naive.model.reset(shape_of(series), weights_rng)
        twins = {}
        if isinstance(trainer, HasTwins):
            for name, twin in trainer.twins().items():
                twins[name] = _Track(deepcopy(model), twin, deepcopy(training_rng))

        for phase, (cut, stop) in enumerate(pairwise(self._ends(len(series), model.lookback))):
            view = View(series, slice(cut), self.scaling, self.score_scaled)
            in_units = View(series, slice(cut), self.scaling)
            progress = (phase / (self.parts - 1), (phase + 1) / (self.parts - 1))
            scored = (cut + self.skipped_rows, stop)
            for track in (own, *twins.values(), naive):
                task = Task(view.span(model.lookback, cut), track.rng, progress=progress)
                fit = train(track.model, track.trainer, task)
                forecasts = view.forecasts(track.model, view.span(*scored))
                raw = in_units.forecasts(track.model, in_units.span(*scored)).metrics(series.season)
                track.forecasts.append(forecasts)
                track.records.append({**fit.metrics, **forecasts.metrics(series.season), "raw_smape": raw["smape"]})

        forecasts = Forecasts.joined(own.forecasts)
        metrics = forecasts.metrics(series.season) | _against_twins(own, twins)
        if series.season == 1 and np.isfinite(naive.curve("mase")).all():
            metrics |= _against_naive(own, twins, naive)
        curves = _curves({_OWN: own, **twins})
        tables = {"forecasts": forecasts.table()}
        for name, track in twins.items():
            tables[f"{name}_forecasts"] = Forecasts.joined(track.forecasts).table()
        tables["phases"] = {"phase": np.arange(self.parts - 1), **curves}
        return Outcome(metrics, curves=curves, tables=tables, model=view.keep(model))

    def _ends(self, rows: int, lookback: int) -> list[int]:
        """The row before which each part ends."""
        ends = np.linspace(0, rows, self.parts + 1).astype(int).tolist()[1:]
        if self.cuts is not None:
            ends = [*self.cuts, rows]
        if len(ends) != self.parts:
            raise InputError(f"{self.parts} parts need {self.parts - 1} rows in scenario.cuts, not {len(ends) - 1}.")
        if ends[0] < lookback + 2:
            raise InputError(
                f"The first part has {ends[0]} of the {rows} rows, and this model needs {lookback + 2}. "
                "Lower scenario.parts or model.lags."
            )
        if np.diff(ends).min() <= self.skipped_rows:
            raise InputError(
                f"Each part must have over {self.skipped_rows} rows (scenario.skipped_rows), but they end at {ends}."
            )
        return ends


def _curves(tracks: dict[str, _Track]) -> dict[str, Array]:
    curves = {}
    for name, track in tracks.items():
        for key in track.records[-1]:
            if key not in ("rmse", "raw_smape"):
                curves[f"{name}_{key}"] = track.curve(key)
    return curves


def _against_twins(own: _Track, twins: dict[str, _Track]) -> dict[str, float]:
    ratios = {}
    for index, (name, twin) in enumerate(twins.items()):
        suffix = "" if index == 0 else f"_{name}"
        ratios[f"owa{suffix}"] = own.owa(twin)
        ratios[f"later_owa{suffix}"] = own.owa(twin, since=1)
    return ratios


def _against_naive(own: _Track, twins: dict[str, _Track], naive: _Track) -> dict[str, float]:
    errors = ("raw_smape", "mase")
    ratios = {"m4_owa": own.owa(naive, errors)}
    for name, twin in twins.items():
        ratios[f"m4_owa_{name}"] = twin.owa(naive, errors)
    return ratios
