"""The plot of a forecast."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tsrepro.data.dates.future import shown_dates
from tsrepro.data.series import Series
from tsrepro.runner.display.figures import COLOURS, GREY, panels


def plot_forecast(series: Series, forecast: pd.DataFrame, levels: Sequence[float] = ()) -> Figure:
    """Plot the last rows of up to four targets, and their forecasts with the intervals at these `levels`."""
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
        name = series.columns[target]
        for rank, level in enumerate(levels):
            # A band opens from the last value, so that it shows for a single step too.
            low = np.append(series.values[-1, target], forecast[f"{name}_lo_{level:g}"])
            high = np.append(series.values[-1, target], forecast[f"{name}_hi_{level:g}"])
            style = {"color": COLOURS[0], "alpha": 0.3 / (rank + 1), "linewidth": 0, "label": f"{level:g}%"}
            axes.fill_between(np.append(past[-1:], future), low, high, **style)
        axes.set_ylabel(name, parse_math=False)
    every[0].legend(frameon=False, loc="upper left")
    return figure
