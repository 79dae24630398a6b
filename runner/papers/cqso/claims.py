"""The paper's claims, and our controls. A case is one dataset in one scenario."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from statistics import geometric_mean

import numpy as np
from scipy.stats import rankdata

from tsrepro.metrics.significance import holm, lower
from tsrepro.runner.papers.cqso.design import (
    BASELINES,
    CASES,
    FNN,
    METRICS,
    RECURRENT,
    RIVALS,
    TANH_FNN,
    TRAINERS,
    Case,
    Method,
    network,
)
from tsrepro.runner.papers.cqso.tables import p_values
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import always, mostly

_ERRORS = ("t_e", "g_e")
_RECURRENT_CQSO = [network(model, "CQSO") for model in RECURRENT]


def _cases(*datasets: str) -> list[Case]:
    return [case for case in CASES if case.dataset in datasets]


def _mean(results: Results, method: Method, case: Case, metric: str) -> float:
    return method.result(results, case).metrics[METRICS[metric]]


def _leads(results: Results, method: Method, rivals: Sequence[Method], case: Case, metric: str) -> bool:
    return _mean(results, method, case, metric) < min(_mean(results, rival, case, metric) for rival in rivals)


def _duels(
    results: Results, method: Method, rivals: Sequence[Method], case: Case, metric: str, corrected: bool
) -> list[int]:
    """Against each rival: 1 if `method` is significantly better, -1 if significantly worse, else 0."""
    ours, *theirs = (each.result(results, case) for each in (method, *rivals))
    name = METRICS[metric]
    raw = p_values(name, ours, *theirs)
    tested = zip(theirs, holm(raw) if corrected else raw, strict=True)
    return [lower(ours.per_repeat[name], rival.per_repeat[name], p) for rival, p in tested]


def _all_duels(
    results: Results,
    method: Method,
    rivals: Sequence[Method],
    cases: Sequence[Case],
    metric: str,
    corrected: bool = False,
) -> list[int]:
    return [duel for case in cases for duel in _duels(results, method, rivals, case, metric, corrected)]


def _lowest(metric: str, results: Results) -> Finding:
    wins = sum(_leads(results, FNN, RIVALS, case, metric) for case in CASES)
    methods = [FNN, *RIVALS]
    ranks = np.mean([rankdata([_mean(results, method, case, metric) for method in methods]) for case in CASES], axis=0)
    rival = 1 + int(np.argmin(ranks[1:]))
    return mostly(wins, len(CASES)), (
        f"Lowest in {wins} of {len(CASES)} cases. Its mean rank of 13 is {ranks[0]:.1f}; "
        f"the best rival, {methods[rival]}, has {ranks[rival]:.1f}."
    )


def _significantly_better(cases: Sequence[Case], results: Results) -> Finding:
    raw, corrected = (
        [duel for metric in _ERRORS for duel in _all_duels(results, FNN, RIVALS, cases, metric, by_holm)]
        for by_holm in (False, True)
    )
    return always(raw.count(1), len(raw)), (
        f"Of {len(raw)} comparisons on T_E and G_E, it is significantly better in {raw.count(1)} and worse in "
        f"{raw.count(-1)} (p < 0.05); after Holm's correction, {corrected.count(1)} and {corrected.count(-1)}."
    )


def _cqso_trains_best(cases: Sequence[Case], every: bool, results: Results) -> Finding:
    wins = {
        metric: sum(
            _leads(results, network(model, "CQSO"), [network(model, "PSO"), network(model, "Rprop")], case, metric)
            for case in cases
            for model in RECURRENT
        )
        for metric in _ERRORS
    }
    total = len(cases) * len(RECURRENT)
    return (always if every else mostly)(sum(wins.values()), 2 * total), (
        f"CQSO beats both for {wins['t_e']} of {total} networks and cases on T_E, and for {wins['g_e']} on G_E."
    )


def _overfit(results: Results) -> Finding:
    cases = [*_cases("AWS", "USD", "AIP"), Case("LM", "I")]
    over = [_mean(results, method, case, "rho") > 1 for case in cases for method in (FNN, *RIVALS)]
    return always(sum(over), len(over)), f"ρ > 1 in {sum(over)} of {len(over)} cells."


def _sunspots_not_overfit(results: Results) -> Finding:
    factors = [_mean(results, method, case, "rho") for case in _cases("SAM") for method in (FNN, *_RECURRENT_CQSO)]
    under = sum(factor < 1 for factor in factors)
    return always(under, len(factors)), f"ρ < 1 in {under} of {len(factors)} cells; the largest is {max(factors):.2f}."


def _unbeaten(method: Method, rivals: Sequence[Method], results: Results) -> Finding:
    duels = [_duels(results, method, rivals, case, "g_e", corrected=True) for case in CASES]
    beaten = [str(case) for case, each in zip(CASES, duels, strict=True) if -1 in each]
    return mostly(len(CASES) - len(beaten), len(CASES)), (
        f"None of the {len(rivals)} rivals has a significantly lower G_E than {method} in "
        f"{len(CASES) - len(beaten)} of {len(CASES)} cases (Holm)."
        + (f" One has in {', '.join(beaten)}." if beaten else "")
    )


def _activation_is_no_factor(results: Results) -> Finding:
    duels = _all_duels(results, FNN, [TANH_FNN], CASES, "g_e")
    ratio = geometric_mean(_mean(results, TANH_FNN, case, "g_e") / _mean(results, FNN, case, "g_e") for case in CASES)
    return mostly(len(CASES) - duels.count(1), len(CASES)), (
        f"Linear units give a significantly lower G_E than tanh units in {duels.count(1)} of {len(CASES)} cases, and a "
        f"higher one in {duels.count(-1)}. With tanh units G_E is {ratio:.2f} times as large (geometric mean)."
    )


def _fnn_needs_cqso(results: Results) -> Finding:
    wins = {
        trainer: sum(_leads(results, FNN, [network("FNN", trainer)], case, "g_e") for case in CASES)
        for trainer in TRAINERS[:2]
    }
    return mostly(min(wins.values()), len(CASES)), (
        f"Of {len(CASES)} cases, its G_E is below that of FNN-PSO in {wins['PSO']} and of FNN-Rprop in {wins['Rprop']}."
    )


def _beats_baselines(results: Results) -> Finding:
    wins = {baseline.model: sum(_leads(results, FNN, [baseline], c, "g_e") for c in CASES) for baseline in BASELINES}
    over_all = sum(_leads(results, FNN, BASELINES, case, "g_e") for case in CASES)
    each = ", ".join(f"{name} {count}" for name, count in wins.items())
    return mostly(over_all, len(CASES)), f"Its G_E is below all three in {over_all} of {len(CASES)} cases ({each})."


def against_baselines(results: Results) -> str:
    last, _, ar = (sum(_leads(results, FNN, [baseline], case, "g_e") for case in CASES) for baseline in BASELINES)
    return f"FNN-CQSO beats the last value in {last} of {len(CASES)} cases, and least-squares AR in {ar}."


CLAIMS = [
    Claim(
        "Recurrent connections are unnecessary when a dynamic swarm does the training.", partial(_unbeaten, FNN, RIVALS)
    ),
    Claim("FNN-CQSO generally has the lowest training error.", partial(_lowest, "t_e")),
    Claim("FNN-CQSO generally has the lowest generalisation error.", partial(_lowest, "g_e")),
    Claim(
        "It is significantly better than every rival on MG and HIT.",
        partial(_significantly_better, _cases("MG", "HIT")),
    ),
    Claim("It is significantly better than every rival on all eight series.", partial(_significantly_better, CASES)),
    Claim(
        "CQSO generally trains recurrent networks better than PSO and Rprop.", partial(_cqso_trains_best, CASES, False)
    ),
    Claim(
        "CQSO always does so on DMT, SAM, LM and AWS.",
        partial(_cqso_trains_best, _cases("DMT", "SAM", "LM", "AWS"), True),
    ),
    Claim("All models overfit AWS, USD, AIP, and LM in scenario I.", _overfit),
    Claim("No model trained by CQSO overfits SAM.", _sunspots_not_overfit),
    Claim(
        "With the same activation and trainer, recurrence still brings no gain.",
        partial(_unbeaten, TANH_FNN, _RECURRENT_CQSO),
        control=True,
    ),
    Claim("The FNN does not owe its rank to its linear hidden units.", _activation_is_no_factor, control=True),
    Claim("CQSO is the best trainer for the FNN too.", _fnn_needs_cqso, control=True),
    Claim(
        "FNN-CQSO beats the last value, the seasonal naive forecast and least-squares AR.",
        _beats_baselines,
        control=True,
    ),
]
