"""The paper's names for our options, the numbers that its prose states, and the keys of our results."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tsrepro.runner.config.points import grid_of, key_of
from tsrepro.runner.storage.result import Result

WAVES = grid_of("esmon", "mso")["waves"]
WEIGHTS = grid_of("esmon", "settings")["weight"]
CROSSOVERS = grid_of("esmon", "settings")["crossover"]

SIGNALS = {"Balanced": "mso", "Imbalanced": "mso_imbalanced", "Non-stationary": "mso_nonstationary"}
MODULES = {"Neural": "esn_modules", "Parametric": "sine_modules"}
BASELINES = {"FFT": "fft", "Known frequencies": "known_frequencies", "Least-squares AR": "ar", "Last value": "naive"}
KNOWN_FFT = "FFT, known frequencies"
CURVES = {"Ellipse": "ellipse", "8-curve": "eight_curve"}
NOISES = {"0": "none", "1e-6": "faint", "1e-3": "weak", "0.05": "strong"}
COVERS = {"one": "No overlap", "two": "The paper's overlap", "three": "Wider overlap"}  # by frequencies in a range

CONVERGED = 0.01  # a run on waves has converged below this RMSE; a run that is stuck has 0.1 or more
ACCURATE = 1e-6  # a test RMSE of Figure 5, near the middle of the paper's range from 0.1 to 1e-10 on a log scale


class Panel(NamedTuple):
    """One grid of F and CR in Figure 5: a balanced signal of so many `waves`, and an ensemble of so many `modules`."""

    waves: int
    modules: int = 8

    def __str__(self) -> str:
        return f"MSO{self.waves}, {self.modules - self.waves} irrelevant"


AS_IN_THE_PAPER = [Panel(waves) for waves in grid_of("esmon", "settings")["waves"]]
MSO4 = Panel(waves=4)
MSO4_ALONE = Panel(waves=4, modules=4)
PANELS = [*AS_IN_THE_PAPER, MSO4_ALONE]

# Our copy of the paper lacks the bodies of its tables. These are all the results in its prose.
STATED = {
    "LSTM on MSO2": "0.980",
    "evaluations on MSO8": "105000",
    "error at F = 0.1": "0.1",
    "error at F = CR = 0.7": "1e-10",
    "FFT fit on MSO4": "3.62e-16",
    "FFT fit on MSO8": "4.96e-16",
    "FFT forecast on MSO4": "2.01",
    "FFT forecast on MSO8": "2.98",
}


def mso(method: str, waves: int, signal: str = "Balanced") -> str:
    if method in MODULES:
        return key_of("mso", dataset=SIGNALS[signal], waves=waves, model=MODULES[method])
    if method in BASELINES:
        return key_of("baselines", dataset=SIGNALS[signal], waves=waves, model=BASELINES[method])
    if method == KNOWN_FFT:
        return key_of("known_fft", dataset=SIGNALS[signal], waves=waves)
    return key_of("lstm", dataset=SIGNALS[signal], waves=waves, model="lstm")


def overlap(covers: str, waves: int) -> str:
    if covers == "two":
        return mso("Parametric", waves)
    return key_of("overlap", waves=waves, covers=covers)


def curve(name: str, noise: str, method: str = "Neural") -> str:
    if method in MODULES:
        return key_of("curves", dataset=CURVES[name], noise=NOISES[noise], model=MODULES[method])
    return key_of("curve_baselines", dataset=CURVES[name], noise=NOISES[noise], model=BASELINES[method])


def setting(method: str, weight: float, crossover: float, panel: Panel = MSO4) -> str:
    sweep = "relevant_only" if panel == MSO4_ALONE else "settings"
    return key_of(sweep, waves=panel.waves, model=MODULES[method], weight=weight, crossover=crossover)


def variant(name: str, signal: str = "Balanced") -> str:
    """The key of a variant of the neural modules or of their search, on MSO4."""
    return key_of("precision", dataset=SIGNALS[signal], variant=name)


def order(one_by_one: bool) -> str:
    return key_of("order", one_by_one=one_by_one)


def median(result: Result, metric: str = "rmse") -> float:
    return float(np.median(result.per_repeat[metric]))
