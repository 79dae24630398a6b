import csv
from copy import deepcopy
from importlib.resources import files

import numpy as np
import pytest

from tsrepro.data.series import Series
from tsrepro.data.span import Span
from tsrepro.metrics.errors import owa
from tsrepro.models.networks.lstm import topology
from tsrepro.models.networks.lstm.stack import Stack
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.trainers import grow_prune, grow_prune_phase
from tsrepro.models.trainers.grow_prune_policy import Decision, decide, suggestion
from tsrepro.runner.report.table import published_rows

LETTERS = {decision.name[0]: decision for decision in Decision} | {"none": Decision.NORMAL}
WIDTHS = {"M1": (64, 32), "M2": (32, 16), "M3": (24, 12), "M4": (18, 6), "M5": (9, 5)}
BRIEF = {"epochs": 2, "short_epochs": 1, "tuning_epochs": 2}


def printed(number, **keys):
    rows = [row for row in published_rows("dylstm", number) if row.items() >= keys.items() and row["phase"] != "avg"]
    return np.array([float(row["value"]) for row in rows])


def test_the_policy_replays_all_but_two_of_the_printed_decisions():
    text = (files("tsrepro.runner.papers.dylstm") / "published/observed_decisions.csv").read_text()
    decided, contradicted = 0, []
    for row in csv.DictReader(text.splitlines()):
        history = [LETTERS[row["last_non_normal"]], LETTERS[row["previous_decision"]]]
        suggested = suggestion(int(row["cao_previous"]), int(row["cao"]))
        trends = {"fell": [True], "rose": [False]}.get(row["trend_used"], [True, False])
        possible = {decide(history, suggested, fell) for fell in trends}
        decided += len(possible) == 1
        if LETTERS[row["decision"]] not in possible:
            contradicted.append((row["series"], row["architecture"], row["phase"]))
    assert contradicted == [("1", "M3", "5"), ("11", "M5", "8")]
    assert decided >= 153


@pytest.mark.parametrize("name", WIDTHS)
@pytest.mark.parametrize(("phases", "summary"), [(3, 5), (11, 12)])
def test_the_rate_formula_gives_the_printed_rates(name, phases, summary, rng):
    [added] = printed(summary, architecture=name, metric="new_units")
    to_second = {(11, "M4"): 2, (11, "M5"): 1}.get((phases, name), 0)
    stack = Stack.drawn(sizes := (1, *WIDTHS[name], 1), rng)
    for unit in range(int(added)):
        stack = topology.widened(stack, int(unit < to_second), rng)
    rates = printed(phases, architecture=name, metric="rate")
    assert topology.active_connections(stack) / topology.connections(sizes) == pytest.approx(rates.max(), abs=0.0051)
    if (phases, name) == (3, "M1"):
        topology.prune(stack, 0.7)
        assert topology.active_connections(stack) / topology.connections(sizes) == pytest.approx(0.73, abs=0.005)


@pytest.mark.parametrize("name", WIDTHS)
def test_owa_gives_table_5_from_tables_3_and_4(name):
    dynamic, vanilla = (
        [printed(n, architecture=name, variant=variant, metric=m).mean() for n, m in ((3, "mse"), (4, "smape"))]
        for variant in ("dynamic", "vanilla")
    )
    assert owa(dynamic, vanilla) == pytest.approx(printed(5, architecture=name, metric="owa")[0], abs=0.011)


@pytest.fixture(params=range(4))
def stack(request):
    rng = np.random.default_rng(request.param)
    return Stack.drawn((2, *rng.integers(2, 8, 1 + request.param % 3).tolist(), 3), rng)


