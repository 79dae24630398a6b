import tracemalloc

import numpy as np
import pytest

from tsrepro.metrics.embedding import cao_order, cao_ratios


def plain_stretch(values, d, power):
    vectors = np.array([values[i : i + d + 1] for i in range(len(values) - d)])
    ratios = []
    for vector in vectors:
        distances = np.linalg.norm(vectors[:, :d] - vector[:d], power, axis=1)
        nearest = np.where(distances > 0, distances, np.inf).argmin()
        ratios.append(np.linalg.norm(vectors[nearest] - vector, power) / distances[nearest])
    return np.mean(ratios)


@pytest.mark.parametrize(("norm", "power"), [("maximum", np.inf), ("euclidean", 2)])
@pytest.mark.parametrize("seed", range(4))
def test_ratios_equal_a_search_over_all_pairs_with_ties_and_repeats(seed, norm, power):
    walk = np.random.default_rng(seed).normal(size=120).cumsum()
    values = walk.round() if seed % 2 else walk
    expected = [plain_stretch(values, d + 1, power) / plain_stretch(values, d, power) for d in range(1, 5)]
    np.testing.assert_allclose(list(cao_ratios(values, 4, norm)), expected)
    np.testing.assert_allclose(list(cao_ratios(0.37 * values + 5, 4, norm)), expected)


def test_maps_of_known_dimension(load):
    henon = load("henon", length=2000).values[:, 0]
    np.testing.assert_allclose(list(cao_ratios(henon, 3)), [0, 1, 1], atol=0.05)
    assert cao_order(henon, 0.8) == 2
    assert cao_order(load("logistic", length=2000).values[:, 0], 0.8) == 1


def test_a_constant_series_has_order_one():
    assert cao_order(np.ones(50), 0.8) == 1


def test_memory_is_linear_in_the_length(rng):
    peaks = []
    for length in (500, 4000):
        tracemalloc.start()
        list(cao_ratios(rng.normal(size=length), 2))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 12 * peaks[0]
