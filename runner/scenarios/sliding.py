"""A window slides over the series while training goes on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.scaling import Scaling
from tsrepro.data.series import Array, Series
from tsrepro.data.settings import OpenShare, Size, plugin, rows_of
from tsrepro.metrics.dynamic import cmf, rho
from tsrepro.models.protocols import Forecaster, Task, Trainer, train
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts, View, shape_of


@plugin
class Sliding:
    """Train for `iterations` on a window of cases, move it by `step`, and go on while a whole one fits.

    The window's first `train_share` is trained on and the rest is tested, after every iteration. The
    first window begins after `history` rows, so that models with fewer lags get the same windows.
    Weights and the trainer's state carry over; recurrent state starts from zero in each window.
    """

    window: Size
    step: Size
    iterations: PositiveInt
    history: PositiveInt
    train_share: OpenShare
    scaling: Scaling
    score_scaled: bool

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        weights_rng, training_rng = rng.spawn(2)
        model.reset(shape_of(series), weights_rng)
        windows = self.windows(len(series), model.lookback)
        errors, tested = [], []
        for index, (start, cut, stop) in enumerate(windows):
            view = View(series, slice(max(0, start - self.history), cut), self.scaling, self.score_scaled)
            progress = (index / len(windows), (index + 1) / len(windows))
            task = Task(view.span(start, cut, cold=True), training_rng, iterations=self.iterations, progress=progress)
            window_errors, last = self._train(view, model, trainer, task, stop)
            errors.append(window_errors)
            tested.append(last)

        on_train, on_test = np.concatenate(errors).T
        forecasts = Forecasts.joined(tested)
        return Outcome(
            {"cmf_train": cmf(on_train), "cmf_test": cmf(on_test), "rho": rho(on_train, on_test)}
            | forecasts.metrics(series.season),
            curves={"train_mse": on_train, "test_mse": on_test},
            tables={"forecasts": forecasts.table()},
            model=view.keep(model),
        )

    def windows(self, length: int, lookback: int) -> list[tuple[int, int, int]]:
        """The rows at which each window starts, turns from training to testing, and stops."""
        first = max(self.history, lookback)
        window = rows_of(self.window, length - first)
        trained = int(self.train_share * window + 1e-9)
        if first + window > length or not 0 < trained < window:
            raise InputError(
                f"A series of {length} rows has no room for {first} rows of history and a window of {window} "
                "cases with a training and a test part. Change scenario.window, scenario.history or model.lags."
            )
        starts = range(first, length - window + 1, rows_of(self.step, window))
        return [(start, start + trained, start + window) for start in starts]

    def _train(self, view: View, model: Forecaster, trainer: Trainer, task: Task, stop: int) -> tuple[Array, Forecasts]:
        """Training and test error after each iteration, and the last forecasts of the test part."""
        whole, trained = view.span(task.train.start, stop, cold=True), len(task.train)
        seen: list[Array] = []
        train(model, trainer, replace(task, on_iteration=lambda: seen.append(view.predict(model, whole))))
        last = view.forecasts(model, whole)
        # A trainer that stops early, or does not iterate, keeps its result for the rest of the window.
        seen = (seen + [last.forecast] * self.iterations)[: self.iterations]
        squared = ((np.stack(seen) - last.actual) ** 2).mean(axis=(2, 3))
        errors = np.column_stack([squared[:, :trained].mean(axis=1), squared[:, trained:].mean(axis=1)])
        return errors, Forecasts(last.rows[trained:], last.actual[trained:], last.forecast[trained:], last.history)
