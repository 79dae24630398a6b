"""A series that arrives in equal parts."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field

from tsrepro.data.errors import InputError
from tsrepro.data.scaling import Scaling
from tsrepro.data.series import Array, Series
from tsrepro.data.settings import plugin
from tsrepro.metrics.errors import owa
from tsrepro.models.hooks import HasTwins
from tsrepro.models.networks.baselines import Naive
from tsrepro.models.protocols import Forecaster, Task, Trainer, train
from tsrepro.models.trainers.direct import Direct
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts, View, shape_of


@dataclass
class _Track:
    """One model through the phases."""

    model: Forecaster
    trainer: Trainer
    rng: np.random.Generator
    forecasts: list[Forecasts] = field(default_factory=list)
    records: list[dict[str, float]] = field(default_factory=list)

    def curve(self, name: str) -> Array:
        return np.array([record.get(name, np.nan) for record in self.records])

    def owa(self, reference: _Track, names: tuple[str, str] = ("mse", "smape"), since: int = 0) -> float:
        ours, theirs = ([track.curve(name)[since:].mean() for name in names] for track in (self, reference))
        return owa(ours, theirs)


@plugin
class Phases:
    """Phase t trains on parts 0 to t, going on from the phase before, and forecasts part t + 1 step by step.

    A trainer may offer `twins()`: other trainers, each of which gets a copy of the untrained model and the
    same random numbers. `owa` sets the MSE and sMAPE against those of the first twin, and `owa_<name>` of
    the others; `later_owa` leaves phase 0 out. `m4_owa` sets sMAPE and MASE in the data's units against M4's
    Naive2, and is given for series without a season, where that is the last value.
    """

    parts: Annotated[int, Field(ge=3)]
    scaling: Scaling
    score_scaled: bool

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        weights_rng, training_rng = rng.spawn(2)
        own, naive = _Track(model, trainer, training_rng), _Track(Naive(), Direct(), training_rng)
        for track in (own, naive):
            track.model.reset(shape_of(series), weights_rng)
        offered = trainer.twins() if isinstance(trainer, HasTwins) else {}
        twins = {name: _Track(deepcopy(model), twin, deepcopy(training_rng)) for name, twin in offered.items()}
        ends = np.linspace(0, len(series), self.parts + 1).astype(int).tolist()
        if ends[1] < model.lookback + 2:
            raise InputError(
                f"A part has {ends[1]} of the {len(series)} rows, and this model needs {model.lookback + 2}. "
                "Lower scenario.parts or model.lags."
            )
        for phase, (cut, stop) in enumerate(pairwise(ends[1:])):
            view, in_units = (View(series, slice(cut), self.scaling, scaled) for scaled in (self.score_scaled, False))
            progress = (phase / (self.parts - 1), (phase + 1) / (self.parts - 1))
            for track in (own, *twins.values(), naive):
                fit = train(
                    track.model, track.trainer, Task(view.span(model.lookback, cut), track.rng, progress=progress)
                )
                track.forecasts.append(view.forecasts(track.model, view.span(cut, stop)))
                raw = in_units.forecasts(track.model, in_units.span(cut, stop)).metrics(series.season)
                scores = track.forecasts[-1].metrics(series.season)
                track.records.append({**fit.metrics, **scores, "raw_smape": raw["smape"]})

        named = {"phase": own, **twins}
        logged = {
            name: [key for key in track.records[-1] if key not in ("rmse", "raw_smape")]
            for name, track in named.items()
        }
        curves = {f"{name}_{key}": track.curve(key) for name, track in named.items() for key in logged[name]}
        forecasts = {name: Forecasts.joined(track.forecasts) for name, track in named.items()}
        tables = {f"{name}_forecasts".removeprefix("phase_"): each.table() for name, each in forecasts.items()}
        return Outcome(
            {**forecasts["phase"].metrics(series.season), **_ratios(own, twins, naive if series.season == 1 else None)},
            curves=curves,
            tables={**tables, "phases": {"phase": np.arange(self.parts - 1), **curves}},
            model=view.keep(model),
        )


def _ratios(own: _Track, twins: dict[str, _Track], naive: _Track | None) -> dict[str, float]:
    ratios: dict[str, float] = {}
    for index, (name, twin) in enumerate(twins.items()):
        suffix = f"_{name}" * bool(index)
        ratios |= {f"owa{suffix}": own.owa(twin), f"later_owa{suffix}": own.owa(twin, since=1)}
    if naive and np.isfinite(naive.curve("mase")).all():
        tracks = {"": own, **{f"_{name}": twin for name, twin in twins.items()}}
        ratios |= {f"m4_owa{suffix}": track.owa(naive, ("raw_smape", "mase")) for suffix, track in tracks.items()}
    return ratios
