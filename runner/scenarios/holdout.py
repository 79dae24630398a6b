"""Training, validation and test parts in time order: once, or from several rolling origins."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import Size, plugin, rows_of
from tsrepro.data.scaling import Scaling
from tsrepro.data.series import Array, Series
from tsrepro.data.span import Span
from tsrepro.models.preprocessing import Difference, Prepared
from tsrepro.models.protocols import Fit, Forecaster, Task, Trainer, train
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts, View, shape_of


@dataclass(frozen=True)
class _Fold:
    view: View
    fit: Fit
    validation: Forecasts | None
    test: Forecasts
    candidate_errors: list[float]  # each candidate's test MSE; NaN if the trainer did not return its model

    @property
    def metrics(self) -> dict[str, float]:
        tested = [error for c, error in zip(self.fit.candidates, self.candidate_errors, strict=True) if c.model]
        top = {"top_mse": float(np.mean(tested))} if tested else {}
        validated = {"validation_mse": self.validation.mse} if self.validation else {}
        return {**self.fit.metrics, **top, "mse": self.test.mse, **validated}


def _candidates(folds: Sequence[_Fold]) -> dict[str, Array]:
    rows = [
        {"fold": number, "name": candidate.name, **candidate.metrics, "mse": error}
        for number, fold in enumerate(folds, 1)
        for candidate, error in zip(fold.fit.candidates, fold.candidate_errors, strict=True)
    ]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]} if rows else {}


@plugin
class Training:
    """The settings and steps that train a model to forecast `horizon` rows.

    `Prepared` in `models/preprocessing.py` explains `log`, `deseason`, `difference` and `recursive`.
    """

    horizon: PositiveInt
    scaling: Scaling
    log: bool = False
    deseason: bool = False
    difference: Difference = False
    recursive: bool = False

    def prepared(self, model: Forecaster) -> Forecaster:
        if not (self.log or self.deseason or self.difference or self.recursive):
            return model
        return Prepared(
            model=model,
            log=self.log,
            deseason=self.deseason,
            difference=self.difference,
            scaling=self.scaling,
            recursive=self.recursive,
        )

    def _rows_needed(self, model: Forecaster) -> int:
        """The number of rows that give two cases to train on."""
        return model.lookback + (1 if self.recursive else self.horizon) + 1

    def _fit_on(self, series: Series, stop: int, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> View:
        """Train afresh on all rows before `stop`. A trainer that needs to validate holds some out itself."""
        weights_rng, training_rng = rng.spawn(2)
        model.reset(shape_of(series, self.horizon), weights_rng)
        if stop < self._rows_needed(model):
            raise InputError(f"This model and horizon need {self._rows_needed(model)} rows to train on.")
        view = View(series, slice(stop), self.scaling, horizon=self.horizon, raw=isinstance(model, Prepared))
        train(model, deepcopy(trainer), Task(view.span(model.lookback, stop), training_rng))
        return view


@plugin
class _Split(Training):
    """The split into training, validation and test parts that `Holdout` and `RollingCV` share.

    With no `validation` part, all rows before the test part are for training.

    With `refit`, the model that is stored is trained afresh on all rows. No score comes from it.
    """

    validation: Size | None
    test: Size | None
    score_scaled: bool
    refit: bool = False

    def _test_rows(self, series: Series) -> int:
        return self.horizon if self.test is None else rows_of(self.test, len(series))

    def _fold(self, series: Series, stop: int, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> _Fold:
        view, task, test = self._split(series, stop, model, rng)
        fit = train(model, deepcopy(trainer), task)
        errors = [view.forecasts(each.model, test).mse if each.model else math.nan for each in fit.candidates]
        validation = None if task.validation is None else view.forecasts(model, task.validation)
        return _Fold(view, fit, validation, view.forecasts(model, test), errors)

    def _split(self, series: Series, stop: int, model: Forecaster, rng: np.random.Generator) -> tuple[View, Task, Span]:
        """Test on the rows just before `stop`, validate on those before them, and train on all earlier."""
        weights_rng, training_rng = rng.spawn(2)
        model.reset(shape_of(series, self.horizon), weights_rng)
        sizes = {} if self.validation is None else {"validation": rows_of(self.validation, len(series))}
        sizes["testing"] = self._test_rows(series)
        test_at = stop - sizes["testing"]
        trained = stop - sum(sizes.values())
        if trained < self._rows_needed(model) or min(sizes.values()) < self.horizon:
            parts = " and ".join(f"{rows} for {use}" for use, rows in sizes.items())
            raise InputError(
                f"A series of {len(series)} rows leaves {max(trained, 0)} for training, {parts}; this model and "
                f"horizon need {self._rows_needed(model)} for training and {self.horizon} for each other part. "
                "Change scenario.validation, scenario.test, scenario.horizon or model.lags."
            )
        view = View(series, slice(trained), self.scaling, self.score_scaled, self.horizon, isinstance(model, Prepared))
        validation = None if self.validation is None else view.span(trained, test_at)
        return view, Task(view.span(model.lookback, trained), training_rng, validation), view.span(test_at, stop)

    def _to_store(
        self, series: Series, last: _Fold, model: Forecaster, trainer: Trainer, rng: np.random.Generator
    ) -> dict[str, Array]:
        view = self._fit_on(series, len(series), model, trainer, rng) if self.refit else last.view
        return view.keep(model)


@plugin
class Holdout(_Split):
    """Train once, let the trainer choose on the validation part, and forecast every test row.

    With no `test` size, the test part is one horizon long.
    """

    def first_task(self, series: Series, model: Forecaster, rng: np.random.Generator) -> Task:
        return self._split(series, len(series), self.prepared(model), rng)[1]

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        model = self.prepared(model)
        fold = self._fold(series, len(series), model, trainer, rng)
        return Outcome(
            fold.metrics | fold.test.metrics(series.season),
            curves=fold.fit.curves,
            tables={"forecasts": fold.test.table()},
            model=self._to_store(series, fold, model, trainer, rng),
            candidates=_candidates([fold]),
        )


@plugin
class RollingCV(_Split):
    """A holdout from each of `folds` origins, with test parts that tile the end of the series.

    Each fold trains a fresh model on all rows before its validation part. With `last`, only that many of
    the newest rows are used. With no `test` size, the parts are sized to the series, and overlap so that a forecast
    begins at every row.

    A later fold validates on rows that an earlier one has tested. So only the first entry of the curve
    `fold_validation_mse` may decide between jobs, and not the mean `validation_mse`.
    """

    folds: PositiveInt
    last: PositiveInt | None

    def first_task(self, series: Series, model: Forecaster, rng: np.random.Generator) -> Task:
        recent = series.newest(self.last)
        return self._split(recent, self._stops(recent)[0], self.prepared(model), rng)[1]

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        model = self.prepared(model)
        recent = series.newest(self.last)
        skipped = len(series) - len(recent)
        folds = [
            self._fold(recent, stop, model, trainer, fold_rng)
            for stop, fold_rng in zip(self._stops(recent), rng.spawn(self.folds), strict=True)
        ]
        scores = [fold.metrics for fold in folds]
        by_fold = {name: np.array([score[name] for score in scores]) for name in scores[0]}
        forecasts = Forecasts.joined([fold.test for fold in folds])
        return Outcome(
            {name: float(values.mean()) for name, values in by_fold.items()} | forecasts.metrics(series.season),
            curves={**folds[-1].fit.curves, **{f"fold_{name}": values for name, values in by_fold.items()}},
            tables={"forecasts": replace(forecasts, rows=forecasts.rows + skipped).table()},
            model=self._to_store(recent, folds[-1], model, trainer, rng),
            candidates=_candidates(folds),
        )

    def _test_rows(self, series: Series) -> int:
        if self.test is not None:
            return rows_of(self.test, len(series))
        # Each fold forecasts from a tenth of the rows, or from fewer so as to leave 40% and two seasons to train on.
        rows = len(series)
        kept = max(0.4 * rows, min(2 * series.season, 0.7 * rows))
        room = int(rows - kept - self.horizon + 1) // self.folds
        cases = max(1, min(round(rows / 10), room))
        return cases + self.horizon - 1

    def _stops(self, series: Series) -> list[int]:
        """The row after each fold's test part, earliest first."""
        overlap = self.horizon - 1 if self.test is None else 0
        stride = self._test_rows(series) - overlap
        return [len(series) - stride * later for later in reversed(range(self.folds))]
