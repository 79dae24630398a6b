"""Detects a model that reads the rows that it is to forecast, which is possible since a span holds them."""

from __future__ import annotations

from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.data.span import Span
from tsrepro.models.protocols import Forecaster

_CASES = 32  # enough to reach a season ahead, and few enough to cost little
_ROUNDING = 1e-6


def refuse_look_ahead(model: Forecaster, span: Span) -> None:
    """Raise if the model's forecasts depend on the rows that they forecast, or on later ones.

    All rows from some row t on are shifted by a large amount. No forecast that begins at or before t may change.
    """
    cases = min(len(span), _CASES)
    short = replace(span, values=span.values[: span.start + cases + span.horizon - 1].copy())
    judged = cases // 4 + 1
    row = span.start + judged - 1
    size = float(np.abs(short.values).max()) or 1.0
    altered = replace(short, values=short.values.copy())
    altered.values[row:] += 10 * size

    honest = _forecast(model, short)[:judged]
    moved = np.abs(_forecast(model, altered)[:judged] - honest).max()
    if not moved > _ROUNDING * size:
        return
    # A model may draw random numbers as it forecasts.
    by_chance = max(np.abs(_forecast(model, short)[:judged] - honest).max() for _ in range(5))
    if moved > 5 * by_chance:
        raise InputError(
            f"{type(model).__name__}.predict looks ahead: its forecast from row {row} or before changed when only the "
            f"rows from {row} on did. The forecast of row t may read span.values[:t], as span.inputs(lags) gives them. "
            "The result is refused."
        )


def _forecast(model: Forecaster, span: Span) -> Array:
    """The model's forecasts, made by a copy where possible, since forecasting may change a model."""
    with suppress(TypeError, RuntimeError):
        model = deepcopy(model)
    return np.asarray(model.predict(span))
