import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import torch
from scipy.ndimage import uniform_filter1d

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.data.span import Span
from tsrepro.models.networks.dlinear import DLinear
from tsrepro.models.protocols import Shape, Task, error_of
from tsrepro.runner import api

BRIEF = {
    "adam": {"epochs": 3, "rate": 0.03},
    "rprop": {"iterations": 3},
    "pso": {"iterations": 3, "group_size": 40},
    "cqso": {"iterations": 3, "group_size": 20},
}
SCENARIOS = {
    "holdout": {"horizon": 2},
    "rolling_cv": {"folds": 2, "validation": 10, "test": 10},
    "sliding_1": {"window": 40, "step": 30, "iterations": 2},
    "phases": {"parts": 3},
}


@pytest.fixture(autouse=True)
def own_methods(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent / "own")


@pytest.fixture
def span(rng):
    """Two columns, both targets, two steps ahead."""
    return Span(np.sin(np.arange(300)[:, None] * [0.5, 0.3]) + 0.1 * rng.normal(size=(300, 2)), 3, 2, 2)


@pytest.fixture
def ready(make):
    def ready(name, seed=0, **keywords):
        model = make("model", "torch", module=f"own_methods.{name}", lags=3, keywords=keywords, device="cpu")
        model.reset(Shape(2, 2, 2), np.random.default_rng(seed))
        return model

    return ready


def linear_error_and_gradient(weights, span):
    inputs = span.inputs(3).reshape(len(span), -1)
    misses = inputs @ weights[:24].reshape(4, 6).T + weights[24:] - span.actual.reshape(len(span), -1)
    gradient = np.concatenate([(misses.T @ inputs).ravel(), misses.sum(axis=0)])
    return np.mean(misses**2), 2 * gradient / misses.size


@pytest.mark.parametrize("kernel", [1, 3, 25])
def test_dlinear_follows_its_equation(kernel, rng):
    network, inputs = DLinear(lags=8, columns=3, horizon=4, targets=2, kernel=kernel).double(), rng.random((5, 8, 3))
    weights = {name: value.numpy() for name, value in network.state_dict().items()}
    trend = uniform_filter1d(inputs[..., :2], kernel, axis=1, mode="nearest")
    expected = weights["of_trend.weight"] @ trend + weights["of_remainder.weight"] @ (inputs[..., :2] - trend)
    expected += (weights["of_trend.bias"] + weights["of_remainder.bias"])[:, None]
    np.testing.assert_allclose(network(torch.tensor(inputs)).detach(), expected)


def test_the_loss_and_its_gradient_equal_the_closed_form(ready, span, rng):
    model, weights = ready("Linear"), rng.normal(size=28)
    error, gradient = model.loss(span).with_gradient(weights)
    expected_error, expected_gradient = linear_error_and_gradient(weights, span)
    assert error == pytest.approx(expected_error, rel=1e-5)
    np.testing.assert_allclose(gradient, expected_gradient, atol=1e-5)


def test_adam_follows_its_equation_from_call_to_call(ready, span):
    model = ready("Linear")
    weights, mean, square = model.weights, 0, 0
    for step in (1, 2, 3):
        error, gradient = linear_error_and_gradient(weights, span)
        mean = 0.9 * mean + 0.1 * gradient
        square = 0.999 * square + 0.001 * gradient**2
        weights = weights - 0.1 * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.999**step)) + 1e-8)
        assert model.descend(span, np.arange(len(span)), 1000, 0.1) == pytest.approx(error, rel=1e-4)
    np.testing.assert_allclose(model.weights, weights, atol=1e-4)


@pytest.mark.parametrize("name", ["Linear", "Recurrent", "Awkward"])
def test_candidates_score_as_they_would_one_by_one_and_a_diverged_one_ranks_last(ready, span, rng, name):
    model = ready(name)
    candidates = model.draw_weights(4, rng).astype(np.float32)
    candidates[:, 3] = np.nan
    errors = model.loss(span).errors_of(candidates)
    for weights, error in zip(candidates.T, errors, strict=True):
        model.weights = weights
        assert error == pytest.approx(error_of(model, span), rel=1e-5)
    assert len(set(errors)) == 4


def test_groups_improve_the_best_in_turn(ready, span, rng):
    model = ready("Linear")
    best, candidates = model.weights.astype(np.float32), model.draw_weights(5, rng).astype(np.float32)
    expected, lowest = best.copy(), error_of(model, span)
    error, errors = model.loss(span).improve_by_groups(best, lowest, candidates, 10)
    for group, column in np.ndindex(3, 5):
        trial, own = expected.copy(), slice(10 * group, 10 * group + 10)
        trial[own] = candidates[own, column]
        found, _ = linear_error_and_gradient(trial, span)
        assert errors[group, column] == pytest.approx(found, rel=1e-5)
        if found < lowest:
            expected, lowest = trial, found
    np.testing.assert_array_equal(best, expected)
    assert error == pytest.approx(lowest, rel=1e-5)


