"""The protocol of the forecasting competitions, for each series of a batch."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.figure import Figure

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Series
from tsrepro.metrics.intervals import interval_score
from tsrepro.models.protocols import Forecaster, Trainer
from tsrepro.runner.display.figures import panels
from tsrepro.runner.scenarios.one_forecast import LEVELS, OneForecast, for_each
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import Forecasts

SCORES = ("mase", "smape", *(f"coverage_{level}" for level in LEVELS), "msis")


@plugin
class EachSeries(OneForecast):
    """The last `horizon` rows of each series are forecast once, from the rows before them, and scored.

    With `folds`, the intervals are scored too: by their coverage, and by `msis`, which is the mean score of the 95%
    interval on the scale of MASE.
    """

    revision = 2

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        done, failures = for_each(series, rng, lambda each, each_rng: self._scores(each, model, trainer, each_rng))
        by_series = [done.get(number, {}) for number in range(len(failures))]
        scores = {name: np.array([each.get(name, math.nan) for each in by_series]) for name in SCORES}
        # A mean is given only if every series has that score.
        means = {name: float(values.mean()) for name, values in scores.items() if np.isfinite(values).all()}
        counts = {"series": len(failures), "failures": len(failures) - len(done)}
        return Outcome(means | counts, tables={"series": {**scores, "failure": failures}})

    def draw(self, series: Series, outcome: Outcome) -> Figure:
        figure, [axes] = panels()
        figure.set_layout_engine(None)
        axes.plot(outcome.tables["series"]["mase"], ".")
        axes.set_title("MASE of each series")
        return figure

    def _scores(
        self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator
    ) -> dict[str, float]:
        """Forecast the last `horizon` rows of one series, and return MASE, sMAPE and, with `folds`, interval scores."""
        known = series.known_before(max(0, len(series) - self.horizon))
        actual = series.observed[-self.horizon :]
        forecast = self._forecast(known, model, trainer, rng)
        tested = Forecasts(np.array([len(known)]), actual[None], forecast[None], known.values[:, : series.targets])
        errors = tested.metrics(series.season)
        if "mase" not in errors:
            raise InputError("Its training rows repeat themselves exactly, so MASE has no scale.")
        scores = {"mase": errors["mase"], "smape": errors["smape"]}
        if not self.folds:
            return scores

        bounds = self._with_bounds(forecast, known, model, trainer, rng)
        is_scored = ~np.isnan(actual)
        for level in LEVELS:
            is_covered = (bounds[f"lo_{level}"] <= actual) & (actual <= bounds[f"hi_{level}"])
            scores[f"coverage_{level}"] = float(is_covered[is_scored].mean())
        scaled = interval_score(actual, bounds["lo_95"], bounds["hi_95"], 95) / tested.scales(series.season)[0]
        return scores | {"msis": float(scaled[is_scored].mean())}
