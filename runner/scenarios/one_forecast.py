"""What `each_series` and `each_future` share: one forecast of each series in a batch, with intervals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from typing import TypeVar

import numpy as np
from pydantic import NonNegativeInt, PositiveInt

from tsrepro.data.batch import is_batch, unstacked
from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array, Series
from tsrepro.data.span import Span
from tsrepro.metrics.intervals import Backtest, half_widths
from tsrepro.metrics.plausibility import floor_of
from tsrepro.models.protocols import Forecaster, Trainer
from tsrepro.runner.scenarios.holdout import RollingCV, Training

LEVELS = (80, 95)
BOUNDS = tuple(f"{side}_{level}" for level in LEVELS for side in ("lo", "hi"))

T = TypeVar("T")


def for_each(
    series: Series, rng: np.random.Generator, work: Callable[[Series, np.random.Generator], T]
) -> tuple[dict[int, T], Array]:
    """Run `work` on each series of a batch. Returns the results by series number, and each series' error or "".

    A failure in a batch stops no other series. If `series` is not a batch, its failure is raised.
    """
    batch = list(unstacked(series))
    done = {}
    failures = [""] * len(batch)
    for number, (each, each_rng) in enumerate(zip(batch, rng.spawn(len(batch)), strict=True)):
        try:
            done[number] = work(each, each_rng)
        except (InputError, np.linalg.LinAlgError) as error:
            if not is_batch(series):
                raise
            failures[number] = str(error)
    return done, np.array(failures)


@plugin
class OneForecast(Training):
    """Trains a model on the `last` rows that are known of a series, and forecasts the next `horizon`.

    The intervals come from a rolling backtest with `folds` folds, as in the `forecast` command. Unless
    `allow_negative`, they stop at zero if the series was never negative.
    """

    folds: NonNegativeInt
    last: PositiveInt | None
    allow_negative: bool = False

    def _forecast(self, known: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Array:
        """Train the model and return its forecast, of the shape (horizon, targets) and not yet clipped at zero."""
        recent = known.newest(self.last)
        model = self.prepared(model)
        view = self._fit_on(recent, len(recent), model, trainer, rng)
        # The rows to forecast never reach the model: the last known one stands in for them.
        values = np.pad(view.span(0, len(recent)).values, ((0, self.horizon), (0, 0)), mode="edge")
        forecast = view.predict(model, Span(values, len(recent), recent.targets, self.horizon))
        if not np.isfinite(forecast**2).all():
            raise InputError("Its forecast diverged.")
        return forecast[0]

    def _with_bounds(
        self, forecast: Array, known: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator
    ) -> dict[str, Array]:
        """The `forecast` and its interval `BOUNDS` by name, clipped at zero if the series was never negative.

        With `allow_negative`, nothing is clipped.
        """
        recent = known.newest(self.last)
        backtest = self._backtest(recent, model, trainer, rng) if self.folds else None
        columns = {"forecast": forecast}
        for level in LEVELS:
            half = half_widths(recent.values[:, : known.targets], known.season, backtest, self.horizon, level)
            columns |= {f"lo_{level}": forecast - half, f"hi_{level}": forecast + half}
        if self.allow_negative:
            return columns
        floor = floor_of(known.values[:, : known.targets])
        return {name: np.maximum(values, floor) for name, values in columns.items()}

    def _backtest(
        self, recent: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator
    ) -> Backtest | None:
        """The model's errors on the newest rows, or None if these are too few or it diverges on them."""
        shared = {field.name: getattr(self, field.name) for field in fields(Training)}
        rolling = RollingCV(**shared, folds=self.folds, last=None, validation=None, test=None, score_scaled=False)
        try:
            table = rolling.run(recent, model, trainer, rng).tables["forecasts"]
        except InputError:
            return None
        return Backtest.of(table) if np.isfinite(table["forecast"] ** 2).all() else None
