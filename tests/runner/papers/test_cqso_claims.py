"""Each rule on made-up results. `made_up` takes a function that gives a method's typical value in a case."""

from collections import defaultdict

import numpy as np
import pytest

from tsrepro.metrics.significance import half_width, mann_whitney
from tsrepro.runner.papers.cqso import PAPER
from tsrepro.runner.papers.cqso.contests import Contest, in_every, in_general, p_values_of
from tsrepro.runner.papers.cqso.design import BASELINES, CASES, FNN, METRICS, RIVALS, TANH_FNN, Case, network
from tsrepro.runner.papers.cqso.rebuilt import published, sample_of
from tsrepro.runner.papers.cqso.tables import tables
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.records import Record

METHODS = [FNN, TANH_FNN, network("FNN", "PSO"), network("FNN", "Rprop"), *RIVALS, *BASELINES]
ANY_SETTING = defaultdict(lambda: defaultdict(int))  # for the tables that describe the experiment


def made_up(typical, repeats=15, noise=0.02):
    rng = np.random.default_rng(0)
    records = {}
    for case in CASES:
        for method in METHODS:
            spread = np.ones(1) if method in BASELINES else rng.lognormal(0, noise, repeats)
            samples = {name: typical(method, case, metric) * spread for metric, name in METRICS.items()}
            records[method.key(case)] = Record.of(samples)
    return Results(records)


def as_claimed(method, case, metric):
    if metric == "rho":
        return 0.5 if case.dataset == "SAM" else 2
    if method in (FNN, TANH_FNN):
        return 1
    return 2 if method.trainer == "CQSO" else 3


def but(value, method, metric, where=""):
    """As claimed, but for one method's metric in the cases whose name begins with `where`."""

    def typical(each, case, name):
        is_changed = (str(each), name) == (method, metric) and str(case).startswith(where)
        return value if is_changed else as_claimed(each, case, name)

    return typical


def rprop_ahead(method, case, metric):
    return 1.5 if method.trainer == "Rprop" else as_claimed(method, case, metric)


COUNTEREXAMPLES = [
    but(0.7, "Jordan-PSO", "g_e"),
    but(0.9, "Elman-Rprop", "t_e"),
    but(0.9, "Elman-Rprop", "g_e"),
    but(0.5, "TDNN-CQSO", "t_e", "HIT"),
    but(0.5, "TDNN-CQSO", "g_e", "USD"),
    rprop_ahead,
    but(1.5, "MRNN-PSO", "g_e", "LM"),
    but(0.9, "Elman-PSO", "rho", "AIP"),
    but(1.2, "Jordan-CQSO", "rho", "SAM III"),
    but(0.7, "Elman-CQSO", "g_e"),
    but(1.4, "tanh FNN-CQSO", "g_e"),
    but(0.9, "FNN-Rprop", "g_e"),
    but(0.9, "Seasonal naive", "g_e"),
]
EACH_CLAIM = list(zip(PAPER.claims, COUNTEREXAMPLES, strict=True))
NUMBERS = [f"claim {number}" for number in range(1, len(EACH_CLAIM) + 1)]


@pytest.fixture(scope="module")
def claimed():
    return made_up(as_claimed)


@pytest.mark.parametrize(("claim", "counterexample"), EACH_CLAIM, ids=NUMBERS)
def test_a_claim_holds_where_it_is_true_and_fails_where_it_is_not(claim, counterexample, claimed):
    assert claim.examine(claimed).standing is Standing.HOLDS
    assert claim.examine(made_up(counterexample)).standing is Standing.FAILS


def test_two_noisy_runs_of_equal_methods_decide_nothing_about_networks():
    results = made_up(lambda *_: 1, repeats=2, noise=0.3)
    standings = {claim.examine(results).standing for claim in PAPER.claims}
    assert standings == {Standing.UNDECIDED}


