"""The paper's claims (its abstract and Sections 5 and 6), and our controls: questions that it did not ask.

A model is one architecture on one series. Its vanilla twin is the same LSTM with a fixed topology. A gain is 1 minus an
OWA, in percent. Every claim is tested only on the seven series that we could identify, in the paper's own Table 7 too.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from tsrepro.data.series import Array
from tsrepro.metrics.significance import half_width, share_interval
from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND
from tsrepro.runner.papers.dylstm.design import (
    IDENTIFIED,
    MODELS,
    baseline,
    by_series,
    final_rates,
    means,
    twice_over_vanilla,
)
from tsrepro.runner.report.claim_verdicts import PUBLISHED
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing, holds_if

Rule = Callable[[Results], Finding]

_STATED_GAIN = 18.0
_NEARLY = 0.75  # a gain that the paper states counts as reached if we get this share of it
_FAR_WORSE = 1.25  # an OWA above this is no small loss
_LEAST_GROUP = 5  # the fewest models that must have shrunk, or grown, to say anything about them


@dataclass(frozen=True)
class _Gain:
    """The mean gain of some OWAs. Its 95% interval is over the series, as models on one series are not independent."""

    owas: Array  # shape (series, architectures)

    @property
    def of_series(self) -> Array:
        return 100 * (1 - self.owas.mean(axis=1))

    @property
    def mean(self) -> float:
        return float(self.of_series.mean())

    @property
    def of_best_model(self) -> float:
        return float(100 * (1 - self.owas.min()))

    @property
    def is_significant(self) -> bool:
        return self.mean - half_width(self.of_series) > 0

    def is_surely_below(self, gain: float) -> bool:
        return self.mean + half_width(self.of_series) < gain

    @property
    def with_interval(self) -> str:
        return f"{self.mean:.1f}% ± {half_width(self.of_series):.1f}"

    def __str__(self) -> str:
        median = 100 * (1 - np.median(self.owas))
        return (
            f"The mean gain is {self.with_interval} (median {median:.1f}%); "
            f"{np.sum(self.owas < 1)} of {self.owas.size} models gain."
        )


def _average_gain(results: Results) -> Finding:
    gain = _Gain(means(results, "owa"))
    least = _NEARLY * _STATED_GAIN
    if gain.is_significant and gain.mean >= least:
        return Standing.HOLDS, str(gain)
    return Standing.FAILS if gain.is_surely_below(least) else Standing.UNDECIDED, str(gain)


def _share_reaches(share: float, cases: Array, results: Results, among: Array | None = None) -> Standing:
    """Test that `cases` is true for at least `share` of the models.

    Our runs fail this only if the whole interval of their share, taken over the series, lies below `share`.
    `cases` has the shape (series, architectures), and so has `among`, which picks the models that count.
    """
    among = np.ones_like(cases) if among is None else among
    if cases[among].mean() >= share:
        return Standing.HOLDS
    counts = among.sum(axis=1)
    _, highest = share_interval((cases & among).sum(axis=1)[counts > 0], counts[counts > 0])
    is_excluded = results.reading == PUBLISHED or (np.count_nonzero(counts) > 1 and highest < share)
    return Standing.FAILS if is_excluded else Standing.UNDECIDED


def _lowest_owas(results: Results) -> Array:
    """The lower end of the 95% interval of each model's OWA over its runs.

    It is 0 for a model with one run, which has no interval. A published mean is taken as exact.
    """
    if results.reading == PUBLISHED:
        return means(results, "owa")
    reach = by_series([half_width(results.need(key).per_repeat["owa"]) for key in MODELS])
    return np.nan_to_num(means(results, "owa") - reach, nan=0).clip(0)


def _nearly_all_gain(results: Results) -> Finding:
    """Test that at least four models in five gain. In the paper, nine in ten do."""
    gains = means(results, "owa") < 1
    return _share_reaches(4 / 5, gains, results), f"{gains.sum()} of {gains.size} do."


def _no_mean_is_far_worse(results: Results) -> Finding:
    every = means(results, "owa")
    far_worse = every > _FAR_WORSE
    return holds_if(
        not far_worse.any()
    ), f"A loss of over 25% occurs in {far_worse.sum()} of {every.size} models; the worst OWA is {every.max():.2f}."


def _losses_are_small(results: Results) -> Finding:
    """Test that no model loses over 25% against its twin.

    Single runs scatter widely, so only a model whose whole interval shows such a loss fails the claim.
    """
    standing, evidence = _no_mean_is_far_worse(results)
    if standing is Standing.FAILS and _lowest_owas(results).max() <= _FAR_WORSE:
        return Standing.UNDECIDED, f"{evidence} No model's runs show so large a loss beyond their interval."
    return standing, evidence


def _best_gains(results: Results) -> Finding:
    """Test that the best series and the best model reach three quarters of their stated gains, 40% and 62%.

    Noise alone can make the best of 35 models look good, so this holds only if the mean gain is significant too.
    """

    def reaches_both(gain: _Gain) -> bool:
        return bool(gain.of_series.max() >= _NEARLY * 40 and gain.of_best_model >= _NEARLY * 62)

    gain = _Gain(means(results, "owa"))
    evidence = f"The best series gains {gain.of_series.max():.0f}%, and the best model {gain.of_best_model:.0f}%."
    if not reaches_both(_Gain(_lowest_owas(results))):
        return Standing.FAILS, evidence
    return Standing.HOLDS if reaches_both(gain) and gain.is_significant else Standing.UNDECIDED, evidence


def _any_size_gains(results: Results) -> Finding:
    """Test that three quarters of the models that shrank gain, and three quarters of those that grew."""
    gains = means(results, "owa") < 1
    rates = by_series([final_rates(results.need(key)).mean() for key in MODELS])
    shrank = rates < 1
    grew = rates > 1
    evidence = (
        f"{gains[shrank].sum()} of {shrank.sum()} that shrank gain, and {gains[grew].sum()} of {grew.sum()} that grew."
    )
    if min(shrank.sum(), grew.sum()) < _LEAST_GROUP:
        return Standing.UNDECIDED, evidence
    standings = {_share_reaches(0.75, gains, results, among) for among in (shrank, grew)}
    return min(standings, key=[Standing.FAILS, Standing.UNDECIDED, Standing.HOLDS].index), evidence


def _is_a_gain(of_models: Array) -> Finding:
    """Test that these OWAs show a significant gain. It fails if the whole interval is below half the paper's gain."""
    gain = _Gain(of_models)
    if gain.is_significant:
        return Standing.HOLDS, str(gain)
    return Standing.FAILS if gain.is_surely_below(_STATED_GAIN / 2) else Standing.UNDECIDED, str(gain)


