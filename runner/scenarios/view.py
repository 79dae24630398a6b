"""What the forecasting scenarios share: a series under one scaling, and the forecasts made on it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.scaling import Scaler, Scaling, fit_scaler
from tsrepro.data.series import Array, Series
from tsrepro.data.span import Span
from tsrepro.metrics.errors import mase, mse, rmse, smape
from tsrepro.models.protocols import Decomposer, Forecaster, Shape
from tsrepro.runner.scenarios.look_ahead import refuse_look_ahead
from tsrepro.runner.scenarios.protocol import NO_MODEL


def shape_of(series: Series, horizon: int = 1) -> Shape:
    return Shape(len(series.columns), series.targets, horizon, series.season)


def stored_model(model: Forecaster | Decomposer, scaler: Scaler) -> dict[str, Array]:
    """The model's state with the scaling that it was trained under. A state that cannot be stored costs no result."""
    state = model.state()
    if fault := fault_in(state):
        return {NO_MODEL: np.array(f"{type(model).__name__}.state {fault}")}
    arrays = {f"model/{name}": value for name, value in state.items()}
    return {**arrays, "scaler/offset": scaler.offset, "scaler/spread": scaler.spread}


def fault_in(state: object) -> str | None:
    """Why it cannot be stored without pickle, if so."""
    if not isinstance(state, Mapping):
        return f"must return a dict of NumPy arrays, not {type(state).__name__}."
    for name, value in state.items():
        try:
            is_plain = not np.asarray(value).dtype.hasobject
        except (TypeError, ValueError, RuntimeError):
            is_plain = False
        if not is_plain:
            return f"must return only arrays of numbers or text, and its '{name}' is a {type(value).__name__}."
    return None


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Forecasts of shape (cases, horizon, targets), the row at which each begins, and the rows before."""

    rows: Array
    actual: Array
    forecast: Array
    history: Array

    @classmethod
    def joined(cls, parts: Sequence[Forecasts]) -> Forecasts:
        """All parts as one; the last part's history is the yardstick of its MASE."""
        rows, actual, forecast = zip(*((p.rows, p.actual, p.forecast) for p in parts), strict=True)
        return cls(np.concatenate(rows), np.concatenate(actual), np.concatenate(forecast), parts[-1].history)

    @property
    def mse(self) -> float:
        return mse(self.actual, self.forecast)

    def metrics(self, season: int) -> dict[str, float]:
        scores = {name.__name__: name(self.actual, self.forecast) for name in (mse, rmse, smape)}
        yardstick = season if len(self.history) > season else 1
        if np.any(self.history[yardstick:] != self.history[:-yardstick], axis=0).all():
            scores["mase"] = mase(self.actual, self.forecast, self.history, yardstick)
        return scores

    def table(self) -> dict[str, Array]:
        case, step, target = np.indices(self.actual.shape).reshape(3, -1)
        return {
            "row": self.rows[case] + step,
            "step": step + 1,
            "target": target,
            "actual": self.actual.ravel(),
            "forecast": self.forecast.ravel(),
        }


class View:
    """A series scaled by its `training` rows. Scores are in the data's units unless `score_scaled`.

    With `raw`, the model sees the data's units, since it does its own scaling.
    """

    def __init__(
        self,
        series: Series,
        training: slice,
        scaling: Scaling,
        score_scaled: bool = False,
        horizon: int = 1,
        raw: bool = False,
    ) -> None:
        self._series = series
        self._training = training
        self._horizon = horizon
        self._scaler = fit_scaler(scaling, series.values, training)
        self._scaled = self._scaler.apply(series.values)
        self._score_scaled = score_scaled
        self._raw = raw
        self._probed: set[type] = set()

    def span(self, start: int, stop: int, cold: bool = False) -> Span:
        values = self._series.values if self._raw else self._scaled
        # A copy, as a view would keep the rows after `stop` within a model's reach.
        return Span(values[:stop].copy(), start, self._series.targets, self._horizon, cold)

    def predict(self, model: Forecaster, span: Span) -> Array:
        """The model's forecasts, in the units of the scores."""
        forecast = np.asarray(model.predict(span))
        if forecast.shape != (expected := (len(span), span.horizon, span.targets)):
            raise InputError(f"{type(model).__name__}.predict must return the shape {expected}, not {forecast.shape}.")
        if self._raw:
            targets = Scaler(self._scaler.offset[: span.targets], self._scaler.spread[: span.targets])
            return targets.apply(forecast) if self._score_scaled else forecast
        return forecast if self._score_scaled else self._scaler.undo(forecast)

    def forecasts(self, model: Forecaster, span: Span) -> Forecasts:
        values = self._scaled if self._score_scaled else self._series.values
        actual = Span(values[: len(span.values)], span.start, span.targets, span.horizon).actual
        # MASE is scaled by all that was known before the first forecast, validation rows included.
        known = slice(self._training.start, max(self._training.stop, span.start))
        history = values[known, : span.targets]
        forecast = self.predict(model, span)
        if type(model) not in self._probed:
            self._probed.add(type(model))
            refuse_look_ahead(model, span)
        return Forecasts(span.start + np.arange(len(span)), actual, forecast, history)

    def keep(self, model: Forecaster) -> dict[str, Array]:
        scaler = fit_scaler("none", self._series.values, self._training) if self._raw else self._scaler
        return stored_model(model, scaler)
