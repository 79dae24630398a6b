import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.signal import lfilter
from sklearn.preprocessing import minmax_scale

from tsrepro.data.scaling import fit_scaler

PRECISE = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-11}


@pytest.mark.parametrize("delay", [17, 30])
def test_mackey_glass_equals_scipy_by_the_method_of_steps(load, delay):
    pieces = [lambda t: [1.2]]
    for start in range(0, 6 * delay, delay):

        def slope(t, x, earlier=pieces[-1]):
            then = earlier(t - delay)[0]
            return 0.2 * then / (1 + then**10) - 0.1 * x

        pieces.append(solve_ivp(slope, (start, start + delay), pieces[-1](start), dense_output=True, **PRECISE).sol)
    expected = [pieces[1 + t // delay](t)[0] for t in range(6 * delay)]
    values = load(f"mackey_glass_{delay}", length=6 * delay, transient=0).values
    np.testing.assert_allclose(values[:, 0], expected, atol=3e-4)


@pytest.mark.parametrize("interval", [0.01, 0.1])
def test_lorenz_equals_scipy(load, interval):
    def slope(_, p):
        return [10 * (p[1] - p[0]), 28 * p[0] - p[1] - p[0] * p[2], p[0] * p[1] - 8 / 3 * p[2]]

    times = np.arange(0, 5, interval)
    expected = solve_ivp(slope, (0, 5), [1, 1, 1], t_eval=times, **PRECISE).y[0]
    values = load("lorenz", length=len(times), transient=0, interval=interval).values
    np.testing.assert_allclose(values[:, 0], expected, atol=1e-4)


def test_henon_starts_as_worked_by_hand_and_spans_the_known_attractor(load):
    np.testing.assert_allclose(load("henon", length=4, transient=0).values[:, 0], [1, -0.4, 1.076, -0.7408864])
    values = load("henon").values
    assert (values.min(), values.max()) == pytest.approx((-1.2847, 1.2730), abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_narma_obeys_its_recurrence_and_is_the_same_without_its_input(load, seed):
    y, u = load("narma_driven", seed).values.T
    sums = np.convolve(y, np.ones(10), "valid")[:-1]
    np.testing.assert_allclose(y[10:], 0.3 * y[9:-1] + 0.05 * y[9:-1] * sums + 1.5 * u[:-10] * u[9:-1] + 0.1)
    assert (u.min(), u.max()) == pytest.approx((0, 0.5), abs=1e-3)
    np.testing.assert_array_equal(load("narma", seed).values[:, 0], y)


def test_linear_narma_is_the_tanh_of_a_linear_filter(make):
    values = make("dataset", "narma_linear", length=400, transient=0).load(np.random.default_rng(3)).values[:, 0]
    u = np.random.default_rng(3).uniform(0, 0.4, 410)
    z, _ = lfilter([1], [1, -0.35], 0.75 * u[9:-1] * u[:-10] + 0.1, zi=[0.35 * 0.1])
    np.testing.assert_allclose(values, np.tanh(z), rtol=1e-14)


def test_coarse_mackey_glass_is_every_sixth_value_of_the_fine(load):
    fine = load("mackey_glass_17", length=300, transient=60).values
    np.testing.assert_array_equal(load("mackey_glass_17", length=50, transient=10, interval=6).values, fine[::6])


@pytest.mark.parametrize("name", ["mackey_glass_17", "lorenz", "henon", "narma", "narma_driven", "narma_linear"])
def test_normalising_changes_the_unit_and_not_what_a_model_is_given(load, name):
    raw, unit = (load(name, length=200, transient=50, normalise=normalise).values for normalise in (False, True))
    np.testing.assert_allclose(unit, minmax_scale(raw), atol=1e-12)
    given = [fit_scaler("minmax", values, slice(30)).apply(values) for values in (raw, unit)]
    np.testing.assert_allclose(*given, atol=1e-12)
