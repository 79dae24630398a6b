"""Figures 6 to 11: error against time."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsrepro.data.series import Array
from tsrepro.runner.display.figures import GREY, panels
from tsrepro.runner.papers.ga_lstm.design import THREE, TWO, Architectures, pareto
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results


def _scatter(grid: Architectures, last: int | None, results: Results) -> Figure:
    """Our errors and times beside the published ones. With `last`, only networks that end in so many units."""
    shown = np.flatnonzero(grid.last_widths == last) if last else np.arange(len(grid.names))
    patterns = grid.patterns[shown]
    names = [grid.names[index] for index in shown]
    errors = grid.measured(results, "mse")
    seconds = grid.measured(results, "seconds")
    figure, (ours, theirs) = panels(1, 2, height=4.2, sharey=True)
    _draw(ours, errors[shown], seconds[shown], patterns, names)
    _draw(theirs, grid.published("mse")[shown], grid.published("seconds")[shown], patterns, names)
    ours.set(title="Ours, in sample", ylabel="MSE")
    theirs.set(title="Published")
    figure.legend(*ours.get_legend_handles_labels(), title="pattern", loc="outside right center", frameon=False)
    return figure


def _draw(axes: Axes, errors: Array, seconds: Array, patterns: Array, names: list[str]) -> None:
    """The networks by pattern, and their Pareto front. Its two ends are named below the axis."""
    for pattern, marker in zip(sorted(set(patterns)), "osD^vP*", strict=False):
        own = patterns == pattern
        axes.plot(seconds[own], errors[own], marker, markersize=6, label=pattern)
    front = sorted(np.flatnonzero(pareto(errors, seconds)), key=lambda index: seconds[index])
    axes.step(seconds[front], errors[front], where="post", color=GREY, linewidth=1, zorder=1, label="Pareto front")
    axes.set_xlabel(f"seconds\nquickest: {names[front[0]]}; most accurate: {names[front[-1]]}")
    axes.margins(0.06)


PLOTS = [
    Plot(6, "Electricity, two layers.", partial(_scatter, TWO["electricity"], None)),
    Plot(7, "Electricity, three layers.", partial(_scatter, THREE["electricity"], None)),
    Plot(8, "S&P 500, three layers.", partial(_scatter, THREE["sp500"], None)),
    Plot(9, "Traffic, three layers.", partial(_scatter, THREE["traffic"], None)),
    Plot(10, "Walmart, three layers that end in 128 units.", partial(_scatter, THREE["walmart"], 128)),
    Plot(11, "Walmart, three layers that end in 64 units.", partial(_scatter, THREE["walmart"], 64)),
]
