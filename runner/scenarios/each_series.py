"""The protocol of the forecasting competitions, for each series of a batch."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.figure import Figure
from pydantic import NonNegativeInt, PositiveInt

from tsrepro.data.batch import is_batch, unstacked
from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array, Series
from tsrepro.data.span import Span
from tsrepro.metrics.intervals import reach
from tsrepro.models.protocols import Forecaster, Trainer
from tsrepro.runner.display.figures import panels
from tsrepro.runner.scenarios.holdout import RollingCV, Training
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts

LEVELS = (80, 95)
SCORES = ("mase", "smape", *(f"coverage_{level}" for level in LEVELS))


@plugin
class EachSeries(Training):
    """The last `horizon` rows of each series are forecast once, by a model trained on the `last` rows before them.

    With `folds`, a rolling backtest on those rows gives intervals as `forecast` does, and their coverage is scored.
    In a batch, a series that the model fails on is recorded with the reason. A single series fails the job.
    """

    folds: NonNegativeInt
    last: PositiveInt | None

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        batch = list(unstacked(series))
        scores = {name: np.full(len(batch), math.nan) for name in SCORES}
        failures = [""] * len(batch)
        for number, (each, each_rng) in enumerate(zip(batch, rng.spawn(len(batch)), strict=True)):
            try:
                for name, score in self._scores(each, model, trainer, each_rng).items():
                    scores[name][number] = score
            except (InputError, np.linalg.LinAlgError) as error:
                if not is_batch(series):
                    raise
                failures[number] = str(error)
        # One failure leaves a score without a mean.
        means = {name: float(values.mean()) for name, values in scores.items() if np.isfinite(values).all()}
        counts = {"series": len(batch), "failures": sum(map(bool, failures))}
        return Outcome(means | counts, tables={"series": {**scores, "failure": np.array(failures)}})

    def draw(self, series: Series, outcome: Outcome) -> Figure:
        figure, [axes] = panels()
        figure.set_layout_engine(None)
        axes.plot(outcome.tables["series"]["mase"], ".")
        axes.set_title("MASE of each series")
        return figure

    def _scores(
        self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator
    ) -> dict[str, float]:
        before = series.known_before(max(0, len(series) - self.horizon))
        known = before.newest(self.last)
        forecast = self._forecast(known, self.prepared(model), trainer, rng)
        actual = series.observed[None, -self.horizon :]
        forecasts = Forecasts(np.array([len(before)]), actual, forecast, before.values[:, : series.targets])
        errors = forecasts.metrics(series.season)
        if "mase" not in errors:
            raise InputError("Its training rows repeat themselves exactly, so MASE has no scale.")
        scores = {"mase": errors["mase"], "smape": errors["smape"]}

        if self.folds and (backtest := self._backtest_errors(known, model, trainer, rng)) is not None:
            for level in LEVELS:
                is_covered = np.abs(actual - forecast) <= reach(backtest, self.horizon, level)
                scores[f"coverage_{level}"] = float(is_covered[~np.isnan(actual)].mean())
        return scores

    def _forecast(self, known: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Array:
        view = self._fit_on(known, len(known), model, trainer, rng)
        # The test rows never reach the model: the last known one stands in for them.
        values = np.pad(view.span(0, len(known)).values, ((0, self.horizon), (0, 0)), mode="edge")
        forecast = view.predict(model, Span(values, len(known), known.targets, self.horizon))
        if not np.isfinite(forecast**2).all():
            raise InputError("Its forecast diverged.")
        return forecast

    def _backtest_errors(
        self, known: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator
    ) -> Array | None:
        """None if the rows are too few for a backtest."""
        backtest = RollingCV(**vars(self), validation=None, test=None, score_scaled=False)
        try:
            table = backtest.run(known, model, trainer, rng).tables["forecasts"]
        except InputError:
            return None
        errors = (table["actual"] - table["forecast"]).reshape(-1, self.horizon, known.targets)
        return errors if np.isfinite(table["forecast"]).all() else None
