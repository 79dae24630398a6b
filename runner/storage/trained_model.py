"""Loads a stored model and forecasts with it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from tsrepro.data.dates.future import calendar_of, calendar_of_newer, next_dates
from tsrepro.data.dates.legacy import following
from tsrepro.data.errors import InputError
from tsrepro.data.scaling import Scaler
from tsrepro.data.series import Array, Series
from tsrepro.metrics.intervals import Backtest, half_widths
from tsrepro.metrics.plausibility import floor_of, runaway
from tsrepro.models.closed_loop import continued
from tsrepro.models.networks.univariate import AnyHorizon
from tsrepro.models.protocols import Decomposer, Shape
from tsrepro.runner.config.plugins import build, with_devices
from tsrepro.runner.scenarios.holdout import Holdout, RollingCV
from tsrepro.runner.storage.ending import stored_ending
from tsrepro.runner.storage.newer import read_frame
from tsrepro.runner.storage.result import Result

MOST_STEPS = 100_000


def _for_this_machine(model: dict[str, Any]) -> dict[str, Any]:
    """The model's settings with each GPU replaced by `auto`, so that it forecasts on a machine without one too."""
    return with_devices(model, lambda device: "auto" if device.startswith("cuda") else device)


def _is_backtest(scenario: Mapping[str, Any]) -> bool:
    return scenario["_target_"] in (f"{each.__module__}.{each.__name__}" for each in (Holdout, RollingCV))


def _as_trained(model: Any, scenario: Mapping[str, Any]) -> Any:
    """The model, wrapped in any preprocessing that the job's scenario put before it."""
    return build("scenario", scenario).prepared(model) if _is_backtest(scenario) else model


class RunawayWarning(UserWarning):
    """A forecast has moved further from its series than any trend in it could explain."""


