"""How far Table 8's values move over the settings that the paper leaves open."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from tsrepro.data.series import Array
from tsrepro.runner.config.points import grid_of, key_of
from tsrepro.runner.display.figures import COLOURS, GREY, panels
from tsrepro.runner.papers.toreesnn.design import SERIES, fold_errors
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table, Value, published_cells
from tsrepro.runner.storage.result import Result

_GRID = grid_of("toreesnn", "spread")
_VERSIONS = {  # each series under the paper's name, and its versions in the sweep
    "MG17": ["mackey_glass_17", "mackey_glass_17_coarse"],
    "MG30": ["mackey_glass_30", "mackey_glass_30_coarse"],
    "NARMA": ["narma", "narma_driven"],
    "Lorenz": ["lorenz", "lorenz_coarse"],
    "Henon": ["henon"],
}


class Trial(NamedTuple):
    """One setting on one version of a series. TOREESNN's result has REESNN's error too, as `top_mse`."""

    result: Result
    last_value: Result

    @property
    def reesnn(self) -> Array:
        """REESNN's test MSE in each fold."""
        return self.result.curves()["fold_top_mse"].mean(axis=0)

    @property
    def toreesnn(self) -> Array:
        """TOREESNN's test MSE in each fold."""
        return fold_errors(self.result)

    @property
    def follows_the_series(self) -> bool:
        """Whether REESNN beats both the last value and the mean. The paper's figures show forecasts that do."""
        variance = self.result.provenance["data"]["std"] ** 2
        return bool(self.reesnn.mean() < min(self.last_value.metrics["mse"], variance))


# The rows of Table 8, by method and metric.
_ROWS: dict[tuple[str, str], Callable[[Trial], float]] = {
    ("REESNN", "mse"): lambda trial: trial.reesnn.mean(),
    ("REESNN", "std"): lambda trial: trial.reesnn.std(ddof=1),
    ("TOREESNN", "mse"): lambda trial: trial.toreesnn.mean(),
    ("TOREESNN", "std"): lambda trial: trial.toreesnn.std(ddof=1),
    ("TOREESNN", "improvement"): lambda trial: trial.reesnn.mean() - trial.toreesnn.mean(),
}
_TITLES = {"mse": "MSE", "std": "deviation of the folds", "improvement": "improvement"}


def _keys(series: str, **fixed: Any) -> list[str]:
    """The keys of all trials on a series, or of those with the `fixed` settings.

    Each `Trial` has two keys, one after the other: that of TOREESNN, and that of the last-value baseline.
    """
    axes = {axis: [fixed[axis]] if axis in fixed else _GRID[axis] for axis in ("folds", "memory", "epochs")}
    keys = []
    for version, folds, memory, epochs in product(_VERSIONS[series], *axes.values()):
        keys.append(key_of("spread", series=version, folds=folds, memory=memory, epochs=epochs))
        keys.append(key_of("spread_baseline", series=version, folds=folds))
    return keys


def _trials(*results: Result) -> list[Trial]:
    return [Trial(*results[at : at + 2]) for at in range(0, len(results), 2)]


def _values(row: tuple[str, str], *results: Result, following: bool = True) -> list[float]:
    """The value of a row of Table 8 in each trial whose `follows_the_series` equals `following`."""
    return [float(_ROWS[row](trial)) for trial in _trials(*results) if trial.follows_the_series == following]


def _published() -> dict[tuple[str, ...], float]:
    """Table 8, by series, method and metric."""
    cells = published_cells("toreesnn", 8, ("dataset", "method"))
    return {tuple(cell.keys.values()): float(cell.published) for cell in cells}


def tables(results: Results) -> Iterator[Table]:
    yield _ranges(results)
    yield _closest(results)


def _summary(statistic: str, row: tuple[str, str], published: float, *results: Result) -> Value:
    values = _values(row, *results)
    if statistic == "settings":
        return len(values)
    lowest = min(values, default=np.nan)
    highest = max(values, default=np.nan)
    if statistic == "inside":
        return "yes" if lowest <= published <= highest else "no"
    return {"lowest": lowest, "paper's": published, "highest": highest}[statistic]


