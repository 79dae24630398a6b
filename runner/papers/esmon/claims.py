"""The claims of the paper's prose, and our controls. Errors are median test RMSEs unless named."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise, product

import numpy as np
from scipy.stats import fisher_exact

from tsrepro.metrics.significance import lower, mann_whitney
from tsrepro.runner.papers.esmon.design import (
    CONVERGED,
    CURVES,
    MODULES,
    NOISES,
    STATED,
    TENTHS,
    WAVES,
    curve,
    median,
    mso,
    overlap,
    setting,
    variant,
)
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, Verdict, always, holds_if, judge, mostly


def _error(results: Results, place: str, metric: str = "rmse") -> float:
    return median(results.need(place), metric)


def _rate(results: Results, place: str) -> float:
    return results.need(place).metrics["identification_rate"]


def _listed(values: Iterable[float], form: str = ".1e") -> str:
    return ", ".join(format(value, form) for value in values)


def _duels(results: Results, pairs: Iterable[tuple[str, str]]) -> list[int]:
    """1 where the first of a pair has the significantly lower error, and -1 where the second has."""
    return [lower(results.need(one).per_repeat["rmse"], results.need(other).per_repeat["rmse"]) for one, other in pairs]


def _wins(results: Results, pairs: Iterable[tuple[str, str]]) -> Finding:
    duels = _duels(results, pairs)
    return mostly(duels.count(1), len(duels)), (
        f"Significantly so in {duels.count(1)} of {len(duels)} comparisons, and the reverse in {duels.count(-1)} "
        "(Mann-Whitney, p < 0.05)."
    )


def _identifies(results: Results) -> Finding:
    rates = {method: [_rate(results, mso(method, waves)) for waves in WAVES] for method in MODULES}
    reliable = [rate >= 90 for each in rates.values() for rate in each]
    listed = "; ".join(f"{method.lower()} {_listed(each, '.0f')}%" for method, each in rates.items())
    return mostly(sum(reliable), len(reliable)), f"On balanced MSO1 to 8: {listed}. We call 90% reliable."


def _flat(results: Results) -> Finding:
    errors = [_error(results, mso("Neural", waves)) for waves in WAVES]
    return holds_if(max(errors) <= 3 * min(errors)), f"MSO1 to 8: {_listed(errors)}. We allow a factor of 3."


def _limited_by_modules(results: Results) -> Finding:
    plain, matched = _error(results, variant("")), _error(results, variant("match_gains"))
    evidence = f"On MSO4 it is {plain:.1e}; with matched gains the same modules reach {matched:.1e}."
    return holds_if(plain <= 3 * matched), evidence


def _best_setting(results: Results) -> Finding:
    sentences, reached = [], []
    for method in MODULES:
        errors = {point: _error(results, setting(method, *point)) for point in product(TENTHS, TENTHS)}
        best = min(errors, key=errors.__getitem__)
        reached.append(errors[0.7, 0.7] <= 3 * float(STATED["error at F = CR = 0.7"]))
        sentences.append(
            f"{method}: {errors[0.7, 0.7]:.1e} there, and at best {errors[best]:.1e} (F, CR = {_listed(best, 'g')})."
        )
    return holds_if(any(reached)), " ".join(sentences)


def _grows_with_waves(results: Results) -> Finding:
    errors = {m: [_error(results, mso(m, waves, "Non-stationary"), "sync_rmse") for waves in WAVES] for m in MODULES}
    steps = [later > earlier for each in errors.values() for earlier, later in pairwise(each)]
    evidence = f"The stretch RMSE rises in {sum(steps)} of {len(steps)} steps from MSO1 to 8."
    return mostly(sum(steps), len(steps)), evidence


def _hardest_on_mso4(results: Results) -> Finding:
    rates = [_rate(results, mso("Neural", waves, "Non-stationary")) for waves in WAVES]
    return holds_if(WAVES[np.argmin(rates)] == 4), f"MSO1 to 8: {_listed(rates, '.0f')}%."


def _evaluations(results: Results) -> Finding:
    count = _error(results, mso("Neural", 8), "evaluations")
    verdict = judge(float(STATED["evaluations on MSO8"]), count)
    return holds_if(verdict is Verdict.MATCH), f"The stated settings take {count:,.0f}."


def _overlap_matters_late(results: Results) -> Finding:
    affected = []
    for waves in WAVES:
        converged = [results.need(overlap(covers, waves)).per_repeat["rmse"] < CONVERGED for covers in ("one", "three")]
        if fisher_exact([[each.sum(), (~each).sum()] for each in converged]).pvalue < 0.05:
            affected.append(waves)
    where = ", ".join(f"MSO{waves}" for waves in affected) or "no signal"
    return holds_if(affected == [6, 8]), f"No overlap and the widest differ on {where} (Fisher's exact test, p < 0.05)."


def _noise_hurts_identification(results: Results) -> Finding:
    rates = {name: [_rate(results, curve(name, noise)) for noise in NOISES] for name in CURVES}
    ellipse, eight = (each[0] - each[-1] for each in rates.values())
    listed = "; ".join(f"{name} {_listed(each, '.0f')}%" for name, each in rates.items())
    return holds_if(0 < ellipse < eight), f"By rising noise: {listed}."


def _order_is_harmless(results: Results) -> Finding:
    pairs = [
        [results.need(variant(name, signal)) for name in ("", "one_by_one")] for signal in ("Balanced", "Imbalanced")
    ]
    samples = [[result.per_repeat["rmse"] for result in pair] for pair in pairs]
    return always(sum(lower(ours, theirs) >= 0 for ours, theirs in samples), len(pairs)), " ".join(
        f"{median(ours):.1e} against {median(single):.1e} one by one (p = {mann_whitney(*each):.2f})."
        for (ours, single), each in zip(pairs, samples, strict=True)
    )


def _against(rival: str, signal: str = "Balanced") -> list[tuple[str, str]]:
    return [(mso("Neural", waves, signal), mso(rival, waves, signal)) for waves in WAVES]


def _duel(statement: str, pairs: Iterable[tuple[str, str]], control: bool = False) -> Claim:
    return Claim(statement, partial(_wins, pairs=list(pairs)), control)


def _of_curves(claim: Claim) -> Claim:
    """Undecided while we mostly miss the noiseless 8-curve: the verdict would be on our modules, not on the paper."""

    def test(results: Results) -> Finding:
        standing, evidence = claim.test(results)
        if (rate := _rate(results, curve("8-curve", "0"))) > 50:
            return standing, evidence
        return Standing.UNDECIDED, f"{evidence} Our modules identify the noiseless 8-curve in only {rate:.0f}% of runs."

    return replace(claim, test=test)


def against_baselines(results: Results) -> str:
    signals = ("Balanced", "Non-stationary")
    steady, jumping = (_duels(results, _against("Least-squares AR", signal)).count(1) for signal in signals)
    return f"ESMoN beats least-squares AR on {steady} of {len(WAVES)} steady signals, and on {jumping} once they jump."


_ABOUT_CURVES = [
    _duel("The ellipse is easier than the 8-curve.", [(curve("Ellipse", n), curve("8-curve", n)) for n in NOISES]),
    _duel("Noise of 1e-3 gives a lower error than none.", [(curve(c, "1e-3"), curve(c, "0")) for c in CURVES]),
    Claim("Noise lowers the identification rate, and faster for the 8-curve.", _noise_hurts_identification),
]
CLAIMS = [
    Claim("ESMoN identifies the components reliably.", _identifies),
    _duel("It forecasts better than the continued FFT.", _against("FFT")),
    Claim("The test error reaches 1e-10 at F = CR = 0.7.", _best_setting),
    Claim("With neural modules, the error does not depend on the number of waves.", _flat),
    Claim("Only the accuracy of those modules limits it.", _limited_by_modules),
    _duel("Parametric modules do worse on MSO8.", [(mso("Parametric", k), mso("Parametric", 8)) for k in WAVES[:-1]]),
    _duel("Balanced signals are easier.", [(mso(m, k), mso(m, k, "Imbalanced")) for m in MODULES for k in WAVES]),
    _duel("On imbalanced signals, neural modules beat parametric ones.", _against("Parametric", "Imbalanced")),
    Claim("On non-stationary signals, the error grows with the number of waves.", _grows_with_waves),
    Claim("There, neural modules identify MSO4 least often.", _hardest_on_mso4),
    Claim("MSO8 takes about 105,000 fitness evaluations.", _evaluations),
    Claim("Overlapping ranges affect convergence on MSO6 and MSO8 only.", _overlap_matters_late),
    *map(_of_curves, _ABOUT_CURVES),
    _duel("ESMoN beats least squares on the frequencies that its modules know.", _against("Known frequencies"), True),
    _duel("ESMoN beats least-squares AR, which is told no frequency.", _against("Least-squares AR"), True),
    _duel("It beats that AR on non-stationary signals.", _against("Least-squares AR", "Non-stationary"), True),
    Claim("Making children twenty at a time costs no accuracy.", _order_is_harmless, control=True),
]
