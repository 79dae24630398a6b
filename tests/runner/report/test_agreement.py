"""The agreement and the gate, against SciPy and simulations."""

import numpy as np
import pytest
from scipy import stats

from tsrepro.metrics.significance import share_interval
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.gate import Gate
from tsrepro.runner.report.table import Cell, Table


def cell(ours, published="1.00", series="a", metric="mse", **more):
    return Cell({"dataset": series, "metric": metric}, published, reproduced=ours, budget="paper", **more)


def table_of(ours, published, **more):
    """A series for each row of the two arrays."""
    rows = enumerate(zip(ours, published, strict=True))
    cells = [cell(float(o), f"{p:.6e}", str(n), **more) for n, row in rows for o, p in zip(*row, strict=True)]
    return Table(1, "", cells, [], [])


def test_only_comparable_errors_that_the_paper_measured_are_in_the_share():
    errors = [cell(1.2), cell(1.9, ci=5.0), cell(2.1), cell(0.4)]
    apart = [cell(37, "63", metric="new_units"), cell(1.1, "0.95", metric="owa"), cell(0.9, "0.95", metric="owa")]
    left_out = [cell(1.0, caveat="other data"), cell(None), cell(1.0, chosen_on=True)]
    uncounted = [cell(1.0, quoted=True), cell(1.0, derived=True), cell(1.0, "")]
    tables = [Table(1, "", [*errors, *apart, *left_out, *uncounted], [], []), Table(2, "", errors, [], [], setup=True)]
    assert str(Agreement.of(tables)) == (
        "Of 4 published errors, we get 1 within 25% and 2 within a factor of 2. "
        "One constant for each group of errors would get 0 within 25%. "
        "Of 3 other values, such as ratios, deviations and decisions, we match 1. "
        "We used another 1 values to choose our settings, so they do not count. "
        "Left out are 1 that cannot be compared. Left out are 1 that have not been run."
    )


def test_the_headline_counts_the_green_cells_and_the_yardsticks_are_those_of_plain_numpy(rng):
    published = rng.lognormal(sigma=0.4, size=(5, 12)) * 10.0 ** np.arange(5)[:, None]
    ours = published * rng.lognormal(sigma=0.4, size=published.shape)
    table = table_of(ours, published, ci=1e9)
    agreement = Agreement.of([table])
    assert agreement.bands[0] == sum(each.verdict == "match" for each in table.cells)
    assert agreement.bands[0] == np.sum(abs(ours / published - 1) <= 0.25)
    assert agreement.of_a_constant == np.sum(abs(np.median(ours, axis=1, keepdims=True) / published - 1) <= 0.25)
    correlations = [stats.spearmanr(*pair).statistic for pair in zip(ours, published, strict=True)]
    assert agreement.rank_correlation == pytest.approx(np.median(correlations))


def test_the_ceiling_is_what_a_second_run_of_the_same_code_gets(rng):
    first, second = rng.lognormal(sigma=0.7, size=(2, 1500, 30))
    reaches = 1.96 * stats.sem(first, axis=1)
    cells = [
        cell(o, f"{p:.6e}", published_ci=f"{ci:.6e}")
        for o, p, ci in zip(second.mean(1), first.mean(1), reaches, strict=True)
    ]
    agreement = Agreement.of([Table(1, "", cells, [], [])])
    assert agreement.of_a_perfect_copy == pytest.approx(agreement.bands[0], rel=0.06)


def test_the_interval_of_a_share_keeps_its_level_where_cells_share_series(rng):
    hits = rng.binomial(50, rng.beta(4, 6, size=(1000, 8)))
    intervals = [share_interval(each, [50] * 8) for each in hits]
    assert 0.92 < np.mean([low <= 0.4 <= high for low, high in intervals]) < 0.98


def test_the_gate_is_students_90_percent_interval_over_the_series(rng):
    ours = rng.lognormal(sigma=0.5, size=(6, 4))
    [baseline] = Gate.of([table_of(ours, np.ones_like(ours))], lambda each: "AR").baselines
    of_series = np.log(ours).mean(axis=1)
    expected = np.exp(stats.t.interval(0.9, 5, of_series.mean(), stats.sem(of_series)))
    assert [baseline.low, baseline.high] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ours", "passed"),
    [
        ([[1.1], [0.9], [1.0]], True),
        ([[0.4], [0.45], [0.42]], False),
        ([[0.3], [3.0], [1.0]], False),
        ([[1.0] * 9], False),
    ],
)
def test_the_gate_needs_the_whole_interval_within_a_factor_of_two(ours, passed):
    assert Gate.of([table_of(ours, np.ones_like(ours))], lambda each: "AR").is_passed is passed


def test_the_gate_of_one_series_blames_no_interval():
    assert "It takes two series" in str(Gate.of([table_of([[1.0] * 3], np.ones((1, 3)))], lambda each: "AR"))
