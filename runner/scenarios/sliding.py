"""A window slides over the series while training goes on."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from pydantic import PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.picked import PickedSpan
from tsrepro.data.plugin import OpenShare, Size, plugin, rows_of
from tsrepro.data.scaling import Scaling, fit_scaler
from tsrepro.data.series import Array, Series
from tsrepro.data.span import Span
from tsrepro.metrics.dynamic import cmf, rho
from tsrepro.models.protocols import Forecaster, Task, Trainer, train
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts, View, shape_of


class Position(NamedTuple):
    """The rows that are trained on and the rows that are tested, at one position of the window."""

    train: Array
    test: Array


@plugin
class Sliding:
    """Train for `iterations` on a window of cases, move it by `step`, and go on while a whole one fits.

    With `split=window`, the window's first `train_share` is trained on and its rest is tested. With
    `split=series`, the window slides over the first `train_share` of the series, whose rest is always the test.
    With `split=queues`, the training and test sets are two queues, as in the library CIlib. Of the cases that a step
    brings, the first `train_share` join the training set and the rest the test set, and each drops its oldest. That
    is a flaw: where the step is shorter than the window, some test cases are earlier than some training cases.

    The first window begins after `history` rows, so that models with fewer lags get the same windows.
    Weights and the trainer's state carry over; recurrent state starts from zero in each window.

    The training and the test MSE are taken after every iteration. Their means T_E and G_E, the collective mean fitness,
    are `cmf_train` and `cmf_test`, in the units that `cmf_scaling` would give the series. `rho` is the mean ratio of
    test to training MSE, or G_E / T_E if `rho_of=run`.
    """

    window: Size
    step: Size
    iterations: PositiveInt
    history: PositiveInt
    train_share: OpenShare
    scaling: Scaling
    score_scaled: bool
    split: Literal["window", "series", "queues"] = "window"
    cmf_scaling: Literal["none", "whole_minmax", "whole_root_n"] = "none"
    rho_of: Literal["iterations", "run"] = "iterations"

    def __post_init__(self) -> None:
        if self.score_scaled and self.cmf_scaling != "none":
            raise ValueError("score_scaled=true and cmf_scaling both set the errors' unit. Use one of them.")

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        weights_rng, training_rng = rng.spawn(2)
        model.reset(shape_of(series), weights_rng)
        positions = self.positions(len(series), model.lookback)
        unit = fit_scaler(self.cmf_scaling, series.values, slice(None)).spread[: series.targets]
        train_errors: list[Array] = []
        test_errors: list[Array] = []
        final = []
        for index, position in enumerate(positions):
            known = slice(max(0, position.train[0] - self.history), position.train[-1] + 1)
            view = View(series, known, self.scaling, self.score_scaled)
            progress = (index / len(positions), (index + 1) / len(positions))
            task = Task(self._span(view, position.train), training_rng, iterations=self.iterations, progress=progress)
            misses, last = self._train(view, model, trainer, task, position)
            squared = ((misses / unit) ** 2).mean(axis=(2, 3))
            tested = len(position.test)
            is_scored = np.isfinite(last.actual.sum(axis=(1, 2)))  # filled gaps are not scored
            parts = [slice(len(position.train)), slice(-tested, None)]
            if all(is_scored[part].any() for part in parts):
                for errors, part in zip((train_errors, test_errors), parts, strict=True):
                    errors.append(squared[:, part].mean(axis=1, where=is_scored[part]))
            final.append(Forecasts(position.test, last.actual[-tested:], last.forecast[-tested:], last.history))

        if not test_errors:
            raise InputError("No window has a measured value in both of its parts. Raise scenario.window.")
        on_train = np.concatenate(train_errors)
        on_test = np.concatenate(test_errors)
        forecasts = Forecasts.joined(final)
        return Outcome(
            self._cmf_and_rho(on_train, on_test) | forecasts.metrics(series.season),
            curves={"train_mse": on_train, "test_mse": on_test},
            tables={"forecasts": forecasts.table()},
            model=view.keep(model),
        )

    def positions(self, length: int, lookback: int) -> list[Position]:
        """The training and test rows at each position of the window, for a series of `length` rows."""
        windows = self.windows(length, lookback)
        tested = self._tested_cases(length, lookback)
        in_order = [Position(np.arange(start, cut), np.arange(stop - tested, stop)) for start, cut, stop in windows]
        if self.split != "queues":
            return in_order
        queued = in_order[:1]
        for (_, _, earlier_stop), (_, _, stop) in pairwise(windows):
            queued.append(self._advance_queues(queued[-1], np.arange(earlier_stop, stop)))
        return queued

    def windows(self, length: int, lookback: int) -> list[tuple[int, int, int]]:
        """For each position of the window, the rows at which training starts, training stops and the test stops.

        With `split=queues`, `positions` divides the rows between training and test in another way.
        """
        first = max(self.history, lookback)
        window = rows_of(self.window, length - first)
        tested = self._tested_cases(length, lookback)
        trained = window if self.split == "series" else window - tested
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
        divided = cases if self.split == "series" else rows_of(self.window, cases)
        return divided - self._training_part(divided)

    def _training_part(self, cases: int) -> int:
        return int(self.train_share * cases + 1e-9)

    def _advance_queues(self, queues: Position, new_rows: Array) -> Position:
        """The training and test queues after one step of the window has brought `new_rows`."""
        cut = self._training_part(len(new_rows))
        if not cut:
            raise InputError(
                f"A step of {len(new_rows)} case(s) would bring none to the training queue. "
                "Raise scenario.step, or use scenario.split=window."
            )
        train = np.append(queues.train, new_rows[:cut])
        test = np.append(queues.test, new_rows[cut:])
        return Position(train[-len(queues.train) :], test[-len(queues.test) :])

    def _span(self, view: View, rows: Array) -> Span:
        """The cases at these `rows`. Without queues, any cases between them are included."""
        first = int(rows.min())
        whole = view.span(first, int(rows.max()) + 1, cold=True)
        return PickedSpan(whole, rows - first) if self.split == "queues" else whole

    def _train(
        self, view: View, model: Forecaster, trainer: Trainer, task: Task, position: Position
    ) -> tuple[Array, Forecasts]:
        """Train at one position of the window. Returns the errors after each iteration, and the final forecasts.

        The errors are forecast minus actual, of the shape (iterations, cases, 1, targets). The model forecasts in one
        pass, which begins with the training cases and ends with the test cases.
        """
        scored = self._span(view, np.concatenate(position))
        seen: list[Array] = []
        train(model, trainer, replace(task, on_iteration=lambda: seen.append(view.predict(model, scored))))
        last = _forecasts(view, model, scored)
        # A trainer that stops early, or does not iterate, keeps its result for the rest of the window.
        while len(seen) < self.iterations:
            seen.append(last.forecast)
        return np.array(seen[: self.iterations]) - last.actual, last

    def _cmf_and_rho(self, on_train: Array, on_test: Array) -> dict[str, float]:
        t_e = cmf(on_train)
        g_e = cmf(on_test)
        factor = rho(t_e, g_e) if self.rho_of == "run" else rho(on_train, on_test)
        return {"cmf_train": t_e, "cmf_test": g_e, "rho": factor}


def _forecasts(view: View, model: Forecaster, span: Span) -> Forecasts:
    if not isinstance(span, PickedSpan):
        return view.forecasts(model, span)
    # Only consecutive cases can be probed for a look ahead. A recurrent model forecasts the picked ones differently.
    forecast = view.predict(model, span)
    whole = view.forecasts(model, span.whole)
    return Forecasts(whole.rows[span.picked], whole.actual[span.picked], forecast, whole.history)
