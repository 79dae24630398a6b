"""The plot of a forecast."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tsrepro.data.future import shown_dates
from tsrepro.data.series import Series
from tsrepro.runner.display.figures import GREY, panels


def continuation(series: Series, forecast: pd.DataFrame) -> Figure:
    """The end of up to four targets, and their forecasts."""
    shown = min(len(series), max(120, 3 * len(forecast)))
    if isinstance(forecast.index, pd.DatetimeIndex):  # both as the local clock shows them
        past = shown_dates(series)[-shown:].tz_localize(None)
        future = forecast.index.tz_localize(None)
    else:
        past = forecast.index[0] + np.arange(-shown, 0)
        future = forecast.index
    figure, every = panels(min(4, series.targets), sharex=True)
    for target, axes in enumerate(every):
        axes.plot(past, series.values[-shown:, target], color=GREY, linewidth=1, label="history")
        axes.plot(future, forecast.iloc[:, target], ".-", markersize=4, linewidth=1, label="forecast")
        axes.set_ylabel(series.columns[target], parse_math=False)
    every[0].legend(frameon=False, loc="upper left")
    return figure
