"""Training and scoring on the same rows. It shows how well a model fits, and nothing about how well it forecasts."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure
from pydantic import NonNegativeInt, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import Size, plugin, rows_of
from tsrepro.data.scaling import Scaling
from tsrepro.data.series import Series
from tsrepro.models.protocols import Forecaster, Task, Trainer, train
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.scenarios.view import View, shape_of


@plugin
class InSample:
    """Train on every window within the last `rows`, and score those same windows.

    The first `history` of these rows are only inputs, so that models with fewer lags are scored on the same windows.
    """

    rows: Size
    history: NonNegativeInt
    horizon: PositiveInt
    scaling: Scaling

    def first_task(self, series: Series, model: Forecaster, rng: np.random.Generator) -> Task:
        return self._prepare(series, model, rng)[1]

    def run(self, series: Series, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> Outcome:
        view, task = self._prepare(series, model, rng)
        fit = train(model, trainer, task)
        fitted = view.forecasts(model, task.train)
        metrics = {name: value for name, value in fit.metrics.items() if "validation" not in name}
        return Outcome(
            metrics | fitted.metrics(series.season),
            curves=fit.curves,
            tables={"forecasts": fitted.table()},
            model=view.keep(model),
        )

    def draw(self, series: Series, outcome: Outcome) -> Figure:
        from tsrepro.runner.scenarios.plots import overview  # Matplotlib is slow to import

        return overview(series, outcome, "In sample: the model was trained on these rows")

    def _prepare(self, series: Series, model: Forecaster, rng: np.random.Generator) -> tuple[View, Task]:
        weights_rng, training_rng = rng.spawn(2)
        model.reset(shape_of(series, self.horizon), weights_rng)
        rows = rows_of(self.rows, len(series))
        history = max(self.history, model.lookback)
        least = history + self.horizon + 1
        if not least <= rows <= len(series):
            raise InputError(f"scenario.rows gives {rows} rows. This model needs {least}, and there are {len(series)}.")
        first = len(series) - rows
        view = View(series, slice(first, len(series)), self.scaling, horizon=self.horizon)
        return view, Task(view.span(first + history, len(series)), training_rng)
