"""Figures 6 to 11, from the first repeat."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from tsrepro.data.series import Array
from tsrepro.models.trainers.grow_prune_policy import Decision
from tsrepro.runner.display.figures import COLOURS, GREY, panels
from tsrepro.runner.papers.dylstm.design import ARCHITECTURES, DRAWN, dynamic
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results

_MARKERS = {Decision.NORMAL: "o", Decision.PRUNE: "v", Decision.GROW: "^"}


def _by_phase(series: int, metric: str, results: Results) -> Figure:
    """Plot each architecture's `metric` by phase on the paper's series number `series`, marking growth and pruning.

    `metric` is "mse", or "rate" for the number of connections over that at the start.
    """
    figure, [axes] = panels(height=3.8)
    for architecture, colour in zip(ARCHITECTURES, COLOURS, strict=False):
        curves = results.need(dynamic(series, architecture)).curves()
        values = curves[f"phase_{metric}"][0]
        axes.plot(values, color=colour, linewidth=1.2, label=architecture)
        for decision, marker in _MARKERS.items():
            phases = np.flatnonzero(curves["phase_decision"][0] == decision)
            size = 3 if decision is Decision.NORMAL else 8
            axes.plot(phases, values[phases], marker, color=colour, markersize=size)
        if metric == "mse":
            axes.plot(curves["vanilla_mse"][0], ":", color=colour, linewidth=1)
    for decision in (Decision.GROW, Decision.PRUNE):
        axes.plot([], [], _MARKERS[decision], color=GREY, label=decision.name.lower())
    if metric == "mse":
        axes.plot([], [], ":", color=GREY, label="vanilla")
        axes.set(yscale="log", ylabel="MSE")
    else:
        axes.set(ylabel="connections over those at the start")
    orders = curves["phase_order"][0]  # the same for every architecture
    axes.set_xticks(range(len(orders)), [f"phase {phase}\norder {order:.0f}" for phase, order in enumerate(orders)])
    figure.legend(loc="outside right center", frameon=False)
    return figure


def _forecasts(results: Results) -> Figure:
    result = results.need(DRAWN)
    ours = result.table("forecasts")
    twin = result.table("vanilla_forecasts")
    parts = _parts(ours["row"], result.config["scenario"])
    figure, every = panels(4, 2, height=1.9)
    for phase, (axes, rows) in enumerate(zip(every, parts[1:], strict=True), start=1):
        if "actual" in ours:  # a reference record keeps no row of the series
            axes.plot(ours["row"][rows], ours["actual"][rows], color=GREY, linewidth=2, alpha=0.6, label="actual")
        for table, label in ((ours, "DyLSTM"), (twin, "vanilla")):
            axes.plot(table["row"][rows], table["forecast"][rows], linewidth=1, label=label)
        axes.set_title(f"Phase {phase}", loc="left", fontsize=10)
    figure.legend(*every[0].get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False)
    return figure


def _parts(rows: Array, scenario: Mapping[str, Any]) -> list[Array]:
    """For each phase, where its rows are among the `rows` that were forecast."""
    places = np.arange(len(rows))
    if scenario.get("cuts"):
        return np.split(places, np.searchsorted(rows, scenario["cuts"][1:]))
    return np.array_split(places, scenario["parts"] - 1)


PLOTS = [
    Plot(6, "Series 1: MSE, order and decision by phase.", partial(_by_phase, 1, "mse")),
    Plot(7, "Series 1: the rate by phase.", partial(_by_phase, 1, "rate")),
    Plot(8, "Our stand-in for series 11: MSE, order and decision by phase.", partial(_by_phase, 11, "mse")),
    Plot(9, "Series 5: MSE, order and decision by phase.", partial(_by_phase, 5, "mse")),
    Plot(10, "Series 5: the rate by phase.", partial(_by_phase, 5, "rate")),
    Plot(11, "Series 4: the forecasts of M1 and its vanilla twin.", _forecasts),
]
