"""Where the paper's series and architectures lie in our sweeps."""

from __future__ import annotations

from itertools import product

import numpy as np

from tsrepro.data.series import Array
from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.report.results import Results

SERIES = range(1, 15)
ARCHITECTURES = ("M1", "M2", "M3", "M4", "M5")
CURVES = {"vanilla": "vanilla", "dynamic": "phase"}  # the prefix of each variant's curves


def dynamic(series: int | str, architecture: str) -> str:
    return key_of("dynamic", series=series, architecture=architecture)


def baseline(series: int, model: str) -> str:
    return key_of("baselines", series=series, model=model)


EVERY = [dynamic(*each) for each in product(SERIES, ARCHITECTURES)]


def means(results: Results, metric: str) -> Array:
    """A metric's mean over the repeats, in the shape (series, architectures)."""
    return np.reshape([results.need(place).metrics[metric] for place in EVERY], (len(SERIES), -1))


def per_phase(results: Results, curve: str) -> Array:
    """Shape (series, architectures, repeats, phases), with as many repeats as all have."""
    curves = [results.need(place).curves()[curve] for place in EVERY]
    repeats = min(map(len, curves))
    return np.reshape([each[:repeats] for each in curves], (len(SERIES), len(ARCHITECTURES), repeats, -1))
