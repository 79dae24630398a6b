"""Figures 7 and 9 to 15, from the last fold."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from tsrepro.data.series import Array
from tsrepro.runner.display.figures import COLOURS, GREY, panels
from tsrepro.runner.papers.toreesnn import spread
from tsrepro.runner.papers.toreesnn.design import key_for
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results

LAST_FOLD = 1500  # the number of test rows in the last fold


def _last_rows(results: Results, series: str, count: int = LAST_FOLD) -> tuple[Array, Array, Array]:
    """The numbers of the last `count` test rows, their actual values, and TOREESNN's forecasts of them."""
    table = results.need(key_for(series, "TOREESNN")).table("forecasts")
    return table["row"][-count:], table["actual"][-count:], table["forecast"][-count:]


def _histogram(results: Results) -> Figure:
    curves = results.need(key_for("MG17", "TOREESNN")).curves()
    threshold = curves["fold_threshold"][0, -1]
    figure, [axes] = panels(height=2.8)
    axes.hist(curves["validation_errors"][0], bins=60)
    axes.axvline(-threshold, color=COLOURS[1], label="±ε")
    axes.axvline(threshold, color=COLOURS[1])
    axes.set(xlabel="actual − forecast", ylabel="validation points")
    axes.legend(frameon=False)
    return figure


def _forecasts(series: str, count: int, results: Results) -> Figure:
    rows, actual, forecast = _last_rows(results, series, count)
    figure, [axes] = panels(height=2.6)
    axes.plot(rows, actual, color=GREY, linewidth=2.5, alpha=0.6, label="actual")
    axes.plot(rows, forecast, linewidth=1, label="TOREESNN")
    axes.set(xlabel="row", ylabel=series)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return figure


def _errors(series: str, results: Results) -> Figure:
    rows, actual, forecast = _last_rows(results, series)
    figure, [axes] = panels(height=2.6)
    axes.plot(rows, actual - forecast, linewidth=0.6)
    axes.set(xlabel="row", ylabel="actual − forecast")
    return figure


def _worst_points(results: Results) -> Figure:
    rows, actual, forecast = _last_rows(results, "MG17")
    sizes = np.abs(actual - forecast)
    worst = sizes >= np.quantile(sizes, 0.95)
    figure, [axes] = panels(height=2.8)
    axes.plot(rows, actual, color=GREY, linewidth=1, label="actual")
    axes.plot(rows[worst], forecast[worst], ".", color=COLOURS[1], label="the worst 5% of the forecasts")
    axes.set(xlabel="row", ylabel="MG17")
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return figure


PLOTS = [
    spread.PLOT,
    Plot(7, "REESNN's validation errors on Mackey-Glass 17, and the threshold chosen.", _histogram),
    Plot(9, "Corrected forecasts of Mackey-Glass 17.", partial(_forecasts, "MG17", 500)),
    Plot(10, "Corrected forecasts of Mackey-Glass 30.", partial(_forecasts, "MG30", 500)),
    Plot(11, "The last fold's errors on NARMA.", partial(_errors, "NARMA")),
    Plot(12, "Corrected forecasts of NARMA.", partial(_forecasts, "NARMA", 200)),
    Plot(13, "Corrected forecasts of the Lorenz system.", partial(_forecasts, "Lorenz", LAST_FOLD)),
    Plot(14, "The last fold's errors on the Hénon map.", partial(_errors, "Henon")),
    Plot(15, "Where the corrected forecasts of Mackey-Glass 17 stay worst.", _worst_points),
]
