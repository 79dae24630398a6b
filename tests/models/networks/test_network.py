import numpy as np
import pytest
import torch
from numba import njit

from tsrepro.data.errors import InputError
from tsrepro.data.picked import PickedSpan
from tsrepro.data.span import Span
from tsrepro.models import lanes
from tsrepro.models.networks.shallow.swarm_kernel import WIDTH
from tsrepro.models.protocols import Shape

NETWORKS = ["fnn", "elman", "jordan", "mrnn", "tdnn"]
ACTIVATIONS = {
    "linear": lambda x: x,
    "tanh": torch.tanh,
    "sigmoid": torch.sigmoid,
    "scaled_tanh": lambda x: 1.7159 * torch.tanh(2 * x / 3),
}


def torch_forecasts(model, weights, values, start, cases=None):
    """The network as its equations read, one step at a time; what is fed back counts as an input."""
    lower = weights[: -model.hidden - 1].reshape(model.hidden, -1)
    upper, one = weights[-model.hidden - 1 :], torch.ones(1, dtype=torch.float64)
    values = torch.tensor(values)
    hidden, outputs, forecasts = 0 * one.repeat(model.hidden), 0 * one.repeat(model.feedback), []
    for t in cases or range(start, len(values)):
        rows = [max(row, 0) for delay in range(model.delays + 1) for row in range(t - delay - model.lags, t - delay)]
        seen = torch.cat([values[rows].ravel(), one, hidden.detach()[: model.hidden * model.context], outputs])
        hidden = ACTIVATIONS[model.hidden_activation](lower @ seen)
        forecasts.append(ACTIVATIONS[model.output_activation](upper @ torch.cat([hidden, one])))
        outputs = torch.cat([forecasts[-1].detach()[None], outputs])[: model.feedback]
    return torch.stack(forecasts)


def torch_mse(model, weights, span):
    forecasts = torch_forecasts(model, torch.as_tensor(weights).double(), span.values, span.start)
    return ((forecasts - torch.tensor(span.values[span.start :, 0])) ** 2).mean()


@pytest.fixture(params=range(10))
def case(request, make):
    """Each network twice, with drawn sizes, activations, numbers of columns and lengths."""
    rng = np.random.default_rng(request.param)
    settings = {"lags": int(rng.integers(1, 5)), "hidden": int(rng.integers(1, 5))}
    if request.param >= len(NETWORKS):
        settings |= {f"{layer}_activation": str(rng.choice(list(ACTIVATIONS))) for layer in ("hidden", "output")}
        settings["feedback"] = int(rng.integers(4))
    model, columns = (
        make("model", NETWORKS[request.param % len(NETWORKS)], **settings),
        int(rng.integers(1, 3)),
    )
    model.reset(Shape(columns=columns), rng)
    return model, Span(rng.normal(size=(int(rng.integers(12, 20)), columns)), model.lags), rng


def test_forecasts_equal_those_of_pytorch(case):
    model, span, _ = case
    expected = torch_forecasts(model, torch.tensor(model.weights), span.values, span.start)
    np.testing.assert_allclose(model.predict(span).ravel(), expected, atol=1e-12)


def test_state_runs_on_from_the_history_unless_the_span_is_cold(case):
    model, span, _ = case
    later = span.start + 3
    np.testing.assert_array_equal(model.predict(span.since(later)), model.predict(span)[3:])
    cold = torch_forecasts(model, torch.tensor(model.weights), span.values, later)
    np.testing.assert_allclose(model.predict(Span(span.values, later, cold=True)).ravel(), cold, atol=1e-12)


def test_picked_cases_are_run_through_in_their_order_with_their_own_inputs(case):
    model, span, rng = case
    picked = rng.permutation(len(span))[:6]
    expected = torch_forecasts(model, torch.tensor(model.weights), span.values, 0, list(span.start + picked))
    np.testing.assert_allclose(model.predict(PickedSpan(span, picked)).ravel(), expected, atol=1e-12)


