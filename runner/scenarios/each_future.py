"""Forecasts beyond the end of each series of a batch. Nothing is scored."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array, Series
from tsrepro.metrics.plausibility import runaway
from tsrepro.models.protocols import Forecaster, Trainer
from tsrepro.runner.display.figures import COLOURS, panels
from tsrepro.runner.scenarios.one_forecast import BOUNDS, OneForecast, for_each
from tsrepro.runner.scenarios.protocol import Outcome

VALUES = ("forecast", *BOUNDS)


@plugin
class EachFuture(OneForecast):
    """The `horizon` rows after each series are forecast by a model that was trained up to its last row.

    The table `future` has a row for each series, step and target. A forecast that runs far outside the range of its
    series counts as a failure, and the values of a failed series are NaN.
    """

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        done, failures = for_each(series, rng, lambda each, each_rng: self._future(each, model, trainer, each_rng))
        shape = (len(failures), self.horizon, series.targets)
        numbers, steps, targets = np.indices(shape).reshape(3, -1)
        future = {"series": numbers, "step": steps + 1, "target": targets}
        nothing = np.full(shape[1:], np.nan)
        for name in VALUES:
            future[name] = np.ravel([done[number][name] if number in done else nothing for number in range(shape[0])])
        counts = {"series": len(failures), "failures": len(failures) - len(done)}
        return Outcome(counts, tables={"future": future, "series": {"failure": failures}})

    def draw(self, series: Series, outcome: Outcome) -> Figure:
        future = outcome.tables["future"]
        first = {name: values[(future["series"] == 0) & (future["target"] == 0)] for name, values in future.items()}
        figure, [axes] = panels()
        figure.set_layout_engine(None)
        axes.plot(first["step"], first["forecast"], ".-")
        axes.fill_between(first["step"], first["lo_80"], first["hi_80"], color=COLOURS[0], alpha=0.3, linewidth=0)
        axes.set_title("Forecast of the first series by step, with its 80% interval")
        return figure

    def _future(self, known: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> dict[str, Array]:
        forecast = self._forecast(known, model, trainer, rng)
        if how := runaway(forecast, known.values[:, : known.targets]):
            raise InputError(f"Its forecast {how}.")
        return self._with_bounds(forecast, known, model, trainer, rng)
