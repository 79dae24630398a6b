"""Figures 3 and 4: errors through a run."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from tsrepro.runner.display.figures import panels
from tsrepro.runner.papers.cqso.design import FNN, RIVALS, TRAINERS, Case
from tsrepro.runner.report.paper import Plot
from tsrepro.runner.report.results import Results


def _progress(case: Case, results: Results) -> Figure:
    """FNN-CQSO, and for each trainer the recurrent network with the lowest training error."""
    best = [
        min((r for r in RIVALS if r.trainer == trainer), key=lambda r: r.result(results, case).metrics["cmf_train"])
        for trainer in TRAINERS
    ]
    figure, axes = panels(1, 2, height=3.6, sharey=True)
    for method in (FNN, *best):
        curves = method.result(results, case).curves()
        for panel, name in zip(axes, ("train_mse", "test_mse"), strict=True):
            panel.semilogy(
                np.arange(curves[name].shape[1]) + 1, curves[name].mean(axis=0), linewidth=1.2, label=str(method)
            )
    axes[0].set(title="Training error", xlabel="iteration", ylabel="MSE, mean of the runs")
    axes[1].set(title="Generalisation error", xlabel="iteration")
    axes[0].legend(frameon=False)
    return figure


PLOTS = [
    Plot(3, "Mackey-Glass, scenario I: FNN-CQSO and each trainer's best rival.", partial(_progress, Case("MG", "I"))),
    Plot(
        4, "Wine sales, scenario III: FNN-CQSO and each trainer's best rival.", partial(_progress, Case("AWS", "III"))
    ),
]
