from dataclasses import replace

import numpy as np
import pytest

from tsrepro.runner.config.points import key_of, points
from tsrepro.runner.papers.toreesnn import PAPER, spread
from tsrepro.runner.papers.toreesnn.design import METHODS, OWN_PAST, SERIES, fold_errors, key_for
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import Excerpt, Record

AS_CLAIMED = {"TOREESNN": 1e-4, "REESNN": 2e-4, "Canonical ESN": 3e-4}  # and 4e-4 for the others


def made_up(changed=None, on=SERIES, narma_range=10.0):
    """Results under which every statement holds, but for the MSEs that are `changed` `on` some series."""
    rng, by_key = np.random.default_rng(0), {}
    for series in SERIES:
        for method in METHODS:
            mse = (AS_CLAIMED | (changed or {}) if series in on else AS_CLAIMED).get(method, 4e-4)
            noise = rng.normal(size=500)
            curves = {"fold_mse": [mse * np.linspace(0.8, 1.2, 5)], "residuals": [mse**0.5 * noise / noise.std()]}
            by_key[key_for(series, method)] = Record.of({"mse": mse}, Excerpt(curves))
    by_key[OWN_PAST] = Record.of({"mse": 0.01}, provenance={"data": {"minimum": 0.0, "maximum": narma_range}})
    return Results(by_key)


def standing(words, results):
    [claim] = [claim for claim in PAPER.claims if words in claim.statement]
    answer = claim.examine(results)
    return answer and answer.standing


THREE = ["MG17", "NARMA", "Henon"]
MUST_FAIL = [
    ("lowest MSE", {"changed": {"SVR": 9e-5}, "on": ["Lorenz"]}),
    ("lowest MSE", {"changed": {"REESNN": 9e-5}, "on": ["Henon"]}),
    ("on every series", {"changed": {"REESNN": 9e-5}, "on": ["Lorenz"]}),
    ("is large", {"changed": {"REESNN": 1.1e-4}, "on": ["MG30"]}),
    ("The order", {"changed": {"REESNN": 3.5e-4}}),
    ("The order", {"changed": {"LSTM": 2.5e-4}}),
    ("The order", {"changed": {"REESNN": 9e-5}}),
    ("Friedman", {"changed": {"Canonical ESN": 1e-5}}),
    ("±0.02", {"changed": {"TOREESNN": 2e-3}, "on": ["NARMA"]}),
    ("significantly", {"changed": {"REESNN": 1e-5}, "on": THREE}),
    ("the last value", {"changed": {"Last value": 9e-5}, "on": THREE}),
    ("beats least-squares AR", {"changed": {"Least-squares AR": 9e-5}, "on": THREE}),
    ("beats the canonical ESN", {"changed": {"Canonical ESN": 9e-5}, "on": THREE}),
    ("all rivals", {"changed": {"SVR": 9e-5}, "on": THREE}),
    ("own past", {"narma_range": 1.0}),
]


@pytest.mark.parametrize("claim", PAPER.claims, ids=lambda claim: claim.statement)
def test_each_rule_holds_where_all_is_as_claimed_and_has_a_case_that_fails(claim):
    assert claim.examine(made_up()).standing == "holds"
    assert any(words in claim.statement for words, _ in MUST_FAIL)


@pytest.mark.parametrize(("words", "how"), MUST_FAIL)
def test_a_rule_fails(words, how):
    assert standing(words, made_up(**how)) == "fails"


@pytest.mark.parametrize(
    ("words", "how"),
    [
        ("lowest MSE", {"changed": {"REESNN": 1e-4}, "on": ["Henon"]}),
        ("on every series", {"changed": {"REESNN": 1e-4}, "on": ["Lorenz"]}),
        ("The order", {"changed": {"REESNN": 1e-4}}),
        ("Friedman", {"changed": {"TOREESNN": 3.5e-4}, "on": ["MG17", "MG30"]}),
        ("significantly", {"changed": {"REESNN": 1.01e-4}, "on": THREE}),
    ],
)
def test_a_tie_or_a_lack_of_significance_leaves_a_rule_undecided(words, how):
    assert standing(words, made_up(**how)) == "undecided"


def test_a_rival_whose_folds_are_not_steadily_lower_does_not_sink_a_claim():
    results = made_up()
    results.by_key[key_for("Lorenz", "SVR")] = Record.of(
        {"mse": 9e-5}, Excerpt({"fold_mse": [[2e-4, 1e-5, 1.5e-4, 3e-5, 6e-5]]})
    )
    assert standing("lowest MSE", results) == "undecided"


@pytest.mark.parametrize(("best_epoch", "expected"), [(1200, "holds"), (1990, "undecided")])
def test_the_sound_reading_decides_only_once_the_network_has_stopped_improving(best_epoch, expected):
    by_key = made_up().by_key
    for series in SERIES:
        record = by_key[key_for(series, "TOREESNN")]
        metrics = record.metrics | {"best_epoch": best_epoch if series == "Lorenz" else 500}
        by_key[key_for(series, "TOREESNN")] = replace(record, metrics=metrics, config={"trainer": {"epochs": 2000}})
    assert standing("on every series", Results(by_key, "sound")) == expected


def test_a_rival_counts_only_in_the_tables_that_print_it():
    assert standing("lowest MSE", made_up({"SVR": 9e-5}, on=THREE)) == "holds"


