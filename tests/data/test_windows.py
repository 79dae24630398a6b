import numpy as np
import pytest

from tsrepro.data.scaling import fit_scaler
from tsrepro.data.span import Span


@pytest.mark.parametrize("seed", range(10))
def test_cases_equal_plain_slices_and_copy_nothing(seed):
    rng = np.random.default_rng(seed)
    lags, horizon, targets = rng.integers(1, 4, 3)
    values, start = rng.normal(size=(20, 3)), lags + rng.integers(3)
    span = Span(values, start, targets, horizon)
    rows = range(start, 21 - horizon)
    np.testing.assert_array_equal(span.inputs(lags), [values[t - lags : t] for t in rows])
    np.testing.assert_array_equal(span.actual, [values[t : t + horizon, :targets] for t in rows])
    assert np.shares_memory(span.inputs(lags), values)


def test_the_parts_of_a_split_share_no_target():
    earlier, later = Span(np.arange(30.0)[:, None], 4, horizon=3).split(0.25)
    assert earlier.actual.max() + 1 == later.actual.min()


@pytest.mark.parametrize("scaling", ["none", "minmax", "standard"])
def test_a_scaler_ignores_rows_outside_training_and_can_be_undone(scaling, rng):
    values = np.column_stack([rng.normal(size=20), np.full(20, 0.1)])
    scaler = fit_scaler(scaling, values, slice(10))
    other = fit_scaler(scaling, np.vstack([values[:10], values[10:] + 99]), slice(10))
    np.testing.assert_array_equal(scaler.apply(values), other.apply(values))
    np.testing.assert_allclose(scaler.undo(scaler.apply(values)), values)


def test_root_n_scaling_centres_a_range_of_two_over_the_root_of_the_length(rng):
    values = rng.normal(size=(100, 1))
    scaled = fit_scaler("whole_root_n", values, slice(5)).apply(values)
    assert (scaled.mean(), np.ptp(scaled)) == pytest.approx((0, 0.2))
