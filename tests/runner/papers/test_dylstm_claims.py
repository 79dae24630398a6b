"""Each rule on made-up models, and on the paper's own."""

from collections import Counter

import numpy as np
import pytest

from tsrepro.runner.papers.dylstm import PAPER
from tsrepro.runner.papers.dylstm.design import MODELS, SERIES, baseline
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import Excerpt, Record

WOBBLE = np.repeat(np.linspace(-0.02, 0.02, 14), 5)  # between the series
SIZES = np.tile([0.7, 1.2], 35)


def made_up(rates=SIZES, naive=1, ar=1, **metrics):
    """Each metric is one value for all 70 models, or one for each. Those that are not given are 1."""
    names = ("owa", "owa_equal", "later_owa", "m4_owa", "m4_owa_vanilla", "mse")
    columns = {name: metrics.get(name, 1) + WOBBLE for name in names}
    records = {}
    for index, key in enumerate(MODELS):
        curves = {"phase_rate": [[1, rates[index]]], "phase_updates": [[3, 3]], "vanilla_updates": [[2, 2]]}
        records[key] = Record.of({name: column[index] for name, column in columns.items()}, Excerpt(curves))
    for series in SERIES:
        records[baseline(series, "naive")] = Record.of({"mse": naive})
        records[baseline(series, "ar")] = Record.of({"mse": ar})
    return Results(records)


def first(count, value, others):
    return np.where(np.arange(70) < count, value, others)


# By the first words of a claim: results under which it must hold, then one or more under which it must fail.
CASES = {
    "DyLSTM improves": [made_up(owa=0.82), made_up(owa=0.92), made_up(owa=1.18)],
    "Nearly every": [made_up(owa=first(60, 0.9, 1.1)), made_up(owa=first(40, 0.9, 1.1))],
    "Those that do not": [made_up(owa=first(1, 1.1, 0.9)), made_up(owa=first(1, 1.5, 0.9))],
    "The best series": [made_up(owa=first(5, 0.4, 0.9)), made_up(owa=first(1, 0.4, 0.9)), made_up(owa=0.65)],
    "Models improve": [made_up(owa=0.9), made_up(owa=SIZES), made_up(owa=1 / SIZES)],
    "A gain survives": [made_up(owa_equal=0.9), made_up(owa=0.8)],
    "There is a gain": [made_up(later_owa=0.9), made_up(owa=0.8)],
    "DyLSTM beats the last": [made_up(naive=2, ar=0.5), made_up(naive=0.5, ar=2)],
    "DyLSTM beats least-squares": [made_up(naive=0.5, ar=2), made_up(naive=2, ar=0.5)],
    "M4's own": [made_up(m4_owa=0.9), made_up(m4_owa=1.1, m4_owa_vanilla=0.9)],
}


def claim_of(words):
    [claim] = [claim for claim in PAPER.claims if claim.statement.startswith(words)]
    return claim


def test_every_claim_has_its_cases():
    assert [claim_of(words) for words in CASES] == list(PAPER.claims)


@pytest.mark.parametrize("words", CASES)
def test_a_rule_can_hold_and_can_fail(words):
    holding, *others = (claim_of(words).examine(results).standing for results in CASES[words])
    assert (holding, set(others)) == ("holds", {"fails"})


@pytest.mark.parametrize(
    ("words", "results"),
    [
        ("DyLSTM improves", made_up(owa=first(35, 0.4, 1.3))),  # a mean of 15%, within the noise
        ("The best series", made_up(owa=first(35, 0.3, 1.7))),  # as many lose as much
        ("Models improve", made_up(owa=0.9, rates=first(2, 1.2, 0.7))),
    ],
)
def test_results_that_cannot_tell_leave_a_claim_undecided(words, results):
    assert claim_of(words).examine(results).standing == "undecided"


def test_the_papers_own_table_bears_out_each_claim_and_answers_no_control():
    results = Results(PAPER.published(), "published")
    answers = [claim.examine(results) for claim in PAPER.claims]
    assert [answer and answer.standing for answer in answers] == ["holds"] * 5 + [None] * 5
    evidence = " ".join(answer.evidence for answer in answers if answer)
    for figure in ("17.7%", "63 of 70", "1.07", "62%", "42 of 48", "21 of 22"):
        assert figure in evidence


def test_each_published_result_counts_once_and_no_aggregate_does():
    counts = Counter(cell.keys["metric"] for cell in Agreement.of(PAPER.tables(Results({}))).cells)
    assert counts == {
        "mse": 4 * 10 * 9,  # runs, networks and phases
        "smape": 10 * 9,
        "decision": 4 * 5 * 9,
        "rate": 4 * 5 * 9,
        "cao": 14 * 9,
        "owa": 70 + 3 * 5,
        "new_units": 70 + 3 * 5,
        "final_rate": 70,
    }
