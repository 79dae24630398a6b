"""How long a stack takes to train on this machine, from a few timed steps."""

from __future__ import annotations

import time
from functools import cache

import numpy as np

from tsrepro.data.span import Span
from tsrepro.models.networks.lstm.model import LSTM, EngineName
from tsrepro.models.networks.lstm.topology import connections
from tsrepro.models.protocols import Shape


def seconds_per_case(model: LSTM) -> float:
    """For one forward and one backward pass."""
    weights = connections(model.stack.sizes)
    sizes, paces = _paces(model.device, model.engine)
    return model.lags * weights * float(np.interp(np.log(weights), sizes, paces))


@cache
def _paces(device: str, engine: EngineName) -> tuple[list[float], list[float]]:
    """The logarithms of some stacks' sizes, and their seconds for a weight, a case and a lag."""
    rng, cases, lags = np.random.default_rng(0), np.arange(128), 24
    span, sizes, paces = Span(rng.random((len(cases) + lags, 1)), lags), [], []
    for width in (4, 16, 64, 128):
        model = LSTM(lags=lags, layers=[width, width], device=device, engine=engine)
        model.reset(Shape(), rng)
        timings = []
        for _ in range(3):
            started = time.perf_counter()
            model.descend(span, cases, len(cases), 0.001)
            timings.append(time.perf_counter() - started)
        sizes.append(np.log(weights := connections(model.stack.sizes)))
        paces.append(min(timings) / (weights * len(cases) * lags))
    return sizes, paces
