"""A window slides over the series while training goes on."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import OpenShare, Size, plugin, rows_of
from tsrepro.data.scaling import Scaling, fit_scaler
from tsrepro.data.series import Array, Series
from tsrepro.metrics.dynamic import cmf, rho
from tsrepro.models.protocols import Forecaster, Task, Trainer, train
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts, View, shape_of


@plugin
class Sliding:
    """Train for `iterations` on a window of cases, move it by `step`, and go on while a whole one fits.

    With `split=window`, the window's first `train_share` is trained on and its rest is tested. With
    `split=series`, the window slides over the first `train_share` of the series, whose rest is always the test.
    The first window begins after `history` rows, so that models with fewer lags get the same windows.
    Weights and the trainer's state carry over; recurrent state starts from zero in each window.

    Both errors are taken after every iteration. Their means T_E and G_E are `cmf_train` and `cmf_test`, in the
    units that `cmf_scaling` would give the series. ρ is the mean of their ratio, or G_E / T_E if `rho_of=run`.
    """

    window: Size
    step: Size
    iterations: PositiveInt
    history: PositiveInt
    train_share: OpenShare
    scaling: Scaling
    score_scaled: bool
    split: Literal["window", "series"] = "window"
    cmf_scaling: Literal["none", "whole_minmax", "whole_root_n"] = "none"
    rho_of: Literal["iterations", "run"] = "iterations"

    def __post_init__(self) -> None:
        if self.score_scaled and self.cmf_scaling != "none":
            raise ValueError("score_scaled=true and cmf_scaling both set the errors' unit. Use one of them.")

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        weights_rng, training_rng = rng.spawn(2)
        model.reset(shape_of(series), weights_rng)
        windows = self.windows(len(series), model.lookback)
        tested = self._tested_cases(len(series), model.lookback)
        unit = fit_scaler(self.cmf_scaling, series.values, slice(None)).spread[: series.targets]
        train_errors, test_errors, final = [], [], []
        for index, (start, cut, stop) in enumerate(windows):
            view = View(series, slice(max(0, start - self.history), cut), self.scaling, self.score_scaled)
            progress = (index / len(windows), (index + 1) / len(windows))
            task = Task(view.span(start, cut, cold=True), training_rng, iterations=self.iterations, progress=progress)
            misses, last = self._train(view, model, trainer, task, stop)
            squared = ((misses / unit) ** 2).mean(axis=(2, 3))
            train_errors.append(squared[:, : cut - start].mean(axis=1))
            test_errors.append(squared[:, -tested:].mean(axis=1))
            final.append(Forecasts(last.rows[-tested:], last.actual[-tested:], last.forecast[-tested:], last.history))

        on_train = np.concatenate(train_errors)
        on_test = np.concatenate(test_errors)
        forecasts = Forecasts.joined(final)
        return Outcome(
            self._collective(on_train, on_test) | forecasts.metrics(series.season),
            curves={"train_mse": on_train, "test_mse": on_test},
            tables={"forecasts": forecasts.table()},
            model=view.keep(model),
        )

    def windows(self, length: int, lookback: int) -> list[tuple[int, int, int]]:
        """For each position, the rows at which training starts, training stops, and the test stops."""
        first = max(self.history, lookback)
        window = rows_of(self.window, length - first)
        tested = self._tested_cases(length, lookback)
        trained = window - tested if self.split == "window" else window
        if min(trained, tested) < 1 or first + trained + tested > length:
            raise InputError(
                f"A series of {length} rows has no room for {first} rows of history and a window of {window} "
                "cases with a training and a test part. Change scenario.window, scenario.history or model.lags."
            )
        starts = range(first, length - trained - tested + 1, rows_of(self.step, window))
        if self.split == "series":
            return [(start, start + trained, length) for start in starts]
        return [(start, start + trained, start + window) for start in starts]

    def _tested_cases(self, length: int, lookback: int) -> int:
        cases = length - max(self.history, lookback)
        divided = rows_of(self.window, cases) if self.split == "window" else cases
        return divided - int(self.train_share * divided + 1e-9)

    def _train(self, view: View, model: Forecaster, trainer: Trainer, task: Task, stop: int) -> tuple[Array, Forecasts]:
        """Forecast minus actual (iterations, cases, 1, targets) for the cases up to `stop`, and the last forecasts."""
        whole = view.span(task.train.start, stop, cold=True)
        seen: list[Array] = []
        train(model, trainer, replace(task, on_iteration=lambda: seen.append(view.predict(model, whole))))
        last = view.forecasts(model, whole)
        # A trainer that stops early, or does not iterate, keeps its result for the rest of the window.
        while len(seen) < self.iterations:
            seen.append(last.forecast)
        return np.array(seen[: self.iterations]) - last.actual, last

    def _collective(self, on_train: Array, on_test: Array) -> dict[str, float]:
        t_e = cmf(on_train)
        g_e = cmf(on_test)
        factor = rho(t_e, g_e) if self.rho_of == "run" else rho(on_train, on_test)
        return {"cmf_train": t_e, "cmf_test": g_e, "rho": factor}
