"""A flawed protocol: each test forecast is corrected by the class of its own error, which no forecaster can know."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import OpenShare, plugin
from tsrepro.data.series import Series
from tsrepro.models.networks.corrected import best_corrections, classes_of
from tsrepro.models.protocols import Fit, Forecaster, Trainer
from tsrepro.runner.scenarios.holdout import RollingCV, _Fold
from tsrepro.runner.scenarios.protocol import Outcome


@plugin
class TrueClassOracle(RollingCV):
    """Rolling cross-validation in which ŷ'(t) = ŷ(t) + (ω₋, 0 or ω₊), as y(t) − ŷ(t) is below −ε, within ±ε or above ε.

    Algorithm 2 of Krichene et al. (2022) can be read so. The correction reads the value y(t) that is being forecast,
    so the test errors say nothing about forecasting. ε is the `quantile` of the sizes of the validation errors, and
    each ω is its class's mean error there.

    `uncorrected_mse` is the model's honest test error. The model itself never sees a test value, and is stored
    without the correction.
    """

    quantile: OpenShare = 0.5

    def __post_init__(self) -> None:
        if self.validation is None:
            raise ValueError("validation cannot be null, since the validation errors set the size of the correction.")

    def draw(self, series: Series, outcome: Outcome) -> Figure:
        from tsrepro.runner.scenarios.plots import overview  # Matplotlib is slow to import

        return overview(series, outcome, "Not forecasts: each was corrected with its test value")

    def _fold(self, series: Series, stop: int, model: Forecaster, trainer: Trainer, rng: np.random.Generator) -> _Fold:
        if (series.targets, self.horizon) != (1, 1):
            raise InputError("The correction by the true class is defined for one column, one step ahead.")
        fold = super()._fold(series, stop, model, trainer, rng)
        assert fold.validation is not None
        errors = (fold.validation.actual - fold.validation.forecast).ravel()
        threshold = float(np.quantile(np.abs(errors), self.quantile))
        corrections = best_corrections(errors, classes_of(errors, threshold), least=threshold)

        test = fold.test
        true_classes = classes_of(test.actual - test.forecast, threshold)
        corrected = replace(test, forecast=test.forecast + corrections[true_classes])
        return replace(fold, test=corrected, fit=fold.fit | Fit({"uncorrected_mse": test.mse}, {}))
