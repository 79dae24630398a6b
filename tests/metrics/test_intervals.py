import numpy as np
import pytest
from scipy import stats

from tsrepro.metrics.intervals import reach


@pytest.mark.parametrize("growth", [0, 0.5, 1])
def test_many_normal_errors_give_the_normal_interval_at_each_step(rng, growth):
    spreads = np.arange(1, 7)[:, None] ** growth * [1, 100]
    errors = spreads * rng.normal(size=(5000, 6, 2))
    np.testing.assert_allclose(reach(errors, 6, 80), stats.norm.ppf(0.9) * spreads, rtol=0.04)


def test_beyond_the_backtest_it_widens_with_the_root_of_the_step(rng):
    half_widths = reach(rng.normal(size=(30, 2, 1)), 8, 95)
    assert half_widths[7] == pytest.approx(2 * half_widths[1])


def test_few_errors_still_cover_about_their_level(rng):
    errors = rng.normal(size=(1000, 6, 1, 1))
    assert np.mean([abs(each[0]) <= reach(each[1:], 1, 80) for each in errors]) == pytest.approx(0.8, abs=0.04)


def test_a_perfect_backtest_gives_no_width():
    assert not reach(np.zeros((4, 3, 1)), 5, 80).any()
