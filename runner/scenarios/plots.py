"""The plots that are stored with results."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from tsrepro.data.series import Series
from tsrepro.runner.display.figures import COLOURS, GREY, panels
from tsrepro.runner.scenarios.protocol import Outcome


def overview(series: Series, outcome: Outcome, title: str = "Test forecasts") -> Figure:
    """Plot the first repeat's one-step forecasts of the first target, and its error curves.

    The figure is reused, so it is valid only until the next call.
    """
    curves = {name: c for name, c in outcome.curves.items() if name.endswith("mse") and np.any(c > 0)}
    figure, axes = _cleared_canvas(2 if curves else 1)
    if table := outcome.tables.get("forecasts"):
        shown = np.flatnonzero((table["step"] == 1) & (table["target"] == 0))[-400:]
        rows = table["row"][shown]
        gaps = np.flatnonzero(np.diff(rows) != 1) + 1  # no line across rows that were not tested
        for column, colour in (("actual", GREY), ("forecast", COLOURS[0])):
            x = np.insert(rows, gaps, rows[gaps])
            y = np.insert(table[column][shown], gaps, np.nan)
            axes[0].plot(x, y, ".-", markersize=2, linewidth=1, color=colour, label=column)
        _label(axes[0], title, "row")
        axes[0].set_ylabel(series.columns[0], parse_math=False)
        axes[0].legend(frameon=False, loc="upper left")
    for name, curve in curves.items():
        axes[1].semilogy(curve, ".-" if len(curve) < 30 else "-", linewidth=1, label=name)
    if curves:
        _label(axes[1], "Errors", "iteration, fold or phase")
        axes[1].legend(frameon=False, loc="upper right")
    return figure


def _cleared_canvas(columns: int) -> tuple[Figure, list[Any]]:
    """The figure with `columns` panels that all jobs of a process share, cleared for a new plot.

    It is shared because building axes and their ticks takes longer than a small job.
    """
    figure, every = _canvas(columns)
    for axes in every:
        for artist in filter(None, [*axes.lines, axes.get_legend()]):
            artist.remove()
        axes.relim()
        axes.set(title="", xlabel="", ylabel="")
        axes.set_prop_cycle(color=COLOURS)
    return figure, every


@cache
def _canvas(columns: int) -> tuple[Figure, list[Any]]:
    figure, every = panels(1, columns)
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.08, right=0.99, bottom=0.16, top=0.9, wspace=0.22)
    return figure, every


def _label(axes: Any, title: str, x: str) -> None:
    """Label the axes at fixed places and with few ticks, since finding room for labels is most of the time to draw."""
    axes.set_title(title, y=1)
    axes.set_xlabel(x)
    axes.xaxis.set_label_coords(0.5, -0.12)
    axes.locator_params("x", nbins=5)


def decomposition(series: Series, outcome: Outcome) -> Figure:
    """Plot the first target with the sum of the model's parts, and below it up to twelve active parts."""
    table = outcome.tables["contributions"]
    components = outcome.tables["components"]
    shown = np.flatnonzero(table["target"] == 0)[:1000]
    active = np.flatnonzero(components["active"])[:12]
    rows = table["row"][shown]
    figure, (top, *below) = panels(1 + len(active), height=1.3 if len(active) > 1 else 2, sharex=True)
    top.plot(rows, table["actual"][shown], color=GREY, linewidth=2.5, alpha=0.6)
    top.plot(rows, table["total"][shown], linewidth=1)
    top.axvline(rows[table["tested"][shown].argmax()], color=COLOURS[1], linewidth=1)
    title = f"{series.columns[0]} (grey) and the sum of the parts, which is a forecast right of the line"
    top.set_title(title, loc="left", fontsize=10, parse_math=False)
    for axes, index in zip(below, active, strict=True):
        axes.plot(rows, table[f"part_{index + 1}"][shown], linewidth=1, color=COLOURS[2])
        found = ", ".join(
            f"{name} {components[name][index]:.4g}" for name in ("frequency", "period", "amplitude", "phase")
        )
        axes.set_title(f"Part {index + 1}, {components['name'][index]}: {found}", loc="left", fontsize=10)
    figure.axes[-1].set_xlabel("row")
    return figure
