import numpy as np

from tsrepro.models.protocols import Task
from tsrepro.runner.scenarios.view import View, shape_of

LAGS, HIDDEN, GROUP = 24, 3, 6


def numpy_fitness(particles, patterns, actual):
    """An Elman network's MSE for all particles at once, with the input layer as one matrix product."""
    count, inputs = len(particles), patterns.shape[1]
    lower = particles[:, : HIDDEN * (inputs + HIDDEN)].reshape(count, HIDDEN, -1)
    upper = particles[:, HIDDEN * (inputs + HIDDEN) :]
    hidden = (patterns @ lower[:, :, :inputs].reshape(-1, inputs).T).reshape(len(patterns), count, HIDDEN)
    recurrent, state = np.ascontiguousarray(lower[:, :, inputs:]), np.zeros((count, HIDDEN))
    for t, drive in enumerate(hidden):
        state = hidden[t] = 1.7159 * np.tanh(2 / 3 * (drive + np.einsum("pij,pj->pi", recurrent, state)))
    output = 1.7159 * np.tanh(2 / 3 * (np.einsum("tpi,pi->tp", hidden, upper[:, :-1]) + upper[:, -1]))
    return ((output - actual[:, None]) ** 2).mean(axis=0)


def test_elman_pso_is_15_times_faster_than_pyswarms(make, load, seconds, rng, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # pyswarms writes a log file as it is imported
    from pyswarms.backend.topology import VonNeumann
    from pyswarms.single import GeneralOptimizerPSO

    series = load("internet_traffic")
    scenario = make("scenario", "sliding_1", window=584, step=250, history=LAGS, scaling="whole_root_n")
    model = make("model", "elman", lags=LAGS, hidden=HIDDEN)
    model.reset(shape_of(series), rng)
    view = View(series, slice(None), "whole_root_n")
    spans = [view.span(start, cut, cold=True) for start, cut, _ in scenario.windows(len(series), LAGS)]
    losses = [model.loss(span) for span in spans]
    swarm = model.draw_weights(10 * -(-len(model.weights) // GROUP), rng)
    np.testing.assert_allclose(
        numpy_fitness(swarm.T, losses[0].patterns, losses[0].actual), losses[0].errors_of(np.float32(swarm)), rtol=1e-3
    )

    def theirs():
        options = {"c1": 1.49, "c2": 1.49, "w": 0.7, "p": 1, "r": 1}
        optimiser = GeneralOptimizerPSO(*swarm.T.shape, options, VonNeumann(static=True), init_pos=swarm.T.copy())
        for loss in losses:
            optimiser.optimize(numpy_fitness, 50, verbose=False, patterns=loss.patterns, actual=loss.actual)

    def training():
        trainer = make("trainer", "pso", group_size=GROUP)
        for span in spans:
            trainer.fit(model, Task(span, rng, iterations=50))

    def whole_run():  # with the scoring after every iteration, which pyswarms is spared
        scenario.run(series, model, make("trainer", "pso", group_size=GROUP), rng)

    slow, fast, whole = seconds(theirs, 2), seconds(training), seconds(whole_run)
    print(f"\nElman-PSO, {swarm.shape[1]} particles: pyswarms {slow:.2f} s a run")
    print(f"  ours: {fast:.3f} s ({slow / fast:.1f} times as fast); with scoring {whole:.3f} s ({slow / whole:.1f})")
    assert slow / whole >= 15
