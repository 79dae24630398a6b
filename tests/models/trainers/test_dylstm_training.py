"""What DyLSTM and its twins are trained on, and what Adam makes of a change of topology."""

from copy import deepcopy

import numpy as np
import pytest
import torch

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.data.span import Span
from tsrepro.models.networks.lstm import topology
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.trainers import grow_prune
from tsrepro.models.trainers.grow_prune_phase import Phase
from tsrepro.models.trainers.grow_prune_policy import Decision

BRIEF = {"epochs": 2, "short_epochs": 1, "tuning_epochs": 2}


@pytest.fixture
def model(make, rng):
    model = make("model", "lstm", lags=4, layers=[6, 5], initial_weights="keras")
    model.reset(Shape(), rng)
    return model


@pytest.mark.parametrize(("hold_out", "rows"), [(False, (800, 900)), (True, (750, 850))])
def test_the_network_grows_on_rows_that_have_just_arrived(make, model, monkeypatch, rng, hold_out, rows):
    grown_on = []
    monkeypatch.setattr(grow_prune, "decide", lambda *_: Decision.GROW)
    monkeypatch.setattr(Phase, "grow", lambda _, new: grown_on.append((new.start, len(new.values))))
    trainer = make("trainer", "grow_prune", **BRIEF, hold_out=hold_out)
    values = rng.random((900, 1))
    for stop in (700, 800, 900):
        trainer.fit(model, Task(Span(values[:stop], model.lags), rng))
    assert grown_on[-1] == rows


@pytest.mark.parametrize("change", ["regrow", "add a unit"])
def test_new_weights_take_steps_no_longer_than_the_rate_allows(make, model, rng, change):
    """With v left at zero, the steps of a steady gradient reach 6.6 times the rate."""
    span = Span(np.full((36, 1), 50.0), model.lags)
    settings = make("trainer", "grow_prune", rate=1e-5)
    phase = Phase(settings, model, span, span, rng)
    if change == "regrow":
        phase._set_active_share(0.5, span)
    phase.train(span, 5)
    model.stack.moments[1] /= 1 - 0.999**5  # as after long training
    model.stack.updates = 20_000
    if change == "regrow":
        phase._set_active_share(1.0, span)
    else:
        phase._add_unit(span)
    is_new = model.stack.moments[0] == 0
    steps = []
    for _ in range(30):
        before = model.stack.weights.copy()
        phase.train(span, 1)
        steps.append(np.abs(model.stack.weights - before)[is_new].max() / settings.rate)
    assert 0.8 < max(steps) < 1.5


def test_the_vanilla_twin_trains_in_each_phase_of_a_call(make, model, rng):
    trainer = make("trainer", "grow_prune", **BRIEF, phases=3, hold_out=False, batch=10)
    task = Task(Span(rng.random((64, 1)), model.lags), rng)
    twin = deepcopy(model)
    trainer.fit(model, task)
    trainer.twins()["vanilla"].fit(twin, task)
    assert twin.stack.updates == BRIEF["epochs"] * (2 + 4 + 6)


@pytest.mark.parametrize("fresh_adam", [False, True])
def test_without_changes_of_topology_dylstm_is_its_equal_twin(make, model, monkeypatch, rng, fresh_adam):
    """So the same cases, updates and restarts; only the undoing of a round is left to tell them apart."""
    decisions = iter([Decision.GROW, Decision.PRUNE, Decision.NORMAL])
    monkeypatch.setattr(grow_prune, "decide", lambda *_: next(decisions))
    monkeypatch.setattr(topology, "widened", lambda stack, *_: stack)
    monkeypatch.setattr(topology, "prune", lambda *_: None)
    monkeypatch.setattr(Phase, "_restore_best", lambda _: None)
    trainer = make("trainer", "grow_prune", **BRIEF, fresh_adam=fresh_adam)
    outcome = make("scenario", "phases", parts=5).run(Series(rng.normal(size=300).cumsum()), model, trainer, rng)
    assert list(outcome.curves["phase_mse"]) == list(outcome.curves["equal_mse"])
    assert outcome.metrics["owa"] != 1
    assert (model.stack.updates < outcome.curves["phase_updates"][-1]) == fresh_adam


def test_the_twice_twin_is_fitted_twice_a_phase_as_by_a_new_adam_of_pytorch(make, rng):
    """A batch holds every case, so the order of the cases does not matter."""
    values = rng.random((60, 1))
    model = make("model", "lstm", lags=4, layers=[3])
    model.reset(Shape(), rng)
    twin = deepcopy(model)
    plain = deepcopy(model)
    trainer = make("trainer", "grow_prune", **BRIEF, controls=["twice"], hold_out=False, batch=64, rate=0.01)
    for stop, fits in [(20, 1), (40, 2), (60, 2)]:
        task = Task(Span(values[:stop], model.lags), rng)
        trainer.fit(model, task)
        trainer.twins()["twice"].fit(twin, task)
        weights = torch.from_numpy(plain.stack.weights)  # shares their memory
        for _ in range(fits):
            adam = torch.optim.Adam([weights], lr=0.01)
            for _ in range(BRIEF["epochs"]):
                weights.grad = torch.from_numpy(plain.gradient(task.train)[1]).to(weights.dtype)
                adam.step()
        np.testing.assert_allclose(twin.stack.weights, plain.stack.weights, atol=2e-5)


def test_the_choice_of_controls_changes_no_other_number(make):
    def metrics(controls):
        rng = np.random.default_rng(0)
        series = Series(50 + rng.normal(size=120).cumsum())
        model = make("model", "lstm", lags=3, layers=[3])
        trainer = make("trainer", "grow_prune", **BRIEF, controls=controls)
        return make("scenario", "phases", parts=4).run(series, model, trainer, rng).metrics

    both = metrics(["twice", "equal"])
    without = metrics([])
    assert without.items() < metrics(["equal"]).items() < both.items()
    assert {"owa_twice", "owa_equal"} <= both.keys() - without.keys()
    assert len({both["owa"], both["owa_twice"], both["owa_equal"]}) == 3


def test_cuts_and_skipped_rows_say_which_rows_are_scored(make, rng):
    scenario = make("scenario", "phases", parts=3, cuts=[12, 20], skipped_rows=5)
    outcome = scenario.run(Series(rng.random(27)), make("model", "naive"), make("trainer", "direct"), rng)
    assert list(outcome.tables["forecasts"]["row"]) == [17, 18, 19, 25, 26]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cuts": [12]}, "3 parts need 2 rows in scenario.cuts, not 1"),
        ({"cuts": [20, 12]}, r"they end at \[20, 12, 27\]"),
        ({"cuts": [12, 40]}, r"they end at \[12, 40, 27\]"),
        ({"skipped_rows": 9}, "over 9 rows"),
    ],
)
def test_parts_without_a_row_to_score_are_refused(make, rng, settings, message):
    scenario = make("scenario", "phases", parts=3, **settings)
    with pytest.raises(InputError, match=message):
        scenario.run(Series(rng.random(27)), make("model", "naive"), make("trainer", "direct"), rng)


def test_the_trend_of_the_error_leaves_the_skipped_rows_out(make, model, monkeypatch, rng):
    scored = []
    monkeypatch.setattr(grow_prune, "error_of", lambda _, span: scored.append((span.start, len(span))) or 1)
    trainer = make("trainer", "grow_prune", **BRIEF, skipped_rows=6)
    values = rng.random((40, 1))
    for stop in (20, 40):
        trainer.fit(model, Task(Span(values[:stop], model.lags), rng))
    assert scored == [(26, 14)]
