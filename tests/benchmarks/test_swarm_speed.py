from functools import partial

import numpy as np
import pytest

from tsrepro.data.picked import PickedSpan
from tsrepro.runner.scenarios.view import View, shape_of

LAGS, HIDDEN, GROUP = 24, 3, 6


def plain_fitness(particles, patterns, actual):
    """An Elman network's MSE for all particles at once, case by case."""
    count = len(particles)
    lower = np.ascontiguousarray(particles[:, : -HIDDEN - 1].reshape(count, HIDDEN, -1))
    upper, inputs, total = particles[:, -HIDDEN - 1 :], np.zeros((count, lower.shape[2])), np.zeros(count)
    for pattern, value in zip(patterns, actual, strict=True):
        inputs[:, :-HIDDEN] = pattern
        hidden = inputs[:, -HIDDEN:] = 1.7159 * np.tanh(2 / 3 * np.einsum("pij,pj->pi", lower, inputs))
        total += (1.7159 * np.tanh(2 / 3 * (np.einsum("pi,pi->p", hidden, upper[:, :-1]) + upper[:, -1])) - value) ** 2
    return total / len(actual)


def tuned_fitness(particles, patterns, actual):
    """The same, with only the recurrence left in the loop."""
    count, inputs = len(particles), patterns.shape[1]
    lower = particles[:, : HIDDEN * (inputs + HIDDEN)].reshape(count, HIDDEN, -1)
    upper = particles[:, HIDDEN * (inputs + HIDDEN) :]
    hidden = (patterns @ lower[:, :, :inputs].reshape(-1, inputs).T).reshape(len(patterns), count, HIDDEN)
    recurrent, state = np.ascontiguousarray(lower[:, :, inputs:]), np.zeros((count, HIDDEN))
    for t, drive in enumerate(hidden):
        state = hidden[t] = 1.7159 * np.tanh(2 / 3 * (drive + np.einsum("pij,pj->pi", recurrent, state)))
    output = 1.7159 * np.tanh(2 / 3 * (np.einsum("tpi,pi->tp", hidden, upper[:, :-1]) + upper[:, -1]))
    return ((output - actual[:, None]) ** 2).mean(axis=0)


@pytest.mark.parametrize(("split", "bounded"), [("window", False), ("queues", False), ("queues", True)])
def test_elman_pso_is_12_times_faster_than_pyswarms_with_a_tuned_fitness(
    split, bounded, make, load, seconds, rng, tmp_path, monkeypatch
):
    """With bounded bests we skip the positions outside the range, while pyswarms scores all of them."""
    monkeypatch.chdir(tmp_path)  # pyswarms writes a log file as it is imported
    from pyswarms.backend.topology import Ring
    from pyswarms.single import GeneralOptimizerPSO

    series = load("internet_traffic")
    scenario = make("scenario", "sliding_1", window=584, step=250, history=LAGS, scaling="whole_root_n", split=split)
    model = make("model", "elman", lags=LAGS, hidden=HIDDEN)
    model.reset(shape_of(series), rng)
    view = View(series, slice(None), "whole_root_n")
    whole = view.span(LAGS, len(series), cold=True)
    spans = [PickedSpan(whole, position.train - LAGS) for position in scenario.positions(len(series), LAGS)]
    losses = [model.loss(span) for span in spans]
    swarm = model.draw_weights(10 * -(-len(model.weights) // GROUP), rng)
    for fitness in (plain_fitness, tuned_fitness):
        expected = losses[0].errors_of(np.float32(swarm))
        np.testing.assert_allclose(fitness(swarm.T, losses[0].patterns, losses[0].actual), expected, rtol=1e-3)

    def theirs(fitness):
        options = {"c1": 1.49, "c2": 1.49, "w": 0.7, "p": 2, "k": 5}  # five neighbours, as on our grid
        optimiser = GeneralOptimizerPSO(*swarm.T.shape, options, Ring(static=True), init_pos=swarm.T.copy())
        for loss in losses:
            optimiser.optimize(fitness, 50, verbose=False, patterns=loss.patterns, actual=loss.actual)

    def whole_run():  # with the scoring after every iteration, which pyswarms is spared
        scenario.run(series, model, make("trainer", "pso", group_size=GROUP, bounded_bests=bounded), rng)

    ours, plain, tuned = seconds(whole_run), *(seconds(partial(theirs, f), 2) for f in (plain_fitness, tuned_fitness))
    print(f"\nElman-PSO, {swarm.shape[1]} particles, split={split}, bounded_bests={bounded}:", end=" ")
    print(f"ours {ours:.3f} s a run; pyswarms {plain:.2f} s", end=" ")
    print(f"({plain / ours:.1f} times), or with a tuned fitness {tuned:.2f} s ({tuned / ours:.1f} times)")
    assert tuned / ours >= 12
