"""The paper's claims, and our controls: questions that it did not ask. A case is one series in one scenario."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from statistics import geometric_mean

import numpy as np
from scipy.stats import rankdata

from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.papers.cqso.contests import (
    Contest,
    Estimate,
    against_all,
    by_means,
    by_ranks,
    estimate,
    in_every,
    in_general,
    sample,
)
from tsrepro.runner.papers.cqso.design import (
    BASELINES,
    CASES,
    ERRORS,
    FNN,
    RECURRENT,
    RECURRENT_CQSO,
    RIVALS,
    TANH_FNN,
    Case,
    Method,
    cases_of,
    network,
)
from tsrepro.runner.papers.cqso.rebuilt import published
from tsrepro.runner.report.claim_verdicts import PUBLISHED
from tsrepro.runner.report.paper import Claim, Finding
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import MATCH_BAND, Standing

# The paper names no margin. An error this much higher counts as no worse, just as it would count as a match.
_MARGIN = 0.25
_NO_OVERFITTING = Estimate(1.0)


def _in_general(results: Results, contests: Sequence[Contest], cases: Sequence[Case] = CASES) -> Standing:
    """The standing of a claim about cases in general, from one contest for each of `cases`.

    For our runs it allows for the dependence within a series. In the paper's own tables, contests are simply counted.
    """
    return in_general(contests, [] if results.reading == PUBLISHED else [case.dataset for case in cases])


def _is_non_inferior(method: Method, rivals: Sequence[Method], margin: float, results: Results) -> Finding:
    """Test that the G_E of `method` is generally at most `margin` above that of every rival.

    This is a test of non-inferiority, since the mere lack of a significant difference would show nothing.
    """
    contests = []
    for case in CASES:
        ours = sample(results, method, case, "g_e")
        pairs = [(ours, (1 + margin) * sample(results, rival, case, "g_e")) for rival in rivals]
        contests.append(against_all(by_ranks(pairs)))
    others = f"that of {rivals[0]}" if len(rivals) == 1 else f"that of all {len(rivals)} rivals"
    return _in_general(results, contests), (
        f"The G_E of {method} is shown to be at most {margin:.0%} above {others} in {_won(contests)} cases, and to "
        f"miss that in {_lost(contests, CASES)}.{_on_rebuilt_samples(results)}"
    )


def _lowest(metric: str, results: Results) -> Finding:
    contests = _leads(results, FNN, RIVALS, metric)
    means = [[sample(results, method, case, metric).mean() for method in (FNN, *RIVALS)] for case in CASES]
    own_rank, *ranks = rankdata(means, axis=1).mean(axis=0)
    return _in_general(results, contests), (
        f"Lowest in {_won(contests)} cases, and clearly not in {contests.count(Contest.LOST)}. Its mean rank of 13 is "
        f"{own_rank:.1f}; the best rival, {RIVALS[np.argmin(ranks)]}, has {min(ranks):.1f}."
    )


def _significantly_better(cases: Sequence[Case], results: Results) -> Finding:
    pairs = []
    for case, metric, rival in product(cases, ERRORS, RIVALS):
        pairs.append((sample(results, FNN, case, metric), sample(results, rival, case, metric)))
    contests = by_ranks(pairs)
    return in_every(contests), (
        f"Significantly better in {_won(contests)} comparisons on T_E and G_E (p < 0.05), and worse in "
        f"{contests.count(Contest.LOST)} (Holm).{_on_rebuilt_samples(results)}"
    )


def _cqso_generally_trains_best(results: Results) -> Finding:
    each_case = [[case] for case in CASES]
    on_train = _cqso_against_trainers(results, each_case, "t_e")
    on_test = _cqso_against_trainers(results, each_case, "g_e")
    contests = on_train + on_test
    cases = [case for case in CASES for _ in RECURRENT] * 2
    return _in_general(results, contests, cases), (
        f"CQSO is ahead of both for {_won(on_train)} networks and cases on T_E, and {_won(on_test)} on G_E. "
        f"It is clearly behind in {contests.count(Contest.LOST)} of all these."
    )


def _cqso_always_trains_best(results: Results) -> Finding:
    """Test that CQSO beats PSO and Rprop for every recurrent network, on the four series that the paper names.

    The paper names no scenario, so we take the mean of the scenarios.
    """
    each_series = [cases_of(dataset) for dataset in ("DMT", "SAM", "LM", "AWS")]
    on_train = _cqso_against_trainers(results, each_series, "t_e")
    on_test = _cqso_against_trainers(results, each_series, "g_e")
    contests = on_train + on_test
    return in_every(contests), (
        f"In the mean of the scenarios, CQSO is ahead of both for {_won(on_train)} networks and series on T_E, and "
        f"{_won(on_test)} on G_E. It is clearly behind in {contests.count(Contest.LOST)} of all these."
    )


def _overfit(results: Results) -> Finding:
    """Test that all models overfit (ρ > 1) where the paper says so: on three series, and on LM in scenario I."""
    groups = [cases_of("AWS"), cases_of("AIP"), cases_of("USD"), [Case("LM", "I")]]
    factors = [estimate(results, method, cases, "rho") for cases, method in product(groups, (FNN, *RIVALS))]
    contests = [by_means(_NO_OVERFITTING, [factor]) for factor in factors]
    return in_every(contests), (
        f"In the mean of the scenarios, ρ > 1 for {_won(contests)} methods and series, and clearly not for "
        f"{contests.count(Contest.LOST)}. The least is {min(factors).mean:.2f}."
    )


def _sunspots_not_overfit(results: Results) -> Finding:
    cells = product(cases_of("SAM"), (FNN, *RECURRENT_CQSO))
    factors = [estimate(results, method, [case], "rho") for case, method in cells]
    contests = [by_means(factor, [_NO_OVERFITTING]) for factor in factors]
    return in_every(contests), (
        f"ρ < 1 in {_won(contests)} cells, and clearly not in {contests.count(Contest.LOST)}. "
        f"The largest is {max(factors).mean:.2f}."
    )


def _fnn_beats(rivals: Sequence[Method], results: Results) -> Finding:
    contests = _leads(results, FNN, rivals, "g_e")
    each = [f"{rival} {_leads(results, FNN, [rival], 'g_e').count(Contest.WON)}" for rival in rivals]
    return _in_general(results, contests), (
        f"FNN-CQSO has the lowest G_E in {_won(contests)} cases, and clearly not in {contests.count(Contest.LOST)}. "
        f"Cases in which it is ahead of each: {', '.join(each)}."
    )


def finding(readings: Mapping[str, Results]) -> str:
    """Our finding in plain words: how often the feed-forward network leads, and whether our rivals' errors are off."""
    ours = readings[RECONSTRUCTED]
    theirs = Results(published(), PUBLISHED)
    leads, printed = (_leads(each, FNN, RIVALS, "g_e").count(Contest.WON) for each in (ours, theirs))
    sentence = (
        f"In our reconstruction, the paper's feed-forward network has the lowest error in {leads} of {len(CASES)} "
        f"cases, against {printed} in the paper."
    )
    ratios = []
    for model, case, metric in product(RECURRENT, CASES, ERRORS):
        rival = network(model, "Rprop")
        ratios.append(sample(ours, rival, case, metric).mean() / sample(theirs, rival, case, metric).mean())
    ratio = geometric_mean(ratios)
    if MATCH_BAND[0] <= ratio <= MATCH_BAND[1]:
        return sentence
    return (
        f"{sentence} We may not have rebuilt the paper's rivals, though: our gradient-trained recurrent networks have "
        f"{ratio:.2f} times the published errors."
    )