@pytest.mark.parametrize(("repeats", "standing"), [(3, Standing.UNDECIDED), (10, Standing.HOLDS)])
def test_recurrence_is_shown_unnecessary_by_equal_errors_and_not_by_lack_of_power(repeats, standing):
    assert PAPER.claims[0].examine(made_up(lambda *_: 1, repeats)).standing is standing


def test_a_loss_on_another_series_leaves_the_claim_on_mg_and_hit_alone():
    assert PAPER.claims[3].examine(made_up(COUNTEREXAMPLES[4])).standing is Standing.HOLDS


def test_one_scenario_without_overfitting_does_not_contradict_a_claim_on_the_series():
    assert PAPER.claims[7].examine(made_up(but(0.8, "Elman-CQSO", "rho", "AIP III"))).standing is Standing.HOLDS


@pytest.mark.parametrize(
    ("won", "lost", "general", "every"),
    [
        (24, 0, "holds", "holds"),
        (18, 6, "holds", "fails"),
        (17, 7, "undecided", "fails"),
        (12, 7, "fails", "fails"),
        (12, 6, "undecided", "fails"),
        (0, 0, "undecided", "undecided"),
    ],
)
def test_how_24_contests_make_a_standing(won, lost, general, every):
    contests = [Contest.WON] * won + [Contest.LOST] * lost + [Contest.OPEN] * (24 - won - lost)
    assert (in_general(contests), in_every(contests)) == (general, every)


@pytest.mark.parametrize(("lost", "standing"), [(9, "undecided"), (18, "fails")])
def test_losses_on_few_series_do_not_make_a_general_claim_fail(lost, standing):
    contests = [Contest.LOST] * lost + [Contest.OPEN] * (24 - lost)
    assert in_general(contests) == "fails"
    assert in_general(contests, [case.dataset for case in CASES]) == standing


def test_p_values_of_mixed_sizes_are_those_of_each_pair_alone(rng):
    pairs = [(rng.random(first), rng.random(second)) for first, second in [(30, 30), (4, 30), (30, 30), (4, 4)]]
    np.testing.assert_allclose(p_values_of(pairs), [mann_whitney(*pair) for pair in pairs])


def test_a_rebuilt_sample_has_the_printed_mean_and_interval():
    values = sample_of(5.69e-6, 4.29e-7)
    assert values.mean() == pytest.approx(5.69e-6)
    assert half_width(values) == pytest.approx(4.29e-7, rel=0.03)


def test_the_papers_own_tables_bear_out_its_thesis_but_not_its_conclusion():
    published = Results(PAPER.published(), "published")
    jordan = published.need(network("Jordan", "CQSO").key(Case("USD", "III")))
    assert jordan.metrics["cmf_train"] == pytest.approx(3.76e-4)
    assert PAPER.claims[0].examine(published).standing is Standing.HOLDS
    assert PAPER.claims[4].examine(published).standing is Standing.FAILS
    assert PAPER.claims[-1].examine(published) is None


def test_agreement_is_told_apart_for_the_held_out_series():
    """The paper's own values, but 1.5 times as high on HIT, which is held out, and 3 times on SAM, which is not."""
    factors = {"dataset=internet_traffic": 1.5, "dataset=sunspots": 3}
    records = {}
    for key, record in published().items():
        factor = factors.get(key.split()[1], 1)
        samples = {name: values * (1 if name == "rho" else factor) for name, values in record.per_repeat.items()}
        records[key] = Record.of(samples, config=ANY_SETTING | {"repeats": 30}, provenance=ANY_SETTING)
    [table] = [table for table in tables(Results(records)) if table.name == "agreement"]

    def row(part, values):
        return [c.reproduced for c in table.cells if (c.keys["part"], c.keys["values"]) == (part, values)]

    assert row("Held-out scenarios", "errors") == [416, 75, 88]
    assert row("Held-out scenarios and series", "errors of PSO") == [64, 75, 100]
    assert row("Held-out scenarios and series", "all") == [312, 83, 100]
    assert row("Scenario I, on which we chose", "rho") == [104, 100, 100]