@pytest.mark.parametrize("trainer", BRIEF)
@pytest.mark.parametrize("name", ["Recurrent", "Awkward"])
def test_training_helps_repeats_by_the_seed_and_survives_storage(ready, make, span, name, trainer):
    def trained(seed):
        model = ready(name, seed)
        before = error_of(model, span)
        make("trainer", trainer, **BRIEF[trainer]).fit(model, Task(span, np.random.default_rng(0)))
        assert error_of(model, span) < before
        return model

    callers_state = torch.get_rng_state()
    model = trained(1)
    assert torch.equal(torch.get_rng_state(), callers_state)
    torch.rand(1)
    np.testing.assert_array_equal(trained(1).predict(span), model.predict(span))
    other = ready(name, 2)
    assert not np.array_equal(other.weights, ready(name, 1).weights)
    other.restore(model.state())
    np.testing.assert_array_equal(other.predict(span), model.predict(span))


@pytest.mark.parametrize("trainer", BRIEF)
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_each_trainer_runs_in_each_scenario_and_sees_no_future(make, rng, scenario, trainer):
    def forecasts(values):
        plugins = make("model", "torch", lags=3), make("trainer", trainer, **BRIEF[trainer])
        outcome = make("scenario", scenario, **SCENARIOS[scenario]).run(
            Series(values), *plugins, np.random.default_rng(0)
        )
        return outcome.tables["forecasts"]["forecast"]

    values = rng.random(90)
    original, changed = forecasts(values), forecasts(np.append(values[:-1], 100))
    assert np.isfinite(original).all()
    np.testing.assert_array_equal(changed, original)


def test_batch_normalisation_gets_no_lone_case(ready, span):
    assert np.isfinite(ready("Awkward").descend(span, np.arange(33), 32, 0.01))


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("Linaer", {}, "has no 'Linaer'. Did you mean 'Linear'"),
        ("Mean", {}, "not a subclass of torch's Module"),
        ("Wide", {}, r"add \+model.keywords.width="),
        ("Wide", {"widht": 2}, "widht is not a keyword of Wide. Did you mean 'width'"),
        ("Wide", {"width": "two"}, "cannot be built with .*'width': 'two'.*TypeError"),
        ("Linear", {"horizon": 2}, "horizon cannot be set"),
        ("Flat", {}, r"that is \(4, 2, 2\), but it returns \(4, 4\)"),
        ("Pair", {}, "but it returns a tuple"),
        ("Unflattened", {}, r"fails on .* \(4, 3, 2\): RuntimeError: mat1 and mat2"),
        ("Recurrent", {"batch_first": False}, "depends on the other cases"),
        ("Weightless", {}, "no parameter to train"),
    ],
)
def test_a_mistake_is_named_before_training(ready, name, keywords, message):
    with pytest.raises(InputError, match=message):
        ready(name, **keywords)


@pytest.mark.parametrize(
    ("module", "message"),
    [
        ("Net", "not a dotted path"),
        ("mine/nets.py", "not a dotted path"),
        ("absent.nets.Net", "no module 'absent.nets'.*--config-dir"),
        ("broken.Net", "cannot be imported: ModuleNotFoundError: No module named 'absent'"),
        ("torch.nn.Linear", "must take the keywords lags, columns, horizon, targets"),
    ],
)
def test_a_wrong_path_is_explained(make, monkeypatch, tmp_path, module, message):
    (tmp_path / "broken.py").write_text("import absent\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=message):
        make("model", "torch", module=module)


def test_a_swarm_too_large_for_memory_and_weights_of_another_shape_are_refused(ready, make, span, rng):
    wide = ready("Wide", width=100_000)
    with pytest.raises(InputError, match=r"Raise trainer\.group_size"):
        make("trainer", "pso").fit(wide, Task(span, rng))
    with pytest.raises(InputError, match="has changed since it was trained"):
        ready("Wide", width=3).restore(wide.state())


def test_the_manuals_network_trains_as_the_packaged_one_does_and_forecasts(cli, tmp_path):
    page = (Path(__file__).parents[3] / "docs/own-network.md").read_text(encoding="utf-8")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/nets.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    words = shlex.split(re.search(r"```sh\ntsrepro (--config-dir .*)", page)[1])
    assert cli("tracking=false", *words)[0] == 0

    [(job, own)] = api.results().iterrows()
    packaged = api.run("tracking=false", *[word for word in words if "=" in word and "module" not in word])
    assert own["mse"] == packaged.metrics["mse"]
    code, forecast, _ = cli(f"forecast --config-dir mine job={job} horizon=12")
    assert code == 0
    values = [float(line.split(",")[1]) for line in forecast.splitlines()[1:]]
    assert values == pytest.approx(api.load_model(packaged.id).predict(12)[:, 0])
