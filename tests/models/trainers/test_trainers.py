import numpy as np
import pytest
import torch
from scipy import stats
from sklearn.linear_model import LinearRegression

from tsrepro.data.span import Span
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.trainers.cqso import cloud_around
from tsrepro.models.trainers.swarm import Particles, von_neumann

NETWORK_TRAINERS = ["rprop", "pso", "cqso"]


@pytest.fixture
def span(rng):
    return Span(0.3 * np.sin(0.5 * np.arange(80))[:, None] + 0.05 * rng.normal(size=(80, 1)), 3)


def error_of(model, span):
    return np.mean((model.predict(span) - span.actual) ** 2)


def fitted(make, span, model, trainer, seed=0, iterations=150, **settings):
    rng, errors = np.random.default_rng(seed), []
    model.reset(Shape(), rng)
    trainer = make("trainer", trainer, **settings)
    trainer.fit(
        model,
        Task(span, rng, iterations=iterations, on_iteration=lambda: errors.append(error_of(model, span))),
    )
    return trainer, np.array(errors)


@pytest.mark.parametrize("trainer", NETWORK_TRAINERS)
def test_a_linear_network_comes_close_to_least_squares_and_never_below(trainer, make, span):
    inputs, actual = span.inputs(3)[:, :, 0], span.actual.ravel()
    floor = np.mean((LinearRegression().fit(inputs, actual).predict(inputs) - actual) ** 2)
    _, errors = fitted(make, span, make("model", "fnn", lags=3, output_activation="linear"), trainer, iterations=300)
    assert floor * (1 - 1e-9) <= errors[-1] < 1.05 * floor


@pytest.mark.parametrize("trainer", NETWORK_TRAINERS)
def test_the_model_holds_the_best_weights_after_every_iteration(trainer, make, span):
    _, errors = fitted(make, span, make("model", "mrnn", lags=3), trainer, iterations=40)
    assert len(errors) == 40
    assert np.all(np.diff(errors) <= 1e-5 * errors[1:])


@pytest.mark.parametrize("trainer", ["pso", "cqso"])
def test_a_swarm_is_decided_by_its_seed(trainer, make, span):
    runs = [fitted(make, span, make("model", "elman", lags=3), trainer, seed, 5)[1] for seed in (1, 1, 2)]
    assert list(runs[0]) == list(runs[1]) != list(runs[2])


@pytest.mark.parametrize("trainer", ["pso", "cqso"])
@pytest.mark.parametrize("stale", [False, True])
def test_a_swarm_follows_harder_data_only_if_it_scores_its_bests_again(trainer, stale, make, span, rng):
    model = make("model", "fnn", lags=3)
    swarm, _ = fitted(make, span, model, trainer, stale_bests=stale)
    harder = Span(rng.normal(size=(80, 1)) / 2, 3)
    before = error_of(model, harder)
    swarm.fit(model, Task(harder, rng, iterations=30))
    assert error_of(model, harder) == before if stale else error_of(model, harder) < 0.9 * before


def test_rprop_takes_the_steps_of_pytorchs_across_calls(make, span, rng):
    model, trainer = make("model", "elman", lags=3), make("trainer", "rprop", keep_best=False)
    model.reset(Shape(), rng)
    weights, loss = torch.tensor(model.weights, requires_grad=True), model.loss(span)
    reference = torch.optim.Rprop([weights], lr=0.1, etas=(0.5, 1.2), step_sizes=(1e-6, 50))
    for _ in range(30):
        weights.grad = torch.tensor(loss.with_gradient(weights.detach().numpy())[1])
        reference.step()
    for _ in range(2):
        trainer.fit(model, Task(span, rng, iterations=15))
    np.testing.assert_allclose(model.weights, weights.detach(), atol=1e-9)


def test_a_move_is_inertia_plus_two_independent_uniform_pulls(make, rng):
    swarm, shape = make("trainer", "pso", cognitive=1.0, social=2.0), (101, 49)
    moves = []
    for best, leader in ((1, 0), (0, 1), (1, 1)):
        particles = Particles(np.zeros(shape))
        particles.velocities += 1
        particles.bests += best
        swarm._fly(particles, np.full(shape, leader, np.float32), 0.5, rng)
        moves.append(particles.positions.ravel() - 0.7)
    assert stats.kstest(moves[0], stats.uniform(0, 1).cdf).pvalue > 0.001
    assert stats.kstest(moves[1], stats.uniform(0, 2).cdf).pvalue > 0.001
    assert moves[2].var() == pytest.approx(5 / 12, rel=0.05)


def test_quantum_particles_are_uniform_in_a_ball_even_in_the_short_last_group(rng):
    centre = np.arange(8, dtype=np.float32)
    cloud = cloud_around(centre, 0.5, 6, rng.normal(size=(8, 3000)), rng.random((2, 3000))) - centre[:, None]
    for part in (cloud[:6], cloud[6:]):
        enclosed_volume = (np.linalg.norm(part, axis=0) / 0.5) ** len(part)
        assert stats.kstest(enclosed_volume, "uniform").pvalue > 0.001


def test_von_neumann_neighbours_wrap_around_the_grid():
    assert sorted(von_neumann(20)[:, 0]) == [0, 1, 4, 5, 15]


def test_pso_has_as_many_particles_as_all_cqso_subswarms(make, span):
    model = make("model", "elman", lags=3, hidden=3)
    trainer, _ = fitted(make, span, model, "pso", iterations=1)
    assert trainer._particles.positions.shape == (25, 50)
