"""The claims of section 4.1, on sums of sine waves."""

from __future__ import annotations

from functools import partial
from itertools import pairwise, product

import numpy as np
from scipy.stats import fisher_exact

from tsrepro.runner.papers.esmon.design import (
    CONVERGED,
    CROSSOVERS,
    KNOWN_FFT,
    MODULES,
    STATED,
    WAVES,
    WEIGHTS,
    mso,
    overlap,
    setting,
    variant,
)
from tsrepro.runner.papers.esmon.rules import (
    BALANCED,
    RUNS_FOR_A_MEDIAN,
    RUNS_FOR_NO_EFFECT,
    Pair,
    beyond_chance,
    duel,
    error,
    given_runs,
    listed,
    rate,
    wins,
)
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, holds_if, mostly


def against(rival: str, signal: str = "Balanced") -> list[Pair]:
    """Pairs the neural modules with a rival, on each number of waves."""
    return [(mso("Neural", waves, signal), mso(rival, waves, signal)) for waves in WAVES]


@beyond_chance
def _identifies(results: Results) -> Finding:
    sentences = []
    for method in MODULES:
        rates = [rate(results, mso(method, waves)) for waves in WAVES]
        sentences.append(f"{method.lower()} {listed(rates, '.0f')}%")
    reliable = sum(rate(results, key) >= 90 for key in BALANCED)
    evidence = f"On balanced MSO1 to 8: {'; '.join(sentences)}. We call 90% reliable."
    return given_runs(RUNS_FOR_A_MEDIAN, results, BALANCED, (mostly(reliable, len(BALANCED)), evidence))


@beyond_chance
def _known_fft_fails(results: Results) -> Finding:
    """Test that the FFT's forecast is useless even if only the known frequencies are kept.

    A forecast of zero has an RMSE of √(K / 2) on K waves. We call a forecast useless if it has over half of that.
    """
    keys = {waves: mso(KNOWN_FFT, waves) for waves in (4, 8)}
    errors = np.array([error(results, key) for key in keys.values()])
    of_zero = np.sqrt(np.array(list(keys)) / 2)
    evidence = (
        f"On MSO4 and MSO8 its RMSE is {listed(errors, '.2f')}, and a forecast of zero has {listed(of_zero, '.2f')}. "
        "We ask for over half of that."
    )
    return given_runs(RUNS_FOR_A_MEDIAN, results, keys.values(), (holds_if(all(errors > of_zero / 2)), evidence))


@beyond_chance
def _reaches_the_least_error(results: Results) -> Finding:
    """Test that, on some balanced signal, either kind of module gets to at most 3 times the paper's least error.

    The paper gives the least error of a figure that covers several signals, and names no kind of module.
    """
    errors = {(method, waves): error(results, mso(method, waves)) for method, waves in product(MODULES, WAVES)}
    sentences = []
    for method in MODULES:
        least, waves = min((errors[method, waves], waves) for waves in WAVES)
        sentences.append(f"{least:.1e} with {method.lower()} modules, on MSO{waves}")
    standing = holds_if(min(errors.values()) <= 3 * float(STATED["error at F = CR = 0.7"]))
    return given_runs(RUNS_FOR_A_MEDIAN, results, BALANCED, (standing, f"At best {', and '.join(sentences)}."))


@beyond_chance
def _weight_matters(results: Results) -> Finding:
    """Test that the error is 1,000 times higher at the least differential weight F than at F = 0.7.

    Each side is a median over the values of CR, since a point of the grid has few runs.
    """
    sentences = []
    factors = []
    for method in MODULES:
        at_least_weight = np.median([error(results, setting(method, min(WEIGHTS), each)) for each in CROSSOVERS])
        at_papers_weight = np.median([error(results, setting(method, 0.7, each)) for each in CROSSOVERS])
        factors.append(at_least_weight / at_papers_weight)
        sentences.append(f"{method} on MSO4: {at_least_weight:.1e} against {at_papers_weight:.1e}.")
    return holds_if(max(factors) >= 1000), f"{' '.join(sentences)} We ask for a factor of 1,000 with either kind."


@beyond_chance
def _error_is_independent_of_waves(results: Results) -> Finding:
    keys = [mso("Neural", waves) for waves in WAVES]
    errors = [error(results, key) for key in keys]
    evidence = f"MSO1 to 8: {listed(errors)}. We allow a factor of 3."
    return given_runs(RUNS_FOR_A_MEDIAN, results, keys, (holds_if(max(errors) <= 3 * min(errors)), evidence))


