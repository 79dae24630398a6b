import math

import pytest

from tsrepro.runner.config.readings import readings_of
from tsrepro.runner.report.chapter import Chapter
from tsrepro.runner.report.claim_verdicts import Examined
from tsrepro.runner.report.gate import BaselineRatio, Gate
from tsrepro.runner.report.paper import Answer, Claim, Paper
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing, holds_if
from tsrepro.runner.storage.records import Record

READINGS = readings_of({"readings": {"sound": {}, "other": {"choice": "the step"}, "undone": {"undoes": "a flaw"}}})
STANDINGS = {"+": Standing.HOLDS, "-": Standing.FAILS, "?": Standing.UNDECIDED}
PASSED = Gate([BaselineRatio("AR", 1, 0.6, 1.9)])
FAILED = Gate([BaselineRatio("AR", 1, 0.6, 1.9), BaselineRatio("PSO", 0.6, 0.4, 0.9)])


def examined(signs, gate=PASSED, control=False, shared=False, readings=READINGS):
    """One sign each for the paper's tables, the reconstruction, and the readings above. A dot is no answer."""
    bases = dict(zip(("published", *readings), signs, strict=True))
    answers = {basis: Answer(STANDINGS[sign], "") for basis, sign in bases.items() if sign != "."}
    jobs = {basis: {"main model=ar": "one job" if shared else basis} for basis in answers}
    return Examined(Claim("", None, control), answers, jobs, readings, gate)


@pytest.mark.parametrize(
    ("signs", "gate", "verdict", "reason"),
    [
        ("+++++", PASSED, "reproduced", "It holds"),
        ("++-..", PASSED, "reproduced", "It holds"),
        ("++...", FAILED, "reproduced", "not shown to match the paper's (PSO)"),
        (".+...", Gate([]), "reproduced", "no published baseline could be compared"),
        ("++.+-", PASSED, "reproduced", "Without a flaw it fails."),
        ("++.-.", PASSED, "inconclusive", "depends on the step"),
        ("++.?.", PASSED, "inconclusive", "with reading=other it is undecided"),
        ("+-+-.", PASSED, "contradicted", "every plausible reading"),
        ("+---.", FAILED, "inconclusive", "not shown to match"),
        (".---.", Gate([]), "inconclusive", "no published baseline"),
        ("+--+.", PASSED, "inconclusive", "depends on the step"),
        ("+--?.", PASSED, "inconclusive", "depends on the step"),
        ("+--..", PASSED, "inconclusive", "too few runs to say what the step does"),
        ("+?-..", PASSED, "inconclusive", "too few or too close"),
        ("+....", PASSED, "inconclusive", "have not been made"),
        ("-....", FAILED, "contradicted", "the paper's own tables"),
        ("-++..", PASSED, "contradicted", "although it holds in our reconstruction"),
    ],
)
def test_the_standings_and_the_gate_give_one_of_three_verdicts_with_its_reason(signs, gate, verdict, reason):
    claim = examined(signs, gate)
    assert (claim.verdict, reason in claim.reason) == (verdict, True)


def test_a_choice_that_changes_no_job_of_a_claim_needs_no_runs():
    readings = readings_of({"readings": {"other": {"choice": "the step", "only": {"model": ["esn"]}}}})
    assert examined("+-.", readings=readings).verdict == "contradicted"


def test_our_own_test_needs_runs_of_its_own():
    assert [examined(signs).own_test for signs in (".+-..", ".-+..", ".+...")] == ["fails", "holds", None]
    assert examined(".++..", shared=True).own_test is None


def test_a_control_has_no_verdict_and_is_judged_under_the_sound_reading_where_that_has_run():
    controls = [examined(signs, control=True) for signs in (".+-..", ".+...")]
    assert [(each.verdict, each.own_test) for each in controls] == [(None, "fails"), (None, "holds")]


def test_a_rule_that_was_set_with_results_in_view_says_what_the_earlier_one_gives():
    earlier = ("a margin of 10%", lambda results: (Standing.FAILS, ""))
    claim = Claim("", lambda results: (Standing.HOLDS, "Close."), earlier_rule=earlier)
    found = Examined.of(claim, {"reconstructed": Results({})}, READINGS, PASSED)
    assert "With a margin of 10%, the standing is “fails”" in found.answers["reconstructed"].evidence
    assert "set its rule after seeing results" in found.reason


def test_a_reading_with_too_few_runs_gets_no_standing():
    readings = readings_of({"readings": {"brief": {"most_repeats": 2}, "fuller": {"most_repeats": 4}}})
    claims = [Claim("", lambda results: (Standing.HOLDS, ""))]
    paper = Paper("", "", "", claims, tables=lambda results: [], plots=[], least_runs=4)
    own = {name: Results({"main": Record.of({"mse": 1.0})}, name) for name in readings}
    assert set(Chapter("", paper, readings, own).claims[0].answers) == {"published", "reconstructed", "fuller"}


@pytest.mark.parametrize("error", [math.nan, math.inf])
def test_a_method_that_diverged_wins_nothing(error):
    def no_rival_is_lower(results):
        return holds_if(not results.need("rival").metrics["mse"] < results.need("ours").metrics["mse"]), ""

    results = Results({"ours": Record.of({"mse": [1.0, error]}), "rival": Record.of({"mse": 2.0})})
    assert Claim("", no_rival_is_lower).examine(results) == ("undecided", "A repeat diverged at 'ours'.")