class TrainedModel:
    """The model of a job's first repeat. It takes and gives values in the data's units.

    `ending` holds the newest rows of the job's series.
    """

    def __init__(self, result: Result) -> None:
        if not math.isfinite(result.per_repeat.get("mse", [0])[0]):
            raise InputError(f"The model of job {result.id} diverged, and cannot forecast.")
        arrays = result.model()
        if "scaler/offset" not in arrays:
            raise InputError(f"Job {result.id} keeps no model. To forecast one of many series, run it with dataset.id.")
        data = result.provenance["data"]
        self._scaler = Scaler(arrays["scaler/offset"], arrays["scaler/spread"])
        self._rows = data["rows"]
        horizon = result.config["scenario"].get("horizon", 1)
        self._shape = Shape(len(self._scaler.offset), data["targets"], horizon, data["season"])
        model = build("model", _for_this_machine(result.config["model"]))
        self._model = _as_trained(model, result.config["scenario"])
        self._model.reset(self._shape, np.random.default_rng(0))
        self._model.restore({name[6:]: array for name, array in arrays.items() if name.startswith("model/")})
        self.ending = stored_ending(arrays, data)
        self._lowest = arrays.get("series/lowest")  # of each column, over all rows
        self._has_calendar = "series/calendar" in arrays  # the first release stored none
        self._result = result

    def predict(self, horizon: int = 1, history: ArrayLike | None = None, allow_negative: bool = False) -> Array:
        """The `horizon` rows after `history`, or after the job's series, in the shape (horizon, targets).

        `history` has the job's columns, oldest row first. Steps beyond the horizon of training are
        forecast from the earlier forecasts. A forecast that runs away comes with a `RunawayWarning`.
        A target that was never negative is not forecast below zero, unless `allow_negative`. A model that an earlier
        release stored has no such floor here, and gives the values that it always gave.
        """
        values = None if history is None else Series(np.asarray(history), self.ending.columns).values
        floor = self._floor(values, allow_negative or self._lowest is None)
        return np.maximum(self._own_forecast(horizon, values), floor)

    def forecast(
        self,
        horizon: int = 1,
        newer: Series | pd.Series | pd.DataFrame | None = None,
        level: Sequence[float] = (),
        allow_negative: bool = False,
    ) -> pd.DataFrame:
        """The forecast of `predict` as a DataFrame, with a column for each target.

        It is indexed by date, or by row if the series has no dates that can be continued. A `newer` series is continued
        in place of the job's own. A pandas object is read with the settings that read the job's file.

        Each `level`, in percent, adds the bounds of an interval, in columns such as `sales_lo_80` and `sales_hi_80`.
        Like the forecast, they stop at zero for a target that was never negative, unless `allow_negative`.
        """
        if newer is not None and not isinstance(newer, Series):
            newer = read_frame(newer, self._result)
        series = self.ending if newer is None else newer
        history = None if newer is None else Series(newer.values, self.ending.columns).values
        forecast = self._own_forecast(horizon, history)
        targets = series.columns[: series.targets]
        names = list(targets)
        columns = [forecast]
        for percent in level:
            half_width = self._half_widths(horizon, percent, newer)
            columns += [forecast - half_width, forecast + half_width]
            names += [f"{target}_{side}_{percent:g}" for side in ("lo", "hi") for target in targets]
        floor = self._floor(history, allow_negative)
        values = np.hstack([np.maximum(column, floor) for column in columns])
        return pd.DataFrame(values, self._index(horizon, newer), names)

    def _floor(self, history: Array | None, allow_negative: bool) -> Array | float:
        """The lowest value to give for each target."""
        if allow_negative:
            return -np.inf
        seen = [rows for rows in (self.ending.values, self._lowest, history) if rows is not None]
        return floor_of(np.vstack(seen))[: self._shape.targets]

    def _own_forecast(self, horizon: int, history: Array | None) -> Array:
        """The model's forecast in the data's units, before negative values are raised to zero."""
        if not 1 <= horizon <= MOST_STEPS:
            raise InputError(f"horizon={horizon} is not valid: expected 1 to {MOST_STEPS}.")
        if isinstance(self._model, Decomposer):
            if history is not None:
                raise InputError(
                    "This model can only continue the rows it was trained on. Run its job on the newer data."
                )
            return self._scaler.undo(self._model.parts(self._rows + horizon).total[-horizon:])
        values = self.ending.values if history is None else history
        if len(values) < self._model.lookback:
            raise InputError(f"This model needs {self._model.lookback} rows of history, and has {len(values)}.")
        if horizon > self._shape.horizon and self._shape.columns > self._shape.targets:
            raise InputError(
                f"This model reads inputs whose future is unknown, so it reaches {self._shape.horizon} step(s) ahead. "
                f"Run its job with scenario.horizon={horizon}."
            )
        scaled = self._scaler.apply(values[:, : self._shape.columns])
        shape = replace(self._shape, horizon=horizon) if isinstance(self._model, AnyHorizon) else self._shape
        with threadpool_limits(1), np.errstate(over="ignore", invalid="ignore"):
            forecast = self._scaler.undo(continued(self._model, scaled, horizon, shape))
        if not (finite := np.isfinite(forecast).all(axis=1)).all():
            raise InputError(f"Fed its own forecasts, this model diverges at step {finite.argmin() + 1}.")
        # A short history alone would make an ordinary season look far off.
        if how := runaway(forecast, np.vstack([self.ending.values, values])[:, : self._shape.targets]):
            message = f"Do not trust this forecast: it {how}. compare finds a steadier model."
            warnings.warn(message, RunawayWarning, stacklevel=3)
        return forecast

    def _half_widths(self, horizon: int, level: float, newer: Series | None) -> Array:
        """Half the width of an interval, from the errors that the job made on its test rows."""
        if not 1 <= level < 100:
            raise InputError(f"level={level:g} is not valid: expected percentages from 1 to below 100, such as 80,95.")
        scenario = self._result.config["scenario"]
        if not _is_backtest(scenario) or scenario["score_scaled"]:
            raise InputError(
                "Intervals need a backtest in the data's units: a job with scenario=holdout or rolling_cv, "
                "and scenario.score_scaled=false."
            )
        targets = self._shape.targets
        backtest = Backtest.of(self._result.table("forecasts"), first_row=self._rows - len(self.ending))
        recent = None if newer is None else newer.values[:, :targets]
        return half_widths(self.ending.values[:, :targets], self._shape.season, backtest, horizon, level, recent)

    def _index(self, horizon: int, newer: Series | None) -> pd.Index:
        if newer is None and self.ending.time is not None and not self._has_calendar:
            return pd.DatetimeIndex(following(self.ending.time, horizon), name="time")
        calendar = calendar_of(self.ending)
        if newer is not None:
            calendar = calendar_of_newer(newer, calendar)
        if calendar is not None:
            return next_dates(newer or self.ending, horizon, calendar).rename("time")
        rows = self._rows if newer is None else len(newer)
        return pd.RangeIndex(rows, rows + horizon, name="row")
