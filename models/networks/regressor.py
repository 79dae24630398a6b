"""Any scikit-learn regressor as a forecaster."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from pydantic import PositiveInt
from sklearn.base import BaseEstimator, clone
from sklearn.multioutput import MultiOutputRegressor
from sklearn.utils import get_tags

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import plugin
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.user_class import check_keywords, named_class


@plugin
class Regressor:
    """The regressor at the dotted path `estimator`, built with `keywords`, on the `lags` rows before each case.

    Its features are those rows end to end, oldest first. If the regressor supports only one output, a copy is fitted
    for each step and target. A `random_state` that is left unset is drawn from the job's generator.
    """

    estimator: str
    keywords: dict[str, Any]
    lags: PositiveInt

    imports = ("estimator",)

    def __post_init__(self) -> None:
        estimator_class = named_class("model.estimator", self.estimator, BaseEstimator)
        check_keywords(estimator_class, self.keywords)
        self._template = estimator_class(**deepcopy(self.keywords))
        declared = get_tags(self._template).estimator_type  # a user's class may declare nothing
        if declared not in ("regressor", None) or not hasattr(self._template, "predict"):
            raise InputError(f"model.estimator={self.estimator} is not a regressor.")

    @property
    def lookback(self) -> int:
        return self.lags

    def reset(self, shape: Shape, rng: np.random.Generator) -> None:
        estimator = clone(self._template)
        for name, value in estimator.get_params().items():
            if name.rpartition("__")[2] == "random_state" and value is None:
                estimator.set_params(**{name: int(rng.integers(2**32))})
        several_outputs = shape.horizon * shape.targets > 1
        if several_outputs and not get_tags(estimator).target_tags.multi_output:
            estimator = MultiOutputRegressor(estimator)
        self._regressor = estimator

    def warm_up(self, shape: Shape) -> None:
        """Import skops now, so that the seconds which this takes are no part of the job's time."""
        self.reset(shape, np.random.default_rng(0))
        self.state()

    def fit(self, task: Task) -> None:
        actual = task.train.actual.reshape(len(task.train), -1)
        if actual.shape[1] == 1 and get_tags(self._regressor).target_tags.single_output:
            actual = actual[:, 0]
        try:
            self._regressor.fit(self._features(task.train), actual.copy())
        except ValueError as error:  # as scikit-learn refuses a keyword's value or the data
            raise InputError(f"{self.estimator} cannot be fitted: {error}") from error

    def predict(self, span: Span) -> Array:
        forecasts = np.asarray(self._regressor.predict(self._features(span)), np.float64)
        cases = len(span)
        outputs = span.horizon * span.targets
        expected = (cases,) if outputs == 1 and forecasts.ndim == 1 else (cases, outputs)
        if forecasts.shape != expected:
            raise InputError(
                f"{self.estimator}'s predict must return the shape (cases, horizon × targets). "
                f"Here that is {expected}, but it returns {forecasts.shape}."
            )
        return forecasts.reshape(span.actual.shape)

    def state(self) -> dict[str, Array]:
        """The regressor as the bytes of a skops file, which is a zip of JSON and plain arrays."""
        import skops.io  # type: ignore[import-untyped]  # late, as it imports all of scikit-learn

        try:
            return {"skops": np.frombuffer(skops.io.dumps(self._regressor), np.uint8)}
        except TypeError as error:
            raise InputError(f"{self.estimator} cannot be stored without pickle: {error}") from error

    def restore(self, state: Mapping[str, Array]) -> None:
        import skops.io

        data = state["skops"].tobytes()
        # The classes that the file names are trusted as far as those in the job's config, which lies beside it.
        self._regressor = skops.io.loads(data, trusted=skops.io.get_untrusted_types(data=data))

    def _features(self, span: Span) -> Array:
        """Each case's lagged rows end to end. They are a copy, which an estimator may keep or change."""
        return span.inputs(self.lags).reshape(len(span), -1).copy()
