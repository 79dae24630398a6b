"""Each rule on made-up models, and on the paper's own."""

from collections import Counter

import numpy as np
import pytest

from tsrepro.runner.papers.dylstm import PAPER
from tsrepro.runner.papers.dylstm.design import MODELS, SERIES, baseline
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import Excerpt, Record

WOBBLE = np.repeat(np.linspace(-0.02, 0.02, 7), 5)  # between the series
SIZES = np.resize([0.7, 1.2], 35)


def made_up(rates=SIZES, naive=1, ar=1, reading="reconstructed", repeats=3, **metrics):
    """Each metric is one value for all 35 models, or one for each. Those that are not given are 1."""
    names = ("owa", "owa_equal", "later_owa", "later_owa_equal", "m4_owa", "m4_owa_vanilla", "mse")
    columns = {name: metrics.get(name, 1) + WOBBLE for name in names}
    records = {}
    for index, key in enumerate(MODELS):
        curves = {"phase_rate": [[1, rates[index]]], "phase_updates": [[3, 3]], "vanilla_updates": [[2, 2]]}
        records[key] = Record.of({name: [column[index]] * repeats for name, column in columns.items()}, Excerpt(curves))
    for series in SERIES:
        records[baseline(series, "naive")] = Record.of({"mse": naive})
        records[baseline(series, "ar")] = Record.of({"mse": ar})
    return Results(records, reading)


def first(count, value, others):
    return np.where(np.arange(35) < count, value, others)


# By the first words of a claim: results under which it must hold, then one or more under which it must fail.
CASES = {
    "DyLSTM improves": [made_up(owa=0.82), made_up(owa=0.92), made_up(owa=1.18)],
    "Nearly every": [made_up(owa=first(30, 0.9, 1.1)), made_up(owa=first(20, 0.9, 1.1))],
    "Those that do not": [made_up(owa=first(1, 1.1, 0.9)), made_up(owa=first(1, 1.5, 0.9))],
    "The best series": [made_up(owa=first(5, 0.4, 0.8)), made_up(owa=first(1, 0.4, 0.9)), made_up(owa=0.65)],
    "Models improve": [made_up(owa=0.9), made_up(owa=SIZES), made_up(owa=1 / SIZES)],
    "A gain is due": [made_up(owa_equal=0.9), made_up(owa=0.8)],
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
        ("DyLSTM improves", made_up(owa=first(20, 0.5, 1.3))),  # a mean of 15%, within the noise
        ("The best series", made_up(owa=first(20, 0.3, 1.9))),  # as many lose as much
        ("Those that do not", made_up(owa=first(1, 1.5, 0.9), repeats=1)),
        ("Models improve", made_up(owa=0.9, rates=first(2, 1.2, 0.7))),
    ],
)
def test_results_that_cannot_tell_leave_a_claim_undecided(words, results):
    assert claim_of(words).examine(results).standing == "undecided"


@pytest.mark.parametrize("words", ["DyLSTM improves", "Nearly every", "Models improve", "There is a gain"])
def test_under_the_sound_protocol_only_the_twin_that_is_trained_alike_counts(words):
    over_vanilla = made_up(owa=0.8, later_owa=0.8, owa_equal=1.03, reading="sound")
    over_equal = made_up(owa_equal=0.8, later_owa_equal=0.8, reading="sound")
    assert [claim_of(words).examine(each).standing for each in (over_vanilla, over_equal)] == ["fails", "holds"]


def test_only_the_cells_of_the_stand_ins_are_not_comparable():
    cells = [cell for table in PAPER.tables(Results({})) if table.name in range(3, 13) for cell in table.cells]
    assert {int(cell.keys["series"]) for cell in cells if cell.caveat} == set(range(8, 15))


def test_the_papers_own_table_bears_out_each_claim_and_answers_no_control():
    results = Results(PAPER.published(), "published")
    answers = [claim.examine(results) for claim in PAPER.claims]
    assert [answer and answer.standing for answer in answers] == ["holds"] * 5 + [None] * 5
    evidence = " ".join(answer.evidence for answer in answers if answer)
    for figure in ("15.7%", "32 of 35", "1.07", "62%"):
        assert figure in evidence


def test_each_published_result_counts_once_and_no_aggregate_does():
    agreement = Agreement.of(PAPER.tables(Results({})))
    counts = Counter(cell.keys["metric"] for cell in agreement.cells + agreement.chosen_on)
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
