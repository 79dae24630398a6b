import numpy as np
import pytest
from scipy import stats

from tsrepro.metrics.intervals import Backtest, half_widths, interval_score


def backtest_of(errors):
    return Backtest(errors, np.full(len(errors), 10))


@pytest.mark.parametrize("growth", [0, 0.5, 1])
def test_many_normal_errors_give_the_normal_interval_at_each_step(rng, growth):
    spreads = np.arange(1, 7)[:, None] ** growth * [1, 100]
    backtest = backtest_of(spreads * rng.normal(size=(5000, 6, 2)))
    found = half_widths(rng.normal(size=(50, 2)), 1, backtest, 6, 80)
    np.testing.assert_allclose(found, stats.norm.ppf(0.9) * spreads, rtol=0.04)


def test_without_a_backtest_the_interval_is_that_of_a_random_walk():
    history = np.array([0.0, -2, 0, 2, 0, -2])[:, None]
    expected = stats.t.ppf(0.975, 4) * 2 * np.sqrt([1, 2, 3])
    np.testing.assert_allclose(half_widths(history, 1, None, 3, 95)[:, 0], expected)


@pytest.mark.parametrize(("change", "spread"), [(3, np.sqrt(6)), (100, 2 * np.exp(0.25)), (0.1, 2 / np.exp(0.25))])
def test_a_backtest_and_the_history_are_blended_by_their_weights_within_limits(change, spread):
    history = np.array([0.0, -change] * 6)[:, None]
    found = half_widths(history, 1, backtest_of(np.full((4, 1, 1), 2.0)), 1, 80)
    assert found.item() == pytest.approx(stats.t.ppf(0.9, 8) * spread)


def test_beyond_the_backtest_it_widens_with_the_root_of_the_step(rng):
    found = half_widths(rng.normal(size=(50, 1)), 1, backtest_of(rng.normal(size=(30, 2, 1))), 8, 95)
    assert found[7] == pytest.approx(2 * found[1])


def test_few_errors_still_cover_about_their_level(rng):
    covered = []
    for changes in rng.normal(size=(1000, 21, 1)):
        history = changes[:-1].cumsum(axis=0) - 100
        covered.append(abs(changes[-1]) <= half_widths(history, 1, backtest_of(changes[-6:-1, None]), 1, 80))
    assert np.mean(covered) == pytest.approx(0.8, abs=0.04)


def test_intervals_grow_with_the_level_of_a_series_that_is_never_negative(rng):
    history = 100 + rng.normal(size=(50, 1))
    backtest = backtest_of(rng.normal(size=(20, 3, 1)))

    def width(history, newer):
        return half_widths(history, 1, backtest, 3, 80, np.full((3, 1), newer))

    np.testing.assert_allclose(width(history, 600), 2 * width(history, 300))
    np.testing.assert_allclose(width(history, 10), width(history, 50))
    np.testing.assert_allclose(width(history - 100, 600), width(history - 100, 300))


def test_errors_that_were_not_scored_are_left_out(rng):
    history = rng.normal(size=(50, 1))
    errors = rng.normal(size=(20, 3, 1))
    with_gaps = np.concatenate([errors, np.full((5, 3, 1), np.nan)])
    found, expected = (half_widths(history, 1, backtest_of(each), 3, 80) for each in (with_gaps, errors))
    np.testing.assert_allclose(found, expected)
    with_gaps[:, 1] = np.nan
    assert np.isfinite(half_widths(history, 1, backtest_of(with_gaps), 3, 80)).all()


def test_a_perfect_backtest_gives_no_width_and_a_perfect_season_alone_does_not(rng):
    assert not half_widths(rng.normal(size=(20, 1)), 1, backtest_of(np.zeros((4, 3, 1))), 5, 80).any()
    periodic = np.tile([1.0, 5, 2], 7)[:, None]
    assert half_widths(periodic, 3, backtest_of(np.ones((4, 3, 1))), 5, 80).all()


def test_the_interval_score_is_a_multiple_of_the_pinball_losses_of_its_bounds(rng):
    actual = 2 * rng.normal(size=100)
    pinball = sum(np.maximum(q * (actual - at), (q - 1) * (actual - at)) for q, at in [(0.025, -1), (0.975, 1.5)])
    np.testing.assert_allclose(interval_score(actual, -1, 1.5, 95), 40 * pinball)
