"""What the forecasting scenarios share: a series under one scaling, and the forecasts made on it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.scaling import Scaler, Scaling, fit_scaler
from tsrepro.data.series import INTERPOLATED, Array, Series
from tsrepro.data.span import Span
from tsrepro.metrics.errors import mse, naive_error, rmse, smape
from tsrepro.models.protocols import Decomposer, Forecaster, Shape
from tsrepro.runner.scenarios.look_ahead import refuse_look_ahead
from tsrepro.runner.scenarios.protocol import NO_MODEL


def shape_of(series: Series, horizon: int = 1) -> Shape:
    return Shape(len(series.columns), series.targets, horizon, series.season)


def stored_model(model: Forecaster | Decomposer, scaler: Scaler) -> dict[str, Array]:
    """The arrays that store a model: its state, and the scaling that it was trained under.

    If the state cannot be stored, the reason is returned under `NO_MODEL`, so that the job still has a result.
    """
    state = model.state()
    if fault := why_not_storable(state):
        return {NO_MODEL: np.array(f"{type(model).__name__}.state {fault}")}
    arrays = {f"model/{name}": value for name, value in state.items()}
    return {**arrays, "scaler/offset": scaler.offset, "scaler/spread": scaler.spread}


def why_not_storable(state: object) -> str | None:
    """Why a model's state cannot be stored without pickle, or None if it can."""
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
    """Forecasts of shape (cases, horizon, targets), and the row at which each begins.

    A forecast whose `actual` value is NaN is not scored. The `history` before the forecasts gives MASE its scale.
    """

    rows: Array
    actual: Array
    forecast: Array
    history: Array
    parts: Sequence[Forecasts] = ()  # if it was joined from several, each with a history of its own

    @classmethod
    def joined(cls, parts: Sequence[Forecasts]) -> Forecasts:
        """All parts as one. In its MASE, each part's errors are scaled by that part's own history."""
        rows, actual, forecast = zip(*((part.rows, part.actual, part.forecast) for part in parts), strict=True)
        return cls(np.concatenate(rows), np.concatenate(actual), np.concatenate(forecast), parts[-1].history, parts)

    @property
    def mse(self) -> float:
        """NaN if no forecast is scored."""
        actual, forecast = self._scored()
        return mse(actual, forecast) if actual.size else math.nan

    def metrics(self, season: int) -> dict[str, float]:
        """MSE, RMSE and sMAPE, and also MASE unless a history gives it no scale."""
        actual, forecast = self._scored()
        if not actual.size:
            raise InputError(
                "No forecast can be scored, since all test rows lie in a gap or just after an interpolated one. "
                "Test on more rows, or set dataset.gaps=drop."
            )
        scores = {metric.__name__: metric(actual, forecast) for metric in (mse, rmse, smape)}
        scales = self.scales(season)[~np.isnan(self.actual)]
        if np.isfinite(scales).all():
            scores["mase"] = float(np.mean(np.abs(actual - forecast).ravel() / scales))
        return scores

    def _scored(self) -> tuple[Array, Array]:
        """The actual values and the forecasts that are scored."""
        is_scored = ~np.isnan(self.actual)
        return (self.actual, self.forecast) if is_scored.all() else (self.actual[is_scored], self.forecast[is_scored])

    def scales(self, season: int) -> Array:
        """The scale of MASE for each forecast."""
        if self.parts:
            return np.concatenate([part.scales(season) for part in self.parts])
        return np.broadcast_to(
            naive_error(self.history, season if len(self.history) > season else 1), self.actual.shape
        )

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
        seen = series.values
        if series.fills is not None and not scaling.startswith("whole_"):
            known = self._known_before(training.stop)
            seen = np.concatenate([known, seen[len(known) :]])  # root_n reads the length of the whole series
        self._scaler = fit_scaler(scaling, seen, training)
        self._score_scaled = score_scaled
        self._raw = raw
        self._probed: set[type] = set()

    def span(self, start: int, stop: int, cold: bool = False) -> Span:
        known = self._known_before(stop)
        # A copy, as a view would keep the rows after `stop` within a model's reach.
        return Span(
            known.copy() if self._raw else self._scaler.apply(known), start, self._series.targets, self._horizon, cold
        )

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
        # MASE is scaled by all that was known before the first forecast, validation rows included.
        known = self._known_before(max(self._training.stop, span.start))[self._training.start :]
        history = self._in_units_of_scores(known)[:, : span.targets]
        forecast = self.predict(model, span)
        if type(model) not in self._probed:
            self._probed.add(type(model))
            refuse_look_ahead(model, span)
        return Forecasts(span.start + np.arange(len(span)), self._actual(span), forecast, history)

    def keep(self, model: Forecaster) -> dict[str, Array]:
        scaler = fit_scaler("none", self._series.values, self._training) if self._raw else self._scaler
        return stored_model(model, scaler)

    def _known_before(self, stop: int | None) -> Array:
        if self._series.fills is None or stop is None:
            return self._series.values[:stop]
        return self._series.known_before(stop).values

    def _in_units_of_scores(self, values: Array) -> Array:
        return self._scaler.apply(values) if self._score_scaled else values

    def _actual(self, span: Span) -> Array:
        """What the span's cases should forecast, with NaN for the forecasts that are not to be scored."""
        values = self._in_units_of_scores(self._series.values[: len(span.values)])
        fills = self._series.fills
        if fills is None:
            return Span(values, span.start, span.targets, span.horizon).actual
        observed = np.where(fills[: len(values)], np.nan, values)
        actual = Span(observed, span.start, span.targets, span.horizon).actual.copy()
        # An interpolated row gives away the next observed value, so a forecast that starts from it has seen its target.
        actual[(fills[span.start - 1 + np.arange(len(span))] == INTERPOLATED).any(axis=1)] = np.nan
        return actual
