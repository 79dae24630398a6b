"""Figures 6 to 11: error against time."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from tsrepro.runner.display.figures import GREY, panels
from tsrepro.runner.papers.ga_lstm.design import Architectures, pareto
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results


def _scatter(grid: Architectures, last: int | None, results: Results) -> Figure:
    """Ours beside the published, each with its Pareto front; only networks that end in `last` units, if given."""
    shown = grid.widths[:, -1] == (last or grid.widths[:, -1])
    patterns, names = grid.patterns[shown], np.array(grid.names)[shown]
    sources = {
        "Ours": (grid.measured(results, "mse"), grid.measured(results, "seconds")),
        "Published": (grid.published("mse"), grid.published("seconds")),
    }
    figure, every = panels(1, 2, height=4.2)
    for axes, (title, source) in zip(every, sources.items(), strict=True):
        errors, seconds = (values[shown] for values in source)
        for pattern, marker in zip(sorted(set(patterns)), "osD^vP*", strict=False):
            axes.plot(seconds[patterns == pattern], errors[patterns == pattern], marker, markersize=6, label=pattern)
        front = sorted(np.flatnonzero(pareto(errors, seconds)), key=seconds.__getitem__)
        axes.step(seconds[front], errors[front], where="post", color=GREY, linewidth=1, zorder=1, label="Pareto front")
        for index, rise in {front[0]: 5, front[-1]: -11}.items():
            axes.annotate(names[index], (seconds[index], errors[index]), (5, rise), textcoords="offset points")
        axes.set(title=title, xlabel="seconds")
        axes.margins(0.12)
    every[0].set_ylabel("MSE")
    figure.legend(*every[0].get_legend_handles_labels(), title="pattern", loc="outside right center", frameon=False)
    return figure


PLOTS = [
    Plot(6, "Electricity, two layers.", partial(_scatter, Architectures("electricity", 2), None)),
    Plot(7, "Electricity, three layers.", partial(_scatter, Architectures("electricity", 3), None)),
    Plot(8, "S&P 500, three layers.", partial(_scatter, Architectures("sp500", 3), None)),
    Plot(9, "Traffic, three layers.", partial(_scatter, Architectures("traffic", 3), None)),
    Plot(10, "Walmart, three layers that end in 128 units.", partial(_scatter, Architectures("walmart", 3), 128)),
    Plot(11, "Walmart, three layers that end in 64 units.", partial(_scatter, Architectures("walmart", 3), 64)),
]
