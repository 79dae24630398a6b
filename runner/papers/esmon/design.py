"""The paper's names for our options, the numbers that its prose states, and where results lie in our sweeps."""

from __future__ import annotations

import numpy as np

from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.storage.result import Result

WAVES = (1, 2, 4, 6, 8)
TENTHS = [tenth / 10 for tenth in range(1, 11)]
SIGNALS = {"Balanced": "mso", "Imbalanced": "mso_imbalanced", "Non-stationary": "mso_nonstationary"}
MODULES = {"Neural": "esn_modules", "Parametric": "sine_modules"}
BASELINES = {"FFT": "fft", "Known frequencies": "known_frequencies", "Least-squares AR": "ar", "Last value": "naive"}
CURVES = {"Ellipse": "ellipse", "8-curve": "eight_curve"}
NOISES = {"0": "none", "1e-6": "faint", "1e-3": "weak", "0.05": "strong"}
COVERS = ("one", "two", "three")
CONVERGED = 0.01  # a test RMSE; a run that is stuck has 0.1 or more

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
    sweep = "mso" if method in MODULES else "baselines" if method in BASELINES else "lstm"
    return key_of(sweep, dataset=SIGNALS[signal], waves=waves, model=(MODULES | BASELINES).get(method, "lstm"))


def overlap(covers: str, waves: int) -> str:
    return mso("Parametric", waves) if covers == "two" else key_of("overlap", waves=waves, covers=covers)


def curve(name: str, noise: str, method: str = "Neural") -> str:
    sweep = "curves" if method in MODULES else "curve_baselines"
    return key_of(sweep, dataset=CURVES[name], noise=NOISES[noise], model=(MODULES | BASELINES)[method])


def setting(method: str, weight: float, crossover: float) -> str:
    return key_of("settings", model=MODULES[method], weight=weight, crossover=crossover)


def variant(name: str, signal: str = "Balanced") -> str:
    return key_of("precision", dataset=SIGNALS[signal], variant=name) if name else mso("Neural", 4, signal)


def median(result: Result, metric: str = "rmse") -> float:
    return float(np.median(result.per_repeat[metric]))
