"""Training, validation and test parts in time order: once, or from several rolling origins."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.scaling import Scaling
from tsrepro.data.series import Array, Series
from tsrepro.data.settings import Size, plugin, rows_of
from tsrepro.data.span import Span
from tsrepro.models.protocols import Fit, Forecaster, Task, Trainer, train
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts, View, shape_of


@dataclass(frozen=True)
class _Fold:
    view: View
    fit: Fit
    validation: Forecasts
    test: Forecasts
    candidate_errors: list[float]  # on the test part; NaN for those that the trainer did not hand over

    @property
    def metrics(self) -> dict[str, float]:
        tested = [error for c, error in zip(self.fit.candidates, self.candidate_errors, strict=True) if c.model]
        top = {"top_mse": float(np.mean(tested))} if tested else {}
        return {**self.fit.metrics, **top, "mse": self.test.mse, "validation_mse": self.validation.mse}


def _candidates(folds: Sequence[_Fold]) -> dict[str, Array]:
    rows = [
        {"fold": number, "name": candidate.name, **candidate.metrics, "mse": error}
        for number, fold in enumerate(folds, 1)
        for candidate, error in zip(fold.fit.candidates, fold.candidate_errors, strict=True)
    ]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]} if rows else {}


@plugin
class _Split:
    validation: Size
    test: Size
    horizon: PositiveInt
    scaling: Scaling
    score_scaled: bool

    def _fold(self, series: Series, stop: int, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> _Fold:
        view, task, test = self._split(series, stop, model, rng)
        fit = train(model, trainer, task)
        errors = [view.forecasts(each.model, test).mse if each.model else math.nan for each in fit.candidates]
        _, validation = task.held_out()
        return _Fold(view, fit, view.forecasts(model, validation), view.forecasts(model, test), errors)

    def _split(self, series: Series, stop: int, model: Forecaster, rng: np.random.Generator) -> tuple[View, Task, Span]:
        """Test on the rows just before `stop`, validate on those before them, and train on all earlier."""
        weights_rng, training_rng = rng.spawn(2)
        model.reset(shape_of(series, self.horizon), weights_rng)
        test_at = stop - rows_of(self.test, len(series))
        validation_at = test_at - rows_of(self.validation, len(series))
        needed = model.lookback + self.horizon + 1
        if validation_at < needed or min(stop - test_at, test_at - validation_at) < self.horizon:
            raise InputError(
                f"A series of {len(series)} rows leaves {max(validation_at, 0)} for training, "
                f"{test_at - validation_at} for validation and {stop - test_at} for testing; this model and horizon "
                f"need {needed}, {self.horizon} and {self.horizon}. "
                "Change scenario.validation, scenario.test, scenario.horizon or model.lags."
            )
        view = View(series, slice(validation_at), self.scaling, self.score_scaled, self.horizon)
        task = Task(view.span(model.lookback, validation_at), training_rng, view.span(validation_at, test_at))
        return view, task, view.span(test_at, stop)


@plugin
class Holdout(_Split):
    """Train once, let the trainer choose on the validation part, and forecast every test row."""

    def first_task(self, series: Series, model: Forecaster, rng: np.random.Generator) -> Task:
        return self._split(series, len(series), model, rng)[1]

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        fold = self._fold(series, len(series), model, trainer, rng)
        return Outcome(
            fold.metrics | fold.test.metrics(series.season),
            curves=fold.fit.curves,
            tables={"forecasts": fold.test.table()},
            model=fold.view.keep(model),
            candidates=_candidates([fold]),
        )


@plugin
class RollingCV(_Split):
    """A holdout from each of `folds` origins, with test parts that tile the end of the series.

    Each fold trains a fresh model on all rows before its validation part. With `last`, only that many of
    the newest rows are used.
    """

    folds: PositiveInt
    last: PositiveInt | None

    def first_task(self, series: Series, model: Forecaster, rng: np.random.Generator) -> Task:
        recent = self._recent(series)
        return self._split(recent, self._stops(len(recent))[0], model, rng)[1]

    def _recent(self, series: Series) -> Series:
        return replace(series, values=series.values[-(self.last or len(series)) :], time=None)

    def _stops(self, length: int) -> list[int]:
        """The row after each fold's test part, earliest first."""
        test = rows_of(self.test, length)
        return [length - test * later for later in reversed(range(self.folds))]

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        recent = self._recent(series)
        skipped = len(series) - len(recent)
        folds = [
            self._fold(recent, stop, model, deepcopy(trainer), fold_rng)
            for stop, fold_rng in zip(self._stops(len(recent)), rng.spawn(self.folds), strict=True)
        ]
        scores = [fold.metrics for fold in folds]
        by_fold = {name: np.array([score[name] for score in scores]) for name in scores[0]}
        forecasts = Forecasts.joined([fold.test for fold in folds])
        return Outcome(
            {name: float(values.mean()) for name, values in by_fold.items()} | forecasts.metrics(series.season),
            curves={**folds[-1].fit.curves, **{f"fold_{name}": values for name, values in by_fold.items()}},
            tables={"forecasts": replace(forecasts, rows=forecasts.rows + skipped).table()},
            model=folds[-1].view.keep(model),
            candidates=_candidates(folds),
        )
