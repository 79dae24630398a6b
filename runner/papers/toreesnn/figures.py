"""Figures 7 and 9 to 15, from the last fold."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from tsrepro.runner.display.figures import COLOURS, GREY, panels
from tsrepro.runner.papers.toreesnn.design import DRIVEN, residuals, result_of
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results

_TESTED = 1500


def _histogram(results: Results) -> Figure:
    curves = result_of(results, "MG17", "TOREESNN").curves()
    figure, [axes] = panels(height=2.8)
    axes.hist(curves["validation_errors"][0], bins=60)
    for sign in (-1, 1):
        axes.axvline(sign * curves["fold_threshold"][0, -1], color=COLOURS[1], label="±ε" if sign > 0 else None)
    axes.set(xlabel="actual − forecast", ylabel="validation points")
    axes.legend(frameon=False)
    return figure


def _forecasts(datasets: Sequence[str], shown: int, results: Results) -> Figure:
    figure, every = panels(len(datasets), height=2.6)
    for axes, dataset in zip(every, datasets, strict=True):
        table = result_of(results, dataset, "TOREESNN").table("forecasts")
        axes.plot(table["row"][-shown:], table["actual"][-shown:], color=GREY, linewidth=2.5, alpha=0.6, label="actual")
        axes.plot(table["row"][-shown:], table["forecast"][-shown:], linewidth=1, label="TOREESNN")
        axes.set(xlabel="row", ylabel=dataset)
    figure.legend(*every[0].get_legend_handles_labels(), loc="outside upper right", ncols=2, frameon=False)
    return figure


def _errors(datasets: Sequence[str], results: Results) -> Figure:
    figure, every = panels(1, len(datasets), height=2.6, sharey=True)
    for axes, dataset in zip(every, datasets, strict=True):
        axes.plot(residuals(result_of(results, dataset, "TOREESNN"))[-_TESTED:], linewidth=0.6)
        axes.set(title=dataset, xlabel="test point")
    every[0].set_ylabel("actual − forecast")
    return figure


def _worst_points(results: Results) -> Figure:
    result = result_of(results, "MG17", "TOREESNN")
    table, sizes = result.table("forecasts"), np.abs(residuals(result))[-_TESTED:]
    rows, actual, forecast = (table[name][-_TESTED:] for name in ("row", "actual", "forecast"))
    worst = sizes >= np.quantile(sizes, 0.95)
    figure, [axes] = panels(height=2.8)
    axes.plot(rows, actual, color=GREY, linewidth=1, label="actual")
    axes.plot(rows[worst], forecast[worst], ".", color=COLOURS[1], label="the worst 5% of the forecasts")
    axes.set(xlabel="row", ylabel="MG17")
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return figure


PLOTS = [
    Plot(7, "REESNN's validation errors on Mackey-Glass 17, and the threshold chosen.", _histogram),
    Plot(9, "Corrected forecasts of Mackey-Glass 17.", partial(_forecasts, ["MG17"], 500)),
    Plot(10, "Corrected forecasts of Mackey-Glass 30.", partial(_forecasts, ["MG30"], 500)),
    Plot(11, "The last fold's errors on NARMA, without and with its input.", partial(_errors, ["NARMA", DRIVEN])),
    Plot(12, "Corrected forecasts of NARMA, without and with its input.", partial(_forecasts, ["NARMA", DRIVEN], 200)),
    Plot(13, "Corrected forecasts of the Lorenz system.", partial(_forecasts, ["Lorenz"], _TESTED)),
    Plot(14, "The last fold's errors on the Hénon map.", partial(_errors, ["Henon"])),
    Plot(15, "Where the corrected forecasts of Mackey-Glass 17 stay worst.", _worst_points),
]
