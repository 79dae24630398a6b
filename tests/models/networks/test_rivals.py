from typing import get_args

import numpy as np
import pytest
from sklearn import svm
from sklearn.linear_model import LinearRegression

from tsrepro.data.span import Span
from tsrepro.models.networks.echo_state import Readout, fit_readout
from tsrepro.models.protocols import Shape, Task, error_of


@pytest.fixture
def span(load):
    return Span((load("henon", length=300).values + 1.3) / 2.6, 2)


@pytest.mark.parametrize("readout", get_args(Readout))
def test_every_readout_recovers_a_linear_map(readout, rng):
    features, truth = rng.normal(3, [1, 10, 0.1, 1], (400, 4)), np.array([[2, 0], [0.1, 0], [0, 5], [-1, 1], [7, -3]])
    actual = features @ truth[:-1] + truth[-1] + 1e-3 * rng.normal(size=(400, 2))
    np.testing.assert_allclose(fit_readout(readout, features, actual, 300, rng), truth, atol=0.02)


@pytest.mark.parametrize("readout", sorted(set(get_args(Readout)) - {"sgd"}))
def test_every_solver_copes_with_a_reservoirs_correlated_states(readout, make, span, rng):
    model = make("model", "esn", units=50, readout=readout)
    model.reset(Shape(), rng)
    model.fit(Task(span, rng))
    assert error_of(model, span.split(0.2)[1]) < 0.01 * span.values.var()


def test_the_canonical_esn_is_a_plain_loop_and_a_pseudo_inverse(make, span, rng):
    model = make("model", "esn", units=20, density=0.3, leak=0.7, input_scale=0.5, washout=10, readout="pinv")
    model.reset(Shape(), rng)
    model.fit(Task(Span(span.values[:200], 1), rng, Span(span.values[:250], 200)))
    recurrent, inputs = 0.9 * model.state()["recurrent"], 0.5 * model.state()["input"]
    assert np.abs(np.linalg.eigvals(recurrent)).max() == pytest.approx(0.9)
    state, rows = np.zeros(20), []
    for u in span.values[:-1, 0]:
        state = 0.3 * state + 0.7 * np.tanh(recurrent @ state + np.array([u, 1]) @ inputs)
        rows.append([*state, u, 1])
    expected = np.array(rows[249:]) @ np.linalg.pinv(rows[10:199]) @ span.values[11:200, 0]
    np.testing.assert_allclose(model.predict(span.since(250)).ravel(), expected, atol=1e-6)


def test_the_swarm_improves_on_the_untuned_esn(make, span):
    errors = []
    for name in ("esn", "pso_esn"):
        model, rng = make("model", name, units=15), np.random.default_rng(0)
        model.reset(Shape(), rng)
        model.fit(Task(span, rng))
        errors.append(error_of(model, span.split(0.2)[1]))
    assert errors[1] < 0.8 * errors[0]


def test_svr_forecasts_equal_those_of_scikit_learn(make, span, rng):
    model, (train, validation) = make("model", "svr", lags=2, tubes=[0.5, 0.01]), span.split(0.2)
    model.reset(Shape(), rng)
    model.fit(Task(train, rng, validation))
    machine = svm.SVR(epsilon=0.01).fit(train.inputs(2)[..., 0], train.actual.ravel())
    expected = machine.predict(validation.inputs(2)[..., 0])
    np.testing.assert_allclose(model.predict(validation).ravel(), expected, atol=2e-3)


def test_autoregression_equals_scikit_learns_least_squares_for_each_step_and_target(make, rng):
    values = rng.normal(size=(60, 3))
    model = make("model", "ar", lags=2)
    model.reset(Shape(columns=3, targets=2, horizon=2), rng)
    model.fit(Task(Span(values[:50], 2, targets=2, horizon=2), rng))
    inputs = [values[t - 2 : t].ravel() for t in range(2, 59)]
    actual = [values[t : t + 2, :2].ravel() for t in range(2, 49)]
    expected = LinearRegression().fit(inputs[:47], actual).predict(inputs[48:])
    np.testing.assert_allclose(model.predict(Span(values, 50, targets=2, horizon=2)).reshape(9, 4), expected)
