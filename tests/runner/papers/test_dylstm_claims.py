"""Each rule on made-up models, and on the paper's own."""

import re
from collections import Counter

import numpy as np
import pytest

from tsrepro.runner.papers.dylstm import PAPER
from tsrepro.runner.papers.dylstm.design import CURVES, MODELS, SERIES, baseline, dynamic
from tsrepro.runner.papers.dylstm.tables import _over_published
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.records import Excerpt, Record

WOBBLE = np.repeat(np.linspace(-0.02, 0.02, 7), 5)  # between the series
CURVE_NAMES = ("vanilla_mse", "phase_mse", "phase_new_units")
SIZES = np.resize([0.7, 1.2], 35)


def made_up(rates=SIZES, naive=1, ar=1, reading="reconstructed", repeats=3, twice=1, without=(), **metrics):
    """Each metric is one value for all 35 models, or one for each. Those that are not given are 1.

    `twice` is the error of the LSTM that is fitted twice, over the vanilla twin's.
    """
    names = ("owa", "owa_equal", "owa_twice", "later_owa", "later_owa_equal", "m4_owa", "m4_owa_vanilla", "mse")
    columns = {name: metrics.get(name, 1) + WOBBLE for name in names if name not in without}
    records = {}
    for index, key in enumerate(MODELS):
        curves = {"phase_rate": [[1, rates[index]]], "phase_updates": [[3, 3]], "vanilla_updates": [[2, 2]]}
        for error in ("mse", "smape"):
            curves |= {f"vanilla_{error}": [[1, 3]], f"twice_{error}": [[1, 4 * (twice + WOBBLE[index]) - 1]]}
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
    "Nearly every": [made_up(owa=first(30, 0.9, 1.1)), made_up(owa=np.resize([0.9, 1.1], 35))],
    "Those that do not": [made_up(owa=first(1, 1.1, 0.9)), made_up(owa=first(1, 1.5, 0.9))],
    "The best series": [made_up(owa=first(5, 0.4, 0.8)), made_up(owa=first(1, 0.4, 0.9)), made_up(owa=0.65)],
    "Models improve": [made_up(owa=0.9), made_up(owa=SIZES), made_up(owa=1 / SIZES)],
    "A gain is due": [made_up(owa_equal=0.9), made_up(owa=0.8)],
    "A plain LSTM": [made_up(twice=0.9), made_up(owa=0.8, owa_twice=0.8)],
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
        ("The best series", made_up(owa=0.9, repeats=1)),
        ("Nearly every", made_up(owa=first(20, 0.9, 1.1))),  # four series gain, and three do not
        ("Models improve", made_up(owa=0.9, rates=first(2, 1.2, 0.7))),
    ],
)
def test_results_that_cannot_tell_leave_a_claim_undecided(words, results):
    assert claim_of(words).examine(results).standing == "undecided"


@pytest.mark.parametrize("words", ["DyLSTM improves", "Nearly every", "Models improve"])
def test_the_sound_reading_keeps_the_vanilla_twin_and_decides_no_claim_of_the_paper(words):
    reconstructed = claim_of(words).examine(made_up(owa=0.8, owa_equal=1.03))
    sound = claim_of(words).examine(made_up(owa=0.8, owa_equal=1.03, reading="sound"))
    assert (reconstructed.standing, sound.standing) == ("holds", "undecided")
    assert sound.evidence.startswith(reconstructed.evidence)


def test_the_finding_gives_both_gains_and_the_wins_over_the_last_value():
    sentence = PAPER.finding({"reconstructed": made_up(owa=0.9, twice=0.88, naive=0.99)})
    assert re.findall(r"[\d.]+%|\d+ of \d+", sentence) == ["10.0%", "12.0%", "25 of 35"]


def test_a_reading_is_judged_against_the_fixed_lstm_that_it_has_trained():
    topology = claim_of("A gain is due")
    assert topology.examine(made_up(owa_twice=0.9)).standing == "fails"
    assert topology.examine(made_up(owa_twice=0.9, without=["owa_equal"])).standing == "holds"
    assert topology.examine(made_up(without=["owa_equal", "owa_twice"])) is None


def test_the_gaps_are_a_known_factor_and_a_known_number_of_units_from_the_papers_values():
    curves = {key: {name: np.ones((2, 9)) for name in CURVE_NAMES} for key in MODELS}
    for row in (row for number in (3, 7, 10, 11) for row in published_rows("dylstm", number)):
        of_model = curves.get(dynamic(row["series"], row["architecture"]))
        if of_model and row["metric"] == "new_units":
            of_model["phase_new_units"][:, -1] = float(row["value"]) + (row["series"] == "2")
        elif of_model and row["metric"] == "mse" and row["phase"] != "avg":
            factors = [1, 9] if row["variant"] == "dynamic" else [0.5, 0.5]
            unused = row["phase"] == "0" or row["architecture"] in ("M4", "M5")
            values = np.multiply(factors, 1 if unused else float(row["value"]))
            of_model[f"{CURVES[row['variant']]}_mse"][:, int(row["phase"])] = values
    results = Results({key: Record.of({"mse": [1, 1]}, Excerpt(curves[key])) for key in MODELS})
    assert [cell.reproduced for cell in _over_published(results).cells] == pytest.approx([0.5, 3, 1 / 7, 5, 0])


def test_only_the_cells_of_the_stand_ins_are_not_comparable():
    cells = [cell for table in PAPER.tables(Results({})) if table.name in range(3, 13) for cell in table.cells]
    assert {int(cell.keys["series"]) for cell in cells if cell.caveat} == set(range(8, 15))


def test_the_papers_own_table_bears_out_each_claim_and_answers_no_control():
    results = Results(PAPER.published(), "published")
    answers = [claim.examine(results) for claim in PAPER.claims]
    assert [answer and answer.standing for answer in answers] == ["holds"] * 5 + [None] * 6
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