def test_pruning_drops_the_smallest_and_regrowth_takes_the_steepest(stack, rng):
    before, gradient = stack.weights.copy(), rng.normal(size=len(stack.weights))
    topology.prune(stack, 0.4)
    pruned = stack.mask.copy()
    topology.regrow(stack, 0.7, gradient, 0.01)
    for size, slope, kept, on in zip(
        *map(stack.tensors, (abs(before), abs(gradient), pruned, stack.mask)), strict=True
    ):
        if size.ndim == 1:
            assert kept.all()
            continue
        assert (kept.sum(), on.sum()) == (round(0.4 * size.size), round(0.7 * size.size))
        assert size[kept].min() >= size[~kept].max()
        assert slope[on & ~kept].min() >= slope[~on].max()
    np.testing.assert_allclose(stack.weights, np.where(pruned, before, -0.01 * gradient * stack.mask), rtol=1e-6)


def test_a_new_unit_leaves_the_forecasts_alone_once_its_outgoing_weights_are_zero(stack, make, rng):
    model, span = make("model", "lstm", lags=4), Span(rng.normal(size=(20, 2)), 4, 1, 3)
    model.reset(Shape(2, 1, 3), rng)
    topology.prune(stack, 0.7)
    model.stack = stack
    before = model.predict(span)
    for layer, width in enumerate(stack.widths):
        model.stack = topology.widened(stack, layer, rng)
        assert not np.allclose(model.predict(span), before, atol=1e-6)
        own, above = model.stack.matrices(model.stack.weights)[layer : layer + 2]
        own[:, -2] = above[:, width] = 0
        np.testing.assert_allclose(model.predict(span), before, atol=1e-6)


def phases(make, monkeypatch, rng, decisions, improving, **settings):
    """The fits and stacks of scripted phases, in which every trial of a topology succeeds, or none does."""
    script, errors = iter(decisions), iter(np.arange(10_000) * (-1 if improving else 1))
    monkeypatch.setattr(grow_prune, "decide", lambda *_: LETTERS[next(script)])
    monkeypatch.setattr(grow_prune_phase, "error_of", lambda *_: next(errors))
    model, trainer = make("model", "lstm", layers=[10, 10]), make("trainer", "grow_prune", **BRIEF, **settings)
    model.reset(Shape(), rng)
    values, history = rng.random((300, 1)), []
    for parts in range(1, len(decisions) + 2):
        fit = trainer.fit(model, Task(Span(values[: 40 * parts], model.lags), rng))
        assert not model.stack.weights[~model.stack.mask].any()
        history.append((fit.metrics, deepcopy(model.stack)))
    return history[1:]


def test_while_trials_succeed_pruning_stops_at_80_percent_and_growth_at_three_units(make, monkeypatch, rng):
    (pruned, _), (normal, _), (grown, stack) = phases(make, monkeypatch, rng, "PNG", improving=True, most_prunings=9)
    assert pruned["rate"] == normal["rate"] == pytest.approx(0.2)
    assert (grown["new_units"], stack.mask.all()) == (3, True)


def test_a_phase_prunes_two_steps_at_most_however_well_its_trials_go(make, monkeypatch, rng):
    fits = [fit for fit, _ in phases(make, monkeypatch, rng, "PP", improving=True)]
    assert [fit["rate"] for fit in fits] == pytest.approx([0.7, 0.4], abs=0.002)


def test_while_trials_fail_only_a_first_pruning_and_a_first_unit_stay(make, monkeypatch, rng):
    fits = [fit for fit, _ in phases(make, monkeypatch, rng, "PGPN", improving=False)]
    assert [fit["rate"] for fit in fits] == pytest.approx([0.85, 0.85, 0.7, 0.7], abs=0.002)
    assert [fit["new_units"] for fit, _ in phases(make, monkeypatch, rng, "GG", improving=False)] == [1, 2]


