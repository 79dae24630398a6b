import math

import pytest

from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.claim_verdicts import Examined
from tsrepro.runner.report.paper import Answer, Claim
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Standing, holds_if
from tsrepro.runner.storage.records import Record

READINGS = readings_of({"readings": {"sound": {}, "other": {"choice": "the step"}, "undone": {"undoes": "a flaw"}}})
STANDINGS = {"+": Standing.HOLDS, "-": Standing.FAILS, "?": Standing.UNDECIDED}


def verdict(signs, control=False):
    """One sign each for the paper's tables, the reconstruction, and the readings above. A dot is no answer."""
    bases = dict(zip(("published", *READINGS), signs, strict=True))
    answers = {basis: Answer(STANDINGS[sign], "") for basis, sign in bases.items() if sign != "."}
    return Examined(Claim("", None, control), answers, READINGS).verdict


@pytest.mark.parametrize(
    ("signs", "expected"),
    [
        ("+++..", "confirmed"),
        (".+++-", "confirmed"),
        ("-++..", "confirmed"),
        ("++-..", "reproduced, but not under a sound protocol"),
        ("++?..", "reproduced"),
        ("++...", "reproduced"),
        ("+-+..", "holds under a sound protocol only"),
        ("+--..", "not reproduced"),
        ("+?-..", "not reproduced"),
        ("---..", "overstated by the paper's own tables"),
        ("+++-.", "depends on the step"),
        ("+--+.", "depends on the step"),
        ("+--?.", "not reproduced"),
        ("+??..", "undecided"),
        ("+....", "undecided"),
    ],
)
def test_the_standings_give_one_plain_verdict(signs, expected):
    assert verdict(signs) == expected


def test_a_control_is_judged_under_the_sound_protocol():
    found = [verdict(signs, control=True) for signs in (".+-..", ".+...", ".--+.")]
    assert found == ["fails", "holds", "depends on the step"]


@pytest.mark.parametrize("error", [math.nan, math.inf])
def test_a_method_that_diverged_wins_nothing(error):
    def no_rival_is_lower(results):
        return holds_if(not results.need("rival").metrics["mse"] < results.need("ours").metrics["mse"]), ""

    results = Results({"ours": Record.of({"mse": [1.0, error]}), "rival": Record.of({"mse": 2.0})})
    assert Claim("", no_rival_is_lower).examine(results) == ("undecided", "A repeat diverged at 'ours'.")


def test_agreement_counts_only_what_the_paper_measured_and_ignores_intervals():
    def cell(ours, published="1.00", **more):
        return Cell({}, published, reproduced=ours, budget="paper", **more)

    counted = [cell(1.2), cell(1.9, ci=5.0), cell(2.1), cell(0.4), cell(37, "63"), cell(1.0, caveat="other data")]
    others = [cell(1.0, quoted=True), cell(1.0, derived=True), cell(1.0, ""), cell(1.0, chosen_on=True)]
    tables = [Table(1, "", [*counted, *others], [], []), Table(2, "", [cell(1.0)], [], [], setup=True)]
    assert str(Agreement.of(tables)) == (
        "Of 6 results, 1 within 25% and 2 within a factor of 2; 1 not comparable. Our choices were made on 1 more."
    )
