"""Preprocessing around any forecaster: logarithms, seasonal adjustment, differencing and scaling."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.scaling import Scaler, Scaling, fit_scaler
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.closed_loop import continued
from tsrepro.models.networks.univariate import AnyHorizon, rows_ahead
from tsrepro.models.protocols import Fit, Forecaster, Shape, Task, Trainer, train
from tsrepro.models.seasons import Season, is_seasonal

Difference = bool | Literal["auto"]

_WARM_UP = 300  # rows before its lookback that a recursive forecast reads; all history at every step would be slow


@plugin
class Prepared(AnyHorizon):
    """Wraps `model`: it sees the targets after the steps below, in their order, and its forecasts are transformed back.

    `log` takes logarithms. `deseason` removes the season of each target whose training rows test as seasonal; its
    indices come from the rows before the first forecast. `difference` takes the change from row to row; if `auto`, only
    where that varies less in training than the target does. The `scaling` of all columns is fitted on the training
    rows. A `recursive` model learns one step, and reads its own forecasts to go further.
    """

    model: Any
    log: bool
    deseason: bool
    difference: Difference
    scaling: Scaling
    recursive: bool

    @property
    def lookback(self) -> int:
        return self.model.lookback + 1 if self.difference else self.model.lookback

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        if self.recursive and shape.horizon > 1 and shape.columns > shape.targets:
            raise InputError(
                "A recursive forecast needs future values of the input columns that are not targets, "
                "and these are unknown. Set scenario.recursive=false."
            )
        self._shape = replace(shape, horizon=1) if self.recursive else shape
        self._periods = np.ones(shape.targets, dtype=int)
        self._differenced = np.full(shape.targets, self.difference is True)
        self._scaler = Scaler(np.zeros(shape.columns), np.ones(shape.columns))
        self.model.reset(self._shape, rng)

    def train_parts(self, trainer: Trainer, task: Task) -> Fit:
        """Fit the preprocessing steps on the training rows, then train the wrapped model on the transformed rows."""
        values = task.train.values
        if self.deseason:
            period = self._shape.season
            self._periods = np.array([period if is_seasonal(each, period) else 1 for each in self._targets(values)])
        seasons = self._seasons(values)
        if self.difference == "auto":
            self._differenced = np.array([np.diff(each).var() < each.var() for each in self._adjusted(values, seasons)])
        self._scaler = fit_scaler(self.scaling, self._unscaled(values, seasons), slice(None))

        training = self._inner(task.train, seasons).since(self.lookback)
        validation = None if task.validation is None else self._inner(task.validation, seasons)
        fit = train(self.model, trainer, replace(task, train=training, validation=validation))
        candidates = [
            replace(each, model=self._with_model(each.model)) if each.model else each for each in fit.candidates
        ]
        return replace(fit, candidates=candidates)

    def predict(self, span: Span) -> Array:
        """Forecast with the wrapped model, then undo the scaling, differencing, seasonal adjustment and logarithm."""
        # The last rows are only there to be forecast, and may be mere placeholders.
        known = span.values[: span.start + len(span) - 1]
        span = replace(span, values=np.pad(known, ((0, span.horizon), (0, 0)), mode="edge"))
        seasons = self._seasons(span.values[: span.start])
        inner = replace(self._inner(span, seasons), horizon=span.horizon)
        forecasts = self._scaler.undo(self._inner_forecasts(inner))

        rows = rows_ahead(span)
        for target, adjusted in enumerate(self._adjusted(span.values, seasons)):
            forecast = forecasts[:, :, target]
            if self._differenced[target]:
                forecast = adjusted[rows[:, :1] - 1] + forecast.cumsum(axis=1)
            forecasts[:, :, target] = seasons[target].add(forecast, rows)
        return np.exp(forecasts) if self.log else forecasts

    def state(self) -> dict[str, Array]:
        inner = {f"inner/{name}": value for name, value in self.model.state().items()}
        steps = {"periods": self._periods, "differenced": self._differenced}
        return {**inner, **steps, "offset": self._scaler.offset, "spread": self._scaler.spread}

    def restore(self, state: Mapping[str, Array]) -> None:
        self.model.restore(part_of(state, "inner"))
        self._periods = np.array(state["periods"])
        self._differenced = np.array(state["differenced"])
        self._scaler = Scaler(state["offset"], state["spread"])

    def _targets(self, values: Array) -> Array:
        """The target columns, one to a row, and as logarithms if `log` is set."""
        targets = values[:, : self._shape.targets].T
        if self.log and targets.min() <= 0:
            raise InputError(f"scenario.log=true needs positive values, and this series has {targets.min():g}.")
        return np.log(targets) if self.log else targets

    def _seasons(self, history: Array) -> list[Season]:
        pairs = zip(self._targets(history), self._periods, strict=True)
        return [Season.of(values, period, may_multiply=not self.log) for values, period in pairs]

    def _adjusted(self, values: Array, seasons: list[Season]) -> list[Array]:
        return [season.remove(target) for target, season in zip(self._targets(values), seasons, strict=True)]

    def _unscaled(self, values: Array, seasons: list[Season]) -> Array:
        prepared = np.array(values, dtype=float)
        for target, adjusted in enumerate(self._adjusted(values, seasons)):
            prepared[:, target] = np.diff(adjusted, prepend=adjusted[0]) if self._differenced[target] else adjusted
        return prepared

    def _inner(self, span: Span, seasons: list[Season]) -> Span:
        """The span as the inner model sees it, after all the steps."""
        values = self._scaler.apply(self._unscaled(span.values, seasons))
        return replace(span, values=values, horizon=self._shape.horizon)

    def _inner_forecasts(self, span: Span) -> Array:
        if span.horizon == self._shape.horizon or isinstance(self.model, AnyHorizon):
            return np.asarray(self.model.predict(span))
        reach = self.lookback + _WARM_UP
        histories = [span.values[max(0, row - reach) : row] for row in range(span.start, span.start + len(span))]
        return np.array([continued(self.model, history, span.horizon, self._shape) for history in histories])

    def _with_model(self, model: Forecaster) -> Prepared:
        other = copy(self)
        other.model = model
        return other


def part_of(state: Mapping[str, Array], name: str) -> dict[str, Array]:
    """The arrays whose keys begin with `name` and a slash, with that prefix removed."""
    return {key.removeprefix(f"{name}/"): array for key, array in state.items() if key.startswith(f"{name}/")}
