"""What the figures need of a result, which is all that its record keeps beside the metrics."""

from __future__ import annotations

import numpy as np

from tsrepro.data.series import Array
from tsrepro.runner.config.points import parts_of
from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND
from tsrepro.runner.papers.esmon.design import CURVES, MODULES, curve, mso
from tsrepro.runner.storage.records import Excerpt
from tsrepro.runner.storage.result import Result

_WITH_AMPLITUDES = [mso(method, 4) for method in MODULES]
_WITH_FORECASTS = [mso("FFT", 4), mso("FFT", 8), *(curve(name, "0.05") for name in CURVES)]


def quartiles(result: Result) -> Array:
    """The quartiles over the runs of the best ensemble's MSE on the window, at each time step: shape (3, steps)."""
    curves = result.curves()
    if "window_mse_quartiles" in curves:
        return curves["window_mse_quartiles"]
    return np.quantile(curves["window_mse"], [0.25, 0.5, 0.75], axis=0)


def excerpt(reading: str, key: str, result: Result) -> Excerpt:
    if reading not in (RECONSTRUCTED, SOUND):
        return Excerpt()
    sweep, _ = parts_of(key)
    curves = {}
    tables = {}
    if sweep in ("mso", "overlap"):
        curves["window_mse_quartiles"] = quartiles(result)
    if key in _WITH_AMPLITUDES:  # of the first run
        curves |= {name: runs[:1] for name, runs in result.curves().items() if name.startswith("amplitude_")}
    if key in _WITH_FORECASTS:
        contributions = result.table("contributions")
        tables["contributions"] = {column: contributions[column] for column in ("row", "tested", "actual", "total")}
    return Excerpt(curves, tables)
