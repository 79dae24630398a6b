"""Estimates how long a stacked LSTM takes to train on this machine, from a few timed steps."""

from __future__ import annotations

import time
from functools import cache

import numpy as np

from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.model import LSTM, EngineName
from tsrepro.models.networks.lstm.topology import connections
from tsrepro.models.protocols import Shape

_CASES = 128
_LAGS = 24


def seconds_per_case(model: LSTM) -> float:
    """The estimated seconds of one forward and one backward pass over one case."""
    weights = connections(model.stack.sizes)
    log_sizes, paces = _measure_speeds(model.placed_device, model.engine)
    pace = float(np.interp(np.log(weights), log_sizes, paces))
    return model.lags * weights * pace


@cache
def _measure_speeds(device: str, engine: EngineName) -> tuple[list[float], list[float]]:
    """Time a training step of four LSTMs of different widths.

    Returns the logarithms of their numbers of weights, and their seconds per weight, case and lag.
    """
    rng = np.random.default_rng(0)
    span = Span(rng.random((_CASES + _LAGS, 1)), _LAGS)
    log_sizes = []
    paces = []
    for width in (4, 16, 64, 128):
        model = LSTM(lags=_LAGS, layers=[width, width], device=device, engine=engine)
        model.reset(Shape(), rng)
        seconds = min(_timed_step(model, span) for _ in range(3))
        weights = connections(model.stack.sizes)
        log_sizes.append(np.log(weights))
        paces.append(seconds / (weights * _CASES * _LAGS))
    return log_sizes, paces


def _timed_step(model: LSTM, span: Span) -> float:
    started = time.perf_counter()
    model.descend(span, np.arange(_CASES), _CASES, 0.001)
    return time.perf_counter() - started