def baseline_of(cell: Cell) -> str:
    """The baseline that a cell belongs to, or "". The recurrent networks of each trainer count as one baseline."""
    return f"the {cell.keys['trainer']} rivals" if cell.keys.get("model") in RECURRENT else ""


def _no_worse(statement: str, method: Method, rivals: Sequence[Method], control: bool = False) -> Claim:
    """A claim that `method` is within `_MARGIN` of its `rivals`. We set that margin after seeing results."""
    rule = partial(_is_non_inferior, method, rivals)
    return Claim(statement, partial(rule, _MARGIN), control, ("a margin of 10%", partial(rule, 0.1)))


def _leads(results: Results, method: Method, rivals: Sequence[Method], metric: str) -> list[Contest]:
    """For each case, the contest of `method` against all `rivals` on the mean of `metric`."""
    return [_contest(results, method, rivals, [case], metric) for case in CASES]


def _cqso_against_trainers(results: Results, groups: Sequence[Sequence[Case]], metric: str) -> list[Contest]:
    """The contests of CQSO against PSO and Rprop: one for each recurrent network on each group of cases."""
    contests = []
    for cases, model in product(groups, RECURRENT):
        rivals = [network(model, "PSO"), network(model, "Rprop")]
        contests.append(_contest(results, network(model, "CQSO"), rivals, cases, metric))
    return contests


def _contest(results: Results, method: Method, rivals: Sequence[Method], cases: Sequence[Case], metric: str) -> Contest:
    theirs = [estimate(results, rival, cases, metric) for rival in rivals]
    return by_means(estimate(results, method, cases, metric), theirs)


def _won(contests: Sequence[Contest]) -> str:
    return f"{contests.count(Contest.WON)} of {len(contests)}"


def _lost(contests: Sequence[Contest], cases: Sequence[Case]) -> str:
    names = [str(case) for case, contest in zip(cases, contests, strict=True) if contest is Contest.LOST]
    return f"{len(names)} ({', '.join(names)})" if names else "none"


def _on_rebuilt_samples(results: Results) -> str:
    return " The samples are rebuilt from means and intervals." if results.reading == PUBLISHED else ""


CLAIMS = [
    _no_worse("Recurrent connections are unnecessary when a dynamic swarm does the training.", FNN, RIVALS),
    Claim("FNN-CQSO generally has the lowest training error.", partial(_lowest, "t_e")),
    Claim("FNN-CQSO generally has the lowest generalisation error.", partial(_lowest, "g_e")),
    Claim(
        "FNN-CQSO is significantly better than every rival on MG and HIT.",
        partial(_significantly_better, cases_of("MG", "HIT")),
    ),
    Claim(
        "FNN-CQSO is significantly better than every rival on all eight series.",
        partial(_significantly_better, CASES),
    ),
    Claim("CQSO generally trains recurrent networks better than PSO and Rprop.", _cqso_generally_trains_best),
    Claim("CQSO trains every recurrent network best on DMT, SAM, LM and AWS.", _cqso_always_trains_best),
    Claim("All models overfit AWS, AIP and USD, and LM in scenario I.", _overfit),
    Claim("No model trained by CQSO overfits SAM in any scenario.", _sunspots_not_overfit),
    _no_worse(
        "With the same activation and trainer, recurrence still brings no gain.",
        TANH_FNN,
        RECURRENT_CQSO,
        control=True,
    ),
    _no_worse(
        "The FNN does not owe its rank to its linear hidden units.",
        TANH_FNN,
        [FNN],
        control=True,
    ),
    Claim(
        "CQSO is the best trainer for the FNN too.",
        partial(_fnn_beats, [network("FNN", "PSO"), network("FNN", "Rprop")]),
        control=True,
    ),
    Claim(
        "FNN-CQSO beats the last value, the seasonal naive forecast and least-squares AR.",
        partial(_fnn_beats, BASELINES),
        control=True,
    ),
]
