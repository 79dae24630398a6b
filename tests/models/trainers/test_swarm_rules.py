"""Each rule of the swarms on a case small enough to work by hand, with a bowl in place of a network."""

import numpy as np
import pytest
from scipy.stats import ks_2samp

from tsrepro.data.errors import InputError
from tsrepro.models.protocols import Task
from tsrepro.models.trainers.cqso import cilib_cloud_around
from tsrepro.models.trainers.swarm import neighbourhood_bests, von_neumann, within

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


class BoundedBowl(Bowl):
    """Its weights start within ±1, and its bottom lies outside that range."""

    def __init__(self):
        super().__init__(np.zeros(5), 0)
        self.bottom = 3.0

    def starting_range(self):
        return np.ones(5)

    def draw_weights(self, count, rng):
        return rng.uniform(-1, 1, (5, count))

    def _errors(self, candidates):
        return np.nan_to_num(super()._errors(candidates), nan=np.inf, posinf=np.inf)


@pytest.mark.parametrize(
    ("trainer", "settings"),
    [("pso", {}), ("cqso", {"rescore_bests": False}), ("cqso", {"rescore_bests": "all", "cloud": "cilib"})],
)
def test_bounded_bests_stay_in_the_starting_range_while_the_particles_leave_it(trainer, settings, make):
    free, bounded = BoundedBowl(), BoundedBowl()
    run(make("trainer", trainer, group_size=2, **settings), free, 60)
    swarm = make("trainer", trainer, group_size=2, bounded_bests=True, **settings)
    run(swarm, bounded, 60)
    assert free.weights.min() > 2.5
    assert 0.7 < bounded.weights.mean() < bounded.weights.max() <= 1
    assert np.abs(swarm._particles.bests).max() <= 1 < np.abs(swarm._particles.positions).max()


@pytest.mark.parametrize("group", [1, 3, 7])
def test_within_equals_a_comparison_of_each_group(group, rng):
    positions, limits = rng.normal(size=(7, 40)), rng.uniform(1, 2, 7)
    positions[0, 0] = np.nan
    inside = np.abs(positions) <= limits[:, None]
    expected = [inside[low : low + group].all(axis=0) for low in range(0, 7, group)]
    np.testing.assert_array_equal(within(positions, limits, group), expected)


def test_bounded_bests_are_refused_for_a_model_without_a_starting_range(make):
    with pytest.raises(InputError, match="starting_range"):
        run(make("trainer", "pso", bounded_bests=True), Bowl([0], 0), 1)


def test_cilibs_cloud_has_the_distribution_of_a_plain_draw(rng):
    """The plain draw cuts the squared radius at sorted uniform points, and scales each side by a uniform number."""
    count = 4000
    centres = np.arange(6.0)[:, None].repeat(count, axis=1)
    cloud = cilib_cloud_around(centres, 0.5, 4, rng.standard_exponential((6, count)), rng.random((6, count)))
    for offsets in np.split(cloud - centres, [4]):
        cuts = np.sort(rng.random((len(offsets) - 1, count)), axis=0)
        plain = 0.5 * np.sqrt(np.diff(cuts, axis=0, prepend=0, append=1)) * rng.uniform(-1, 1, offsets.shape)
        assert ks_2samp(offsets[-1], plain[-1]).pvalue > 0.01
        assert ks_2samp(np.linalg.norm(offsets, axis=0), np.linalg.norm(plain, axis=0)).pvalue > 0.01


def test_cilibs_cloud_lies_around_the_best_neighbour_and_not_the_context(make):
    bowl = Bowl([0], [[9, 9, 9, 9, 4, 9, 9, 9, 9]])  # the quantum particle is the tenth, and the fifth its neighbour
    settings = STILL | {"quantum_share": 0.1, "radius": 0.1, "rescore_bests": "all", "stale_bests": True}
    swarm = make("trainer", "cqso", leader="neighbour", cloud="cilib", **settings)
    run(swarm, bowl, 1)
    bowl.bottom = 5.0  # the context's stale error of zero keeps it where it is
    run(swarm, bowl, 2)
    assert bowl.weights == [0]
    assert swarm._particles.positions[0, 9] == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize(("rescore", "of_quantum"), [(True, 0), ("all", 9)])
def test_the_bests_of_quantum_particles_are_scored_again_only_with_all(rescore, of_quantum, make):
    bowl = Bowl([0], 0)
    swarm = make("trainer", "cqso", radius=1e-6, rescore_bests=rescore, stale_bests=True, **STILL)
    run(swarm, bowl, 1)
    bowl.bottom = 3.0
    run(swarm, bowl, 1)
    np.testing.assert_allclose(swarm._best_errors[0], [9] * 8 + [of_quantum] * 2, atol=1e-4)


def test_scoring_the_start_puts_the_swarm_one_iteration_ahead(make):
    """Particles that have not been scored have no leader yet, and so do not move in the first iteration."""
    after_the_start = []
    for scores_start in (False, True):
        bowl = Bowl([5], [[9, 8, 7, 6, 2, 6, 7, 8, 9, 9]])
        settings = STILL | {"social": 0.01, "quantum_share": 0.0, "rescore_bests": False, "leader": "neighbour"}
        run(make("trainer", "cqso", scores_start=scores_start, **settings), bowl, 1)
        after_the_start.append((bowl.evaluations, np.count_nonzero(bowl.asked[-1] != bowl.drawn) > 0, *bowl.weights))
    assert after_the_start == [(11, False, 2), (21, True, 2)]
