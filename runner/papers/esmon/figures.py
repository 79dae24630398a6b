"""Figures 4 to 12."""

from __future__ import annotations

from functools import partial
from itertools import product
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view

from tsrepro.data.oscillators import FREQUENCIES
from tsrepro.data.series import Array
from tsrepro.runner.display.figures import COLOURS, GREY, panels
from tsrepro.runner.papers.esmon.design import (
    ACCURATE,
    COVERS,
    CROSSOVERS,
    CURVES,
    MODULES,
    PANELS,
    WEIGHTS,
    Panel,
    curve,
    median,
    mso,
    overlap,
    setting,
)
from tsrepro.runner.papers.esmon.excerpts import quartiles
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.result import Result


def _rows(result: Result, points: int) -> Array:
    return result.config["trainer"]["window"] - 1 + np.arange(points)


def _band(axes: Any, result: Result, label: str) -> None:
    """Draw the median and the quartiles, over the runs, of the best ensemble's RMSE on the window."""
    low, middle, high = np.sqrt(quartiles(result))
    rows = _rows(result, len(middle))
    [line] = axes.semilogy(rows, middle, linewidth=1.2, label=label)
    axes.fill_between(rows, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
    axes.set(xlabel="time step")
    axes.legend(frameon=False, loc="lower left")


def _amplitudes(results: Results) -> Figure:
    figure, every = panels(1, 2, sharey=True)
    for axes, method in zip(every, MODULES, strict=True):
        result = results.need(mso(method, 4))
        curves = result.curves()
        for module in range(1, len(FREQUENCIES) + 1):
            sizes = curves[f"amplitude_{module}"][0]
            axes.plot(_rows(result, len(sizes)), sizes, linewidth=1, label=str(module))
        axes.set(title=method, xlabel="time step")
    every[0].set_ylabel("amplitude in the best row")
    figure.legend(*every[0].get_legend_handles_labels(), title="module", loc="outside right center", frameon=False)
    return figure


def _error_grid(results: Results, method: str, panel: Panel) -> Array:
    """The median test RMSEs of one panel, with a row for each CR and a column for each F."""
    keys = [setting(method, weight, crossover, panel) for crossover, weight in product(CROSSOVERS, WEIGHTS)]
    return np.reshape([median(results.need(key)) for key in keys], (len(CROSSOVERS), len(WEIGHTS)))


def _settings(results: Results) -> Figure:
    shown = list(product(MODULES, PANELS))
    errors = np.array([_error_grid(results, method, panel) for method, panel in shown])
    colours = LogNorm(errors.min(), errors.max())
    figure, every = panels(len(MODULES), len(PANELS), height=2.4, sharex=True, sharey=True)
    for axes, (method, panel), grid in zip(every, shown, errors, strict=True):
        image = axes.pcolormesh(WEIGHTS, CROSSOVERS, grid, norm=colours, cmap="viridis")
        rows, columns = np.nonzero(grid < ACCURATE)
        axes.plot(np.take(WEIGHTS, columns), np.take(CROSSOVERS, rows), ".", color="white", markersize=4)
        axes.set_title(f"{method}\n{panel}", fontsize=10)
        axes.set(xlabel="F", ylabel="CR", xticks=WEIGHTS[::3], yticks=CROSSOVERS)
        axes.label_outer()
    figure.colorbar(image, ax=every, label="median test RMSE")
    return figure


def _by_waves(signal: str, results: Results) -> Figure:
    figure, every = panels(1, 2, sharey=True)
    for axes, method in zip(every, MODULES, strict=True):
        for waves in (1, 4, 8):
            _band(axes, results.need(mso(method, waves, signal)), f"MSO{waves}")
        axes.set_title(method)
    every[0].set_ylabel("RMSE on the window")
    return figure


def _by_overlap(results: Results) -> Figure:
    figure, every = panels(1, 2, sharey=True)
    for axes, waves in zip(every, (6, 8), strict=True):
        for covers, label in COVERS.items():
            _band(axes, results.need(overlap(covers, waves)), label)
        axes.set_title(f"MSO{waves}")
    every[0].set_ylabel("RMSE on the window")
    return figure


def _spectra(lengths: tuple[int, ...], averaged: bool, results: Results) -> Figure:
    """Plot the amplitude spectra of MSO4 and MSO8 before their test rows, for windows of each of these `lengths`.

    A spectrum is that of the first window or, if `averaged`, the mean over all positions of the window.
    """
    figure, every = panels(1, 2, height=2.8, sharey=True)
    for axes, waves in zip(every, (4, 8), strict=True):
        table = results.need(mso("FFT", waves)).table("contributions")
        axes.vlines(FREQUENCIES[:waves], 0, 1, color=GREY, linestyle=":", label="true waves")
        for length in lengths:
            windows = sliding_window_view(table["actual"][table["tested"] == 0], length)
            if not averaged:
                windows = windows[:1]
            sizes = 2 / length * np.abs(np.fft.rfft(windows)).mean(axis=0)
            axes.plot(2 * np.pi * np.fft.rfftfreq(length), sizes, ".-", linewidth=1, label=f"{length} samples")
        axes.set(title=f"MSO{waves}", xlabel="frequency", xlim=(0, 1.3))
    every[0].set_ylabel("amplitude")
    every[0].legend(frameon=False, loc="upper right")
    return figure


def _fourier_forecast(results: Results) -> Figure:
    figure, every = panels(2, height=2.2, sharex=True)
    for axes, waves in zip(every, (4, 8), strict=True):
        table = results.need(mso("FFT", waves)).table("contributions")
        axes.plot(table["row"], table["actual"], color=GREY, linewidth=2, alpha=0.6, label="signal")
        axes.plot(table["row"], table["total"], linewidth=1, label="FFT")
        axes.axvline(table["row"][table["tested"].argmax()], color=COLOURS[1], label="start of the forecast")
        axes.set_ylabel(f"MSO{waves}")
    every[1].set_xlabel("time step")
    figure.legend(*every[0].get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False)
    return figure


def _curves(results: Results) -> Figure:
    figure, every = panels(1, 2, height=4.2)
    for axes, name in zip(every, CURVES, strict=True):
        table = results.need(curve(name, "0.05")).table("contributions")
        actual, total, tested = (table[column].reshape(-1, 2) for column in ("actual", "total", "tested"))
        axes.plot(*actual.T, ".", color=GREY, markersize=3, label="signal")
        axes.plot(*total[tested[:, 0] == 1].T, linewidth=1.2, label="forecast")
        axes.plot(*total[tested[:, 0] == 0].T, linewidth=2, label="last window")
        axes.set(title=name, xlim=(-0.8, 0.8), ylim=(-0.7, 0.7), aspect="equal")
    figure.legend(*every[0].get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False)
    return figure


_QUARTILES = "median and quartiles of the runs."
PLOTS = [
    Plot(4, "The modules' amplitudes in the first run on balanced MSO4.", _amplitudes),
    Plot(
        5,
        f"Test error over F and CR, by the number of irrelevant modules. Dots mark errors below {ACCURATE:g}.",
        _settings,
    ),
    Plot(6, f"Non-stationary signals, which jump at 100 and 200: {_QUARTILES}", partial(_by_waves, "Non-stationary")),
    Plot(7, "Spectra of the first samples.", partial(_spectra, (60, 300), False)),
    Plot(8, "Spectra averaged over a sliding window.", partial(_spectra, (60,), True)),
    Plot(9, "The FFT of 300 samples, continued.", _fourier_forecast),
    Plot(10, f"Convergence by the overlap of the parametric modules' ranges: {_QUARTILES}", _by_overlap),
    Plot(11, f"Convergence on balanced signals: {_QUARTILES}", partial(_by_waves, "Balanced")),
    Plot(12, "The first run on each curve, under noise of 0.05.", _curves),
]
