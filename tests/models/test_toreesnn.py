import numpy as np
import pytest
import torch
from scipy.optimize import minimize

from tsrepro.data.span import Span
from tsrepro.models.networks.corrected import best_corrections
from tsrepro.models.networks.reesnn import Smoother
from tsrepro.models.protocols import Shape, Task, error_of, train


@pytest.mark.parametrize(("memory", "columns"), [(1, 1), (3, 1), (2, 2)])
def test_an_online_epoch_equals_pytorchs_sgd_on_the_papers_equation(memory, columns, rng):
    model = Smoother(lags=memory, hidden=3, hidden_activation="sigmoid", output_activation="linear")
    model.reset(Shape(columns=columns), rng)
    span, weights = Span(rng.random((25, columns)), memory), torch.tensor(model.weights, requires_grad=True)
    sgd, forecasts, errors = torch.optim.SGD([weights], lr=0.1), [0.0] * memory, [0.0] * memory
    swarm_error = model.loss(span).errors_of(np.float32(model.weights[:, None]))
    assert swarm_error == pytest.approx(error_of(model, span), rel=1e-4)
    for t in range(memory, 25):
        seen = [*span.values[t - memory : t, 1:].ravel(), 1, *forecasts[:memory], *errors[:memory]]
        hidden = (weights[:-4].reshape(3, -1) @ torch.tensor(seen, dtype=torch.float64)).sigmoid()
        forecast = weights[-4:-1] @ hidden + weights[-1]
        sgd.zero_grad()
        ((span.values[t, 0] - forecast) ** 2 / 2).backward()
        sgd.step()
        forecasts.insert(0, forecast.item())
        errors.insert(0, span.values[t, 0] - forecast.item())
    assert model.loss(span).descend_online(model.weights, 0.1) == pytest.approx(np.mean(np.square(errors[:-memory])))
    np.testing.assert_allclose(model.weights, weights.detach(), atol=1e-12)


def test_validation_picks_the_memory_that_the_series_needs_and_the_best_epoch(make, rng):
    noise = rng.normal(size=800)
    for t in range(5, 800):
        noise[t] += 0.9 * noise[t - 5]
    span, model = Span(0.5 + noise[:, None] / 12, 5), make("model", "reesnn", memory=[1, 5], initial_range=0.5)
    model.reset(Shape(), rng)
    fit = train(model, make("trainer", "backprop", epochs=100), Task(span, rng))
    assert fit.metrics["memory"] == 5
    assert error_of(model, span.split(0.2)[1]) == pytest.approx(fit.curves["validation_mse"].min(), rel=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_the_corrections_are_those_of_a_bounded_minimiser(seed):
    rng = np.random.default_rng(seed)
    errors, classes = rng.normal(size=30), rng.integers(3, size=30)
    best = minimize(lambda w: np.mean((errors - w[classes]) ** 2), np.zeros(3), bounds=[(None, 0), (0, 0), (0, None)])
    np.testing.assert_allclose(best_corrections(errors, classes), best.x, atol=1e-3)


def test_the_correction_removes_most_of_an_error_that_forecasts_give_away(make, rng):
    model, span = make("model", "toreesnn", epochs=100, rate=0.1), Span(np.resize([0.2, 0.8], (600, 1)), 1)
    model.base = make("model", "naive")
    model.reset(Shape(), rng)
    span.values[:] += 0.02 * rng.normal(size=(600, 1))
    train(model, make("trainer", "direct"), Task(Span(span.values[:500], 1), rng))
    assert error_of(model, span.since(500)) < 0.1 * error_of(model.base, span.since(500))


def test_toreesnn_corrects_the_very_network_that_reesnn_trains_by_three_amounts(make, load):
    def forecasts(model):
        trainer, rng = make("trainer", "backprop", epochs=20), np.random.default_rng(0)
        outcome = make("scenario", "holdout").run(load("henon", length=800), make("model", model), trainer, rng)
        return outcome.tables["forecasts"]["forecast"]

    assert len(np.unique(np.round(forecasts("toreesnn") - forecasts("reesnn"), 10))) in (2, 3)
