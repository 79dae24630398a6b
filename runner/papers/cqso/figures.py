"""Figures 3 and 4: errors through a run."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.display.figures import panels
from tsrepro.runner.papers.cqso.design import FNN, RIVALS, TRAINERS, Case, Method
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import Excerpt
from tsrepro.runner.storage.result import Result

_CURVES = ("train_mse", "test_mse")
_OF_FIGURE_3 = Case("MG", "I")
_OF_FIGURE_4 = Case("AWS", "III")


def excerpt(reading: str, key: str, result: Result) -> Excerpt:
    """The mean curves of the methods that a figure may draw."""
    drawn = [method.key(case) for case in (_OF_FIGURE_3, _OF_FIGURE_4) for method in (FNN, *RIVALS)]
    if reading != RECONSTRUCTED or key not in drawn:
        return Excerpt()
    curves = result.curves()
    return Excerpt(curves={name: curves[name].mean(axis=0, keepdims=True) for name in _CURVES})


def _progress(case: Case, results: Results) -> Figure:
    """FNN-CQSO, and for each trainer the recurrent network with the lowest training error."""

    def training_error(method: Method) -> float:
        return results.need(method.key(case)).metrics["cmf_train"]

    methods = [FNN]
    for trainer in TRAINERS:
        methods.append(min((rival for rival in RIVALS if rival.trainer == trainer), key=training_error))

    figure, axes = panels(1, 2, height=3.6, sharey=True)
    for method in methods:
        curves = results.need(method.key(case)).curves()
        for panel, name in zip(axes, _CURVES, strict=True):
            errors = curves[name].mean(axis=0)
            # FNN-CQSO is broad and pale, so that it shows behind a rival with the same errors.
            style = {"linewidth": 4.5, "alpha": 0.45} if method == FNN else {"linewidth": 1.1}
            panel.semilogy(np.arange(len(errors)) + 1, errors, label=str(method), **style)
    axes[0].set(title="Training error", xlabel="iteration", ylabel="MSE, mean of the runs")
    axes[1].set(title="Generalisation error", xlabel="iteration")
    axes[0].legend(frameon=False)
    return figure


PLOTS = [
    Plot(3, "Mackey-Glass, scenario I: FNN-CQSO and each trainer's best rival.", partial(_progress, _OF_FIGURE_3)),
    Plot(4, "Wine sales, scenario III: FNN-CQSO and each trainer's best rival.", partial(_progress, _OF_FIGURE_4)),
]
