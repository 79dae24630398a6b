"""The paper's claims (its abstract and Sections 5 and 6), and our controls. A gain is 1 minus an OWA, in percent.

All are asked of the identified series alone, in the paper's own Table 7 too.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from tsrepro.data.series import Array
from tsrepro.metrics.significance import half_width
from tsrepro.runner.config.readings import SOUND
from tsrepro.runner.papers.dylstm.design import IDENTIFIED, MODELS, baseline, by_series, final_rates, means, owas
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, holds_if, mostly

_STATED_GAIN = 18.0
_NEARLY = 0.75  # a stated size counts as reached from this share of it
_LEAST_GROUP = 5  # models, to say anything of those that shrank or grew


@dataclass(frozen=True)
class _Gain:
    """The mean gain, with its 95% interval over the series: the architectures on one are not independent."""

    owas: Array  # shape (series, architectures)

    @property
    def of_series(self) -> Array:
        return 100 * (1 - self.owas.mean(axis=1))

    @property
    def mean(self) -> float:
        return float(self.of_series.mean())

    @property
    def is_significant(self) -> bool:
        return self.mean - half_width(self.of_series) > 0

    def is_surely_below(self, gain: float) -> bool:
        return self.mean + half_width(self.of_series) < gain

    def __str__(self) -> str:
        median = 100 * (1 - np.median(self.owas))
        return (
            f"The mean gain is {self.mean:.1f}% ± {half_width(self.of_series):.1f} (median {median:.1f}%); "
            f"{np.sum(self.owas < 1)} of {self.owas.size} models gain."
        )


def _average_gain(results: Results) -> Finding:
    gain = _Gain(owas(results))
    least = _NEARLY * _STATED_GAIN
    if gain.is_significant and gain.mean >= least:
        return Standing.HOLDS, str(gain)
    return Standing.FAILS if gain.is_surely_below(least) else Standing.UNDECIDED, str(gain)


def _nearly_all_gain(results: Results) -> Finding:
    """It holds from four models in five, and fails below two in three. The paper has nine in ten."""
    gains = owas(results) < 1
    evidence = f"{gains.sum()} of {gains.size} do."
    if gains.mean() >= 4 / 5:
        return Standing.HOLDS, evidence
    return Standing.FAILS if gains.mean() < 2 / 3 else Standing.UNDECIDED, evidence


def _losses_are_small(results: Results) -> Finding:
    """The paper's OWAs are means of three runs, and single runs scatter more."""
    every = owas(results)
    far_worse = every > 1.25
    repeats = by_series([results.need(key).repeats for key in MODELS])
    evidence = f"{far_worse.sum()} models lose over 25%; the worst OWA is {every.max():.2f}."
    if far_worse.any() and repeats[far_worse].max() < 3:
        return Standing.UNDECIDED, f"{evidence} They had fewer than three runs."
    return holds_if(not far_worse.any()), evidence


def _best_gains(results: Results) -> Finding:
    """Noise alone can make the best of 35 look good, so this holds only where the mean gain is significant."""
    gain = _Gain(owas(results))
    of_series = gain.of_series.max()
    of_model = 100 * (1 - gain.owas.min())
    evidence = f"The best series gains {of_series:.0f}%, and the best model {of_model:.0f}%."
    if of_series < _NEARLY * 40 or of_model < _NEARLY * 62:
        return Standing.FAILS, evidence
    return Standing.HOLDS if gain.is_significant else Standing.UNDECIDED, evidence


def _any_size_gains(results: Results) -> Finding:
    gains = owas(results) < 1
    rates = by_series([final_rates(results.need(key)).mean() for key in MODELS])
    shrank = gains[rates < 1]
    grew = gains[rates > 1]
    evidence = f"{shrank.sum()} of {len(shrank)} that shrank gain, and {grew.sum()} of {len(grew)} that grew."
    if min(len(shrank), len(grew)) < _LEAST_GROUP:
        return Standing.UNDECIDED, evidence
    worse = min(shrank, grew, key=np.mean)
    return mostly(int(worse.sum()), len(worse)), evidence


def _survives(metric: str, results: Results) -> Finding:
    """It holds if the gain is significant, and fails if the interval leaves no room for half the stated one."""
    gain = _Gain(means(results, metric))
    if gain.is_significant:
        return Standing.HOLDS, str(gain)
    return Standing.FAILS if gain.is_surely_below(_STATED_GAIN / 2) else Standing.UNDECIDED, str(gain)


def _equal_training(results: Results) -> Finding:
    standing, evidence = _survives("owa_equal", results)
    ratios = []
    for key in MODELS:
        curves = results.need(key).curves()
        ratios.append(np.mean(curves["phase_updates"].sum(axis=1) / curves["vanilla_updates"].sum(axis=1)))
    return standing, f"{evidence} DyLSTM makes {np.mean(ratios):.2f} times the updates of the paper's vanilla twin."


def _after_phase_0(results: Results) -> Finding:
    return _survives("later_owa_equal" if results.reading == SOUND else "later_owa", results)


def _over_baseline(model: str, results: Results) -> Array:
    """Each model's MSE over that of the baseline on its series."""
    of_baseline = np.array([results.need(baseline(series, model)).metrics["mse"] for series in IDENTIFIED])
    return means(results, "mse") / of_baseline[:, None]


def _beats(model: str, results: Results) -> Finding:
    ratios = _over_baseline(model, results)
    wins = int(np.sum(ratios < 1))
    return mostly(wins, ratios.size), (
        f"{wins} of {ratios.size} models have a lower MSE; the median ratio is {np.median(ratios):.1f}."
    )


def _m4_owa(results: Results) -> Finding:
    dynamic = means(results, "m4_owa")
    vanilla = means(results, "m4_owa_vanilla")
    wins = int(np.sum(dynamic < 1))
    return mostly(wins, dynamic.size), (
        f"In {wins} of {dynamic.size} models. "
        f"The median is {np.median(dynamic):.2f} (vanilla: {np.median(vanilla):.2f})."
    )


def against_baselines(results: Results) -> str:
    over_last_value = np.sum(_over_baseline("naive", results) < 1)
    over_ar = np.sum(_over_baseline("ar", results) < 1)
    return f"Of {len(MODELS)} models, {over_last_value} beat the last value and {over_ar} least-squares AR."


CLAIMS = [
    Claim("DyLSTM improves on its vanilla twin by about 18% on average.", _average_gain),
    Claim("Nearly every model improves.", _nearly_all_gain),
    Claim("Those that do not improve stay close to their twins.", _losses_are_small),
    Claim("The best series gains about 40%, and the best model 62%.", _best_gains),
    Claim("Models improve whether they shrink or grow.", _any_size_gains),
    Claim("A gain is due to the topology: it survives when the twin is trained alike.", _equal_training, control=True),
    Claim("There is a gain without phase 0, which both share.", _after_phase_0, control=True),
    Claim("DyLSTM beats the last value.", partial(_beats, "naive"), control=True),
    Claim("DyLSTM beats least-squares AR.", partial(_beats, "ar"), control=True),
    Claim("M4's own OWA, against Naive2, is below 1.", _m4_owa, control=True),
]
