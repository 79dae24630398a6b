"""The paper's claims, and our controls. A model is one architecture on one series."""

from __future__ import annotations

from functools import partial

import numpy as np

from tsrepro.data.series import Array
from tsrepro.metrics.significance import half_width
from tsrepro.runner.papers.dylstm.design import SERIES, baseline, means, per_phase
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, Verdict, holds_if, judge, mostly

_STATED_GAIN = 18.0


def _gain(owas: Array) -> tuple[float, float, str]:
    """In percent, with its 95% interval over the series: the architectures on one are not independent."""
    gains = 100 * (1 - owas.mean(axis=1))
    gain, reach = float(gains.mean()), half_width(gains)
    text = (
        f"{gain:.1f}% ± {reach:.1f} (median {100 * (1 - np.median(owas)):.1f}%); {np.sum(owas < 1)} of 70 models gain"
    )
    return gain, reach, text


def _average_gain(results: Results) -> Finding:
    gain, reach, text = _gain(means(results, "owa"))
    if judge(_STATED_GAIN, gain, ci=reach) is not Verdict.MATCH:
        return holds_if(gain > _STATED_GAIN), f"The mean gain is {text}."
    return Standing.HOLDS if gain > reach else Standing.UNDECIDED, f"The mean gain is {text}."


def _nearly_all_gain(results: Results) -> Finding:
    owas = means(results, "owa")
    return mostly(int(np.sum(owas < 1)), owas.size), f"{np.sum(owas < 1)} of 70 do; the worst OWA is {owas.max():.2f}."


def _best_gains(results: Results) -> Finding:
    owas = means(results, "owa")
    series, model = 100 * (1 - owas.mean(axis=1).min()), 100 * (1 - owas.min())
    return holds_if(series >= 0.75 * 40 and model >= 0.75 * 62), f"{series:.0f}% and {model:.0f}%."


def _any_size_gains(results: Results) -> Finding:
    gains, rates = means(results, "owa") < 1, per_phase(results, "phase_rate")[..., -1].mean(axis=2)
    smaller, larger = ((int(gains[group].sum()), int(group.sum())) for group in (rates < 1, rates > 1))
    worse = min(smaller, larger, key=lambda counts: counts[0] / max(counts[1], 1))
    return mostly(*worse) if worse[1] else Standing.UNDECIDED, (
        "{} of {} that shrank gain, and {} of {} that grew.".format(*smaller, *larger)
    )


def _survives(metric: str, results: Results) -> Finding:
    """It holds if the gain is significant, and fails if the interval leaves no room for half the stated one."""
    gain, reach, text = _gain(means(results, metric))
    standing = Standing.HOLDS if gain > reach else Standing.UNDECIDED
    if standing is Standing.UNDECIDED and gain + reach < _STATED_GAIN / 2:
        standing = Standing.FAILS
    return standing, f"The mean gain is {text}."


def _equal_training(results: Results) -> Finding:
    standing, text = _survives("owa_equal", results)
    extra = np.mean(
        per_phase(results, "phase_updates").sum(axis=-1) / per_phase(results, "vanilla_updates").sum(axis=-1)
    )
    return standing, f"{text} DyLSTM makes {extra:.2f} times the updates of the paper's vanilla twin."


def _over(model: str, results: Results) -> Array:
    """Each model's MSE over a baseline's."""
    return means(results, "mse") / [[results.need(baseline(series, model)).metrics["mse"]] for series in SERIES]


def _beats(model: str, results: Results) -> Finding:
    ratios = _over(model, results)
    return mostly(int(np.sum(ratios < 1)), ratios.size), (
        f"{np.sum(ratios < 1)} of 70 models have a lower MSE; the median ratio is {np.median(ratios):.1f}."
    )


def _m4_owa(results: Results) -> Finding:
    owas, vanilla = means(results, "m4_owa"), means(results, "m4_owa_vanilla")
    return mostly(int(np.sum(owas < 1)), owas.size), (
        f"In {np.sum(owas < 1)} of 70 models. The median is {np.median(owas):.2f} (vanilla: {np.median(vanilla):.2f})."
    )


def against_baselines(results: Results) -> str:
    last, ar = (np.sum(_over(model, results) < 1) for model in ("naive", "ar"))
    return f"Of 70 models, {last} beat the last value and {ar} least-squares AR."


CLAIMS = [
    Claim("DyLSTM improves on its vanilla twin by 18% on average.", _average_gain),
    Claim("Nearly every model improves.", _nearly_all_gain),
    Claim("The best series gains about 40%, and the best model 62%.", _best_gains),
    Claim("Models improve whether they shrink or grow.", _any_size_gains),
    Claim("A gain survives when the twin gets as many updates.", _equal_training, control=True),
    Claim("There is a gain without phase 0, which both share.", partial(_survives, "later_owa"), control=True),
    Claim("DyLSTM beats the last value.", partial(_beats, "naive"), control=True),
    Claim("DyLSTM beats least-squares AR.", partial(_beats, "ar"), control=True),
    Claim("M4's own OWA, against Naive2, is below 1.", _m4_owa, control=True),
]
