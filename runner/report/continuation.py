"""The plot of a forecast."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tsrepro.data.series import Series
from tsrepro.runner.display.figures import GREY, panels


def continuation(series: Series, forecast: pd.DataFrame) -> Figure:
    """The end of up to four targets, and their forecasts."""
    shown = min(len(series), max(120, 3 * len(forecast)))
    past = np.arange(-shown, 0) + forecast.index[0] if series.time is None else series.time[-shown:]
    figure, every = panels(min(4, series.targets), sharex=True)
    for target, axes in enumerate(every):
        axes.plot(past, series.values[-shown:, target], color=GREY, linewidth=1, label="history")
        axes.plot(forecast.index, forecast.iloc[:, target], ".-", markersize=4, linewidth=1, label="forecast")
        axes.set_ylabel(series.columns[target], parse_math=False)
    every[0].legend(frameon=False, loc="upper left")
    return figure
