import numpy as np
import pytest

from tsrepro.metrics.components import same_frequencies, wave_of


@pytest.mark.parametrize("seed", range(10))
def test_a_sine_wave_gives_back_its_parameters(seed):
    frequency, amplitude, phase = np.random.default_rng(seed).uniform(0.05, [3, 9, 6])
    values = amplitude * np.sin(frequency * np.arange(240, 300) + phase)
    assert wave_of(values, first=240) == pytest.approx((frequency, amplitude, phase))


def test_silence_has_no_frequency():
    np.testing.assert_array_equal(wave_of(np.zeros(9)), [np.nan, 0, np.nan])


@pytest.mark.parametrize(
    ("found", "same"), [([0.31, 0.2], True), ([0.2], False), ([0.2, 0.2], False), ([0.2, 0.311, 0.311], False)]
)
def test_frequencies_must_pair_off_one_to_one(found, same):
    assert same_frequencies(found, [0.2, 0.311], 0.02) is same
