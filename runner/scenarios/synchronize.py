"""The scenario in which a model synchronises with a signal, and then continues it from its own output."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from pydantic import PositiveFloat, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import OpenShare, Size, plugin, rows_of
from tsrepro.data.scaling import Scaler, Scaling, fit_scaler
from tsrepro.data.series import Array, Series
from tsrepro.data.span import Span
from tsrepro.metrics.components import same_frequencies, wave_of
from tsrepro.metrics.errors import rmse
from tsrepro.models.closed_loop import ClosedLoop
from tsrepro.models.protocols import Decomposer, Forecaster, Parts, Shape, Task, Trainer, train
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts, stored_model

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@plugin
class Synchronize:
    """Train on the first `sync` rows, then forecast all the others in closed loop.

    The fit is also scored on the last `scored` rows of synchronisation. If the dataset says that the signal changes, it
    is scored on the last rows of each stretch between changes, and averaged. A part of the model's output is active if
    on those rows it exceeds a share `threshold` of the signal's largest value. The signal is identified if the active
    parts are its true components, with frequencies within `tolerance`.
    """

    sync: Size
    scored: PositiveInt
    threshold: OpenShare
    tolerance: PositiveFloat
    scaling: Scaling

    def run(
        self, series: Series, model: Decomposer | Forecaster, trainer: Trainer, rng: np.random.Generator
    ) -> Outcome:
        sync = rows_of(self.sync, len(series))
        actual = series.values[:, : series.targets]
        if not 3 <= sync < len(series):
            raise InputError(
                f"scenario.sync gives {sync} of {len(series)} rows; it must leave one to test, and be 3 or more."
            )
        weights_rng, training_rng = rng.spawn(2)
        model = model if isinstance(model, Decomposer) else ClosedLoop(model)
        model.reset(Shape(series.targets, series.targets, season=series.season), weights_rng)
        scaler = fit_scaler(self.scaling, actual, slice(sync))
        floor = self.threshold * np.abs(actual[:sync] - scaler.offset).max()
        changes = [int(row) for row in series.truth.get("changes", []) if row < sync]
        fits, scores = [], []
        for stretch, (start, stop) in enumerate(pairwise([0, *changes, sync])):
            span = Span(scaler.apply(actual[:stop]), start, series.targets)
            task = Task(span, training_rng, progress=(start / sync, stop / sync))
            fits.append(train(model, trainer, task))
            parts = _unscaled(model.parts(stop), scaler, stop - self.scored)
            active = np.abs(parts.values).max(axis=(1, 2)) > floor
            found = self._identification(series, stretch, parts, active, floor)
            scores.append({"sync_rmse": rmse(actual[parts.first : stop], parts.total), **found})

        parts = _unscaled(model.parts(len(series)), scaler, sync - self.scored)
        tested = parts.total[sync - parts.first :]
        forecasts = Forecasts(np.array([sync]), series.observed[None, sync:], tested[None], actual[:sync])
        means = {name: float(np.mean([score[name] for score in scores])) for name in scores[0]}
        return Outcome(
            {**forecasts.metrics(series.season), **means, **fits[-1].metrics},
            curves={name: np.concatenate([fit.curves[name] for fit in fits]) for name in fits[0].curves},
            tables={"contributions": _contributions(parts, actual, sync), "components": _components(parts, active)},
            model=stored_model(model, scaler),
        )

    def draw(self, series: Series, outcome: Outcome) -> Figure:
        from tsrepro.runner.scenarios.plots import decomposition

        return decomposition(series, outcome)

    def _identification(
        self, series: Series, stretch: int, parts: Parts, active: Array, floor: float
    ) -> dict[str, float]:
        """Whether the active parts are the true ones, as 0 or 100, so that the mean over the repeats is a rate."""
        if len(parts.names) < 2:  # there was nothing to choose from
            return {}
        truth = series.truth
        if "names" in truth:
            active_names = np.array(parts.names)[active]
            return {"identification_rate": _percent(set(active_names) == set(truth["names"]))}
        if "frequencies" not in truth:
            return {}
        found = [wave_of(values[:, 0]).frequency for values in parts.values[active]]
        visible = truth["frequencies"][truth["amplitudes"][stretch] > floor]
        return {
            "identification_rate": _percent(same_frequencies(found, truth["frequencies"], self.tolerance)),
            "identification_rate_visible": _percent(same_frequencies(found, visible, self.tolerance)),
        }


def _percent(identified: bool) -> float:
    return 100.0 if identified else 0.0


def _unscaled(parts: Parts, scaler: Scaler, since: int) -> Parts:
    """The parts in the data's units, without any rows before `since`."""
    first = max(parts.first, since)
    values = parts.values[:, first - parts.first :] * scaler.spread
    return replace(parts, first=first, values=values, level=scaler.undo(parts.level))


def _contributions(parts: Parts, actual: Array, sync: int) -> dict[str, Array]:
    """The table of what each part contributes, with a line for each row and target."""
    row, target = np.indices(parts.total.shape).reshape(2, -1)
    return {
        "row": parts.first + row,
        "target": target,
        "tested": (parts.first + row >= sync).astype(int),
        "actual": actual[parts.first :].ravel(),
        "total": parts.total.ravel(),
        "level": parts.level[target],
        **{f"part_{index + 1}": values.ravel() for index, values in enumerate(parts.values)},
    }


def _components(parts: Parts, active: Array) -> dict[str, Array]:
    """The wave that each part's first target follows, with t counted from the series' first row."""
    frequency, amplitude, phase = np.transpose([wave_of(values[:, 0], parts.first) for values in parts.values])
    with np.errstate(divide="ignore"):
        period = 2 * np.pi / frequency
    return {
        "part": np.arange(len(active)) + 1,
        "name": np.array(parts.names),
        "active": active.astype(int),
        "frequency": frequency,
        "period": period,
        "amplitude": amplitude,
        "phase": phase,
    }
