import numpy as np
import pytest
import torch
from scipy.optimize import minimize

from tsrepro.data.span import Span
from tsrepro.models.networks.corrected import best_corrections
from tsrepro.models.networks.reesnn import Smoother
from tsrepro.models.protocols import Shape, Task, error_of, train
from tsrepro.models.trainers.early_stopping import keep_best_epoch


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


@pytest.mark.parametrize("least", [0, 0.3])
@pytest.mark.parametrize("seed", range(5))
def test_the_corrections_are_those_of_a_bounded_minimiser(seed, least):
    rng = np.random.default_rng(seed)
    errors, classes = rng.normal(size=30), rng.integers(3, size=30)
    bounds = [(None, -least), (0, 0), (least, None)]
    best = minimize(lambda w: np.mean((errors - w[classes]) ** 2), np.zeros(3), bounds=bounds)
    np.testing.assert_allclose(best_corrections(errors, classes, least), best.x, atol=1e-3)


def elman_outputs(weights, inputs, targets=None, rate=0.0):
    """Two sigmoid units and a tanh output, one pattern at a time. With targets, `weights` learn in place."""
    lower, upper = weights[:-3].reshape(2, -1), weights[-3:]
    hidden, outputs = np.zeros(2), []
    for t, pattern in enumerate(inputs):
        seen = np.r_[pattern, 1, hidden]
        hidden = 1 / (1 + np.exp(-lower @ seen))
        outputs.append(np.tanh(upper @ np.r_[hidden, 1]))
        if targets is not None:
            step = rate * (targets[t] - outputs[-1]) * (1 - outputs[-1] ** 2)
            lower += np.outer(step * upper[:2] * hidden * (1 - hidden), seen)
            upper += step * np.r_[hidden, 1]
    return np.array(outputs)


@pytest.mark.parametrize("as_printed", [False, True])
def test_the_correction_equals_a_plain_reading_of_equations_13_to_19(as_printed, make, rng):
    series = 0.5 + 0.4 * np.sin(0.9 * np.arange(120)) + 0.05 * rng.normal(size=120)
    settings = {"classifier.lags": 3, "classifier.hidden": 2, "classifier.initial_range": 1.0, "quantiles": [0.3, 0.6]}
    model = make(
        "model", "toreesnn", **settings, epochs=30, rate=0.2, reads_current=not as_printed, beyond_threshold=as_printed
    )
    model.base = make("model", "naive")
    model.reset(Shape(), rng)
    untrained = model.classifier.weights.copy()
    task = Task(Span(series[:30, None], 1), rng, Span(series[:90, None], 30))
    fit = train(model, make("trainer", "direct"), task)

    forecasts = np.r_[np.nan, series[:-1]]  # by row, as are the inputs and classes
    ages = [3, 2, 1] if as_printed else [2, 1, 0]
    inputs = [[forecasts[max(t - age, 1)] for age in ages] for t in range(120)]
    errors, trials = (series - forecasts)[30:90], []
    for epsilon in np.quantile(abs(errors), [0.3, 0.6]):
        weights = untrained.copy()
        for _ in range(30):
            elman_outputs(weights, inputs[30:90], 1.0 * (errors > epsilon) - (errors < -epsilon), 0.2)
        classes = np.r_[0, elman_outputs(weights, inputs[1:]).round()]
        corrected = forecasts.copy()
        for sign in (-1, 1):
            sizes = sign * errors[classes[30:90] == sign]
            corrected[classes == sign] += sign * max(sizes.sum() / max(len(sizes), 1), epsilon if as_printed else 0)
        trials.append((np.mean((series - corrected)[30:90] ** 2), epsilon, corrected))
    _, epsilon, corrected = min(trials)

    assert fit.metrics["threshold"] == pytest.approx(epsilon)
    assert len(set((corrected - forecasts)[90:].round(9))) == 3
    np.testing.assert_allclose(model.predict(Span(series[:, None], 90)).ravel(), corrected[90:])


class Scripted:
    """Forecasts a series of zeros with the validation error that its script has for each epoch."""

    def __init__(self, errors):
        self.errors, self.epochs, self.moments = errors, 0, []

    def learn(self):
        self.epochs += 1
        self.moments.append(self.epochs)
        return 10.0 * self.epochs

    def predict(self, span):
        return np.full(span.actual.shape, self.errors[self.epochs - 1] ** 0.5)


@pytest.mark.parametrize(
    ("errors", "goal", "kept", "trained"),
    [
        ([9, 4, 16, 1, 1], None, [1, 2, 2, 4, 4], 5),
        ([9, 4, 16, 1, 1], 4, [1, 2, 2, 2, 2], 2),
        ([9, 4, 16, 1, 1], 0.5, [1, 2, 2, 4, 4], 5),
        ([np.nan, 9, np.nan, 4, 9], None, [1, 2, 2, 4, 4], 5),
    ],
)
def test_each_step_leaves_the_best_epoch_so_far_and_a_goal_ends_the_training(errors, goal, kept, trained, rng):
    model, span, seen = Scripted(errors), Span(np.zeros((3, 1)), 1), []
    task = Task(span, rng, on_iteration=lambda: seen.append(model.epochs))
    fit = keep_best_epoch(model, task.steps(5), Scripted.learn, span, goal=goal)
    assert seen == kept
    assert fit.metrics["best_epoch"] == kept[-1] == len(model.moments)
    assert fit.curves["train_mse"].tolist() == [10 * min(epoch, trained) for epoch in range(1, 6)]


def test_backpropagation_with_a_goal_is_that_without_one_cut_short(make, load):
    def fitted(**settings):
        model, rng = make("model", "reesnn", memory=2), np.random.default_rng(0)
        model.reset(Shape(), rng)
        span = Span(load("mackey_glass_17", length=400, normalise=True).values, 2)
        return model, train(model, make("trainer", "backprop", **settings), Task(span, rng))

    stopped, fit = fitted(epochs=60, goal=0.01)
    first = np.flatnonzero(fitted(epochs=60)[1].curves["validation_mse"] <= 0.01)[0] + 1
    assert 1 < fit.metrics["best_epoch"] == first < 60
    np.testing.assert_array_equal(stopped.state()["weights"], fitted(epochs=int(first))[0].state()["weights"])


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


def test_scores_base_gives_the_errors_of_reesnn_on_its_own(make, load):
    series = load("henon", length=300)
    scenario = make("scenario", "rolling_cv", folds=2, validation=60, test=40)
    models = make("model", "reesnn"), make("model", "toreesnn", epochs=300, rate=0.1, scores_base=True)
    alone, corrected = (
        scenario.run(series, model, make("trainer", "backprop", epochs=60), np.random.default_rng(0))
        for model in models
    )
    np.testing.assert_array_equal(corrected.curves["fold_top_mse"], alone.curves["fold_mse"])
    assert corrected.metrics["top_mse"] != pytest.approx(corrected.metrics["mse"])