def decisions_for(make, monkeypatch, rng, orders, errors):
    """The letters of the decisions, when the phases find these orders and, from the second on, these errors."""
    orders_to_come, errors_to_come = iter(orders), iter(errors)
    monkeypatch.setattr(grow_prune, "cao_order", lambda *_, **__: next(orders_to_come))
    monkeypatch.setattr(grow_prune, "error_of", lambda *_: next(errors_to_come))
    model, trainer = make("model", "lstm", lags=2, layers=[2]), make("trainer", "grow_prune", **BRIEF, most_rounds=1)
    model.reset(Shape(), rng)
    values = rng.random((100, 1))
    fits = [trainer.fit(model, Task(Span(values[: 20 * (index + 1)], 2), rng)) for index in range(len(orders))]
    return "".join(Decision(fit.metrics["decision"]).name[0] for fit in fits)


@pytest.mark.parametrize(
    ("orders", "errors", "expected"),
    [
        ([4, 5, 3, 4, 5], [4, 3, 2, 3], "NGPNG"),  # the paper's Table 1: the error falls twice, then rises
        ([3, 4, 5], [2, 1], "NGG"),  # growth has helped, so it goes on
        ([3, 4, 5], [1, 2], "NGN"),
        ([5, 4, 3], [2, 1], "NPP"),  # and so does pruning
        ([5, 4, 3], [1, 2], "NPN"),
    ],
)
def test_the_trainer_follows_the_orders_and_the_trend_of_the_error(make, monkeypatch, rng, orders, errors, expected):
    assert decisions_for(make, monkeypatch, rng, orders, errors) == expected


def test_the_order_is_of_the_last_two_parts_and_the_error_of_the_newest(make, monkeypatch, rng):
    windows, scored = [], []
    monkeypatch.setattr(grow_prune, "cao_order", lambda values, *_, **__: windows.append((values[0], values[-1])) or 4)
    monkeypatch.setattr(grow_prune, "error_of", lambda _, span: scored.append((span.start, len(span))) or 1)
    model = make("model", "lstm", lags=2, layers=[2])
    model.reset(Shape(), rng)
    trainer = make("trainer", "grow_prune", **BRIEF)
    for stop in (20, 40, 60, 80):
        trainer.fit(model, Task(Span(np.arange(stop, dtype=float)[:, None], 2), rng))
    assert windows == [(0, 19), (0, 39), (20, 59), (40, 79)]
    assert scored == [(20, 20), (40, 20), (60, 20)]


def test_a_unit_goes_to_the_layer_whose_connections_are_steepest(rng):
    stack = Stack.drawn((1, 2, 2, 1), rng)
    gradient = np.zeros_like(stack.weights)
    first, second, head = stack.matrices(gradient)
    first[:] = 1
    second[:] = -2
    first[:, -1] = head[:] = 100  # biases and the head do not count
    assert topology.steepest_layer(stack, gradient) == 1


def test_twins_share_phase_0_and_the_equal_one_gets_the_same_updates(make, rng):
    series, model = Series(rng.normal(size=300).cumsum()), make("model", "lstm", layers=[4, 3])
    outcome = make("scenario", "phases", parts=5).run(series, model, make("trainer", "grow_prune", **BRIEF), rng)
    curves = outcome.curves
    assert curves["phase_mse"][0] == curves["vanilla_mse"][0] == curves["equal_mse"][0]
    assert list(curves["phase_updates"]) == list(curves["equal_updates"]) != list(curves["vanilla_updates"])
    ratios = [curves[f"phase_{name}"].mean() / curves[f"vanilla_{name}"].mean() for name in ("mse", "smape")]
    assert outcome.metrics["owa"] == pytest.approx(np.mean(ratios))


def test_the_last_value_has_an_m4_owa_of_one_and_the_errors_of_a_plain_loop(make, rng):
    values = 50 + rng.normal(size=100).cumsum()
    outcome = make("scenario", "phases").run(Series(values), make("model", "naive"), make("trainer", "direct"), rng)
    assert outcome.metrics["m4_owa"] == pytest.approx(1)
    np.testing.assert_allclose(outcome.curves["phase_mse"], (np.diff(values)[9:] ** 2).reshape(9, 10).mean(axis=1))
