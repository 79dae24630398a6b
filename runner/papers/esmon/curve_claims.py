"""The claims of section 4.2, on curves in the plane."""

from __future__ import annotations

from itertools import product

import numpy as np

from tsrepro.runner.papers.esmon.design import CURVES, NOISES, curve
from tsrepro.runner.papers.esmon.rules import (
    RUNS_FOR_A_MEDIAN,
    RUNS_FOR_NO_EFFECT,
    Rule,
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
from tsrepro.runner.report.verdicts import Standing, holds_if

_ALL = [curve(name, noise) for name, noise in product(CURVES, NOISES)]


@beyond_chance
def _identifies(results: Results) -> Finding:
    keys = [curve(name, "0") for name in CURVES]
    ellipse, eight = (rate(results, key) for key in keys)
    evidence = (
        f"Without noise, the ellipse in {ellipse:.0f}% of runs and the 8-curve in {eight:.0f}%, with errors of "
        f"{listed([error(results, key) for key in keys], '.2g')}. We ask for three quarters of each."
    )
    return given_runs(RUNS_FOR_A_MEDIAN, results, keys, (holds_if(min(ellipse, eight) >= 75), evidence))


def _ellipse_is_more_precise(results: Results) -> Finding:
    return wins(results, [(curve("Ellipse", noise), curve("8-curve", noise)) for noise in NOISES])


def _error_where_identified(results: Results, key: str) -> float:
    repeats = results.need(key).per_repeat
    errors = repeats["rmse"][repeats["identification_rate"] > 0]
    return float(np.median(errors)) if len(errors) else np.inf


@beyond_chance
def _noise_helps_converged_runs(results: Results) -> Finding:
    """Test that noise of 1e-3 lowers the median error of the runs that identify the curve.

    The paper says "slightly" and has no significance test, so a lower median on both curves will do.
    """
    sentences = []
    helped = []
    for name in CURVES:
        noisy = _error_where_identified(results, curve(name, "1e-3"))
        clean = _error_where_identified(results, curve(name, "0"))
        helped.append(noisy < clean)
        sentences.append(f"{name} {noisy:.3g} against {clean:.3g}")
    evidence = f"Over the runs that identify the curve: {'; '.join(sentences)}."
    if any(helped) and not all(helped):
        return Standing.UNDECIDED, evidence
    return given_runs(RUNS_FOR_NO_EFFECT, results, _ALL, (holds_if(all(helped)), evidence))


@beyond_chance
def _noise_hurts_identification(results: Results) -> Finding:
    sentences = []
    falls = {}
    for name in CURVES:
        rates = [rate(results, curve(name, noise)) for noise in NOISES]
        falls[name] = rates[0] - rates[-1]
        sentences.append(f"{name} {listed(rates, '.0f')}%")
    significant = duel(results, curve("8-curve", "0.05"), curve("8-curve", "0"), "identification_rate") == 1
    standing = holds_if(significant and 0 < falls["Ellipse"] < falls["8-curve"])
    return given_runs(RUNS_FOR_NO_EFFECT, results, _ALL, (standing, f"By rising noise: {'; '.join(sentences)}."))


def _once_the_eight_is_found(rule: Rule) -> Rule:
    """Wrap `rule` so that it is undecided unless most runs identify the noiseless 8-curve.

    If they miss it, a verdict would be on our modules and not on the paper.
    """

    def guarded(results: Results) -> Finding:
        standing, evidence = rule(results)
        found = rate(results, curve("8-curve", "0"))
        if found > 50:
            return standing, evidence
        return Standing.UNDECIDED, f"{evidence} The noiseless 8-curve is identified in only {found:.0f}% of runs."

    return guarded


def _with_the_authors_modules(rule: Rule) -> Rule:
    """Wrap a `rule` about noise so that it is undecided with our own modules (`curve_style=slow`).

    The authors' read-outs are not regularised, so noise in training steadies them and noise in the signal upsets them.
    Ours are fitted by ridge regression, and cannot test that. The rule is also undecided if the 8-curve is not found.
    """

    def guarded(results: Results) -> Finding:
        standing, evidence = _once_the_eight_is_found(rule)(results)
        if results.need(curve("8-curve", "0")).config["model"].get("curve_style") != "slow":
            return standing, evidence
        return (
            Standing.UNDECIDED,
            f"{evidence} Our modules are sturdier than the authors', so this does not test theirs.",
        )

    return guarded


CLAIMS = [
    Claim("ESMoN identifies both curves.", _identifies),
    Claim(
        "ESMoN follows the ellipse more precisely than the 8-curve.", _once_the_eight_is_found(_ellipse_is_more_precise)
    ),
    Claim(
        "Runs that converge are slightly more accurate under noise of 1e-3 than under none.",
        _with_the_authors_modules(_noise_helps_converged_runs),
    ),
    Claim(
        "Stronger noise lowers the identification rate, and faster for the 8-curve.",
        _with_the_authors_modules(_noise_hurts_identification),
    ),
]