def _equal_training(results: Results) -> Finding:
    """Test that DyLSTM gains over a fixed LSTM with as much training.

    That rival is the twin that is trained alike, or, in a reading without that twin, the LSTM that is fitted twice.
    """
    is_alike = "owa_equal" in results.need(MODELS[0]).metrics
    standing, evidence = _is_a_gain(means(results, "owa_equal" if is_alike else "owa_twice"))
    rival = "a twin that is trained alike" if is_alike else "a plain LSTM that is fitted twice a phase"
    ratios = []
    for key in MODELS:
        curves = results.need(key).curves()
        ratios.append(np.mean(curves["phase_updates"].sum(axis=1) / curves["vanilla_updates"].sum(axis=1)))
    return standing, (
        f"The rival is {rival}. {evidence} "
        f"DyLSTM makes {np.mean(ratios):.2f} times the updates of the paper's vanilla twin."
    )


def _training_alone_gains(results: Results) -> Finding:
    return _is_a_gain(by_series([twice_over_vanilla(results.need(key)) for key in MODELS]))


def _after_phase_0(results: Results) -> Finding:
    return _is_a_gain(means(results, "later_owa"))


def _over_baseline(model: str, results: Results) -> Array:
    """Each model's MSE over that of the baseline on its series."""
    of_baseline = np.array([results.need(baseline(series, model)).metrics["mse"] for series in IDENTIFIED])
    return means(results, "mse") / of_baseline[:, None]


def _beats(model: str, results: Results) -> Finding:
    ratios = _over_baseline(model, results)
    wins = int(np.sum(ratios < 1))
    return _share_reaches(0.75, ratios < 1, results), (
        f"{wins} of {ratios.size} models have a lower MSE; the median ratio is {np.median(ratios):.1f}."
    )


def _m4_owa(results: Results) -> Finding:
    dynamic = means(results, "m4_owa")
    vanilla = means(results, "m4_owa_vanilla")
    wins = int(np.sum(dynamic < 1))
    return _share_reaches(0.75, dynamic < 1, results), (
        f"In {wins} of {dynamic.size} models. "
        f"The median is {np.median(dynamic):.2f} (vanilla: {np.median(vanilla):.2f})."
    )


def _undecided_if_sound(rule: Rule) -> Rule:
    """Wrap a `rule` that compares with the vanilla twin, so that it is undecided in the sound reading.

    That reading keeps the method's fixed epochs, and so does not train the twin until it stops improving.
    """

    def guarded(results: Results) -> Finding:
        standing, evidence = rule(results)
        if results.reading != SOUND:
            return standing, evidence
        return Standing.UNDECIDED, f"{evidence} The vanilla twin is not trained until it stops improving."

    return guarded


def baseline_of(cell: Cell) -> str:
    return "the vanilla LSTM" if (cell.keys.get("variant"), cell.keys["metric"]) == ("vanilla", "mse") else ""


def finding(readings: Mapping[str, Results]) -> str:
    results = readings[RECONSTRUCTED]
    dynamic = _Gain(means(results, "owa"))
    plain = _Gain(by_series([twice_over_vanilla(results.need(key)) for key in MODELS]))
    wins = np.sum(_over_baseline("naive", results) < 1)
    return (
        f"In our reconstruction, DyLSTM gains {dynamic.with_interval} over the paper's fixed LSTM, "
        f"and simply giving that LSTM a second round of training gains {plain.with_interval}. "
        f"Repeating the last value forecasts better than {len(MODELS) - wins} of {len(MODELS)} DyLSTM models."
    )


CLAIMS = [
    Claim("DyLSTM improves on its vanilla twin by about 18% on average.", _undecided_if_sound(_average_gain)),
    Claim("Nearly every model improves.", _undecided_if_sound(_nearly_all_gain)),
    Claim(
        "Those that do not improve stay close to their twins.",
        _undecided_if_sound(_losses_are_small),
        earlier_rule=("each model's mean alone, however few its runs", _no_mean_is_far_worse),
    ),
    Claim("The best series gains about 40%, and the best model 62%.", _undecided_if_sound(_best_gains)),
    Claim("Models improve whether they shrink or grow.", _undecided_if_sound(_any_size_gains)),
    Claim("A gain is due to the topology: it survives when the twin trains as much.", _equal_training, control=True),
    Claim("A plain LSTM gains too, if fitted twice a phase with a fresh Adam.", _training_alone_gains, control=True),
    Claim("There is a gain without phase 0, which both share.", _after_phase_0, control=True),
    Claim("DyLSTM beats the last value.", partial(_beats, "naive"), control=True),
    Claim("DyLSTM beats least-squares AR.", partial(_beats, "ar"), control=True),
    Claim("M4's own OWA, against Naive2, is below 1.", _m4_owa, control=True),
]