def _ranges(results: Results) -> Table:
    published = _published()
    cells = []
    for row, series in product(_ROWS, SERIES):
        found = [results.get(key) for key in _keys(series)]
        for statistic in ("settings", "lowest", "paper's", "highest", "inside"):
            cell = Cell({"method": row[0], "metric": row[1], "dataset": series, "statistic": statistic})
            cells.append(cell.filled(found, partial(_summary, statistic, row, published[series, *row])))
    note = (
        "The settings vary the sampling step, NARMA's input, the folds' length, the forecasts fed back and the epochs. "
        "A setting counts if REESNN beats both the last value and the mean under it."
    )
    title = "The range of Table 8's values over plausible settings"
    return Table("spread", title, cells, ["method", "metric", "dataset"], ["statistic"], note)


def _closest_ratio(published: float, *results: Result) -> float:
    ratios = [float(trial.reesnn.mean() / published) for trial in _trials(*results)]
    return min(ratios, key=lambda ratio: np.nan_to_num(abs(np.log(ratio)), nan=np.inf))


def _closest(results: Results) -> Table:
    published = _published()
    cells = []
    for folds, epochs, series in product(_GRID["folds"], _GRID["epochs"], SERIES):
        found = [results.get(key) for key in _keys(series, folds=folds, epochs=epochs)]
        cell = Cell({"folds": folds, "epochs": str(epochs), "dataset": series, "metric": "ratio"})
        cells.append(cell.filled(found, partial(_closest_ratio, published[series, "REESNN", "mse"])))
    note = (
        "REESNN's MSE over the published one. Each series gets the version and the number of fed-back forecasts that "
        "come closest, which flatters every row. A protocol that fits the paper would have five ratios near 1."
    )
    return Table("closest", "How close one protocol comes on all series", cells, ["folds", "epochs"], ["dataset"], note)


def most_series_fitted(results: Results) -> int:
    """The most series on which one choice of folds and epochs brings REESNN within a factor of 2 of the paper's MSE."""
    published = _published()
    counts = []
    for folds, epochs in product(_GRID["folds"], _GRID["epochs"]):
        ratios = []
        for series in SERIES:
            found = [results.need(key) for key in _keys(series, folds=folds, epochs=epochs)]
            ratios.append(_closest_ratio(published[series, "REESNN", "mse"], *found))
        counts.append(sum(0.5 <= ratio <= 2 for ratio in ratios))
    return max(counts)


def _draw(results: Results) -> Figure:
    """Plot each published value of Table 8 beside the range of our values over the settings that are left open."""
    found = {series: [results.need(key) for key in _keys(series)] for series in SERIES}
    published = _published()
    figure, every = panels(2, 3, height=2.7, sharey=True)
    legend = every.pop(2)  # in the place of REESNN's improvement, which does not exist
    for axes, (method, metric) in zip(every, _ROWS, strict=True):
        for place, series in enumerate(SERIES):
            counted = _values((method, metric), *found[series])
            others = _values((method, metric), *found[series], following=False)
            ends = [min(counted, default=np.nan), max(counted, default=np.nan)]
            axes.plot(ends, [place, place], color=COLOURS[5], linewidth=9, alpha=0.4, solid_capstyle="butt")
            axes.plot(counted, [place] * len(counted), "|", color=COLOURS[0], label="one setting")
            lost = "a setting that loses to\nthe last value or the mean"
            axes.plot(others, [place + 0.3] * len(others), "|", color=GREY, markersize=4, label=lost)
            axes.plot(published[series, method, metric], place, "D", color=COLOURS[1], label="published")
        if metric == "improvement":  # it may be zero or negative
            axes.set_xscale("symlog", linthresh=1e-7)
            axes.set_xticks([-1e-3, -1e-6, 0, 1e-6, 1e-3])
        else:
            axes.set_xscale("log")
        axes.set_title(f"{method}: {_TITLES[metric]}", fontsize=10)
    every[0].set_yticks(range(len(SERIES)), list(SERIES))
    every[0].set_ylim(len(SERIES) - 0.4, -0.5)
    handles, labels = every[0].get_legend_handles_labels()
    legend.legend(handles[:3], labels[:3], loc="center", frameon=False)
    legend.set_axis_off()
    return figure


PLOT = Plot(
    "spread", "The range of each value of Table 8 over plausible settings, with the published value on it.", _draw
)