def test_a_diverged_method_wins_nothing():
    assert standing("lowest MSE", made_up({"TOREESNN": np.nan}, on=["Henon"])) == "undecided"


def test_the_papers_own_tables_give_what_was_worked_out_by_hand():
    printed = Results(PAPER.published(), "published")
    answers = [claim.examine(printed) for claim in PAPER.claims if not claim.control]
    assert [answer and answer.standing for answer in answers] == ["holds", "holds", "fails", "holds", "holds", None]
    assert "3.9% (MG17), 7.0% (MG30), 75.7% (NARMA), 1.5% (Lorenz), 11.6% (Henon)" in answers[1].evidence
    assert "TOREESNN 1.0, REESNN 2.2, Canonical ESN 3.4" in answers[3].evidence
    assert "χ² = 8.4, p = 0.015" in answers[4].evidence
    folds = fold_errors(printed.need(key_for("MG17", "REESNN")))
    assert (folds.mean(), folds.std(ddof=1)) == pytest.approx((2.29e-4, 2.46e-4))


def test_each_measured_value_counts_once():
    agreement = Agreement.of(PAPER.tables(Results({})))
    metrics = [cell.keys["metric"] for cell in (*agreement.cells, *agreement.chosen_on)]
    assert {name: metrics.count(name) for name in metrics} == {"mse": 10, "std": 10, "improvement": 5}


def test_narmas_floor_is_the_error_of_one_who_knows_all_but_the_newest_input(load):
    y, u = load("narma_driven").values.T
    unknown = 1.5 * u[:-9] * (u[9:] - 0.25) / np.ptp(y)
    [claim] = [claim for claim in PAPER.claims if "own past" in claim.statement]
    floor = claim.examine(made_up(narma_range=np.ptp(y))).evidence.split("an MSE of ")[1].split(",")[0]
    assert float(floor) == pytest.approx(np.mean(unknown**2), rel=0.05)


def test_the_sound_reading_scales_by_training_rows_and_trains_the_elman_rivals_as_long(composer, make):
    config = composer.compose("reproduce", ["paper=toreesnn", "budget=paper"])
    sound = list(points(config, "sound"))
    assert {point.values["scenario.scaling"] for point in sound} == {"minmax"}
    default = make("trainer", "backprop").epochs
    assert len({p.values.get("trainer.epochs", default) for p in sound if p.sweep in ("own", "elman")}) == 1


def test_the_spread_counts_only_settings_that_beat_the_last_value_and_the_mean(composer):
    """REESNN's MSE is 0.01 × k / epochs, the correction halves it, and the last value's is 0.005."""
    by_key = {}
    for point in points(composer.compose("reproduce", ["paper=toreesnn", "budget=paper"])):
        if point.sweep == "spread":
            folds = 0.01 * point.labels["memory"] / point.labels["epochs"] * np.linspace(0.8, 1.2, 5)
            curves = Excerpt({"fold_top_mse": [folds], "fold_mse": [folds / 2]})
            deviation = 0.012 if point.labels["series"] == "henon" else 1
            by_key[point.key] = Record.of({}, curves, provenance={"data": {"std": deviation}})
            last_value = key_of("spread_baseline", series=point.labels["series"], folds=point.labels["folds"])
            by_key[last_value] = Record.of({"mse": 0.005})
    ranges, closest = spread.tables(Results(by_key))

    def values(table, *keys):
        return [cell.reproduced for cell in table.cells if tuple(cell.keys.values())[: len(keys)] == keys]

    assert values(ranges, "REESNN", "mse", "MG17") == pytest.approx([32, 2e-5, 2.29e-4, 4e-3, "yes"])
    assert values(ranges, "TOREESNN", "mse", "Henon") == pytest.approx([6, 1e-5, 7.48e-4, 5e-5, "no"])
    assert values(closest, "long", "100", "MG30") == pytest.approx([4e-4 / 3.74e-4])


def test_each_quoted_lstm_error_says_that_it_sums_ten_horizons():
    quoted = [c for table in PAPER.tables(Results({})) for c in table.cells if c.quoted and c.keys["method"] == "LSTM"]
    assert all("sums ten horizons" in cell.reason for cell in quoted)
    assert [cell.reason.split()[-1] for cell in quoted] == ["3.2e-5", "6.1e-6", "8.2e-4"]


def test_only_its_own_reading_corrects_by_the_true_class_and_each_such_cell_is_marked(composer):
    config = composer.compose("reproduce", ["paper=toreesnn", "budget=paper"])
    by_key = {}
    for point in points(config, "narma_true_class"):
        is_flawed = point.choices["scenario"] == "true_class_oracle"
        metrics = {"mse": 1, "uncorrected_mse": 2}
        by_key[point.key] = Record.of(metrics, Excerpt({"fold_mse": [[1, 1]]}), id="flawed" if is_flawed else "honest")
    results = Results(by_key, "narma_true_class")
    cells = [cell for table in PAPER.tables(results) for cell in table.cells]
    assert {(cell.job, "FLAW" in cell.keys["method"]) for cell in cells} == {("flawed", True), ("honest", False)}
    assert not any(claim.examine(results) for claim in PAPER.claims)
    assert {point.choices["scenario"] for point in points(config) if point.sweep == "own"} == {"rolling_cv"}