def test_a_carried_state_makes_all_passes_one_long_pass_until_a_reset(make, rng):
    model = make("model", "mrnn", lags=2, feedback=2, carry_state=True)
    model.reset(Shape(), np.random.default_rng(1))
    span = Span(rng.normal(size=(6, 1)), 2)
    passes = torch_forecasts(model, torch.tensor(model.weights), span.values, 0, [2, 3, 4, 5] * 3).reshape(3, 4).numpy()
    np.testing.assert_allclose(model.predict(span).ravel(), passes[0])
    error, _ = model.loss(span).with_gradient(model.weights)
    assert error == pytest.approx(((passes[1] - span.actual.ravel()) ** 2).mean())
    np.testing.assert_allclose(model.predict(span).ravel(), passes[2])
    assert not np.allclose(passes[0], passes[2])
    model.reset(Shape(), np.random.default_rng(1))
    np.testing.assert_allclose(model.predict(span).ravel(), passes[0])


def test_gradient_equals_that_of_autograd(case):
    model, span, _ = case
    weights = torch.tensor(model.weights, requires_grad=True)
    expected = torch_mse(model, weights, span)
    expected.backward()
    error, gradient = model.loss(span).with_gradient(model.weights)
    assert error == pytest.approx(expected.item())
    np.testing.assert_allclose(gradient, weights.grad, atol=1e-12)


def test_swarm_errors_equal_those_of_pytorch_across_blocks(case):
    model, span, rng = case
    candidates = model.draw_weights(WIDTH + 3, rng).astype(np.float32)
    expected = [torch_mse(model, column, span) for column in candidates.T]
    np.testing.assert_allclose(model.loss(span).errors_of(candidates), expected, rtol=2e-5)


def test_improving_by_groups_equals_scoring_whole_vectors_one_group_at_a_time(case):
    model, span, rng = case
    loss, group = model.loss(span), int(rng.integers(2, 8))
    candidates = model.draw_weights(WIDTH + 2, rng).astype(np.float32)
    best, expected_best, expected_errors = (
        model.weights.astype(np.float32),
        model.weights.astype(np.float32),
        [],
    )
    first = lowest = loss.with_gradient(model.weights)[0]
    for low in range(0, len(best), group):
        trials = np.repeat(expected_best[None].astype(float), WIDTH + 2, axis=0)
        trials[:, low : low + group] = candidates[low : low + group].T
        expected_errors.append([loss.with_gradient(trial)[0] for trial in trials])
        if min(expected_errors[-1]) < lowest:
            lowest, expected_best = min(expected_errors[-1]), trials[np.argmin(expected_errors[-1])]
    error, errors = loss.improve_by_groups(best, first, candidates, group)
    np.testing.assert_allclose(errors, expected_errors, rtol=2e-5)
    np.testing.assert_array_equal(best, expected_best)
    assert error == pytest.approx(lowest, rel=2e-5)


def test_a_nan_particle_ranks_last_and_spares_its_neighbours(case):
    model, span, rng = case
    candidates = model.draw_weights(3, rng).astype(np.float32)
    candidates[0, 1] = np.nan
    assert list(np.isposinf(model.loss(span).errors_of(candidates))) == [False, True, False]


@pytest.mark.parametrize(("name", "count"), [("fnn", 43), ("elman", 52), ("jordan", 46), ("mrnn", 55), ("tdnn", 115)])
def test_weight_counts_and_ranges_follow_the_fan_in(name, count, make, rng):
    model = make("model", name, lags=12, hidden=3)
    model.reset(Shape(), rng)
    limits = np.abs(model.draw_weights(2000, rng)).max(axis=1)
    np.testing.assert_allclose(limits, [((count - 4) / 3) ** -0.5] * (count - 4) + [0.5] * 4, rtol=0.01)


def test_a_longer_horizon_is_refused_with_a_model_that_can(make, rng):
    with pytest.raises(InputError, match="model=ar"):
        make("model", "elman").reset(Shape(horizon=2), rng)


def test_vector_tanh_is_exact_to_single_precision():
    @njit
    def apply(values):
        for at in range(0, len(values), 8):
            lanes.store(values, at, lanes.tanh(lanes.load(values, at, 8)))
        return values

    values = np.concatenate([np.linspace(-12, 12, 8000), [0, 1e-20, 1e30, -1e30, np.inf, -np.inf, np.nan, 1e-3]])
    np.testing.assert_allclose(apply(values.astype(np.float32)), np.tanh(values), rtol=1e-6)
