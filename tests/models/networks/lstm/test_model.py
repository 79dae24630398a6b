from copy import deepcopy

import numpy as np
import pytest
import torch

from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape, Task, error_of
from tsrepro.models.trainers import adam


def plain_forecasts(stack, weights, inputs):
    """The cell's equations in double precision, for autograd."""
    sizes = [matrix.shape for matrix in stack.matrices(stack.weights)]
    *layers, head = (part.reshape(s) for part, s in zip(weights.split([r * c for r, c in sizes]), sizes, strict=True))
    sequence, one = list(torch.tensor(inputs.copy()).unbind(1)), torch.ones(len(inputs), 1)
    for matrix in layers:
        hidden = cell = torch.zeros(len(inputs), len(matrix) // 4)
        for t, below in enumerate(sequence):
            i, f, g, o = (torch.cat([below, hidden, one], 1) @ matrix.T).chunk(4, 1)
            cell = f.sigmoid() * cell + i.sigmoid() * g.tanh()
            sequence[t] = hidden = o.sigmoid() * cell.tanh()
    return torch.cat([sequence[-1], one], 1) @ head.T


def plain_loss(model, weights, span, cases=slice(None)):
    forecasts = plain_forecasts(model.stack, weights, span.inputs(model.lags)[cases])
    return ((forecasts - torch.tensor(span.actual[cases].copy()).flatten(1)) ** 2).mean()


@pytest.fixture(params=[(engine, seed) for engine in ("compiled", "torch") for seed in range(6)], ids=str)
def case(request, make):
    """Drawn depths, widths, columns and horizons, with a third of the weights masked."""
    engine, rng = request.param[0], np.random.default_rng(request.param[1])
    lags, columns, horizon, depth = (int(n) for n in rng.integers(1, 4, 4))
    model = make("model", "lstm", lags=2 * lags - 1, layers=rng.integers(1, 10, depth).tolist(), engine=engine)
    targets = int(rng.integers(1, columns + 1))
    model.reset(Shape(columns, targets, horizon), rng)
    model.stack.mask[:] = rng.random(len(model.stack.mask)) > 1 / 3
    model.stack.weights *= 2 * model.stack.mask
    span = Span(rng.normal(size=(int(rng.choice([30, 90, 300])), columns)), model.lags + 1, targets, horizon)
    return model, span, torch.tensor(model.stack.weights, dtype=torch.float64, requires_grad=True), rng


def test_forecasts_follow_the_equations(case):
    model, span, weights, _ = case
    expected = plain_forecasts(model.stack, weights, span.inputs(model.lags)).detach()
    np.testing.assert_allclose(model.predict(span).reshape(len(span), -1), expected, atol=1e-5)


def test_loss_and_gradient_equal_autograds_for_masked_weights_too(case):
    model, span, weights, _ = case
    expected = plain_loss(model, weights, span)
    expected.backward()
    loss, gradient = model.gradient(span)
    assert loss == pytest.approx(expected.item(), rel=1e-5)
    np.testing.assert_allclose(gradient, weights.grad, atol=1e-5)


@pytest.mark.parametrize("engine", ["compiled", "torch"])
def test_gates_that_a_huge_input_saturates_pass_no_gradient(make, rng, engine):
    model = make("model", "lstm", lags=5, layers=[4, 4], engine=engine, initial_weights="keras")
    model.reset(Shape(columns=2), rng)
    _, gradient = model.gradient(Span(rng.uniform(1, 2, (40, 2)) * [1e3, 1e9], model.lags))
    first_layer, *_, head = model.stack.matrices(gradient)
    assert not first_layer.any()
    assert head.any()


@pytest.mark.parametrize("batch", [7, 50])
def test_two_epochs_equal_pytorchs_adam_and_masked_weights_stay_zero(case, batch):
    model, span, weights, rng = case
    optimiser, mask = torch.optim.Adam([weights], lr=0.01), model.stack.mask
    for _ in range(2):
        cases, total = rng.permutation(len(span))[:60], 0
        for at in range(0, len(cases), batch):
            optimiser.zero_grad()
            loss = plain_loss(model, weights, span, cases[at : at + batch])
            loss.backward()
            weights.grad *= torch.tensor(mask)
            optimiser.step()
            total += loss.item() * len(cases[at : at + batch])
        assert model.descend(span, cases, batch, 0.01) == pytest.approx(total / len(cases), rel=1e-4)
    np.testing.assert_allclose(model.stack.weights, weights.detach(), atol=2e-4)
    assert not model.stack.weights[~mask].any()
    assert not model.stack.moments[:, ~mask].any()


def test_adam_ends_with_its_best_epoch_on_validation_data(make, rng):
    model, span = make("model", "lstm", lags=3, layers=[8]), Span(rng.normal(size=(60, 1)), 3)
    model.reset(Shape(), rng)
    fit = make("trainer", "adam", epochs=60, rate=0.05).fit(model, Task(span, rng))
    assert fit.metrics["best_epoch"] < 60  # noise cannot be learned, only memorised
    assert error_of(model, span.split(0.2)[1]) == fit.curves["validation_mse"].min()


def test_a_stride_keeps_the_newest_case(make, rng):
    model, span = make("model", "lstm", lags=1, layers=[2]), Span(rng.normal(size=(12, 1)), 1)
    model.reset(Shape(), rng)
    twin = deepcopy(model)
    make("trainer", "adam", epochs=1, stride=4, keep_best=False).fit(model, Task(span, rng))
    twin.descend(span, np.array([2, 6, 10]), 32, 0.001)
    np.testing.assert_allclose(model.stack.weights, twin.stack.weights, atol=1e-7)


def test_keras_weights_are_glorots_and_orthogonal_with_a_forget_bias_of_one(make, rng):
    model = make("model", "lstm", layers=[20, 30], initial_weights="keras")
    model.reset(Shape(columns=5, horizon=10), rng)
    first, first_own, first_bias, second, second_own, _, head, head_bias = model.stack.tensors(model.stack.weights)
    for weights, fans in ((first, 5 + 80), (second, 20 + 120), (head, 30 + 10)):
        assert 0.95 < np.abs(weights).max() / np.sqrt(6 / fans) <= 1
    for own in (first_own, second_own):
        np.testing.assert_allclose(own.T @ own, np.eye(own.shape[1]), atol=1e-6)
    assert first_bias.tolist() == [0] * 20 + [1] * 20 + [0] * 40
    assert not head_bias.any()


def test_the_estimate_counts_the_cases_trained_and_a_third_of_those_validated(make, monkeypatch, rng):
    monkeypatch.setattr(adam, "seconds_per_case", lambda model: 0.5)
    model, task = make("model", "lstm", lags=1), Task(Span(np.zeros((151, 1)), 1), rng)
    model.reset(Shape(), rng)
    one_network = 2 * (120 / 4 + 30 / 3) * 0.5
    assert make("trainer", "adam", epochs=2, stride=4).seconds(model, task) == one_network
    search = make("trainer", "genetic", epochs=2, stride=4, population=10, generations=4, against_random=True)
    assert search.seconds(model, task) == pytest.approx(one_network * 20 * 1.7)