@beyond_chance
def _limited_by_modules(results: Results) -> Finding:
    """Test that the modules' accuracy limits the error: weaker feedback makes them more exact, so must lower it."""
    plain = mso("Neural", 4)
    finer = variant("finer_modules")
    evidence = (
        f"On MSO4 it is {error(results, plain):.1e}, and {error(results, finer):.1e} with modules of a hundredth "
        "the feedback. We ask for a significant fall by a factor of 3."
    )
    if 3 * error(results, finer) > error(results, plain):
        standing = Standing.FAILS
    else:
        standing = Standing.HOLDS if duel(results, finer, plain) == 1 else Standing.UNDECIDED
    return given_runs(RUNS_FOR_A_MEDIAN, results, [plain, finer], (standing, evidence))


def _hardest_on_mso4(results: Results) -> Finding:
    """Test that, of the non-stationary signals, neural modules identify MSO4 least often.

    Waves below the 1% threshold are left out: no method could find them, and signals with more waves have more of them.
    """
    metric = "identification_rate_visible"
    keys = {waves: mso("Neural", waves, "Non-stationary") for waves in WAVES}
    rates = {waves: results.need(key).metrics[metric] for waves, key in keys.items()}
    evidence = f"Of the waves above the threshold, MSO1 to 8: {listed(rates.values(), '.0f')}%."
    duels = {waves: duel(results, keys[4], keys[waves], metric) for waves in WAVES if waves != 4}
    ends = [duels[min(WAVES)], duels[max(WAVES)]]
    if rates[4] == min(rates.values()) and ends == [1, 1]:
        return Standing.HOLDS, evidence
    if -1 in duels.values():
        return Standing.FAILS, f"{evidence} Another signal is identified significantly less often."
    if 1 in ends:
        return Standing.UNDECIDED, f"{evidence} MSO4 is significantly below only one of the ends, or is not the lowest."
    return Standing.UNDECIDED, f"{evidence} There is no significant dip at MSO4."


def _overlap_matters_late(results: Results) -> Finding:
    """Test the claim that overlapping frequency ranges of the modules hinder convergence on MSO6 and MSO8 only."""
    affected = []
    for waves in WAVES:
        counts = []
        for covers in ("one", "two"):
            converged = results.need(overlap(covers, waves)).per_repeat["rmse"] < CONVERGED
            counts.append([converged.sum(), (~converged).sum()])
        if fisher_exact(counts, alternative="greater").pvalue < 0.05:
            affected.append(waves)
    where = ", ".join(f"MSO{waves}" for waves in affected) or "no signal"
    evidence = f"Fewer runs converge with the paper's overlap than with none on {where} (Fisher's test, p < 0.05)."
    keys = [overlap(covers, waves) for covers in ("one", "two") for waves in WAVES]
    # A hindrance on any other signal refutes the claim. The lack of a significant one on MSO6 or MSO8 does not.
    standing = Standing.UNDECIDED if set(affected) < {6, 8} else holds_if(affected == [6, 8])
    return given_runs(RUNS_FOR_NO_EFFECT, results, keys, (standing, evidence))


_FEWER_WAVES_THAN_8 = [(mso("Parametric", waves), mso("Parametric", 8)) for waves in WAVES if waves < 8]
_BALANCED_AND_NOT = [(mso(m, waves), mso(m, waves, "Imbalanced")) for m, waves in product(MODULES, WAVES)]
_ONE_STEP_MORE = [
    (mso(method, fewer, "Non-stationary"), mso(method, more, "Non-stationary"))
    for method, (fewer, more) in product(MODULES, pairwise(WAVES))
]

CLAIMS = [
    Claim("ESMoN identifies the waves reliably.", _identifies),
    Claim("ESMoN forecasts better than the continued FFT.", partial(wins, pairs=against("FFT"))),
    Claim("The FFT gives no useful forecast even if only the known frequencies are kept.", _known_fft_fails),
    Claim("At F = CR = 0.7, the test error gets as low as 1e-10.", _reaches_the_least_error),
    Claim("At F = 0.1, the test error is several orders of magnitude higher.", _weight_matters),
    Claim(
        "With neural modules, the error on balanced signals does not depend on the number of waves.",
        _error_is_independent_of_waves,
    ),
    Claim("The accuracy of the neural modules is what limits their error.", _limited_by_modules),
    Claim("Parametric modules do worse on MSO8 than on fewer waves.", partial(wins, pairs=_FEWER_WAVES_THAN_8)),
    Claim("The error is higher on imbalanced signals.", partial(wins, pairs=_BALANCED_AND_NOT)),
    Claim(
        "On imbalanced signals, neural modules beat parametric ones.",
        partial(wins, pairs=against("Parametric", "Imbalanced")),
    ),
    Claim(
        "On non-stationary signals, the error at the end of a stretch grows with the number of waves.",
        partial(wins, pairs=_ONE_STEP_MORE, metric="sync_rmse"),
    ),
    Claim("On non-stationary signals, neural modules identify MSO4 least often.", _hardest_on_mso4),
    Claim("Overlapping ranges hinder convergence on MSO6 and MSO8 only.", _overlap_matters_late),
]
