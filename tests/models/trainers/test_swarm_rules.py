"""Each rule of the swarms on a case small enough to work by hand, with a bowl in place of a network."""

import numpy as np
import pytest

from tsrepro.models.protocols import Task
from tsrepro.models.trainers.swarm import neighbourhood_bests, von_neumann

STILL = {"first_inertia": 0.0, "last_inertia": 0.0, "cognitive": 0.0, "social": 0.0}


class Bowl:
    """A model whose error is the squared distance of its weights from `bottom`. It notes what it is asked."""

    def __init__(self, weights, drawn):
        self.weights = np.array(weights, float)
        self.drawn = np.array(drawn, float)
        self.bottom = 0.0
        self.asked = []
        self.evaluations = 0

    def draw_weights(self, count, rng):
        return np.broadcast_to(self.drawn, (len(self.weights), count)).copy()

    def loss(self, span):
        return self

    def errors_of(self, candidates):
        self.asked.append(candidates.copy())
        return self._errors(candidates)

    def improve_by_groups(self, best, error, candidates, group):
        self.asked.append(candidates.copy())
        errors = []
        for low in range(0, len(best), group):
            whole = best[:, None].repeat(candidates.shape[1], axis=1)
            whole[low : low + group] = candidates[low : low + group]
            errors.append(self._errors(whole))
            if errors[-1].min() < error:
                error = errors[-1].min()
                best[:] = whole[:, errors[-1].argmin()]
        return error, np.array(errors)

    def _errors(self, candidates):
        self.evaluations += candidates.shape[1]
        return ((candidates - self.bottom) ** 2).sum(axis=0)


def run(swarm, bowl, iterations, progress=(0.0, 1.0)):
    swarm.fit(bowl, Task(None, np.random.default_rng(0), iterations=iterations, progress=progress))


def test_inertia_falls_from_the_first_value_to_the_last_over_the_whole_run(make):
    swarm = make("trainer", "pso", particles=1, cognitive=0.0, social=0.0)
    bowl = Bowl([0], 0)
    run(swarm, bowl, 1)
    swarm._particles.velocities[:] = 1
    run(swarm, bowl, 2, progress=(0.0, 0.5))
    run(swarm, bowl, 2, progress=(0.5, 1.0))
    positions = [0, *(bowl.asked[call].item() for call in (3, 4, 6, 7))]  # each fit first scores the bests
    np.testing.assert_allclose(np.diff(positions), np.cumprod([0.9, 0.8, 0.7, 0.6]), rtol=1e-5)


def test_each_particle_is_led_by_the_lowest_error_around_it():
    errors = np.array([[5, 4, 6], [7, 9, 1], [8, 3, 2]])
    numbers = np.arange(9, dtype=np.float32)[None]
    leaders = neighbourhood_bests(numbers, errors.reshape(1, 9).astype(np.float32), von_neumann(9), 1)
    assert leaders.reshape(3, 3).tolist() == [[1, 7, 5], [5, 5, 5], [8, 8, 5]]


def test_in_pso_only_its_four_neighbours_follow_the_best_particle(make):
    bowl = Bowl([0], 5)
    run(make("trainer", "pso", particles=20, **STILL | {"social": 1.0}), bowl, 1)
    before, after = bowl.asked
    assert np.flatnonzero(after < before).tolist() == [1, 4, 5, 15]
    assert np.count_nonzero(after != before) == 4


@pytest.mark.parametrize(("leader", "followers"), [("context", range(1, 10)), ("neighbour", [1, 4, 5])])
def test_a_subswarm_follows_the_context_or_its_own_neighbours(leader, followers, make):
    drawn = np.full((2, 10), 5)
    drawn[0, 0] = 1
    drawn[1, 9] = 1  # the other subswarm has another best particle
    bowl = Bowl([5, 5], drawn)
    settings = STILL | {"social": 1.0, "group_size": 1, "quantum_share": 0.0, "rescore_bests": False}
    run(make("trainer", "cqso", leader=leader, **settings), bowl, 2)
    before, after = bowl.asked[-2:]
    assert np.flatnonzero(after[0] < before[0]).tolist() == list(followers)
    assert np.flatnonzero(after[1] < before[1]).tolist() == sorted(9 - np.array(followers))


def test_the_quantum_share_is_drawn_anew_around_the_context_every_iteration(make):
    bowl = Bowl([0, 0, 0], 5)
    run(make("trainer", "cqso", radius=0.25, quantum_share=0.3, rescore_bests=False, **STILL), bowl, 2)
    first, second = bowl.asked[-2:]
    for candidates in (first, second):
        assert np.all(candidates[:, :7] == 5)
        assert np.all(np.linalg.norm(candidates[:, 7:], axis=0) <= 0.25)
    assert np.all(first[:, 7:] != second[:, 7:])


@pytest.mark.parametrize("rescore", [False, True])
def test_quantum_particles_alone_carry_a_collapsed_swarm_to_a_new_optimum(rescore, make):
    ends = []
    for share in (0.0, 0.2):
        bowl = Bowl([0, 0], 0)
        swarm = make("trainer", "cqso", quantum_share=share, rescore_bests=rescore)
        run(swarm, bowl, 1)
        bowl.bottom = 2.0
        run(swarm, bowl, 60)
        ends.append(bowl.weights)
    np.testing.assert_allclose(ends, [[0, 0], [2, 2]], atol=0.05)


def test_a_quantum_particle_leads_its_neighbours(make):
    bowl = Bowl([0], 5)
    settings = STILL | {"social": 1.0, "quantum_share": 0.1, "rescore_bests": False}
    run(make("trainer", "cqso", leader="neighbour", **settings), bowl, 2)
    assert np.flatnonzero(bowl.asked[-1][0, :9] < 5).tolist() == [4, 5, 8]


@pytest.mark.parametrize(("stale", "remembered"), [(True, 1), (False, 4)])
def test_a_subswarm_remembers_errors_on_old_data_only_if_stale(stale, remembered, make):
    bowl = Bowl([1], 1)
    swarm = make("trainer", "cqso", quantum_share=0.0, rescore_bests=False, stale_bests=stale, **STILL)
    run(swarm, bowl, 1)
    bowl.bottom = 3.0
    run(swarm, bowl, 1)
    assert np.all(swarm._best_errors == remembered)


@pytest.mark.parametrize(
    ("trainer", "settings", "each_iteration"),
    [("pso", {}, 30), ("cqso", {"rescore_bests": False}, 30), ("cqso", {"rescore_bests": True}, 54)],
)
def test_the_swarms_spend_equal_evaluations_unless_bests_are_rescored(trainer, settings, each_iteration, make):
    spent = []
    for iterations in (1, 2):
        bowl = Bowl(np.ones(13), 2)
        run(make("trainer", trainer, **settings), bowl, iterations)
        spent.append(bowl.evaluations)
    assert spent[1] - spent[0] == each_iteration
